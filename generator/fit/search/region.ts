/**
 * The coordinates of a search, and where it may go. An unknown is `unit * sinh(u)`. That is a logarithm far from
 * zero, so that steps are in proportion, and a straight line near it, so that a bound at zero can be reached and left.
 */
import { dot, tabulate } from '../../../templates/runtime/numerics/matrix.js';
import { instantiate } from '../../run/module.js';
import type { Task } from '../task.js';

/** As multiples of its guess: the unit of an unknown that has one sign, and the least and the most that it may become. */
const REACH = { unit: 1e-3, least: 1e-9, most: 1e9 };

/** A condition is aimed at from this far inside, in coordinates, and is touched within `touched`. */
const EDGE = { inside: 1e-10, touched: 1e-7, nudge: 1e-6, rounds: 20 };

/** A step `d` must keep `slack + normal · d` from being negative. */
export interface Edge {
  readonly slack: number;
  readonly normal: readonly number[];
}

export class Region {
  readonly low: number[];
  readonly high: number[];
  private readonly units: readonly number[];
  private readonly slacks: (values: readonly number[]) => number[];

  constructor(private readonly task: Task) {
    const { unknowns, conditions } = task;
    const sizes = unknowns.map(
      ({ guess, low, high }) => Math.abs(guess) || Math.min(high - low, 1),
    );
    this.units = unknowns.map(({ low, high }, k) =>
      low < 0 && high > 0 ? sizes[k]! : REACH.unit * sizes[k]!,
    );
    const end = (k: number, bound: number, outwards: number): number => {
      if (!Number.isFinite(bound)) return outwards * REACH.most * sizes[k]!;
      return bound === 0 && !unknowns[k]!.mayBeZero ? -outwards * REACH.least * sizes[k]! : bound;
    };
    this.low = this.pointOf(unknowns.map(({ low }, k) => end(k, low, -1)));
    this.high = this.pointOf(unknowns.map(({ high }, k) => end(k, high, 1)));
    this.slacks = instantiate(
      `return (values) => [${conditions.map(({ slack }) => slack).join()}];`,
    );
  }

  pointOf(values: readonly number[]): number[] {
    return values.map((value, k) => Math.asinh(value / this.units[k]!));
  }

  /** A point on a bound gives just that, whatever the rounding. */
  valuesAt(point: readonly number[]): number[] {
    return this.task.unknowns.map(({ low, high }, k) => {
      const unit = this.units[k]!;
      if (point[k]! <= Math.asinh(low / unit)) return low;
      if (point[k]! >= Math.asinh(high / unit)) return high;
      return Math.min(high, Math.max(low, unit * Math.sinh(point[k]!)));
    });
  }

  /** The slope of each value in its coordinate. */
  stretchAt(point: readonly number[]): number[] {
    return point.map((u, k) => this.units[k]! * Math.cosh(u));
  }

  /** The same region, in which one unknown can only be where it is at `point`. */
  holding(k: number, point: readonly number[]): Region {
    const held = new Region(this.task);
    Object.assign(held.low, this.low);
    Object.assign(held.high, this.high);
    held.low[k] = held.high[k] = point[k]!;
    return held;
  }

  /** The conditions, with normals of length one along the unknowns that can move. */
  edgesAt(point: readonly number[]): Edge[] {
    if (this.task.conditions.length === 0) return [];
    const slacksAt = (k: number, nudge: number): number[] =>
      this.slacks(point.map((u, j) => this.units[j]! * Math.sinh(j === k ? u + nudge : u)));
    const slopes = point.map((_, k) => [slacksAt(k, -EDGE.nudge), slacksAt(k, EDGE.nudge)]);
    return this.slacks(this.valuesAt(point)).map((slack, c) => {
      const normal = slopes.map(([before, after], k) =>
        this.low[k] === this.high[k] ? 0 : (after![c]! - before![c]!) / (2 * EDGE.nudge) || 0,
      );
      const length = Math.sqrt(dot(normal, normal)) || 1;
      return { slack: slack / length, normal: normal.map((each) => each / length) };
    });
  }

  /** A point of the region near this one, if Newton's method finds any. */
  inside(near: readonly number[]): number[] | undefined {
    let point = near;
    for (let round = 0; round < EDGE.rounds; round++) {
      const boxed = point.map((u, k) => Math.min(this.high[k]!, Math.max(this.low[k]!, u)));
      const broken = this.edgesAt(boxed).find(({ slack }) => !(slack >= 0));
      if (!broken) return boxed;
      const free = broken.normal.map((slope, k) =>
        boxed[k] === (slope > 0 ? this.high : this.low)[k] ? 0 : slope,
      );
      const move = (EDGE.inside - broken.slack) / dot(free, free);
      point = tabulate(near.length, (k) => boxed[k]! + move * free[k]!);
    }
    return undefined;
  }

  /** The conditions that a point rests on, by their places in the task. */
  touchedAt(point: readonly number[]): number[] {
    return this.edgesAt(point).flatMap(({ slack }, c) => (slack < EDGE.touched ? c : []));
  }
}
