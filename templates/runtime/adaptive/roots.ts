/** The first moment inside a step at which any of several functions turns negative. */
import { vectors } from '../numerics/vectors.js';

/** Writes the value of each function at a time since the start of the step. NaN counts as positive. */
export type Watch = (elapsed: number, out: Float64Array) => void;

/** A step is sampled at the ends of this many equal parts. */
const WATCHED_PARTS = 4;

/** A dip between samples is followed for this many golden sections, to a 2000th of its width. */
const DIP_SECTIONS = 16;
const GOLDEN_SHARE = 0.381966;

/** As shares of the step: how closely a root is located, and how near two must be to count as one. */
const ROOT_WIDTH = { located: 2 * Number.EPSILON, shared: 1e-13 };

/** A value under this share of that at the other end of its bracket may be zero but for rounding. */
const ON_ROOT = 1e-6;

export class Roots {
  /** The functions that turn negative at the first root. */
  crossed: number[] = [];
  /** A time after that root at which they all are negative. */
  beyond = 0.5;
  private readonly watch: Watch;
  private readonly samples: Float64Array[];
  private readonly probe: Float64Array;
  private readonly atBeyond: Float64Array;

  constructor(count: number, watch: Watch) {
    this.watch = watch;
    this.samples = vectors(WATCHED_PARTS + 3, count);
    this.probe = this.samples.pop()!;
    this.atBeyond = this.samples.pop()!;
  }

  /** The time since the start, on the negative side of the root. It is infinite if there is none within `h`. */
  first(h: number): number {
    const { samples, atBeyond } = this;
    const part = h / WATCHED_PARTS;
    let beyond = Infinity;
    for (let j = 0; j <= WATCHED_PARTS; j++) this.watch(j * part, samples[j]!);
    for (let k = 0; k < atBeyond.length; k++) {
      for (let j = 1; j <= WATCHED_PARTS && (j - 2) * part < beyond; j++) {
        const value = samples[j]![k]!;
        if (value < 0) beyond = Math.min(beyond, j * part);
        else if (j > 1 && mayDip(samples[j - 2]![k]!, samples[j - 1]![k]!, value))
          beyond = Math.min(beyond, this.dip(k, (j - 2) * part, j * part));
      }
    }
    if (beyond === Infinity) return beyond;

    this.watch((this.beyond = beyond), atBeyond);
    const before = Math.ceil(beyond / part - 1e-9) - 1;
    const found: { k: number; root: number }[] = [];
    let first = beyond;
    for (let k = 0; k < atBeyond.length; k++) {
      if (!(atBeyond[k]! < 0)) continue;
      const root = this.locate(k, before * part, samples[before]![k]!, beyond, atBeyond[k]!, h);
      found.push({ k, root });
      first = Math.min(first, root);
    }
    this.crossed = found
      .filter(({ root }) => root <= first + ROOT_WIDTH.shared * h)
      .map(({ k }) => k);
    return first;
  }

  private valueAt(k: number, elapsed: number): number {
    this.watch(elapsed, this.probe);
    return this.probe[k]!;
  }

  /** A time between the two at which the function is negative, if the search for its least value meets one. */
  private dip(k: number, from: number, to: number): number {
    let best = from + GOLDEN_SHARE * (to - from);
    let least = this.valueAt(k, best);
    for (let section = 0; section < DIP_SECTIONS && !(least < 0); section++) {
      const other = from + to - best;
      const value = this.valueAt(k, other);
      const worse = value < least ? best : other;
      if (value < least) [best, least] = [other, value];
      if (worse < best) from = worse;
      else to = worse;
    }
    return least < 0 ? best : Infinity;
  }

  /** The method of Anderson and Björck, with halving where that is slow. */
  private locate(k: number, a: number, atA: number, b: number, atB: number, h: number): number {
    // A function that starts at zero may rise before it falls, and then its root is the second.
    while (!(atA > -ON_ROOT * atB) && b - a > ROOT_WIDTH.shared * h) {
      const nearer = a + (b - a) / 8;
      const value = this.valueAt(k, nearer);
      if (value < 0) [b, atB] = [nearer, value];
      else {
        [a, atA] = [nearer, value];
        break;
      }
    }
    if (atA <= 0 && a === 0) return 0;
    const width = ROOT_WIDTH.located * h;
    for (let round = 1, last = 0; b - a > 2 * width; round++) {
      const share = atA / (atA - atB);
      const guess = a + (b - a) * (round % 8 !== 0 && share >= 0 ? share : 0.5);
      const at = Math.min(Math.max(guess, a + width), b - width);
      const value = this.valueAt(k, at);
      const side = value < 0 ? -1 : 1;
      const shrink = 1 - value / (side < 0 ? atB : atA);
      const factor = side !== last ? 1 : shrink > 0 ? shrink : 0.5;
      if (side < 0) b = at;
      else a = at;
      atA = side < 0 ? atA * factor : value;
      atB = side < 0 ? value : atB * factor;
      last = side;
    }
    return b;
  }
}

/** Whether the parabola through three even samples turns between them, and near enough to zero to doubt it. */
function mayDip(first: number, middle: number, last: number): boolean {
  const bend = first - 2 * middle + last;
  const slope = (last - first) / 2;
  return Math.abs(slope) < bend && middle - (slope * slope) / (2 * bend) < bend / 4;
}
