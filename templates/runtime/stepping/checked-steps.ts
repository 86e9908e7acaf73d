/** Fixed steps that check themselves. One that fails is left to the adaptive solver. */
import { checkLength } from './arguments.js';
import type { Problem } from '../adaptive/problem.js';
import { Crossing, type CrossingOptions } from './crossing.js';
import { type Advance, oneAtATime } from './fixed-steps.js';
import type { CheckedBound } from '../stability/step-limits.js';

/** The solver's step of one state, whose species stand `stride` apart from `at`, in the cell `lane`. With false, `advance` ends there. */
export type Handover = (
  states: Float64Array,
  at: number,
  stride: number,
  t: number,
  lane?: number,
) => false | void;

/** Takes the steps from `first` up to `steps` for as long as they pass, and tells which came next. */
export type KeptSteps = (state: Float64Array, first: number, steps: number, t0: number) => number;

/**
 * One step of each state. Those that fail are left alone and listed in `failed`, and their number is
 * returned. `slopes`, where given, gets the rates at the new states, and `isWarm` if it has the old.
 */
export type KeptBatch = (
  states: Float64Array,
  t: number,
  failed: Int32Array,
  slopes: Float64Array | undefined,
  isWarm: boolean,
) => number;

export interface CheckedKernel {
  readonly advance: Advance;
  readonly advanceMany: Advance;
  readonly simd: boolean;
}

export interface Checking {
  readonly problem: Problem;
  readonly size: number;
  readonly h: number;
  /** False for a step so long that it cannot be trusted beside an equilibrium, whatever its check says. */
  readonly isKeepable: boolean;
  readonly handOver: Handover;
  readonly solverSteps: () => number;
  /** Where the rates depend on the coordinates, makes `problem` that of a cell. */
  readonly moveTo?: (lane: number) => void;
}

export function checkingOf(
  { longestKept, neighbourhoods }: CheckedBound,
  options: CrossingOptions & Partial<Pick<Checking, 'moveTo' | 'handOver'>>,
): Checking {
  const { problem, h, moveTo } = options;
  let crossing: Crossing | undefined;
  const cross: Handover = (states, at, stride, t, lane) => {
    if (lane !== undefined) moveTo?.(lane);
    (crossing ??= new Crossing(options, neighbourhoods)).cross(states, at, stride, t);
  };
  const { handOver = cross } = options;
  const solverSteps = (): number => crossing?.total ?? 0;
  const size = problem.names.length;
  return { problem, size, h, isKeepable: h <= longestKept, handOver, solverSteps, moveTo };
}

export function checkedAdvance(
  keptSteps: KeptSteps,
  { size, h, isKeepable, handOver }: Checking,
): Advance {
  return (state, steps, t0 = 0) => {
    checkLength(state.length, size, false);
    for (let tick = 0; tick < steps; tick++) {
      if (isKeepable) tick = keptSteps(state, tick, steps, t0);
      if (tick < steps && handOver(state, 0, 1, t0 + tick * h) === false) return;
    }
  };
}

/** Shared by every stepper, since an adaptive field makes new ones for each of its steps. */
let failedLanes = /* @__PURE__ */ new Int32Array(0);

export function checkedBatches(
  keptBatch: KeptBatch,
  { size, h, isKeepable, handOver }: Checking,
): Advance {
  let slopes: Float64Array | undefined;
  return (states, steps, t0 = 0) => {
    checkLength(states.length, size, true);
    const count = states.length / size;
    if (failedLanes.length < count) failedLanes = new Int32Array(count);
    if (steps > 1 && slopes?.length !== states.length) slopes = new Float64Array(states.length);
    for (let tick = 0, failures = count; tick < steps; tick++) {
      const t = t0 + tick * h;
      if (isKeepable)
        failures = keptBatch(
          states,
          t,
          failedLanes,
          steps > 1 ? slopes : undefined,
          failures === 0,
        );
      for (let k = 0; k < failures; k++) {
        const lane = isKeepable ? failedLanes[k]! : k;
        handOver(states, lane, count, t, lane);
      }
    }
  };
}

/** `advanceMany` for a model that is stepped by loops. */
export function checkedLanes(keptSteps: KeptSteps, checking: Checking): Advance {
  return oneAtATime(checkedAdvance(keptSteps, checking), checking.size, checking.moveTo);
}
