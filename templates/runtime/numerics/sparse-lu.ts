/** LU factors of a sparse matrix, with its pivots on the diagonal in an order that is fixed beforehand. */
import { tabulate } from './matrix.js';

/** The first entries of a matrix are its diagonal. */
export interface Pattern {
  readonly rows: ArrayLike<number>;
  readonly columns: ArrayLike<number>;
}

export interface SparseLu {
  readonly pattern: Pattern;
  /** The entries of the pattern, and then those that fill in. On the diagonal is each pivot's reciprocal. */
  readonly factors: Float64Array;
  /** Factors `shift I` less the matrix that has these `entries`. */
  readonly factorise: (entries: Float64Array, shift: number) => void;
  /** Turns the right side `x` into the solution. */
  readonly substitute: (x: Float64Array) => void;
}

/** Writes a matrix out in full, row by row. */
export function scatter(
  entries: Float64Array,
  { rows, columns }: Pattern,
  size: number,
  out: Float64Array,
): void {
  out.fill(0, 0, size * size);
  for (let k = 0; k < rows.length; k++) out[rows[k]! * size + columns[k]!] = entries[k]!;
}

/** A row of the factors. Each part maps its columns, in the order of their pivots, to their entries. */
export interface FactorRow {
  readonly pivot: number;
  readonly lower: Map<number, number>;
  readonly upper: Map<number, number>;
}

/** Markowitz's rule: the next pivot is the one that can fill in the fewest entries. */
export function eliminationOf(
  size: number,
  { rows, columns }: Pattern,
): { factorRows: FactorRow[]; length: number } {
  const left = tabulate(size, (pivot): FactorRow => ({
    pivot,
    lower: new Map(),
    upper: new Map(),
  }));
  const below = tabulate(size, () => new Set<FactorRow>());
  const byPivot = [...left];
  let length = size;
  const enter = (row: FactorRow, column: number): void => {
    row.upper.set(column, length++);
    below[column]!.add(row);
  };
  while (length < rows.length) enter(byPivot[rows[length]!]!, columns[length]!);

  const cost = ({ pivot, upper }: FactorRow): number => upper.size * below[pivot]!.size;
  const factorRows = tabulate(size, () => {
    const best = left.reduce((least, row) => (cost(row) < cost(least) ? row : least));
    left.splice(left.indexOf(best), 1);
    for (const column of best.upper.keys()) below[column]!.delete(best);
    for (const row of below[best.pivot]!) {
      row.lower.set(best.pivot, row.upper.get(best.pivot)!);
      row.upper.delete(best.pivot);
      for (const column of best.upper.keys())
        if (column !== row.pivot && !row.upper.has(column)) enter(row, column);
    }
    return best;
  });
  return { factorRows, length };
}

/** The factors by loops, for a matrix that is too large to have them written out. */
export function loopedLu(size: number, pattern: Pattern): SparseLu {
  const { factorRows, length } = eliminationOf(size, pattern);
  const parts = factorRows.flatMap(({ lower, upper }) => [lower, upper]);
  const column = Int32Array.from(parts.flatMap((part) => [...part.keys()]));
  const entry = Int32Array.from(parts.flatMap((part) => [...part.values()]));
  // Row `r` has its lower part from `starts[2 r]`, and its upper part from `starts[2 r + 1]`.
  const starts = new Int32Array(parts.length + 1);
  parts.forEach((part, k) => (starts[k + 1] = starts[k]! + part.size));
  const pivots = Int32Array.from(factorRows, ({ pivot }) => pivot);
  const rank = new Int32Array(size);
  pivots.forEach((pivot, r) => (rank[pivot] = r));
  const dense = new Float64Array(size);
  const a = new Float64Array(length);
  return {
    pattern,
    factors: a,
    factorise(entries, shift) {
      for (let k = 0; k < entries.length; k++) a[k] = (k < size ? shift : 0) - entries[k]!;
      a.fill(0, entries.length);
      for (let r = 0; r < size; r++) {
        const pivot = pivots[r]!;
        const first = starts[2 * r]!;
        const end = starts[2 * r + 2]!;
        dense[pivot] = a[pivot]!;
        for (let at = first; at < end; at++) dense[column[at]!] = a[entry[at]!]!;
        for (let at = first; at < starts[2 * r + 1]!; at++) {
          const k = column[at]!;
          const factor = (dense[k]! *= a[k]!);
          const last = starts[2 * rank[k]! + 2]!;
          for (let up = starts[2 * rank[k]! + 1]!; up < last; up++)
            dense[column[up]!]! -= factor * a[entry[up]!]!;
        }
        for (let at = first; at < end; at++) a[entry[at]!] = dense[column[at]!]!;
        a[pivot] = 1 / dense[pivot];
      }
    },
    substitute(x) {
      const reduced = (part: number): number => {
        let total = x[pivots[part >> 1]!]!;
        for (let at = starts[part]!; at < starts[part + 1]!; at++)
          total -= a[entry[at]!]! * x[column[at]!]!;
        return total;
      };
      for (let r = 0; r < size; r++) x[pivots[r]!] = reduced(2 * r);
      for (let r = size - 1; r >= 0; r--) x[pivots[r]!] = reduced(2 * r + 1) * a[pivots[r]!]!;
    },
  };
}
