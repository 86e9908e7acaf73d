/** The formulas that fix the moments of a run's jumps, from which the runtime finds how those moments move. */
import type { GaugeLayout } from '../../../templates/runtime/slopes/gauges.js';
import { derivative } from '../../algebra/derivative.js';
import { type Expr, minus, sum, symbol, TIME, TIME_NAME, times } from '../../algebra/expression.js';
import { mentions, symbolsOf } from '../../algebra/traverse.js';
import { timesOf } from '../../model/timeline.js';
import type { SlopeSystem } from './slope-system.js';

export interface Gauges {
  readonly layout: GaugeLayout;
  /** What the formulas read after the state: the sides of the switches, and then the rate of each variable. */
  readonly inputs: readonly string[];
  /** For each gauge: its value, its speed along the run, its drift in time alone, and its slope by each name. */
  readonly readings: readonly Expr[];
  /** For each switch, the speed of its slope by each name. */
  readonly slides: readonly Expr[];
}

const rateName = (variable: string): string => `@${variable}:Speed`;

/** There are none if nothing in the model jumps. */
export function gaugesOf({ system, piecewise, tangents }: SlopeSystem): Gauges | undefined {
  const { model, conditions, states, names } = system;
  const { surfaces } = piecewise;
  const hasJumps = surfaces.some(({ kind }) => kind !== 'corner');
  if (!hasJumps && model.events.length === 0 && !model.extinctBelow) return undefined;
  const watched = [
    ...conditions.gaps,
    ...conditions.moments.map(({ side, formula }) => ({ side, formula: minus(TIME, formula) })),
  ];
  const formulas = [...surfaces.map(({ gap }) => gap), ...watched.map(({ formula }) => formula)];
  const triggers = model.events.flatMap(({ trigger }) => trigger ?? []);
  const triggered = triggers.map(({ after }, k) => ({
    gaps: watched.flatMap(({ side }, j) =>
      mentions(conditions.truths[k]!, side) ? surfaces.length + j : [],
    ),
    after: after && formulas.push(after.value) - 1,
  }));
  const layout = { triggered, times: formulas.length, count: 0 };
  for (const { schedule } of model.events) if (schedule) formulas.push(...timesOf(schedule));
  const speedOf = (e: Expr): Expr =>
    sum([
      derivative(e, TIME_NAME),
      ...[...symbolsOf(e)].flatMap((name) =>
        states.has(name) ? times(derivative(e, name), symbol(rateName(name))) : [],
      ),
    ]);
  return {
    layout: { ...layout, count: formulas.length },
    inputs: [...surfaces.map(({ side }) => side), ...names.map(rateName)],
    readings: formulas.flatMap((e) => [
      e,
      speedOf(e),
      derivative(e, TIME_NAME),
      ...tangents.map((tangent) => tangent.of(e)),
    ]),
    slides: (hasJumps ? surfaces : []).flatMap(({ gap }) =>
      tangents.map((tangent) => speedOf(tangent.of(gap))),
    ),
  };
}
