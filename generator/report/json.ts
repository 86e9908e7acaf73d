/** The analysis as the JSON of the public interface. */
import { evaluate } from '../algebra/evaluate.js';
import { type Expr, isZero } from '../algebra/expression.js';
import { print } from '../algebra/print.js';
import { type ClosedForm, withInitialTotals } from '../analysis/equilibria/closed-forms.js';
import { isAlways } from '../analysis/local/conditions.js';
import { equationOf } from '../analysis/local/triangular-form.js';
import { edgeText } from '../analysis/positivity/region.js';
import type { Stability } from '../analysis/equilibria/stability.js';
import type { Dispersion } from '../analysis/turing/turing.js';
import type { Mode } from '../analysis/turing/bands.js';
import { assumptionText } from '../analysis/domain.js';
import { parameterValues } from '../model/model.js';
import type { PlanGuard } from '../schemes/scheme.js';
import { boundJson, type BoundReport, longRunJson, type LongRunReport } from './dynamics-json.js';
import type { Findings } from './findings.js';

type BySpecies<T> = Record<string, T>;

export interface EquilibriumReport {
  values: BySpecies<number>;
  formula: BySpecies<string> | null;
  eigenvalues: [number, number][];
  stability: Stability['stability'];
  kind: Stability['kind'];
  /** The switch that it rests on, as an equation. Its eigenvalues are then those along the switch. */
  switch: string | null;
  /** Conditions on the parameters for it to exist, and for it to be stable. */
  existsWhen: string[] | null;
  stableWhen: string[] | null;
  /** Shorter forms, which may use the point's own coordinates: an equation for each species in turn, and the conditions for stability. */
  solvedAs: string[] | null;
  localStableWhen: string[] | null;
  /** One for each group of absent species that can reproduce. Over 1, it invades. */
  invasion: {
    species: string[];
    number: number;
    formula: string | null;
    localFormula: string | null;
  }[];
  /** With delays, for each parameter of a lag: the least value that makes it unstable, or null if none was found. */
  criticalDelay?: Record<string, number | null>;
}

export interface SchemeReport {
  name: string;
  order: number;
  positive: boolean;
  threshold: number | null;
  thresholdFormula: string | null;
  /** In the coordinates of `thresholdAt`, where that is shorter. */
  localThresholdFormula: string | null;
  /** Past degree two, the coefficients of the polynomial of which the threshold is a root, lowest power first. */
  thresholdPolynomial: string[] | null;
  q: number | null;
  weightThresholds: BySpecies<number> | null;
  /** Each in the coordinates of the equilibrium `at`. It is null where no weight is needed, or none has a formula. */
  weightFormulas: BySpecies<{
    formula: string | null;
    localFormula: string;
    at: BySpecies<number>;
  } | null> | null;
  weights: BySpecies<number> | null;
  guard: PlanGuard;
  /** What is known of stability under the threshold. */
  stable: 'proved' | 'checked' | 'no';
  /** The equilibrium that sets the threshold. */
  thresholdAt: BySpecies<number> | null;
  slowsClockAbove: number | null;
  conserves: BySpecies<number>[];
  /** The relative error of one step, for a scheme that controls it. */
  tolerance: number | null;
  /** Why `auto` chose it. */
  reason: string | null;
}

interface DiffusionReport {
  equilibrium: BySpecies<number>;
  /** For two species: there is a band exactly when these hold. */
  conditions: string[] | null;
  /** That is when the activator's diffusion coefficient over the other's is under the critical ratio. */
  activator: string | null;
  criticalRatio: number | null;
  criticalRatioFormula: string | null;
}

export interface TuringReport extends DiffusionReport {
  /** In squared wave numbers. Null stands for infinity. */
  band: [number, number | null];
  fastest: number | null;
  growthRate: number;
  modes: Mode[];
  modeCount: number;
}

export interface DispersionReport extends DiffusionReport {
  /** A polynomial in `s` and `k2`, whose roots in `s` are the growth rates. */
  relation: string | null;
  curve: (readonly [number, number])[];
}

export interface Analysis {
  name: string;
  species: string[];
  parameters: Record<string, number>;
  /** Names that `equations`, `jacobian`, `production` and `loss` use, where they cannot be written out. */
  where: Record<string, string>;
  equations: BySpecies<string>;
  jacobian: string[][];
  production: BySpecies<string>;
  loss: BySpecies<string>;
  conserved: BySpecies<number>[];
  assumptions: string[];
  /** Where positivity needs it, the edges of a region that no solution leaves. */
  region: string[];
  equilibria: EquilibriumReport[];
  continua: { free: string[]; formula: BySpecies<string> | null }[];
  otherEquilibria: { formula: BySpecies<string>; existsWhen: string[] }[];
  complete: boolean;
  /** Constants of motion, besides the linear totals. */
  integrals: string[];
  bound: BoundReport | null;
  longRun: LongRunReport;
  scheme: SchemeReport;
  /** One for each unstable band. */
  turing: TuringReport[];
  /** One for each stable uniform equilibrium, with a band or without. */
  dispersion: DispersionReport[];
  notes: string[];
  warnings: string[];
}

function conditionText(condition: Expr): string {
  return `${print(condition)} > 0`;
}

export function analysisJson(findings: Findings): Analysis {
  const { plan, splits, setter } = findings;
  const { system, bound } = plan;
  const { equilibria } = findings.study;
  const { names, model } = system;
  const values = parameterValues(model);
  const bySpecies = <T>(list: readonly T[]): BySpecies<T> =>
    Object.fromEntries(names.map((name, i) => [name, list[i]!]));
  const formulas = (formula: ClosedForm['formula']): BySpecies<string> =>
    bySpecies(names.map((name) => print(formula.get(name)!)));
  const total = (weights: readonly Expr[]): BySpecies<number> =>
    Object.fromEntries(
      names.flatMap((name, i) =>
        isZero(weights[i]!) ? [] : [[name, evaluate(weights[i]!, values)]],
      ),
    );
  // Fourteen digits drop the rounding of a derived value, so that 0.05 is not 0.04999999999999999.
  const clean = (value: number): number => Number(value.toPrecision(14));
  const finite = (value: number): number | null => (Number.isFinite(value) ? clean(value) : null);
  const shared = ({ equilibrium, conditions, critical }: Dispersion): DiffusionReport => ({
    equilibrium: bySpecies(equilibrium.point),
    conditions: conditions?.map(conditionText) ?? null,
    activator: critical ? names[critical.activator]! : null,
    criticalRatio: critical ? clean(critical.ratio) : null,
    criticalRatioFormula: critical?.formula ? print(critical.formula) : null,
  });
  const text = (e?: Expr): string | null => (e ? print(withInitialTotals(system, e)) : null);
  const inequalities = (conditions: readonly Expr[]): string[] =>
    conditions
      .map((e) => withInitialTotals(system, e))
      .filter((e) => !isAlways(e))
      .map(conditionText);
  const pointOf = (found: Findings['equilibria'][number]): EquilibriumReport => {
    const { point, closed, form, invasions = [], stableWhen, gap, criticalDelay } = found;
    const conditions = stableWhen?.untested.length === 0 ? stableWhen.conditions : undefined;
    return {
      values: bySpecies(point),
      formula: closed ? formulas(closed.formula) : null,
      eigenvalues: found.eigenvalues.map(([real, imaginary]) => [clean(real), clean(imaginary)]),
      stability: found.stability,
      kind: found.kind,
      switch: gap ? `${print(gap)} = 0` : null,
      existsWhen: closed ? inequalities(closed.existence) : null,
      stableWhen: conditions?.every(({ alone }) => alone)
        ? inequalities(conditions.map(({ alone }) => alone!))
        : null,
      solvedAs:
        form?.steps.map((step) =>
          'value' in step ? `${step.name} = ${text(step.value)}` : `${text(equationOf(step))} = 0`,
        ) ?? null,
      localStableWhen: conditions ? inequalities(conditions.map(({ local }) => local)) : null,
      invasion: invasions.map(({ species, number, formula }) => ({
        species: species.map((i) => names[i]!),
        number: clean(number),
        formula: text(formula?.alone),
        localFormula: text(formula?.local),
      })),
      ...(criticalDelay && { criticalDelay }),
    };
  };
  const threshold = findings.thresholdFormula;
  const weightFormulas = names.map((_, i) => {
    const found = findings.weightFormulas[i];
    return found
      ? {
          formula: text(found.alone),
          localFormula: text(found.local)!,
          at: bySpecies(found.site.point),
        }
      : null;
  });
  return {
    name: model.name,
    species: [...names],
    parameters: Object.fromEntries(values),
    where: Object.fromEntries(findings.where.map(({ name, value }) => [name, print(value)])),
    equations: bySpecies(findings.equations.map(print)),
    jacobian: findings.jacobian.map((row) => row.map((entry) => print(entry))),
    production: bySpecies(splits.map(({ production }) => print(production))),
    loss: bySpecies(splits.map(({ loss }) => print(loss))),
    conserved: system.totals.map(total),
    assumptions: system.assumptions.map(assumptionText),
    region: system.region.map((slack) => edgeText(slack, system.states)),
    equilibria: findings.equilibria.map(pointOf),
    continua: findings.continua.map(({ free, formula }) => ({
      free: [...free],
      formula: formula ? formulas(formula) : null,
    })),
    otherEquilibria: findings.elsewhere.map(({ formula, existence }) => ({
      formula: formulas(formula),
      existsWhen: inequalities(existence),
    })),
    complete: equilibria.exhaustive && equilibria.continua.length === 0,
    integrals: findings.integrals.map(({ formula }) => print(formula)),
    bound: findings.totalBound ? boundJson(system, findings.totalBound) : null,
    longRun: longRunJson(system, findings.longRun),
    scheme: {
      name: plan.scheme.name,
      order: plan.order,
      positive: plan.positive,
      threshold: Number.isFinite(bound.threshold) ? clean(bound.threshold) : null,
      thresholdFormula: text(threshold?.alone),
      localThresholdFormula: text(threshold?.local),
      thresholdPolynomial: threshold?.coefficients?.map((each) => text(each)!) ?? null,
      q: plan.q ? clean(plan.q) : null,
      weightThresholds: bound.needed ? bySpecies(bound.needed.map(clean)) : null,
      weightFormulas: bound.needed ? bySpecies(weightFormulas) : null,
      weights: bound.weights ? bySpecies(bound.weights.map(clean)) : null,
      guard: plan.guard,
      stable: bound.claim,
      thresholdAt: setter === undefined ? null : bySpecies(findings.equilibria[setter]!.point),
      slowsClockAbove: findings.slowsClockAbove
        ? Number(findings.slowsClockAbove.toPrecision(3))
        : null,
      conserves: plan.method.kept.map(total),
      tolerance: plan.method.tolerance ?? null,
      reason: plan.reason ?? null,
    },
    turing: findings.dispersions.flatMap((dispersion) =>
      dispersion.bands.map(({ band: [low, high], fastest, growthRate, modes, modeCount }) => ({
        ...shared(dispersion),
        band: [clean(low), finite(high)],
        fastest: finite(Number(fastest.toPrecision(7))),
        growthRate: clean(growthRate),
        modes: [...modes],
        modeCount,
      })),
    ),
    dispersion: findings.dispersions.map((dispersion) => ({
      ...shared(dispersion),
      relation: dispersion.relation ? print(dispersion.relation) : null,
      curve: [...dispersion.curve],
    })),
    notes: [...equilibria.notes, ...findings.turingNotes],
    warnings: [...findings.warnings],
  };
}
