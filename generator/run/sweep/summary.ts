/** The least, greatest and mean value of each species after the transient, as rows go by. */
import type { CurveVisitor } from '../../../templates/runtime/adaptive/output.js';
import { areaUpTo, exponentialArea, turningValues } from './arc.js';
import type { Sweep } from './sweep.js';

/** One serves point after point. */
export class Summary {
  private readonly last: Float64Array;
  private readonly least: Float64Array;
  private readonly greatest: Float64Array;
  private readonly mean: Float64Array;
  private logarithmic: readonly boolean[] = [];
  private t = 0;

  constructor(private readonly sweep: Sweep) {
    const size = sweep.species.length;
    this.last = new Float64Array(size);
    this.least = new Float64Array(size);
    this.greatest = new Float64Array(size);
    this.mean = new Float64Array(size);
  }

  clear(): void {
    this.t = 0;
    this.least.fill(Infinity);
    this.greatest.fill(-Infinity);
    this.mean.fill(0);
  }

  readonly visit = (t: number, state: Float64Array): void => {
    const { last } = this;
    const { transient, until, step } = this.sweep;
    // The rows of fixed steps are the scheme's whole orbit, and are joined by lines.
    if (step !== undefined && t > transient && t > this.t) {
      const from = Math.max(0, (transient - this.t) / (t - this.t));
      this.addLines(state, from, (t - this.t) / (until - transient));
    }
    for (let i = 0; i < last.length; i++) last[i] = state[i]!;
    if (t >= transient) for (let i = 0; i < last.length; i++) this.include(i, state[i]!);
    this.t = t;
  };

  /** Adaptive steps are too long for lines: a peak that falls inside one would be cut off in its third digit. */
  readonly visitCurve: CurveVisitor = (t, h, curve, logarithmic) => {
    const { transient, until } = this.sweep;
    const from = Math.max(0, transient - t);
    if (!(from < h && transient < until)) return;
    this.logarithmic = logarithmic;
    for (let i = 0; i < this.last.length; i++) {
      this.includeInner(i, curve.valueOf(i, from));
      if (this.sweep.jumps) this.includeInner(i, curve.valueOf(i, h));
      turningValues(curve, i, from, h, this.includeInner);
      const area = logarithmic[i]
        ? exponentialArea(curve, i, from, h)
        : areaUpTo(curve, i, h) - (from && areaUpTo(curve, i, from));
      this.mean[i]! += area / (until - transient);
    }
  };

  /** The final state, then the minimum, maximum and mean of each species in turn. */
  values(): number[] {
    const { last, least, greatest, mean } = this;
    const values: number[] = [];
    for (let i = 0; i < last.length; i++) values.push(last[i]!);
    // Rounding could put the mean of a constant outside its range, and an empty window has none.
    for (let i = 0; i < last.length; i++)
      values.push(least[i]!, greatest[i]!, Math.min(Math.max(mean[i]!, least[i]!), greatest[i]!));
    return values;
  }

  private addLines(state: Float64Array, from: number, weight: number): void {
    for (let i = 0; i < state.length; i++) {
      const first = this.last[i]! + from * (state[i]! - this.last[i]!);
      if (from > 0) this.include(i, first);
      this.mean[i]! += weight * (1 - from) * (first / 2 + state[i]! / 2);
    }
  }

  /** Where the curve of a population dips under zero, it is wrong, and the step's ends are the better guide. */
  private readonly includeInner = (i: number, value: number): void => {
    if (this.logarithmic[i]) this.include(i, Math.exp(value));
    else if (value >= 0 || !this.sweep.positive[i]) this.include(i, value);
  };

  /** NaN changes nothing. */
  private include(i: number, value: number): void {
    if (value < this.least[i]!) this.least[i] = value;
    if (value > this.greatest[i]!) this.greatest[i] = value;
  }
}
