/** A table of values over time. It holds its end values outside its rows, and never leaves their range. */
import { demand } from '../stepping/arguments.js';
import { SAME_TIME } from '../stepping/rows.js';
import { type Horizon, placeOfTime, sidedTime, type Signal, tidyTime } from './signal.js';

export const BETWEEN = ['linear', 'step', 'smooth'] as const;
export type Between = (typeof BETWEEN)[number];

export interface TableRows {
  /** In rising order. */
  readonly t: ArrayLike<number>;
  readonly values: ArrayLike<number>;
}

export interface TablePlan extends TableRows {
  readonly name: string;
  readonly between: Between;
  /** The values that the module's proofs allow. */
  readonly low: number;
  readonly high: number;
}

export class DataTable implements Signal {
  readonly between: Between;
  private readonly times: ArrayLike<number>;
  private readonly values: ArrayLike<number>;
  private readonly horizon: Horizon;
  /** The row that was last found. It is -1 before the first. */
  private row = -1;

  constructor({ t, values, between }: TablePlan, horizon: Horizon) {
    this.times = t;
    this.values = values;
    this.between = between;
    this.horizon = horizon;
  }

  at(t: number, lag: number = 0): number {
    const { times, values } = this;
    const row = this.find(t, lag);
    if (this.isLevel(row)) return values[Math.max(row, 0)]!;
    const from = values[row]!;
    const to = values[row + 1]!;
    const x = this.shareOf(row, t - lag);
    let share = x;
    if (this.between === 'smooth' && from !== to) {
      const chord = (to - from) / (times[row + 1]! - times[row]!);
      const u = 1 - x;
      share =
        x * (u * ((u * this.tangent(row) - x * this.tangent(row + 1)) / chord + 3 * x) + x * x);
    }
    // From the nearer end, so that rounding cannot take it past either.
    return share < 0.5 ? from + share * (to - from) : to - Math.abs(1 - share) * (to - from);
  }

  slopeAt(t: number, lag: number = 0): number {
    const row = this.find(t, lag);
    if (this.isLevel(row)) return 0;
    if (this.between === 'linear') return this.chord(row);
    const x = this.shareOf(row, t - lag);
    return (
      6 * x * (1 - x) * this.chord(row) +
      (1 - x) * (1 - 3 * x) * this.tangent(row) +
      x * (3 * x - 2) * this.tangent(row + 1)
    );
  }

  /** The first time after `t` at which a reader with this lag comes to a row. */
  nextRow(t: number, lag: number): number {
    const { times } = this;
    const passed = t - lag + SAME_TIME * Math.max(Math.abs(t), Math.abs(lag));
    const time = times[placeOfTime(times, 0, times.length - 1, passed) + 1] ?? Infinity;
    return lag === 0 ? time : tidyTime(time + lag);
  }

  private find(t: number, lag: number): number {
    const { times, row } = this;
    const time = sidedTime(t, lag, this.horizon);
    const isSame =
      (row < 0 || times[row]! <= time) && (row + 1 === times.length || time < times[row + 1]!);
    return isSame ? row : (this.row = placeOfTime(times, 0, times.length - 1, time));
  }

  private isLevel(row: number): boolean {
    return row < 0 || row + 1 === this.times.length || this.between === 'step';
  }

  private shareOf(row: number, time: number): number {
    const { times } = this;
    return Math.min(Math.max((time - times[row]!) / (times[row + 1]! - times[row]!), 0), 1);
  }

  private chord(row: number): number {
    const { times, values } = this;
    return (values[row + 1]! - values[row]!) / (times[row + 1]! - times[row]!);
  }

  /** The slope at a row that keeps the cubics beside it monotone (Fritsch and Butland 1984; Moler 2004 for the ends). */
  private tangent(row: number): number {
    const { times } = this;
    const last = times.length - 1;
    if (last === 1) return this.chord(0);
    const near = row === last ? last - 1 : Math.max(row - 1, 0);
    const far = row === last ? last - 2 : near + 1;
    const a = this.chord(near);
    const b = this.chord(far);
    const ofA = times[near + 1]! - times[near]!;
    const ofB = times[far + 1]! - times[far]!;
    if (row > 0 && row < last)
      return a * b > 0 ? (3 * (ofA + ofB)) / ((ofA + 2 * ofB) / a + (2 * ofA + ofB) / b) : 0;
    const slope = ((2 * ofA + ofB) * a - ofA * b) / (ofA + ofB);
    return slope * a <= 0 ? 0 : Math.abs(slope) > 3 * Math.abs(a) ? 3 * a : slope;
  }
}

/** The module's tables, with any that are `given` in their places. */
export function tablesFrom(
  plans: readonly TablePlan[],
  given: Readonly<Record<string, TableRows | undefined>> | undefined,
  horizon: Horizon,
): DataTable[] {
  const others = new Map(Object.entries(given ?? {}));
  for (const name of others.keys())
    demand(
      plans.some((plan) => plan.name === name),
      `"${name}" is not a table of this model. It has: ${plans.map((plan) => plan.name).join(', ')}`,
    );
  return plans.map((plan) => {
    const rows = others.get(plan.name);
    return new DataTable(rows === undefined ? plan : withRows(plan, rows), horizon);
  });
}

function withRows(plan: TablePlan, rows: TableRows): TablePlan {
  const { name, low, high } = plan;
  const [t, values] = [Array.from(rows?.t ?? []), Array.from(rows?.values ?? [])];
  demand(
    t.length > 0 && t.length === values.length,
    `The table "${name}" needs t and values, of one length`,
  );
  values.forEach((value, k) => {
    if (!Number.isFinite(t[k]) || t[k]! <= t[k - 1]!)
      throw new RangeError(
        `The times of "${name}" must be finite and rise, but t[${k}] is ${t[k]}`,
      );
    if (!Number.isFinite(value))
      throw new RangeError(
        `The values of "${name}" must be finite numbers, but values[${k}] is ${value}`,
      );
    if (value < low || value > high)
      throw new RangeError(
        `This module assumes that "${name}" is from ${low} to ${high}, but at t = ${t[k]} it is ${value}. Give the table a range that allows it, and generate again.`,
      );
  });
  return { ...plan, t, values };
}
