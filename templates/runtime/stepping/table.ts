/** The rows of a run, gathered into one array for the times and one for each species. */
import { SolveError, type Visitor } from './trajectory.js';

export interface Gathered<Name extends string> {
  t: Float64Array;
  y: Record<Name, Float64Array>;
  residual?: Record<Name, Float64Array>;
}

/** A solver that is given this as its visitor may fill the table's columns itself. */
export type TableVisitor = Visitor & { table?: RowTable };

/** Rows beyond this many numbers are kept in blocks, since a run may fail long before its end. */
const LARGEST_BLOCK = 1 << 20;

export class RowTable {
  /** The columns of the newest block, the times first. */
  block: Float64Array[] = [];
  filled = 0;
  size = 0;
  private readonly blocks: Float64Array[][] = [];
  private readonly expected: number;

  constructor(expected: number) {
    this.expected = expected;
  }

  /** Makes sure that the block has room for one more row. */
  reserve(width: number): void {
    if (this.filled < this.size) return;
    this.size = Math.min(4 * this.size || this.expected, Math.ceil(LARGEST_BLOCK / width));
    this.filled = 0;
    this.blocks.push((this.block = []));
    for (let k = 0; k < width; k++) this.block.push(new Float64Array(this.size));
  }

  add(t: number, state: Float64Array, residual?: Float64Array): void {
    const n = state.length;
    this.reserve(residual ? 2 * n + 1 : n + 1);
    const { block } = this;
    const row = this.filled++;
    block[0]![row] = t;
    for (let i = 0; i < n; i++) block[1 + i]![row] = state[i]!;
    if (residual) for (let i = 0; i < n; i++) block[1 + n + i]![row] = residual[i]!;
  }

  gathered<Name extends string>(names: readonly Name[]): Gathered<Name> {
    const [t, y] = [this.column(0), this.named(names, 1)];
    const hasResidual = this.block.length > names.length + 1;
    return hasResidual ? { t, y, residual: this.named(names, names.length + 1) } : { t, y };
  }

  private named<Name extends string>(
    names: readonly Name[],
    first: number,
  ): Record<Name, Float64Array> {
    let columns = {} as Record<Name, Float64Array>;
    for (let i = 0; i < names.length; i++) {
      // Assigning to that one name would set the prototype.
      if (names[i] === '__proto__') columns = { ...columns, [names[i]!]: this.column(first + i) };
      else columns[names[i]!] = this.column(first + i);
    }
    return columns;
  }

  private column(k: number): Float64Array {
    const { blocks, block, filled, size } = this;
    if (blocks.length === 1) return filled === size ? block[k]! : block[k]!.slice(0, filled);
    const parts = blocks.map((each) => (each === block ? block[k]!.subarray(0, filled) : each[k]!));
    const values = new Float64Array(parts.reduce((total, { length }) => total + length, 0));
    parts.reduce((at, part) => (values.set(part, at), at + part.length), 0);
    return values;
  }
}

/** About `expected` rows will come from `run`. */
export function collect<Name extends string>(
  names: readonly Name[],
  expected: number,
  run: (visit: Visitor) => void,
): Gathered<Name> {
  const table = new RowTable(expected);
  const visit: TableVisitor = (t, state, residual) => table.add(t, state, residual);
  visit.table = table;
  try {
    run(visit);
  } catch (error) {
    if (error instanceof SolveError) error.solution = table.gathered(names);
    throw error;
  }
  return table.gathered(names);
}
