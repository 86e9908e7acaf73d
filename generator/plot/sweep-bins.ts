/** A sweep's rows at the resolution of a picture, so that a plot of any grid takes the same memory. */
import type { Axis, Range } from '../run/sweep/grid.js';
import { OK } from '../run/sweep/rows.js';
import type { Sweep } from '../run/sweep/sweep.js';

/** A picture has room for this many species, the first in the model's order. */
export const MOST_SPECIES = 12;

/** Along each axis, for one axis and for two. */
const MOST_BINS = [1000, 400];

/** Of the different heights of peaks in one bin. */
const MOST_HEIGHTS = 150;

export interface Bin {
  /** Over all of the bin's points that did not fail. They are NaN if all did. */
  readonly min: number;
  readonly max: number;
  readonly mean: number;
  /** The mean of each point's own maximum less its minimum. */
  readonly swing: number;
  /** The mean of a field's variance over space. */
  readonly variance: number;
}

export const isDrawn = ({ from, to, count }: Range): boolean => count > 1 && from !== to;

export class Bins {
  readonly axes: readonly Axis[];
  readonly sizes: readonly number[];
  readonly species: readonly string[];
  /** Along one axis: the heights of each bin's peaks, and the last values of its points that have none. */
  readonly orbits?: readonly Record<'peaks' | 'rests', Set<number>>[];
  private readonly counts: Float64Array;
  private readonly totals: Record<keyof Bin, Float64Array>[];
  private index = 0;

  constructor(private readonly sweep: Sweep) {
    this.axes = sweep.axes.filter(isDrawn);
    this.sizes = this.axes.map(({ count }) => Math.min(count, MOST_BINS[this.axes.length - 1]!));
    this.species = sweep.species.slice(0, MOST_SPECIES);
    this.counts = new Float64Array(this.sizes.reduce((a, b) => a * b));
    if (sweep.peaks !== undefined && this.axes.length === 1)
      this.orbits = Array.from(this.counts, () => ({ peaks: new Set(), rests: new Set() }));
    const filled = (value: number): Float64Array => this.counts.slice().fill(value);
    this.totals = this.species.map(() => ({
      min: filled(Infinity),
      max: filled(-Infinity),
      mean: filled(0),
      swing: filled(0),
      variance: filled(0),
    }));
  }

  /** Rows must come in grid order. */
  add(row: string): void {
    const bin = this.binOf(this.index++);
    if (!row.endsWith(`,${OK}`)) return;
    const fields = row.split(',');
    const first = this.sweep.axes.length + this.sweep.species.length;
    this.counts[bin]!++;
    if (this.orbits) this.addOrbit(fields, this.orbits[bin]!);
    this.totals.forEach((total, i) => {
      const [min, max] = [Number(fields[first + 3 * i]), Number(fields[first + 3 * i + 1])];
      total.min[bin] = Math.min(total.min[bin]!, min);
      total.max[bin] = Math.max(total.max[bin]!, max);
      total.mean[bin]! += Number(fields[first + 3 * i + 2]);
      total.swing[bin]! += max - min;
      if (this.sweep.isField)
        total.variance[bin]! += Number(fields[first + 3 * this.sweep.species.length + i]);
    });
  }

  /** One of a species' summaries in every bin. The last axis changes fastest. */
  values(species: number, summary: keyof Bin): Float64Array {
    const isSum = summary !== 'min' && summary !== 'max';
    return this.totals[species]![summary].map((total, bin) => {
      const count = this.counts[bin]!;
      return count === 0 ? NaN : isSum ? total / count : total;
    });
  }

  private addOrbit(
    fields: readonly string[],
    { peaks, rests }: Record<'peaks' | 'rests', Set<number>>,
  ): void {
    const { axes, species, peaks: name } = this.sweep;
    const listed = fields.at(-2)!;
    const [kept, heights] = listed
      ? [peaks, listed]
      : [rests, fields[axes.length + species.indexOf(name!)]!];
    for (const height of heights.split(' ').reverse())
      if (kept.size < MOST_HEIGHTS) kept.add(Number(Number(height).toPrecision(5)));
  }

  private binOf(index: number): number {
    let [bin, stride] = [0, 1];
    for (let i = this.sweep.axes.length - 1; i >= 0; i--) {
      const axis = this.sweep.axes[i]!;
      const size = this.sizes[this.axes.indexOf(axis)] ?? 1;
      bin += stride * Math.floor(((index % axis.count) * size) / axis.count);
      stride *= size;
      index = Math.floor(index / axis.count);
    }
    return bin;
  }
}
