/** The step that is being attempted, which the driver and the methods share, and the measure of its error. */
import { spareVector, spareVectors } from '../numerics/vectors.js';
import type { MethodName } from '../stability/step-limits.js';
import { type Coordinates, TRACE } from './coordinates.js';
import { Curve } from './curve.js';

export interface Method {
  readonly name: MethodName;
  /** The power of the step that the error estimate falls with. */
  readonly errorOrder: number;
  /**
   * Fills the step's `next` and its `rates`, and gives the error as a multiple of what is allowed.
   * It is NaN if a stage left the orthant. A method that knows its own step may shorten `h`.
   */
  attempt(step: Step): number;
  /** The solution inside the last attempt. There is none if it cannot be trusted. */
  curve(step: Step): Curve | undefined;
  /** Whether the last attempt may have been limited by stability, and not by its error. */
  isStrained(): boolean;
}

/** Errors are relative down to this density. A falling species with an inflow underflows here. */
export const UNDERFLOW = 1e10 * TRACE;

/** The error of a signed variable is relative down to this share of its peak. */
const SIGNED_FLOOR = 1e-3;

/** A logarithm's error is absolute up to this size, past which its own rounding would count. */
const LARGE_LOGARITHM = 1000;

/** `shift` is an instant as a share of the step, over which the variable has this `change`. */
export function weightOf(size: number, change: number, tolerance: number, shift: number): number {
  return 1 / (tolerance * (size + UNDERFLOW) + shift * Math.abs(change));
}

export class Step {
  readonly coordinates: Coordinates;
  readonly signed: readonly boolean[];
  /** The variables and their rates at the start, and then at the end. */
  readonly z: Float64Array;
  readonly slope: Float64Array;
  readonly next: Float64Array;
  readonly rates: Float64Array;
  /** The size under which the error of a signed variable no longer counts against its own value. */
  readonly floors: Float64Array;
  /** The reciprocal of the error that each variable may have. */
  readonly weights: Float64Array;
  /** For a method's own use. */
  readonly errors: Float64Array;
  readonly tolerance: number;
  t = 0.5;
  h = 0.5;
  /** It is `t + h`, but for rounding. */
  end = 0.5;
  /** An error smaller than a shift in time by this does not count, and no step is shorter. */
  instant = 0.5;
  /** Counts the changes of the start, so that what was worked out there can be used again. */
  version = 0;
  /** The species with the largest error in the last attempt. */
  culprit = 0;
  private readonly hasSigned: boolean;
  private curves: Curve[] | undefined = undefined;

  constructor(coordinates: Coordinates, signed: readonly boolean[], tolerance: number) {
    this.tolerance = tolerance;
    this.coordinates = coordinates;
    this.signed = signed;
    this.hasSigned = signed.includes(true);
    const { length } = signed;
    this.z = spareVector(length);
    this.slope = spareVector(length);
    this.next = spareVector(length);
    this.rates = spareVector(length);
    this.floors = spareVector(length);
    this.weights = spareVector(length);
    this.errors = spareVector(length);
  }

  /** What the error of a variable is relative to, at the start. */
  sizeOf(i: number): number {
    if (this.signed[i]) return this.signedSize(i, this.z[i]!);
    const size = Math.abs(this.z[i]!);
    return this.coordinates.logarithmic[i] ? Math.max(1, size / LARGE_LOGARITHM) : size;
  }

  signedSize(i: number, value: number): number {
    return Math.max(Math.abs(value), SIGNED_FLOOR * this.coordinates.peak[i]!, this.floors[i]!);
  }

  /** For the rest of the run, the error of a signed variable is relative to at least this size. */
  setFloor(i: number, size: number): void {
    const { peak } = this.coordinates;
    peak[i] = Math.max(peak[i]!, size / SIGNED_FLOOR);
  }

  /** Whether every variable is a density that cannot be negative. */
  isPlain(): boolean {
    return !this.hasSigned && this.coordinates.logarithms === 0;
  }

  /** The reciprocal of the error that a variable may have, once `next` is known. */
  weightOf(i: number): number {
    const { z, next } = this;
    const size = Math.max(this.sizeOf(i), this.coordinates.logarithmic[i] ? 0 : Math.abs(next[i]!));
    return weightOf(size, next[i]! - z[i]!, this.tolerance, this.instant / this.h);
  }

  weigh(): void {
    const { z, next, weights, tolerance } = this;
    const shift = this.instant / this.h;
    if (!this.isPlain()) for (let i = 0; i < z.length; i++) weights[i] = this.weightOf(i);
    else
      for (let i = 0; i < z.length; i++)
        weights[i] = weightOf(
          z[i]! > next[i]! ? z[i]! : next[i]!,
          next[i]! - z[i]!,
          tolerance,
          shift,
        );
  }

  /** The largest of the weighted errors. */
  worstOf(errors: Float64Array): number {
    const { weights } = this;
    let worst = 0;
    for (let i = 0; i < errors.length; i++) {
      const ratio = Math.abs(errors[i]!) * weights[i]!;
      if (ratio <= worst) continue;
      this.culprit = i;
      if (Number.isNaN(ratio)) return NaN;
      worst = ratio;
    }
    return worst;
  }

  /** Comes at the end of a run, after which nothing may use this step or its coordinates. */
  release(): void {
    const { peak, densities } = this.coordinates;
    spareVectors.push(
      this.z,
      this.slope,
      this.next,
      this.rates,
      this.floors,
      this.weights,
      this.errors,
      peak,
      densities,
    );
  }

  /** A curve belongs to its run, since a row's visitor may start another. */
  curveOf(degree: number): Curve {
    return ((this.curves ??= [])[degree] ??= new Curve(this.z.length, degree));
  }

  /** What a method returns when a stage was negative. */
  refused(): number {
    this.culprit = this.coordinates.negative;
    return NaN;
  }
}
