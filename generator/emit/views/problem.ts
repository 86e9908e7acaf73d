/** The model as the adaptive solver and the finite elements take it, as data for `problem.ts.hbs`. */
import { phasesOf } from '../../analysis/phases.js';
import { localName } from '../../schemes/program.js';
import { literal } from '../code/text.js';
import type { Context } from './context.js';
import { type PairView, pairView } from './pair.js';
import { type RoutineView, routineView } from './routines.js';

export interface ClockView {
  readonly drift: RoutineView;
  readonly phases: RoutineView;
  readonly count: number;
}

export interface ProblemView {
  readonly size: number;
  readonly isPlaced: boolean;
  readonly isClassical: boolean;
  readonly closed: string;
  readonly extinctBelow?: number;
  readonly clock?: ClockView;
  readonly pair?: PairView;
}

/** There is none unless the rates depend on time. Phases `ofOneCell` may depend on its coordinates. */
export function clockView(context: Context, ofOneCell: boolean): ClockView | undefined {
  const { system } = context;
  if (system.autonomous) return undefined;
  const phases = phasesOf(system, ofOneCell);
  return {
    drift: routineView(context, {
      name: 'drift',
      comment: 'The partial derivative of each rate in time.',
      formulas: system.drift,
      outputName: (i) => localName(system.names[i]!, 'Drift'),
    }),
    phases: routineView(context, {
      name: 'phases',
      comment: 'Whole numbers that change wherever a rate jumps or turns in time.',
      formulas: phases,
    }),
    count: phases.length,
  };
}

export function problemView(context: Context): ProblemView {
  const { model, names, closed } = context.system;
  const isClassical = model.scheme.name === 'dopri5';
  return {
    size: names.length,
    isPlaced: context.isPlaced,
    isClassical,
    closed: literal(closed),
    extinctBelow: model.extinctBelow,
    clock: clockView(context, true),
    pair: isClassical ? undefined : pairView(context),
  };
}
