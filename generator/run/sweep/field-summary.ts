/** What a sweep keeps of a field after the transient, from the fields after each step. */
import type { Sweep } from './sweep.js';

interface Moments {
  readonly least: number;
  readonly greatest: number;
  readonly mean: number;
  readonly variance: number;
}

function momentsOver(field: Float64Array): Moments {
  let least = Infinity;
  let greatest = -Infinity;
  let total = 0;
  for (let at = 0; at < field.length; at++) {
    const value = field[at]!;
    if (value < least) least = value;
    if (value > greatest) greatest = value;
    total += value;
  }
  const mean = Math.min(Math.max(total / field.length, least), greatest);
  let squares = 0;
  for (let at = 0; at < field.length; at++) squares += (field[at]! - mean) ** 2;
  return { least, greatest, mean, variance: squares / field.length };
}

/** One serves point after point. */
export class FieldSummary {
  private t = NaN;
  private last: Moments[] = [];
  /** The extremes so far, and the integrals over time of the mean and the variance. */
  private totals: Moments[] = [];

  constructor(private readonly sweep: Sweep) {}

  clear(): void {
    this.t = -Infinity;
    this.totals = [];
  }

  readonly visit = (t: number, fields: Float64Array): void => {
    const { species, transient } = this.sweep;
    if (t < transient || t <= this.t) return;
    const cells = fields.length / species.length;
    const now = species.map((_, i) => momentsOver(fields.subarray(i * cells, (i + 1) * cells)));
    this.totals = now.map((own, i) => {
      const [total, before, half] = [this.totals[i], this.last[i]!, (t - this.t) / 2];
      if (!total) return { ...own, mean: 0, variance: 0 };
      return {
        least: Math.min(total.least, own.least),
        greatest: Math.max(total.greatest, own.greatest),
        mean: total.mean + half * (before.mean + own.mean),
        variance: total.variance + half * (before.variance + own.variance),
      };
    });
    [this.t, this.last] = [t, now];
  };

  /** The last means over space. Then the minimum, maximum and mean of each species in turn, and then their variances over space. */
  values(): number[] {
    const { last, totals } = this;
    const length = this.sweep.until - this.sweep.transient;
    const averaged = (key: 'mean' | 'variance', i: number): number =>
      length > 0 ? totals[i]![key] / length : last[i]![key];
    return [
      ...last.map(({ mean }) => mean),
      ...totals.flatMap(({ least, greatest }, i) => [
        least,
        greatest,
        Math.min(Math.max(averaged('mean', i), least), greatest),
      ]),
      ...totals.map((_, i) => averaged('variance', i)),
    ];
  }
}
