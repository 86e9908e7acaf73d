/** A run of any length as a bounded number of points to draw. */

export type Point = [x: number, y: number];

/** A line is not drawn across it. */
export const GAP: Point = [NaN, NaN];

/** A value against time. Thinning keeps each stretch's ends and extremes, so no spike is lost. */
export class TimeCurve {
  private kept: Point[] = [];
  private readonly stretches: number;
  private readonly position: (t: number) => number;

  /** There should be a stretch for each pixel. */
  constructor(stretches: number, logTime: boolean = false) {
    this.stretches = stretches;
    this.position = logTime ? (t) => Math.log(t) : (t) => t;
  }

  add(t: number, value: number): void {
    if (this.position(t) > -Infinity) this.kept.push([t, value]);
    if (this.kept.length >= 32 * this.stretches) this.thin();
  }

  points(): Point[] {
    this.thin();
    return this.kept;
  }

  private thin(): void {
    const all = this.kept.sort((a, b) => a[0] - b[0]);
    if (all.length <= 2 * this.stretches) return;
    const from = this.position(all[0]![0]);
    const width = (this.position(all.at(-1)![0]) - from) / this.stretches;
    const stretchOf = (k: number): number => Math.floor((this.position(all[k]![0]) - from) / width);
    this.kept = [];
    for (let first = 0, end = 1; first < all.length; first = end++) {
      let [low, high] = [first, first];
      for (
        const stretch = stretchOf(first);
        end < all.length && stretchOf(end) === stretch;
        end++
      ) {
        if (all[end]![1] < all[low]![1]) low = end;
        if (all[end]![1] > all[high]![1]) high = end;
      }
      for (const k of new Set([first, Math.min(low, high), Math.max(low, high), end - 1]))
        this.kept.push(all[k]!);
    }
  }
}

/**
 * A path in a plane. Its first points are kept as a line. Of the rest only every so many are, and
 * they are drawn as dots, since a line through them would cut across the orbit.
 */
export class PlaneCurve {
  private readonly head: { t: number; point: Point }[] = [];
  private tail: Point[] = [];
  private seen = 0;
  private stride = 1;
  private readonly most: number;

  constructor(most: number) {
    this.most = most;
  }

  add(t: number, x: number, y: number): void {
    if (this.head.length < this.most) this.head.push({ t, point: [x, y] });
    else if (this.seen++ % this.stride === 0) this.tail.push([x, y]);
    if (this.tail.length < this.most) return;
    this.tail = this.tail.filter((_, k) => k % 2 === 0);
    this.stride *= 2;
  }

  line(): Point[] {
    return this.head.sort((a, b) => a.t - b.t).map(({ point }) => point);
  }

  dots(): Point[] {
    return this.tail;
  }
}
