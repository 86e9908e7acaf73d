/** All that `analyze` finds, with formulas still as expressions, ready for any of its formats. */
import { isSamePoint } from '../../templates/runtime/stability/search.js';
import type { Named } from '../algebra/abbreviate.js';
import { derivative } from '../algebra/derivative.js';
import { type Expr, sum, termsOf, ZERO } from '../algebra/expression.js';
import { shortestDerivative } from '../algebra/nerdamer.js';
import { type Style, tidy } from '../algebra/polynomials/ring.js';
import { mentions } from '../algebra/traverse.js';
import {
  type ClosedForm,
  closedForms,
  continuumFormula,
  styleOf,
} from '../analysis/equilibria/closed-forms.js';
import { delayedStudy } from '../analysis/delays/delayed-study.js';
import { slidingRests } from '../analysis/equilibria/sliding-rests.js';
import { webEquilibria } from '../analysis/equilibria/webs.js';
import { type TotalBound, totalBound } from '../analysis/invariants/bound.js';
import { type Integral, integralsOf } from '../analysis/invariants/integrals.js';
import { readableSplit } from '../analysis/positivity/readable-split.js';
import { type Dispersion, dispersionAt, turingObstacle } from '../analysis/turing/turing.js';
import type { System } from '../analysis/system.js';
import { type LongRun, longRunOf } from '../dynamics/long-run.js';
import { isVast, printableForms } from '../model/size.js';
import type { Plan, Study } from '../schemes/plan.js';
import {
  type ThresholdFormula,
  thresholdFormula,
  weightFormulas,
} from '../schemes/threshold-formula.js';
import { planWarnings, slowingStep } from '../schemes/warnings.js';
import { type Reading, readingsOf } from './readings.js';

export interface Findings {
  readonly plan: Plan;
  /** The plan's own equilibria or, where the rates read the past, those with the delays. */
  readonly study: Study;
  /** Names that the equations, the Jacobian and the splits use, in a model too vast to write out. */
  readonly where: readonly Named[];
  readonly equations: readonly Expr[];
  readonly jacobian: readonly (readonly Expr[])[];
  readonly splits: readonly { production: Expr; loss: Expr }[];
  /** Those that rest on a switch come last, and have its `gap`. */
  readonly equilibria: readonly (Reading & { readonly gap?: Expr })[];
  /** Equilibria that need other parameter values. */
  readonly elsewhere: readonly ClosedForm[];
  readonly continua: readonly {
    free: readonly string[];
    absent: readonly string[];
    formula?: ReadonlyMap<string, Expr>;
  }[];
  /** The index of the equilibrium that sets the threshold. */
  readonly setter?: number;
  readonly thresholdFormula?: ThresholdFormula;
  readonly weightFormulas: ReturnType<typeof weightFormulas>;
  readonly totalBound?: TotalBound;
  readonly integrals: readonly Integral[];
  readonly longRun: LongRun;
  /** With `space`, one for each uniform equilibrium that no uniform disturbance leaves. */
  readonly dispersions: readonly Dispersion[];
  /** For each such equilibrium that has none, the reason. */
  readonly turingNotes: readonly string[];
  readonly slowsClockAbove?: number;
  readonly warnings: readonly string[];
}

/** Past this many species, derivatives are shown as the textbook rules give them. */
const LARGEST_TIDIED = 12;

export function findingsOf(plan: Plan): Findings {
  const { bound } = plan;
  const delayed = delayedStudy(plan.system);
  const study = delayed ?? {
    system: plan.system,
    equilibria: webEquilibria(plan.system, plan.equilibria),
  };
  const { system, equilibria } = study;
  const { model } = system;
  const { found, elsewhere } = closedForms(system, equilibria);
  const readings = readingsOf(system, equilibria.points, found, delayed !== undefined);
  const at = equilibria.points.findIndex(
    ({ point }) => bound.site && isSamePoint(point, bound.site.point),
  );
  const setting = readings[at]?.site;
  const stable = readings.flatMap(({ site, stability }) => (stability === 'stable' ? site! : []));
  const obstacles = equilibria.points.map(({ point, stability }) =>
    model.space && stability === 'stable' ? turingObstacle(system, model.space, point) : undefined,
  );
  const isWritten = !isVast(model) && system.names.length <= LARGEST_TIDIED;
  return {
    plan,
    study,
    ...modelFormulas(plan.system),
    equilibria: [...readings, ...(equilibria.studied && !delayed ? slidingRests(system) : [])],
    elsewhere,
    continua: equilibria.continua.map((continuum) => ({
      free: continuum.triangular.free,
      absent: continuum.absent,
      formula: continuumFormula(system, continuum),
    })),
    setter: at < 0 ? undefined : at,
    thresholdFormula: setting && isWritten ? thresholdFormula(plan, setting) : undefined,
    weightFormulas: isWritten ? weightFormulas(plan, stable) : [],
    totalBound: isWritten ? totalBound(plan.system) : undefined,
    // Every solution near a stable point inside has its value of a first integral, so there is none.
    integrals:
      isWritten && stable.every(({ absent }) => absent.length > 0) ? integralsOf(plan.system) : [],
    longRun: longRunOf(plan, equilibria.points),
    dispersions: equilibria.points.flatMap((point, k) =>
      model.space && point.stability === 'stable' && !obstacles[k]
        ? [dispersionAt(system, model.space, point, found[k]?.formula)]
        : [],
    ),
    turingNotes: obstacles.flatMap((obstacle, k) =>
      obstacle ? `Turing analysis does not apply to E${k + 1}: ${obstacle}.` : [],
    ),
    slowsClockAbove: slowingStep(plan),
    warnings: planWarnings(plan),
  };
}

function modelFormulas(
  system: System,
): Pick<Findings, 'where' | 'equations' | 'jacobian' | 'splits'> {
  const { names, model, signs } = system;
  const style = { order: styleOf(system).order };
  const isNamed = isVast(model);
  const isTidied = names.length <= LARGEST_TIDIED && !isNamed;
  const equations = model.species.map(({ rate }) => rate.value);
  const jacobian = equations.map((rate) =>
    names.map((name) =>
      isTidied
        ? readableSlope(rate, name, style)
        : mentions(rate, name)
          ? derivative(rate, name)
          : ZERO,
    ),
  );
  const splits = system.splits.map((split, i) => readableSplit(split, names[i]!, signs));
  const { shorten, where } = printableForms(model, [
    ...model.species.map(({ rate }) => rate.written),
    ...splits.flatMap(({ production, loss }) => [production, loss]),
    ...jacobian.flat(),
  ]);
  return {
    where,
    equations: isNamed ? model.species.map(({ rate }) => shorten(rate.written)) : equations,
    jacobian: jacobian.map((row) => row.map((e) => shorten(e))),
    splits: splits.map(({ production, loss }) => ({
      production: shorten(production),
      loss: shorten(loss),
    })),
  };
}

/** In nodes. For a shorter slope, nerdamer is not worth the time that it takes to load. */
const SHORT_SLOPE = 14;

/** Term by term, so that the derivative keeps the shape of the rate. */
function readableSlope(rate: Expr, name: string, style: Style): Expr {
  const slopeOf = (term: Expr): Expr => {
    const own = tidy(derivative(term, name), style);
    return own.size <= SHORT_SLOPE ? own : tidy(shortestDerivative(term, name), style);
  };
  return sum(termsOf(rate).map(slopeOf));
}
