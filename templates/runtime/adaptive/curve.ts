/** The solution inside one step: a polynomial for each variable of the solver. */
import { doubles } from '../numerics/vectors.js';

export class Curve {
  /** For one variable after another, the coefficients from the constant up. */
  readonly terms: number[];
  readonly degree: number;
  /** The polynomials are in the time since the start of the step, multiplied by this. */
  stretch = 1;

  constructor(size: number, degree: number) {
    this.degree = degree;
    // One more, for what a `Series` writes after its coefficients.
    this.terms = doubles(size * (degree + 1) + 1);
  }

  at(elapsed: number, out: Float64Array): void {
    for (let i = 0; i < out.length; i++) out[i] = this.valueOf(i, elapsed);
  }

  valueOf(i: number, elapsed: number): number {
    const { terms, degree } = this;
    const x = elapsed * this.stretch;
    const first = i * (degree + 1);
    let value = terms[first + degree]!;
    for (let at = first + degree - 1; at >= first; at--) value = value * x + terms[at]!;
    return value;
  }

  /** The values at some of the `times`, for a step that starts at `t`. It tells whether any is negative. */
  write(
    i: number,
    t: number,
    times: Float64Array,
    first: number,
    last: number,
    out: Float64Array,
  ): boolean {
    let isNegative = false;
    for (let at = first; at < last; at++)
      if ((out[at] = this.valueOf(i, times[at]! - t)) < 0) isNegative = true;
    return isNegative;
  }

  slopeOf(i: number, elapsed: number): number {
    const { terms, degree } = this;
    const x = elapsed * this.stretch;
    const first = i * (degree + 1);
    let slope = 0;
    for (let k = degree; k > 0; k--) slope = slope * x + k * terms[first + k]!;
    return slope * this.stretch;
  }
}
