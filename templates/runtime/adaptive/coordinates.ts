/**
 * The variables that the adaptive solver works in. A species is itself while it is common. Once it
 * is rare and has no inflow it is its logarithm, which follows any decay in long steps and brings
 * the species back from densities that floating point cannot hold.
 */
import type { Pattern } from '../numerics/sparse-lu.js';
import { spareVector } from '../numerics/vectors.js';
import type { Problem, TimedRoutine } from './problem.js';

/** The least density at which rates are evaluated. Below it per-capita rates no longer change. */
export const TRACE = 1e-290;

/** A species is rare under this share of its peak, and common again at a hundred times that. */
export const RARE = 1e-10;

/** An explicit method follows a plain density down to here, which spares it the exponentials. */
export const LEAST_PLAIN = 1e-100;

export class Coordinates {
  readonly logarithmic: boolean[];
  readonly peak: Float64Array;
  logarithms = 0;
  /** The species that was last found to be negative. */
  negative = 0;
  /** The rates at given densities. */
  readonly field: TimedRoutine;
  private readonly signed: readonly boolean[];
  private readonly closed: readonly boolean[];
  readonly densities: Float64Array;

  constructor({ signed, closed }: Pick<Problem, 'signed' | 'closed'>, field: TimedRoutine) {
    this.signed = signed;
    this.closed = closed;
    this.field = field;
    this.logarithmic = signed.map(() => false);
    this.peak = spareVector(signed.length);
    this.densities = spareVector(signed.length);
  }

  /** Forgets the run so far. */
  reset(state: Float64Array): void {
    this.logarithms = 0;
    for (let i = 0; i < state.length; i++) {
      this.logarithmic[i] = false;
      this.peak[i] = Math.abs(state[i]!);
    }
  }

  /** Is asked of a variable that is negative. */
  forbids(i: number): boolean {
    if (this.signed[i] || this.logarithmic[i]) return false;
    this.negative = i;
    return true;
  }

  /** Whether no population is negative. */
  admits(z: Float64Array): boolean {
    for (let i = 0; i < z.length; i++) if (z[i]! < 0 && this.forbids(i)) return false;
    return true;
  }

  /** False, with no rate evaluated, if a population is negative. */
  rates(z: Float64Array, out: Float64Array, t: number): boolean {
    if (!this.admits(z)) return false;
    this.evaluate(z, out, t);
    return true;
  }

  /** The rates, where no population is negative. */
  evaluate(z: Float64Array, out: Float64Array, t: number): void {
    if (this.logarithms === 0) return this.field(z, out, t);
    const y = this.sampled(z);
    this.field(y, out, t);
    for (let i = 0; i < z.length; i++) if (this.logarithmic[i]) out[i]! /= y[i]!;
  }

  /** Turns the Jacobian and the drift at the densities `y` into those of the `rates` in these variables. */
  convert(
    y: Float64Array,
    rates: Float64Array,
    { rows, columns }: Pattern,
    slopes: Float64Array,
    drift: Float64Array,
  ): void {
    if (this.logarithms === 0 && !y.includes(0)) return;
    const { logarithmic } = this;
    // An absent species stays so, and a slope that is undefined there does not matter.
    const isAbsent = (i: number): boolean => y[i] === 0 && rates[i] === 0 && this.closed[i]!;
    for (let i = 0; i < y.length; i++) {
      if (logarithmic[i]) drift[i]! /= y[i]!;
      else if (isAbsent(i)) drift[i] = 0;
    }
    for (let k = 0; k < rows.length; k++) {
      const i = rows[k]!;
      const j = columns[k]!;
      if (isAbsent(i) || isAbsent(j)) slopes[k] = 0;
      else if (i === j) slopes[k]! -= logarithmic[i] ? rates[i]! : 0;
      else slopes[k] = (slopes[k]! / (logarithmic[i] ? y[i]! : 1)) * (logarithmic[j] ? y[j]! : 1);
    }
  }

  density(z: Float64Array, i: number): number {
    return this.logarithmic[i] ? Math.exp(z[i]!) : z[i]!;
  }

  /** Gives a species a density, in its plain form. */
  assign(z: Float64Array, i: number, density: number): void {
    if (this.logarithmic[i]) this.logarithms--;
    this.logarithmic[i] = false;
    z[i] = density;
  }

  /** Turns each of the densities `z` that can be into its logarithm. */
  takeLogarithms(z: Float64Array): void {
    this.logarithms = 0;
    for (let i = 0; i < z.length; i++) {
      this.logarithmic[i] = this.closed[i]! && z[i]! > 0;
      if (!this.logarithmic[i]) continue;
      z[i] = Math.log(z[i]!);
      this.logarithms++;
    }
  }

  /** Moves species between the two forms, and tells whether any moved. If `isEager`, to be rare is enough. */
  review(z: Float64Array, isEager: boolean): boolean {
    const { logarithmic, peak, closed } = this;
    let moved = false;
    for (let i = 0; i < z.length; i++) {
      const y = this.density(z, i);
      const rare = Math.max(RARE * peak[i]!, LEAST_PLAIN);
      const limit = isEager ? rare : LEAST_PLAIN;
      if (logarithmic[i] ? y < 100 * rare : !(closed[i] && y > 0 && y < limit)) continue;
      z[i] = logarithmic[i] ? y : Math.log(y);
      this.logarithms += logarithmic[i] ? -1 : 1;
      logarithmic[i] = !logarithmic[i];
      moved = true;
    }
    return moved;
  }

  /** The densities at which the rates of `z` are evaluated. The array is reused. */
  sampled(z: Float64Array): Float64Array {
    if (this.logarithms === 0) return z;
    for (let i = 0; i < z.length; i++)
      this.densities[i] = this.logarithmic[i] ? Math.max(TRACE, Math.exp(z[i]!)) : z[i]!;
    return this.densities;
  }
}
