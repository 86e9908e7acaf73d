/** The checked RK4 step of a model that is too large for straight-line code. */
import type { Checking, KeptSteps } from './checked-steps.js';
import type { TimedRoutine } from '../adaptive/problem.js';
import { LEAST_NORMAL } from './crossing.js';
import { tabulate } from '../numerics/matrix.js';
import { vectors } from '../numerics/vectors.js';

/** What multiplies each of the step's two estimates, so that their sum may reach a species' size. */
export interface ErrorWeights {
  readonly end: number;
  readonly bend: number;
}

/** `sides` writes `count` numbers that change at a switch. */
export function loopedRk4(
  { problem, size: n, h }: Checking,
  weights: ErrorWeights,
  watch?: { sides: TimedRoutine; count: number },
): KeptSteps {
  const { rates, signed, clock, extinctBelow = LEAST_NORMAL } = problem;
  const [stage, k1, k2, k3, k4, k5] = vectors(6, n) as [
    Float64Array,
    Float64Array,
    Float64Array,
    Float64Array,
    Float64Array,
    Float64Array,
  ];
  const [before, after] = vectors(2, watch?.count ?? 0) as [Float64Array, Float64Array];
  const isSigned = tabulate(n, (i) => signed[i]!);
  const [end, bend] = [h * weights.end, h * weights.bend];

  /** False, with no rate evaluated, if the stage is negative or across a switch. */
  const sample = (
    y: Float64Array,
    length: number,
    slope: Float64Array,
    out: Float64Array,
    t: number,
  ): boolean => {
    for (let i = 0; i < n; i++)
      if ((stage[i] = y[i]! + length * slope[i]!) < 0 && !isSigned[i]) return false;
    if (watch) {
      watch.sides(stage, after, t);
      for (let k = 0; k < after.length; k++) if (after[k] !== before[k]) return false;
    }
    rates(stage, out, t);
    return true;
  };

  return (y, first, steps, t0) => {
    for (let tick = first; tick < steps; tick++) {
      const t = t0 + tick * h;
      if (clock || tick === first) rates(y, k1, t);
      watch?.sides(y, before, t);
      const isInside =
        sample(y, h / 2, k1, k2, t + h / 2) &&
        sample(y, h / 2, k2, k3, t + h / 2) &&
        sample(y, h, k3, k4, t + h);
      if (!isInside) return tick;
      // The last two arrays are free now, and take the mean slope and its second difference.
      for (let i = 0; i < n; i++) {
        const ends = k1[i]! + k4[i]!;
        const middle = k2[i]! + k3[i]!;
        k2[i] = ends + 2 * middle;
        k3[i] = ends - middle;
      }
      if (!sample(y, h / 6, k2, k5, t + h)) return tick;
      for (let i = 0; i < n; i++) {
        const next = stage[i]!;
        const error = end * Math.abs(k4[i]! - k5[i]!) + bend * Math.abs(k3[i]!);
        const passes = isSigned[i]
          ? error <= Math.max(Math.abs(y[i]!), Math.abs(next))
          : error <= next && (next >= extinctBelow || next >= y[i]!);
        if (!passes) return tick;
      }
      for (let i = 0; i < n; i++) {
        y[i] = stage[i]!;
        k1[i] = k5[i]!;
      }
    }
    return steps;
  };
}
