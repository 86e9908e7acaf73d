/** The latest steps of a run, in coordinates in which a rare species counts as much as a common one. */
import { dot, largest } from '../../templates/runtime/numerics/matrix.js';

export interface Mark {
  readonly t: number;
  readonly y: readonly number[];
}

/** A time at which the run was last near where it now is. */
export interface Return {
  readonly period: number;
  /** As a share of the size of the orbit. */
  readonly gap: number;
}

/** A species whose peak on the trail is under this share of its peak on the whole run, and falling, is dying out. */
const FADED = 1e-6;

export class Trail {
  readonly min: number[];
  readonly max: number[];
  /** Whether each species is signed, or is a population that lasts. */
  readonly lasts: boolean[];
  readonly start: Mark;
  readonly end: Mark;

  /** `peaks` are the sizes of the species over the whole run. */
  constructor(
    private readonly marks: readonly Mark[],
    private readonly signed: readonly boolean[],
    peaks: readonly number[],
    lasts?: boolean[],
  ) {
    const over = (part: readonly Mark[], pick: (a: number, b: number) => number): number[] =>
      signed.map((_, i) => part.reduce((most, { y }) => pick(most, y[i]!), part[0]!.y[i]!));
    const [early, late] = [marks.slice(0, marks.length >> 1), marks.slice(marks.length >> 1)].map(
      (part) => over(part, Math.max),
    );
    this.min = over(marks, Math.min);
    this.max = over(marks, Math.max);
    this.lasts =
      lasts ??
      signed.map(
        (is, i) =>
          is || (late![i]! > 0 && !(late![i]! < FADED * peaks[i]! && late![i]! < early![i]! / 2)),
      );
    this.start = marks[0]!;
    this.end = marks.at(-1)!;
  }

  /** A population that has underflowed is as rare as a number can be. */
  coordinatesOf(y: ArrayLike<number>): number[] {
    return this.signed.map((is, i) => {
      if (!this.lasts[i]) return 0;
      return is
        ? y[i]! / (largest([this.min[i]!, this.max[i]!]) || 1)
        : Math.log(Math.max(y[i]!, Number.MIN_VALUE));
    });
  }

  /** The largest range of a coordinate. */
  size(): number {
    const [low, high] = [this.coordinatesOf(this.min), this.coordinatesOf(this.max)];
    return largest(high.map((value, i) => value - low[i]!));
  }

  /** The crossings, latest first, of the plane through the end that is square to the run. */
  returns(): Return[] {
    const points = this.marks.map(({ y }) => this.coordinatesOf(y));
    const [before, end] = points.slice(-2) as [number[], number[]];
    const normal = end.map((value, i) => value - before[i]!);
    const heights = points.map((point) => dot(normal, point) - dot(normal, end));
    const [found, size] = [[] as Return[], this.size()];
    for (let k = points.length - 2; k > 0; k--) {
      if (!(heights[k - 1]! < 0 && heights[k]! >= 0)) continue;
      const share = heights[k - 1]! / (heights[k - 1]! - heights[k]!);
      const between = (a: number, b: number): number => a + share * (b - a);
      found.push({
        period: this.end.t - between(this.marks[k - 1]!.t, this.marks[k]!.t),
        gap:
          largest(end.map((value, i) => between(points[k - 1]![i]!, points[k]![i]!) - value)) /
          size,
      });
    }
    return found;
  }

  /** The phases of the steps in the last period, which show where a mesh must be fine. */
  phasesIn(period: number): number[] {
    return this.marks.map(({ t }) => 1 - (this.end.t - t) / period).filter((phase) => phase > 0);
  }
}
