/** What a module must show. None of it comes from generated code. */
import type { Expectations } from '../../templates/runtime/checks/subject.js';
import { largest, tabulate } from '../../templates/runtime/matrix.js';
import { sampler } from '../../templates/runtime/random.js';
import { modulus } from '../../templates/runtime/sites.js';
import { evaluate } from '../algebra/evaluate.js';
import { call, TIME_NAME, ZERO } from '../algebra/expression.js';
import { isComparison } from '../algebra/functions.js';
import { mentions, subexpressions } from '../algebra/traverse.js';
import { parameterValues } from '../model/model.js';
import type { Plan } from '../schemes/plan.js';
import { extrapolate, type Reference, referenceOf } from './reference.js';

/** Twelve digits are the same on every JavaScript engine, though the last bits may not be. */
const rounded = (value: number, digits: number = 12): number => Number(value.toPrecision(digits));

export function expectationsOf(plan: Plan): Expectations {
  const { system, method } = plan;
  const { model } = system;
  const reference = referenceOf(model);
  const values = parameterValues(model);
  const timeSpan = timeSpanOf(plan);
  let totals: Expectations['totals'] = method.kept.map((weights) =>
    weights.map((weight) => evaluate(weight, values)),
  );
  if (system.totals.length === 0) totals = 'The model has no conserved total.';
  else if (totals.length === 0) totals = `${plan.scheme.name} does not keep totals; mprk22 does.`;
  else if (model.extinctBelow)
    totals = 'Extinction removes what is left of a species, so totals are not kept exactly.';
  return {
    initial: model.species.map(({ initial }) => initial),
    signed: model.species.map(({ signed }) => signed),
    timeSpan,
    splitRate: plan.program.strain
      ? rounded(
          20 *
            Math.max(
              1,
              largest(
                reference
                  .slopes(
                    model.species.map(({ initial }) => initial || 1),
                    0,
                  )
                  .map(([, , slope]) => slope || 0),
              ),
            ),
          1,
        )
      : 0,
    order: plan.order,
    totals,
    drifts:
      method.kept.length < system.totals.length ||
      method.kept.some((total) => !system.totals.includes(total)),
    equilibria: equilibriaOf(plan),
    solution: solutionOf(plan, reference),
    samples: samplesOf(plan, reference, timeSpan),
  };
}

/** Long enough to take in the times that the rates name. */
function timeSpanOf({ system }: Plan): number {
  if (system.autonomous) return 0;
  const values = parameterValues(system.model);
  const parts = subexpressions(system.model.species.map(({ rate }) => rate.value));
  const clocks = parts.filter((e) => mentions(e, TIME_NAME) && !mentions(e, system.states));
  const landmarks = subexpressions(clocks)
    .map((e) => evaluate(e, values))
    .filter(Number.isFinite);
  return rounded(2 * Math.max(5, largest(landmarks)), 2);
}

function samplesOf(
  { system }: Plan,
  reference: Reference,
  timeSpan: number,
): Expectations['samples'] {
  const { species } = system.model;
  const random = sampler(3);
  const wanted = Math.max(2, Math.min(8, Math.floor(64 / species.length)));
  const samples: Expectations['samples'][number][] = [];
  for (let tries = 0; samples.length < wanted && tries < 8 * wanted; tries++) {
    const t = rounded(timeSpan * random(), 5);
    const state = species.map(({ initial, signed }) =>
      rounded(
        (Math.abs(initial) || 1) * 30 ** (random() - 0.5) * (signed && random() < 0.5 ? -1 : 1),
        4,
      ),
    );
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

function equilibriaOf({ equilibria, system }: Plan): Expectations['equilibria'] {
  if (!equilibria.studied) return equilibria.notes[0]!;
  if (equilibria.points.length === 0) return 'No isolated equilibrium was found.';
  const level = system.model.extinctBelow ?? 0;
  const points = equilibria.points.filter(({ point }) =>
    point.every((value, i) => value === 0 || value > level || system.model.species[i]!.signed),
  );
  if (points.length === 0) return 'Every equilibrium has a species under the extinction level.';
  return points
    .toSorted((a, b) => Number(b.stability === 'stable') - Number(a.stability === 'stable'))
    .slice(0, MOST_EQUILIBRIA)
    .map(({ point, hyperbolic, stability, eigenvalues }) => ({
      point: point.map((value) => rounded(value)),
      stable: hyperbolic ? stability === 'stable' : undefined,
      timeScale: rounded(1 / (largest(eigenvalues.map(modulus)) || 1), 2),
    }));
}

/** Tells which side of each jump and kink in the rates a state is on. No order holds across one. */
function switchReader({
  system: { model, names },
}: Plan): (state: readonly number[], t: number) => string {
  const switches = subexpressions(model.species.map(({ rate }) => rate.value)).flatMap((e) => {
    if (e.kind !== 'call') return [];
    if (isComparison(e.name) || ['floor', 'ceil', 'sign'].includes(e.name)) return [e];
    return ['min', 'max', 'abs'].includes(e.name) ? [call('<', e.args[0]!, e.args[1] ?? ZERO)] : [];
  });
  const values = parameterValues(model);
  return (state, t) => {
    if (switches.length > 0) names.forEach((name, i) => values.set(name, state[i]!));
    return switches.map((e) => evaluate(e, values.set(TIME_NAME, t))).join();
  };
}

const INTERVALS = 2;
const STRETCHES = 6;

/** A smooth stretch of a solution that has every species present and is away from equilibrium. */
function solutionOf(plan: Plan, reference: Reference): Expectations['solution'] {
  const { system, bound, q } = plan;
  const { species, extinctBelow = 0 } = system.model;
  const typical = largest(species.map(({ initial }) => initial)) || 1;
  const start = species.map(({ initial }, i) =>
    rounded((initial || 0.1 * typical) * (1 + 0.2 * Math.sin(1 + 2 * i)), 3),
  );
  const from = system.autonomous ? 0 : 0.1;

  // The stretch lasts a few of the model's time scales, or of the guard's if that is shorter.
  const own = reference.slopes(start, from).map(([i, j, value]) => (value * start[j]!) / start[i]!);
  const guards = [q ?? 0, 1 / bound.threshold, ...(bound.weights ?? [])].map((rate) => rate / 2);
  const pace =
    largest([
      ...own,
      ...reference.rates(start, from).map((rate, i) => rate / start[i]!),
      ...guards,
    ]) || 1;
  const switchesAt = switchReader(plan);

  for (
    let span = rounded(4 / pace, 2), tries = 0;
    tries < 16 && span > 0;
    span = rounded(span / 2, 2), tries++
  ) {
    const sides = switchesAt(start, from);
    if (
      tabulate(1000, (k) => switchesAt(start, from + (span * k) / 1000)).some(
        (now) => now !== sides,
      )
    )
      continue;
    const stretch = span / (INTERVALS * STRETCHES);
    const states = [start];
    let state: number[] | undefined = start;
    for (let k = 0; state && k < INTERVALS * STRETCHES; k++) {
      state = extrapolate(reference, state, from + k * stretch, stretch);
      if (state?.some((value, i) => !species[i]!.signed && value <= 2 * extinctBelow))
        state = undefined;
      if (state && switchesAt(state, from + (k + 1) * stretch) !== sides) state = undefined;
      if (state && (k + 1) % STRETCHES === 0) states.push(state.map((value) => rounded(value)));
    }
    if (state) return { from, span, states };
  }
  return 'No smooth stretch of a solution was found near the initial state.';
}
