/** Small dense matrices. */

export type Matrix = number[][];

export function tabulate<T>(length: number, entry: (i: number) => T): T[] {
  const entries: T[] = [];
  for (let i = 0; i < length; i++) entries.push(entry(i));
  return entries;
}

export function largest(values: readonly number[]): number {
  return values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
}

export function dot(a: readonly number[], b: ArrayLike<number>): number {
  return a.reduce((total, value, i) => total + value * b[i]!, 0);
}

export function submatrix(a: Matrix, indices: readonly number[]): Matrix {
  return indices.map((i) => indices.map((j) => a[i]![j]!));
}

/** Solves `a x = b` for each column of `b`. A singular `a` gives entries that are not finite. */
export function solveLinear(a: Matrix, b: Matrix): Matrix {
  const n = a.length;
  const rows = a.map((row, i) => row.concat(b[i]!));
  for (let k = 0; k < n; k++) {
    let best = k;
    for (let i = k; i < n; i++) if (Math.abs(rows[i]![k]!) > Math.abs(rows[best]![k]!)) best = i;
    const pivot = rows[best]!;
    rows[best] = rows[k]!;
    rows[k] = pivot;
    for (const row of rows) {
      if (row === pivot || row[k] === 0) continue;
      const factor = row[k]! / pivot[k]!;
      for (let j = k; j < row.length; j++) row[j]! -= factor * pivot[j]!;
    }
  }
  return rows.map((row, i) => row.slice(n).map((value) => value / row[i]!));
}

/** The groups of indices that reach one another: the diagonal blocks of the triangular form. */
export function blocksOf(n: number, linked: (i: number, j: number) => boolean): number[][] {
  const all = tabulate(n, (i) => i);
  const reach = all.map((i) => all.map((j) => i === j || linked(i, j)));
  for (const k of all) {
    for (const row of reach) if (row[k]) for (const j of all) row[j] ||= reach[k]![j]!;
  }
  return all
    .map((i) => all.filter((j) => reach[i]![j] && reach[j]![i]))
    .filter((block, i) => block[0] === i);
}

/** The fastest rate in a Jacobian that no choice of units changes: of one species, or round a pair. */
export function fastestIn(J: Matrix): number {
  return largest(
    J.flatMap((row, i) => row.map((value, j) => Math.sqrt(Math.abs(value * J[j]![i]!)))),
  );
}
