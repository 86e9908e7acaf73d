/**
 * Taylor's series of the solution, from recurrences that are written out for the model. Its last
 * coefficients give the step, and the rates at the end of that step give the error.
 */
import { Curve } from '../curve.js';
import type { Method, Step } from '../step.js';
import { Glide, LAST_TERMS, type Series, TAYLOR_ORDER } from './glide.js';

const TAYLOR_WIDTH = TAYLOR_ORDER + 1;

/** A step as short as this comes from coefficients that are measured against a species at zero. */
const LEAST_OWN = 1e-15;

/** Estrin's scheme, whose products need not wait for one another as Horner's do. A `series` has the same. */
class TaylorCurve extends Curve {
  override valueOf(i: number, x: number): number {
    const c = this.terms;
    const at = i * TAYLOR_WIDTH;
    const x2 = x * x;
    const x4 = x2 * x2;
    const low = c[at + 1]! + x * c[at + 2]! + x2 * (c[at + 3]! + x * c[at + 4]!);
    const middle = c[at + 5]! + x * c[at + 6]! + x2 * (c[at + 7]! + x * c[at + 8]!);
    const high = c[at + 9]! + x * c[at + 10]! + x2 * (c[at + 11]! + x * c[at + 12]!);
    return c[at]! + x * (low + x4 * (middle + x4 * high));
  }

  // prettier-ignore
  override write(i: number, t: number, times: Float64Array, first: number, last: number, out: Float64Array): boolean {
    const c = this.terms;
    const at = i * TAYLOR_WIDTH;
    const c0 = c[at]!, c1 = c[at + 1]!, c2 = c[at + 2]!, c3 = c[at + 3]!, c4 = c[at + 4]!;
    const c5 = c[at + 5]!, c6 = c[at + 6]!, c7 = c[at + 7]!, c8 = c[at + 8]!;
    const c9 = c[at + 9]!, c10 = c[at + 10]!, c11 = c[at + 11]!, c12 = c[at + 12]!;
    let isNegative = false;
    for (let row = first; row < last; row++) {
      const x = times[row]! - t;
      const x2 = x * x;
      const x4 = x2 * x2;
      const high = c5 + x * c6 + x2 * (c7 + x * c8) + x4 * (c9 + x * c10 + x2 * (c11 + x * c12));
      if ((out[row] = c0 + x * (c1 + x * c2 + x2 * (c3 + x * c4) + x4 * high)) < 0) isNegative = true;
    }
    return isNegative;
  }

  override slopeOf(i: number, x: number): number {
    const c = this.terms;
    const at = i * TAYLOR_WIDTH;
    const x2 = x * x;
    const x4 = x2 * x2;
    const low = c[at + 1]! + x * 2 * c[at + 2]! + x2 * (3 * c[at + 3]! + x * 4 * c[at + 4]!);
    const middle = 5 * c[at + 5]! + x * 6 * c[at + 6]! + x2 * (7 * c[at + 7]! + x * 8 * c[at + 8]!);
    const high =
      9 * c[at + 9]! + x * 10 * c[at + 10]! + x2 * (11 * c[at + 11]! + x * 12 * c[at + 12]!);
    return low + x4 * (middle + x4 * high);
  }
}

export class Taylor implements Method {
  readonly name = 'taylor';
  readonly errorOrder = TAYLOR_WIDTH;
  readonly glide: Glide;
  /** Whether the last attempt had no series to go by, as where a rate has no slope. */
  hasDeclined = false;
  private readonly series: Series;
  private readonly polynomials: Curve;
  /** The versions of the step whose coefficients are known, and from which a glide has failed. */
  private version = -1;
  private failedVersion = -1;

  constructor(series: Series, step: Step) {
    this.series = series;
    this.polynomials = new TaylorCurve(step.z.length, TAYLOR_ORDER);
    this.glide = new Glide(step, this.polynomials);
  }

  /** Takes what steps `glide` allows, and gives their number. After any, the driver must move on to its end. */
  glideFrom(step: Step): number {
    if (this.version === step.version || this.failedVersion === step.version) return 0;
    const { glide } = this;
    glide.t = step.t;
    glide.inside = step.t + step.h / 2;
    glide.taken = 0;
    const outcome = this.series(step.z, this.polynomials.terms, glide);
    if (glide.taken > 0) glide.finish(outcome);
    const reached = glide.taken > 0 ? step.version + 1 : step.version;
    if (outcome === 'terms') this.version = reached;
    else if (outcome === 'failed') this.failedVersion = reached;
    return glide.taken;
  }

  attempt(step: Step): number {
    const { polynomials, glide } = this;
    const { z, next, rates, errors } = step;
    if (this.version !== step.version) {
      this.failedVersion = -1;
      glide.most = 0;
      this.glideFrom(step);
    }
    const own = glide.own > LEAST_OWN ? glide.own : this.stepFromZero(step);
    this.hasDeclined = !(own > step.instant && own > 4 * Number.EPSILON * Math.abs(step.t));
    if (this.hasDeclined) return NaN;
    if (own < step.h) {
      step.end = step.t + own;
      step.h = step.end - step.t;
    }
    const { h } = step;
    for (let i = 0; i < z.length; i++) next[i] = polynomials.valueOf(i, h);
    if (!step.coordinates.rates(next, rates, step.end)) return step.refused();
    // The last coefficients can vanish before later ones that do not, so they prove nothing.
    for (let i = 0; i < z.length; i++)
      errors[i] = (polynomials.slopeOf(i, h) - rates[i]!) * h * (1 / TAYLOR_WIDTH);
    step.weigh();
    return step.worstOf(errors);
  }

  curve(): Curve {
    return this.polynomials;
  }

  isStrained(): boolean {
    return this.glide.isStrained;
  }

  /** A species that starts from zero is measured by its first term. */
  private stepFromZero(step: Step): number {
    const { terms } = this.polynomials;
    let h = 1 / terms[step.z.length * TAYLOR_WIDTH]!;
    for (let i = 0, at = 0; i < step.z.length; i++, at += TAYLOR_WIDTH) {
      let size = step.sizeOf(i);
      let first = 0;
      while (size === 0 && first < TAYLOR_ORDER) size = Math.abs(terms[at + ++first]!);
      for (let k = Math.max(first + 1, TAYLOR_ORDER - 1); k <= TAYLOR_ORDER; k++) {
        const ratio = (LAST_TERMS.last * step.tolerance * size) / Math.abs(terms[at + k]!);
        h = Math.min(h, ratio ** (1 / (k - first)));
      }
    }
    return h;
  }
}
