/** What a module must show. None of it comes from generated code. */
import { drawnInside } from '../../templates/runtime/checks/states.js';
import type { Expectations } from '../../templates/runtime/checks/subject.js';
import { rowsAt } from '../../templates/runtime/stability/field.js';
import { largest } from '../../templates/runtime/numerics/matrix.js';
import { sampler } from '../../templates/runtime/numerics/random.js';
import { modulus } from '../../templates/runtime/stability/sites.js';
import { evaluate } from '../algebra/evaluate.js';
import { type Expr, isZero, TIME_NAME } from '../algebra/expression.js';
import { mentions, subexpressions } from '../algebra/traverse.js';
import { fieldOf } from '../analysis/field.js';
import { totalBound } from '../analysis/invariants/bound.js';
import { integralsOf } from '../analysis/invariants/integrals.js';
import { edgeValues } from '../analysis/positivity/region.js';
import type { System } from '../analysis/system.js';
import { hasTimeline, parameterValues, remembers } from '../model/model.js';
import { isVast } from '../model/size.js';
import type { Plan, Study } from '../schemes/plan.js';
import { allowanceOf, courseOf, isTimedCell } from './course.js';
import { disturbancesOf } from './disturbances.js';
import { type Reference, referenceOf, rounded } from './reference.js';
import { barredFromZero, paceAt, scalesOf } from './scales.js';
import { slopeExpectations } from './slope-expectations.js';
import { smoothStretch, typicalState } from './stretch.js';
import {
  cutRate,
  disturbsEquilibria,
  reachOfTimeline,
  timedStretch,
} from './timed/timed-expectations.js';

export function expectationsOf(plan: Plan): Expectations {
  const { system, method } = plan;
  const { model } = system;
  const reference = referenceOf(model);
  const values = parameterValues(model);
  const timeSpan = timeSpanOf(plan);
  const scales = scalesOf(plan, reference);
  const { sizes } = scales;
  const start = typicalState(plan, sizes);
  const edges = system.region.map((slack) => edgeValues(slack, model));
  const isWhole = method.elements?.wholeInterval;
  let totals: Expectations['totals'] = method.kept.map((weights) =>
    weights.map((weight) => evaluate(weight, values)),
  );
  if (system.totals.length === 0) totals = 'The model has no conserved total.';
  else if (totals.length === 0) totals = `${plan.scheme.name} does not keep totals; safe-rk4 does.`;
  else if (model.extinctBelow)
    totals = 'Extinction removes what is left of a species, so totals are not kept exactly.';
  if (system.totals.length === 0 && system.brokenTotals > 0)
    totals = 'The events change each total that the rates conserve.';
  const course = courseOf(plan, reference, start, timeSpan);
  const disturbed = disturbsEquilibria(system)
    ? 'Events at given times would move the state off each equilibrium.'
    : undefined;
  return {
    initial: model.species.map(({ initial }) => initial),
    sizes,
    timeScale: scales.time,
    barred: barredFromZero(scales, reference),
    edges,
    signed: model.species.map(({ signed }) => signed),
    timeSpan,
    stepCost: method.elements ? (method.elements.wholeInterval ? 1000 : 100) : 1,
    waived: {
      positivity:
        method.elements && !plan.scheme.positive
          ? `${plan.scheme.name} makes no claim of positivity; log-galerkin does.`
          : undefined,
      stability: method.elements?.wholeInterval
        ? 'A whole-interval method makes no claim of stability.'
        : disturbed,
      equilibria: disturbed,
      growth: disturbed,
      accuracy: isWhole
        ? 'A whole-interval method has no step to repeat.'
        : model.space && model.tables.length > 0
          ? 'A lone cell does not stop at the rows of a table, as a field does.'
          : undefined,
    },
    splitRate:
      plan.program.strain || isWhole
        ? rounded(20 * Math.max(1 / scales.time, paceAt(reference, start)), 1)
        : cutRate(system, scales.time),
    remembers: remembers(model) || undefined,
    order: plan.order,
    totals,
    equilibria: equilibriaOf(plan, sizes),
    solution: isTimedCell(plan)
      ? timedStretch(plan, course, allowanceOf(plan))
      : smoothStretch(plan, reference, {
          rates: reference.rates,
          start,
          cellsOf: (state) => [{ state }],
          pace: 0,
        }),
    ...invariantsOf(system),
    slopes: slopeExpectations(plan, course),
    course,
    tolerance: method.tolerance,
    samples: samplesOf(plan, reference, { sizes, edges, timeSpan }),
  };
}

function invariantsOf(system: System): Pick<Expectations, 'bound' | 'integrals'> {
  if (isVast(system.model)) return {};
  const values = parameterValues(system.model);
  const valueOf = (e: Expr): number => rounded(evaluate(e, values));
  const found = totalBound(system);
  // A total that is conserved has its own check.
  const bound = found && isZero(found.rate) && system.totals.length > 0 ? undefined : found;
  const integrals = integralsOf(system).map(({ linear, logarithmic }) => ({
    linear: linear.map(valueOf),
    logarithmic: logarithmic.map(valueOf),
  }));
  return {
    bound: bound && {
      weights: bound.weights.map(valueOf),
      limit: valueOf(bound.limit),
      rate: valueOf(bound.rate),
    },
    integrals: integrals.length > 0 ? integrals : undefined,
  };
}

/** Long enough to take in the times that the rates name. */
function timeSpanOf({ system }: Plan): number {
  if (system.autonomous && !hasTimeline(system.model)) return 0;
  const values = parameterValues(system.model);
  const parts = subexpressions(system.model.species.map(({ rate }) => rate.value));
  const clocks = parts.filter((e) => mentions(e, TIME_NAME) && !mentions(e, system.states));
  const landmarks = subexpressions(clocks)
    .map((e) => evaluate(e, values))
    .filter(Number.isFinite);
  return rounded(2 * Math.max(5, largest(landmarks), reachOfTimeline(system)), 2);
}

function samplesOf(
  { system }: Plan,
  reference: Reference,
  { sizes, edges, timeSpan }: Pick<Expectations, 'sizes' | 'edges' | 'timeSpan'>,
): Expectations['samples'] {
  const { species } = system.model;
  const random = sampler(3);
  const wanted = Math.max(2, Math.min(8, Math.floor(64 / species.length)));
  const samples: Expectations['samples'][number][] = [];
  for (let tries = 0; samples.length < wanted && tries < 8 * wanted; tries++) {
    const t = rounded(timeSpan * random(), 5);
    const drawn = species.map(
      ({ signed }, i) => sizes[i]! * 30 ** (random() - 0.5) * (signed && random() < 0.5 ? -1 : 1),
    );
    const state = drawnInside(drawn, edges, 0.9)?.map((value) => rounded(value, 4));
    if (!state) continue;
    const [rates, slopes] = [reference.rates(state, t), reference.slopes(state, t)];
    if (![...rates, ...slopes.flat()].every(Number.isFinite)) continue;
    samples.push({
      t,
      state,
      rates: rates.map((rate) => rounded(rate)),
      slopes: slopes.map(([i, j, value]) => [i, j, rounded(value, 9)]),
    });
  }
  return samples;
}

/** Checking more than this many takes long and shows nothing new. Stable ones come first. */
const MOST_EQUILIBRIA = 16;

export function equilibriaOf(
  { equilibria, system }: Study,
  sizes: readonly number[],
): Expectations['equilibria'] {
  if (!equilibria.studied) return equilibria.notes[0]!;
  if (equilibria.points.length === 0) return 'No isolated equilibrium was found.';
  const level = system.model.extinctBelow ?? 0;
  const points = equilibria.points.filter(({ point }) =>
    point.every((value, i) => value === 0 || value > level || system.model.species[i]!.signed),
  );
  if (points.length === 0) return 'Every equilibrium has a species under the extinction level.';
  const { jacobian, signed, totals } = fieldOf(system);
  return points
    .toSorted((a, b) => Number(b.stability === 'stable') - Number(a.stability === 'stable'))
    .slice(0, MOST_EQUILIBRIA)
    .map(({ point, hyperbolic, stability, eigenvalues }) => ({
      point: point.map((value) => rounded(value)),
      stable: hyperbolic ? stability === 'stable' : undefined,
      timeScale: rounded(1 / (largest(eigenvalues.map(modulus)) || 1), 2),
      disturbances: hyperbolic
        ? disturbancesOf({
            point,
            jacobian: rowsAt(jacobian, point, point.length),
            signed,
            totals,
            sizes,
          })
        : [],
    }));
}
