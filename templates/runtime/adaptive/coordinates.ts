/**
 * The variables that the adaptive solver works in. A species is itself while it is common. Once it
 * is rare and has no inflow it is its logarithm, which follows any decay in long steps and brings
 * the species back from densities that floating point cannot hold.
 */
import { tabulate } from '../numerics/matrix.js';

export type TimedRoutine = (state: Float64Array, out: Float64Array, t: number) => void;

export interface Problem {
  readonly names: readonly string[];
  readonly signed: readonly boolean[];
  /** Whether each rate vanishes with its species. */
  readonly closed: readonly boolean[];
  readonly rates: TimedRoutine;
  readonly jacobian: TimedRoutine;
  /** For rates that depend on time: their partial derivatives in it, and whole numbers that change where they jump or turn. */
  readonly clock?: {
    readonly drift: TimedRoutine;
    readonly phases: TimedRoutine;
    readonly count: number;
  };
  readonly extinctBelow?: number;
  /** Plain Dormand-Prince with an absolute tolerance and no care for signs, as a baseline. */
  readonly classical?: boolean;
}

/** The least density at which rates are evaluated. Below it per-capita rates no longer change. */
export const TRACE = 1e-290;

/** A species is rare under this share of its peak, and common again at a hundred times that. */
const RARE = 1e-10;

/** The error of a signed variable is relative down to this share of its peak. */
export const SIGNED_FLOOR = 1e-3;

export class Coordinates {
  readonly problem: Problem;
  readonly logarithmic: boolean[];
  readonly peak: number[];
  private logarithms = 0;
  private readonly densities: Float64Array;

  constructor(problem: Problem, state: Float64Array) {
    this.problem = problem;
    this.logarithmic = problem.names.map(() => false);
    this.peak = tabulate(state.length, (i) => Math.abs(state[i]!));
    this.densities = state.slice();
  }

  /** Forgets the run so far. `floors` stand in for the peaks that signed variables had before it. */
  reset(state: Float64Array, floors?: Float64Array): void {
    this.logarithms = 0;
    for (let i = 0; i < state.length; i++) {
      this.logarithmic[i] = false;
      this.peak[i] = Math.max(Math.abs(state[i]!), floors ? floors[i]! / SIGNED_FLOOR : 0);
    }
  }

  /** False, with no rate evaluated, if a species is negative. */
  rates(z: Float64Array, out: Float64Array, t: number): boolean {
    const { logarithmic, problem } = this;
    for (let i = 0; i < z.length; i++)
      if (z[i]! < 0 && !problem.signed[i] && !logarithmic[i]) return false;
    const y = this.sampled(z);
    problem.rates(y, out, t);
    if (y !== z) for (let i = 0; i < z.length; i++) if (logarithmic[i]) out[i]! /= y[i]!;
    return true;
  }

  /** The Jacobian and the drift in time, given the `rates` at `z`. */
  slopes(
    z: Float64Array,
    rates: Float64Array,
    jacobian: Float64Array,
    drift: Float64Array,
    t: number,
  ): void {
    const n = z.length;
    const y = this.sampled(z);
    this.problem.jacobian(y, jacobian, t);
    this.problem.clock?.drift(y, drift, t);
    for (let i = 0; i < n; i++) {
      if (y[i] === 0 && rates[i] === 0 && this.problem.closed[i]) {
        // An absent species stays so, and a slope that is undefined there does not matter.
        for (let j = 0; j < n; j++) jacobian[i * n + j] = jacobian[j * n + i] = drift[i] = 0;
      }
      if (!this.logarithmic[i]) continue;
      for (let j = 0; j < n; j++) {
        if (j === i) continue;
        jacobian[i * n + j]! /= y[i]!;
        jacobian[j * n + i]! *= y[i]!;
      }
      jacobian[i * n + i]! -= rates[i]!;
      drift[i]! /= y[i]!;
    }
  }

  density(z: Float64Array, i: number): number {
    return this.logarithmic[i] ? Math.exp(z[i]!) : z[i]!;
  }

  extinguish(z: Float64Array, i: number): void {
    if (this.logarithmic[i]) this.logarithms--;
    this.logarithmic[i] = false;
    z[i] = 0;
  }

  /** Turns each of the densities `z` that can be into its logarithm. */
  takeLogarithms(z: Float64Array): void {
    this.logarithms = 0;
    for (let i = 0; i < z.length; i++) {
      this.logarithmic[i] = this.problem.closed[i]! && z[i]! > 0;
      if (!this.logarithmic[i]) continue;
      z[i] = Math.log(z[i]!);
      this.logarithms++;
    }
  }

  /** Moves species between the two forms, and tells whether any moved. */
  review(z: Float64Array): boolean {
    const { logarithmic, peak, problem } = this;
    let moved = false;
    for (let i = 0; i < z.length; i++) {
      const y = this.density(z, i);
      peak[i] = Math.max(peak[i]!, Math.abs(y));
      const limit = Math.max(RARE * peak[i]!, 1e-200);
      if (logarithmic[i] ? y < 100 * limit : !(problem.closed[i] && y > 0 && y < limit)) continue;
      z[i] = logarithmic[i] ? y : Math.log(y);
      this.logarithms += logarithmic[i] ? -1 : 1;
      logarithmic[i] = !logarithmic[i];
      moved = true;
    }
    return moved;
  }

  private sampled(z: Float64Array): Float64Array {
    if (this.logarithms === 0) return z;
    for (let i = 0; i < z.length; i++)
      this.densities[i] = this.logarithmic[i] ? Math.max(TRACE, Math.exp(z[i]!)) : z[i]!;
    return this.densities;
  }
}

/** A method that estimates its own error. */
export interface EmbeddedMethod {
  /** The power of the step that the error estimate falls with. */
  readonly errorOrder: number;
  /** Fills `next`, its `rates` and `error`. False if a stage left the orthant. */
  attempt(z: Float64Array, slope: Float64Array, t: number, h: number, end: number): boolean;
  readonly next: Float64Array;
  readonly rates: Float64Array;
  readonly error: Float64Array;
  /** The state a fraction `theta` of the way through the last attempt. */
  interpolate(theta: number, out: Float64Array): void;
  /** The size of the fastest mode's eigenvalue, with each variable in units of `scale`. */
  fastestRate(scale: Float64Array): number;
}

/** Views on one buffer, which is much quicker to make than several. */
export function vectors(count: number, size: number): Float64Array[] {
  const buffer = new ArrayBuffer(8 * count * size);
  return tabulate(count, (k) => new Float64Array(buffer, 8 * k * size, size));
}
