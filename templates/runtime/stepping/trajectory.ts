/** The rows of a run: when they fall due, how they are kept, and how a run fails. */
import { checkPositive, demand } from './arguments.js';

/** Gets each row, with its residual if the method has one. The arrays are reused, so copy what you keep. */
export type Visitor = (t: number, state: Float64Array, residual?: Float64Array) => void;

export type Failure = 'overflow' | 'stalled' | 'no-convergence';

/** A run that could not go on. The rows before it have been delivered. */
export class SolveError extends Error {
  override readonly name = 'SolveError';
  readonly reason: Failure;
  readonly time: number;
  readonly species: string;
  /** What the species became, where that is no finite number. */
  readonly value?: number;
  /** The rows so far, when the run was started by `solve`. */
  solution?: object;

  constructor(reason: Failure, time: number, species: string, message: string, value?: number) {
    super(`At t = ${Number(time.toPrecision(9))}, "${species}" ${message}`);
    this.reason = reason;
    this.time = time;
    this.species = species;
    this.value = value;
  }
}

/** The `k`-th multiple of `spacing`: 0.3 for the third of 0.1, and `until` at or past the end. */
export function multiple(k: number, spacing: number, until: number): number {
  const millionths = Math.round(spacing * 1e6);
  const inverse = 1 / spacing;
  const t = Number.isInteger(inverse)
    ? k / inverse
    : millionths / 1e6 === spacing
      ? (k * millionths) / 1e6
      : k * spacing;
  return t < until * (1 - 1e-13) ? t : until;
}

export function checkRun(until: number, h?: number, tolerance?: number, every?: number): void {
  if (until !== 0) checkPositive(until, 'until');
  if (every !== undefined) checkPositive(every, 'every');
  demand(
    h === undefined || tolerance === undefined,
    'Give h for fixed steps or tolerance for adaptive ones, not both',
  );
  if (tolerance !== undefined && !(tolerance >= 1e-14 && tolerance <= 0.1)) {
    throw new RangeError(`tolerance must be between 1e-14 and 0.1, not ${tolerance}`);
  }
}

export interface Gathered<Name extends string> {
  t: Float64Array;
  y: Record<Name, Float64Array>;
  residual?: Record<Name, Float64Array>;
}

/** Gathers the rows of `run` into one array for the times and one for each species. */
export function collect<Name extends string>(
  names: readonly Name[],
  run: (visit: Visitor) => void,
): Gathered<Name> {
  const n = names.length;
  let width = n + 1;
  let rows: number[] = [];
  const full: Float64Array[] = [];
  const column = (offset: number): Float64Array => {
    const values = new Float64Array(((full[0]?.length ?? 0) * full.length + rows.length) / width);
    let k = 0;
    for (const block of full)
      for (let at = offset; at < block.length; at += width) values[k++] = block[at]!;
    for (let at = offset; at < rows.length; at += width) values[k++] = rows[at]!;
    return values;
  };
  const named = (first: number): Record<Name, Float64Array> => {
    let columns = {} as Record<Name, Float64Array>;
    names.forEach((name, i) => {
      // Assigning to that one name would set the prototype.
      if (name === '__proto__') columns = { ...columns, [name]: column(first + i) };
      else columns[name] = column(first + i);
    });
    return columns;
  };
  const gather = (): Gathered<Name> =>
    width > n + 1
      ? { t: column(0), y: named(1), residual: named(n + 1) }
      : { t: column(0), y: named(1) };
  try {
    run((t, state, residual) => {
      rows.push(t);
      for (let i = 0; i < n; i++) rows.push(state[i]!);
      if (residual) {
        width = 2 * n + 1;
        rows.push(...residual);
      }
      if (rows.length < 65536) return;
      full.push(Float64Array.from(rows));
      rows = [];
    });
  } catch (error) {
    if (error instanceof SolveError) error.solution = gather();
    throw error;
  }
  return gather();
}
