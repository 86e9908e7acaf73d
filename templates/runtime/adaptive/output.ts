/** What an adaptive run hands over: its rows and, on request, the curve of each step. */
import type { RowTimes } from '../stepping/rows.js';
import type { RowTable, TableVisitor } from '../stepping/table.js';
import type { Coordinates } from './coordinates.js';
import type { Curve } from './curve.js';
import { type PhaseChange, writtenTime } from './phases.js';

/** From the first row on, it gets each step's solution from `t` for a time `h`. The polynomial of a `logarithmic` species is its logarithm. */
export type CurveVisitor = (
  t: number,
  h: number,
  curve: Curve,
  logarithmic: readonly boolean[],
) => void;

/** From `t` to `end`, which are `h` apart but for rounding. */
interface Stretch {
  readonly t: number;
  readonly h: number;
  readonly end: number;
}

export class Output {
  readonly times: RowTimes;
  private readonly visitCurve: CurveVisitor | undefined;
  private readonly visit: TableVisitor;
  private readonly row: Float64Array;
  private last = -Infinity;

  constructor(times: RowTimes, size: number, visit: TableVisitor, visitCurve?: CurveVisitor) {
    this.times = times;
    this.visit = visit;
    this.visitCurve = visitCurve;
    this.row = new Float64Array(size);
  }

  /** Whether the curve of this step is wanted. */
  wants({ end }: Stretch): boolean {
    return this.times.due < end || (this.visitCurve !== undefined && this.last > -Infinity);
  }

  /** Delivers the curve and the rows that are due before its end. False if it is negative at one. */
  inside(stretch: Stretch, curve: Curve, coordinates: Coordinates): boolean {
    const { times, row, visit } = this;
    const { t, end } = stretch;
    while (times.due < end) {
      if (visit.table && coordinates.logarithms === 0) {
        if (this.fill(visit.table, stretch, curve, coordinates)) continue;
        return false;
      }
      curve.at(times.due - t, row);
      if (!coordinates.admits(row)) return false;
      this.deliver(times.due, row, coordinates);
      times.next();
    }
    this.visitCurve?.(t, stretch.h, curve, coordinates.logarithmic);
    return true;
  }

  /** Delivers the variables at `t`: for the rows that are due by then, or as a row of their own. */
  reached(t: number, z: Float64Array, coordinates: Coordinates, change?: PhaseChange): void {
    const { times } = this;
    for (; times.due <= t; times.next()) this.deliver(times.due, z, coordinates);
    if (!times.isEachStep) return;
    const label = change && t < times.span.until ? writtenTime(change) : t;
    if (label - this.last > 1e-300) this.deliver(label, z, coordinates);
  }

  /** A run that an event stops has a last row there, unless its rows are at given times. */
  stop(t: number, z: Float64Array, coordinates: Coordinates): void {
    if (t > this.last && !this.times.span.times) this.deliver(t, z, coordinates);
  }

  private deliver(t: number, z: Float64Array, coordinates: Coordinates): void {
    const { row } = this;
    for (let i = 0; i < row.length; i++) row[i] = coordinates.density(z, i);
    this.visit((this.last = t), row);
  }

  /** A column at a time, which is several times quicker than a row at a time. */
  private fill(table: RowTable, stretch: Stretch, curve: Curve, coordinates: Coordinates): boolean {
    const { times, row } = this;
    table.reserve(row.length + 1);
    const { block, filled, size } = table;
    const column = block[0]!;
    const last = times.write(column, filled, size, stretch.end);
    for (let i = 0; i < row.length; i++)
      if (curve.write(i, stretch.t, column, filled, last, block[1 + i]!) && coordinates.forbids(i))
        return false;
    times.next(last - filled);
    table.filled = last;
    return true;
  }
}
