/** A stretch of a reference solution over which an order of convergence can be measured. */
import { drawnInside } from '../../templates/runtime/checks/states.js';
import type { Expectations } from '../../templates/runtime/checks/subject.js';
import { largest, tabulate } from '../../templates/runtime/numerics/matrix.js';
import { evaluate } from '../algebra/evaluate.js';
import { TIME_NAME } from '../algebra/expression.js';
import { edgeValues } from '../analysis/positivity/region.js';
import { probePosition } from '../analysis/space.js';
import { switchesOf } from '../analysis/switches.js';
import { hasTimeline, parameterValues } from '../model/model.js';
import type { Plan } from '../schemes/plan.js';
import { extrapolate, type Reference, rounded } from './reference.js';
import { nextBreak } from './timed/scheduled-times.js';
import { withTables } from './timed/table-values.js';

interface Cell {
  readonly state: readonly number[];
  readonly position?: readonly number[];
}

/** The equations to solve: those of one cell, or of a few that diffusion joins. */
export interface Equations extends Pick<Reference, 'rates'> {
  readonly start: readonly number[];
  readonly cellsOf: (state: readonly number[]) => Cell[];
  /** The rate of whatever they add to the reaction. */
  readonly pace: number;
}

/** Near the initial state, but with every species present and away from any equilibrium. */
export function typicalState(
  { system: { model, region } }: Plan,
  sizes: readonly number[],
): number[] {
  const state = model.species.map(
    ({ initial }, i) => (initial || sizes[i]!) * (1 + 0.2 * Math.sin(1 + 2 * i)),
  );
  const edges = region.map((slack) => edgeValues(slack, model));
  return (
    drawnInside(state, edges, 0.9)?.map((value) => rounded(value, 3)) ??
    model.species.map(({ initial }) => initial)
  );
}

/** Tells which side of each jump and kink in the rates, and of each event, a cell is on. No order holds across one. */
export function switchReader({
  system: { model, names },
}: Plan): (cell: Cell, t: number) => string {
  const switches = switchesOf(model);
  const values = withTables(model, parameterValues(model));
  const probe = [...probePosition(model)];
  return ({ state, position }, t) => {
    const era = hasTimeline(model) ? `${nextBreak(model, t)} ` : '';
    if (switches.length === 0) return era;
    names.forEach((name, i) => values.set(name, state[i]!));
    probe.forEach(([name, value], axis) => values.set(name, position?.[axis] ?? value));
    return era + switches.map((e) => evaluate(e, values.set(TIME_NAME, t))).join();
  };
}

const INTERVALS = 2;
const STRETCHES = 6;

export function smoothStretch(
  plan: Plan,
  reference: Reference,
  equations: Equations,
): Expectations['solution'] {
  const { system, bound, q } = plan;
  const { species, extinctBelow = 0 } = system.model;
  const { start, cellsOf } = equations;
  // A whole-interval method always starts at zero, and takes the stretch in one piece.
  const isWhole = plan.method.elements?.wholeInterval;
  const from = (system.autonomous && !hasTimeline(system.model)) || isWhole ? 0 : 0.1;

  // The stretch lasts a few of the model's time scales, or of the guard's if that is shorter.
  const first = cellsOf(start)[0]!.state;
  const own = reference.slopes(first, from).map(([i, j, value]) => (value * first[j]!) / first[i]!);
  const guards = [q ?? 0, 1 / bound.threshold, ...(bound.weights ?? [])].map((rate) => rate / 2);
  const pace =
    largest([
      equations.pace,
      ...own,
      ...reference.rates(first, from).map((rate, i) => rate / first[i]!),
      ...guards,
    ]) || 1;

  const read = switchReader(plan);
  const sidesAt = (state: readonly number[], t: number): string =>
    cellsOf(state)
      .map((cell) => read(cell, t))
      .join();
  const sides = sidesAt(start, from);
  const isAlive = ({ state }: Cell): boolean =>
    state.every((value, i) => species[i]!.signed || value > 2 * extinctBelow);

  for (
    let span = rounded(4 / pace, 2), tries = 0;
    tries < 16 && span > 0;
    span = rounded(span / 2, 2), tries++
  ) {
    if (
      (!system.autonomous || hasTimeline(system.model)) &&
      tabulate(1000, (k) => sidesAt(start, from + (span * k) / 1000)).some((now) => now !== sides)
    )
      continue;
    const stretch = span / (INTERVALS * STRETCHES);
    const states = [start];
    let state: readonly number[] | undefined = start;
    for (let k = 1; state && k <= INTERVALS * STRETCHES; k++) {
      state = extrapolate(equations, state, from + (k - 1) * stretch, stretch);
      if (state && !(cellsOf(state).every(isAlive) && sidesAt(state, from + k * stretch) === sides))
        state = undefined;
      if (state && k % STRETCHES === 0) states.push(state.map((value) => rounded(value)));
    }
    if (state) return { from, span, states: isWhole ? [start, states.at(-1)!] : states };
  }
  return 'No smooth stretch of a solution was found near the initial state.';
}
