/** One species over one step: a polynomial in θ, the share of the step that has passed. */

/** Gauss-Legendre on [0, 1] with three points, exact up to degree five. */
const OFFSET = Math.sqrt(0.15);

/** In Newton's form, so that it can be fitted to derivatives and to earlier values alike. */
export class Arc {
  private readonly nodes = new Float64Array(6);
  private readonly terms = new Float64Array(6);
  private degree = 1;
  /** Whether the polynomial is the logarithm of the species. */
  logarithmic = false;
  /** An estimate of the polynomial's error in the middle of the step. NaN when it is of no use. */
  doubt = 0;

  line(from: number, to: number): void {
    this.terms[0] = from;
    this.terms[1] = to - from;
    this.nodes[0] = 0;
    this.degree = 1;
    this.doubt = Math.abs(to - from) / 2;
  }

  /** Hermite's quintic, from the value, slope and bend (second derivative) in θ at each end. */
  hermite(y0: number, s0: number, b0: number, y1: number, s1: number, b1: number): void {
    const { nodes, terms } = this;
    const early = y1 - y0 - s0;
    const late = s1 - (y1 - y0);
    const third = late - early;
    const left = third - (early - b0 / 2);
    const right = b1 / 2 - late - third;
    nodes[0] = nodes[1] = nodes[4] = 0;
    nodes[2] = nodes[3] = 1;
    terms[0] = y0;
    terms[1] = s0;
    terms[2] = early;
    terms[3] = third;
    terms[4] = left;
    terms[5] = right - left;
    this.degree = 5;
    this.doubt = (Math.abs(left) + Math.abs(right)) / 32;
  }

  /**
   * Through the first `count` of `values`, which are at θ = `places`: 1, 0, and then back in time.
   * The series is cut where its terms are least, as older values may be from another regime.
   */
  through(places: Float64Array, values: Float64Array, count: number): void {
    const { nodes, terms } = this;
    for (let k = 0; k < count; k++) {
      nodes[k] = places[k]!;
      terms[k] = values[k]!;
    }
    for (let order = 1; order < count; order++)
      for (let k = count - 1; k >= order; k--)
        terms[k] = (terms[k]! - terms[k - 1]!) / (nodes[k]! - nodes[k - order]!);

    let weight = 0.5;
    let before = Math.abs(terms[1]!) / 2;
    this.degree = 1;
    this.doubt = count === 2 ? before : Infinity;
    for (let k = 2; k < count; k++) {
      weight *= 0.5 - nodes[k - 1]!;
      const size = Math.abs(terms[k]! * weight);
      if (before + size < this.doubt) {
        this.degree = k;
        this.doubt = before + size;
      }
      before = size;
    }
  }

  at(theta: number): number {
    const value = this.polynomial(theta);
    return this.logarithmic ? Math.exp(value) : value;
  }

  /** The value where the arc turns between θ = `from` and 1, or NaN if it does not. */
  turningValue(from: number): number {
    const first = this.slope(from);
    if (!(Math.sign(first) * Math.sign(this.slope(1)) < 0)) return NaN;
    let low = from;
    let high = 1;
    // The value's error is the square of the place's.
    for (let k = 0; k < 24; k++) {
      const middle = (low + high) / 2;
      if (this.slope(middle) > 0 === first > 0) low = middle;
      else high = middle;
    }
    return this.at((low + high) / 2);
  }

  /** The integral over θ from `from` to 1. */
  area(from: number): number {
    // An exponential is cut into parts over which it is close to a quintic.
    const folds = this.logarithmic ? Math.abs(this.polynomial(1) - this.polynomial(from)) : 0;
    const parts = Math.min(1 + Math.floor(4 * folds), 4096);
    const width = (1 - from) / parts;
    let total = 0;
    for (let k = 0; k < parts; k++) {
      const middle = from + (k + 0.5) * width;
      const sides = this.at(middle - OFFSET * width) + this.at(middle + OFFSET * width);
      total += (5 * sides + 8 * this.at(middle)) / 18;
    }
    return total * width;
  }

  private polynomial(theta: number): number {
    let value = this.terms[this.degree]!;
    for (let k = this.degree - 1; k >= 0; k--)
      value = this.terms[k]! + (theta - this.nodes[k]!) * value;
    return value;
  }

  private slope(theta: number): number {
    let value = this.terms[this.degree]!;
    let slope = 0;
    for (let k = this.degree - 1; k >= 0; k--) {
      slope = value + (theta - this.nodes[k]!) * slope;
      value = this.terms[k]! + (theta - this.nodes[k]!) * value;
    }
    return slope;
  }
}
