/** The times at which the rows of a run fall due. */
import { checkPositive, demand } from './arguments.js';

/** The stretch of time that a run covers, and its rows: at `times`, or `every` so often, or at each step. */
export interface Span {
  readonly from: number;
  readonly until: number;
  readonly every?: number;
  readonly times?: ArrayLike<number>;
}

/** Two times that differ by less than this share of themselves are one. */
export const SAME_TIME = 1e-13;

/** How far a time may be from `t` and still be `t`, in a run that started at `from`. */
export function slackAt(t: number, from: number): number {
  return SAME_TIME * Math.max(Math.abs(t), Math.abs(from));
}

/** Checks the options of a run. */
export function spanOf(options: Partial<Span> & { h?: number; tolerance?: number }): Span {
  const { from = 0, every, times, h, tolerance } = options;
  if (!Number.isFinite(from)) throw new RangeError(`from must be a finite number, not ${from}`);
  const until = times ? lastOf(times, from, options) : options.until!;
  if (from === 0 && until !== 0) checkPositive(until, 'until');
  if (!(Number.isFinite(until) && until >= from))
    throw new RangeError(`until must be a finite time, no earlier than ${from}, not ${until}`);
  if (every !== undefined) checkPositive(every, 'every');
  if (h !== undefined) checkPositive(h, 'h');
  demand(
    h === undefined || tolerance === undefined,
    'Give h for fixed steps or tolerance for adaptive ones, not both',
  );
  if (tolerance !== undefined && !(tolerance >= 1e-14 && tolerance <= 0.1))
    throw new RangeError(`tolerance must be between 1e-14 and 0.1, not ${tolerance}`);
  return { from, until, every, times };
}

function lastOf(times: ArrayLike<number>, from: number, { until, every }: Partial<Span>): number {
  demand(times.length > 0, 'times must list at least one time');
  demand(every === undefined, 'Give times or every, not both');
  let last = from;
  for (let k = 0; k < times.length; last = times[k++]!) {
    const t = times[k]!;
    if (!Number.isFinite(t)) throw new RangeError(`times must be finite numbers, not ${t}`);
    if (t >= last) continue;
    throw new RangeError(
      k === 0
        ? `times has ${t}, which is before the start at ${from}`
        : `times must be in order, but ${t} comes after ${last}`,
    );
  }
  if (until !== undefined && until !== last)
    throw new RangeError(`The run ends at the last of times, ${last}, so until cannot be ${until}`);
  return last;
}

/** The number of rows that the options ask for, or a guess where each adaptive step is one. */
export function expectedRows({
  from = 0,
  until = 0,
  times,
  h,
  every = h,
}: Partial<Span> & { h?: number }): number {
  if (times) return times.length;
  return every === undefined ? 64 : 1 + Math.ceil(((until - from) / every) * (1 - SAME_TIME));
}

/** Evenly spaced times as a person would write them: 0.3 is the third of 0.1. */
export class Ticks {
  private readonly first: number;
  private readonly stride: number;
  private readonly divisor: number;
  private readonly until: number;
  private readonly nearEnd: number;

  constructor(from: number, spacing: number, until: number = Infinity) {
    const inverse = 1 / spacing;
    const isWhole = (time: number, divisor: number): boolean =>
      Math.round(time * divisor) / divisor === time;
    const isDecimal = isWhole(spacing, 1e6) && isWhole(from, 1e6);
    const isShare = Number.isInteger(inverse) && isWhole(from, inverse);
    this.divisor = isShare ? inverse : isDecimal ? 1e6 : 1;
    this.first = isShare || isDecimal ? Math.round(from * this.divisor) : from;
    this.stride = isShare || isDecimal ? Math.round(spacing * this.divisor) : spacing;
    this.until = until;
    this.nearEnd = Math.min(until * (1 - SAME_TIME), until - SAME_TIME * Math.abs(from));
  }

  /** At or past the end it is `until`. */
  at(k: number): number {
    const t = (this.first + k * this.stride) / this.divisor;
    return t < this.nearEnd || k === 0 ? t : this.until;
  }
}

export class RowTimes {
  /** The time of the next row. It is infinite after the last, and where each step is a row. */
  due: number = Infinity;
  readonly isEachStep: boolean;
  private readonly ticks: Ticks | undefined;
  readonly span: Span;
  private count = 0;

  /** `usual` is the spacing where the span gives no rows. */
  constructor(span: Span, usual?: number) {
    const { from, until, every = usual, times } = span;
    this.span = span;
    this.ticks = times || every === undefined ? undefined : new Ticks(from, every, until);
    this.isEachStep = !times && every === undefined;
    if (!this.isEachStep) this.due = times ? times[0]! : from;
  }

  /** Passes so many rows. */
  next(count: number = 1): void {
    this.due = this.timeOf((this.count += count));
  }

  /** Writes the coming times that are before `end`, from `first` up to `size`, and gives the place after them. */
  write(column: Float64Array, first: number, size: number, end: number): number {
    const { ticks, count } = this;
    const { times } = this.span;
    let at = first;
    // No step ends after the last row, so this stops there at the latest.
    for (let t = this.due; t < end && at < size;) {
      column[at++] = t;
      t = ticks ? ticks.at(count + at - first) : times![count + at - first]!;
    }
    return at;
  }

  private timeOf(row: number): number {
    const { ticks, span } = this;
    if (!ticks) return span.times![row] ?? Infinity;
    const t = ticks.at(row);
    return t < span.until || ticks.at(row - 1) < span.until ? t : Infinity;
  }
}
