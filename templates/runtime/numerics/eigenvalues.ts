/** Eigenvalues of real matrices. */
import { blocksOf, largest, type Matrix, submatrix } from './matrix.js';

export type Complex = [real: number, imaginary: number];

export type Eigensolver = (a: Matrix) => Complex[];

/** The eigenvalues of a matrix with one or two rows. */
export function smallEigenvalues(matrix: Matrix): Complex[] {
  const [a, b] = matrix[0] as [number, number];
  if (matrix.length === 1) return [[a, 0]];
  const [c, d] = matrix[1] as [number, number];
  const mean = (a + d) / 2;
  const discriminant = ((a - d) / 2) ** 2 + b * c;
  const root = Math.sqrt(Math.abs(discriminant));
  if (discriminant < 0)
    return [
      [mean, root],
      [mean, -root],
    ];
  const far = mean + (mean < 0 ? -root : root);
  return b * c === 0
    ? [
        [a, 0],
        [d, 0],
      ]
    : [
        [far, 0],
        [far && (a * d - b * c) / far, 0],
      ];
}

/** By the QR algorithm on each irreducible block. NaN if the iteration does not converge. */
export function eigenvalues(a: Matrix): Complex[] {
  return blocksOf(a.length, (i, j) => a[i]![j] !== 0).flatMap((block) => {
    const h = submatrix(a, block);
    if (h.length < 3) return smallEigenvalues(h);
    balance(h);
    for (let k = 1; k < h.length - 1; k++) {
      reflect(
        h,
        k,
        h.slice(k).map((row) => row[k - 1]!),
        0,
        h.length - 1,
      );
    }
    return deflate(h);
  });
}

/** Scales rows and columns by powers of two until their norms are alike. */
function balance(a: Matrix): void {
  for (let sweep = 0; sweep < 8; sweep++) {
    a.forEach((row, i) => {
      const across = largest(row.filter((_, j) => j !== i));
      const down = largest(a.map((other, j) => (j === i ? 0 : other[i]!)));
      const factor = 2 ** Math.round(Math.log2(across / down) / 2);
      for (let j = 0; j < a.length; j++) {
        row[j]! /= factor;
        a[j]![i]! *= factor;
      }
    });
  }
}

/** Applies, from both sides, the Householder reflection that turns `v` onto its first axis. */
function reflect(a: Matrix, at: number, v: number[], first: number, last: number): void {
  const norm = Math.hypot(...v) * (v[0]! < 0 ? -1 : 1);
  if (norm === 0) return;
  const u = v.map((value, i) => value / norm + (i === 0 ? 1 : 0));
  for (let j = first; j <= last; j++) {
    let total = 0;
    for (let i = 0; i < u.length; i++) total += u[i]! * a[at + i]![j]!;
    for (let i = 0; i < u.length; i++) a[at + i]![j]! -= (total * u[i]!) / u[0]!;
  }
  // What rounding leaves of the entries that were cleared would stall the iteration.
  if (at > first) for (let i = 1; i < u.length; i++) a[at + i]![at - 1] = 0;
  for (let i = first; i <= last; i++) {
    const row = a[i]!;
    let total = 0;
    for (let j = 0; j < u.length; j++) total += u[j]! * row[at + j]!;
    for (let j = 0; j < u.length; j++) row[at + j]! -= (total * u[j]!) / u[0]!;
  }
}

/** Francis's double shifts on a Hessenberg matrix, until it falls into blocks of one or two. */
function deflate(h: Matrix): Complex[] {
  const at = (i: number, j: number): number => h[i]![j]!;
  const norm = largest(h.map(largest));
  const found: Complex[] = [];
  for (let last = h.length - 1, tries = 0; last >= 0;) {
    let first = last;
    for (; first > 0; first--) {
      const beside = Math.abs(at(first, first)) + Math.abs(at(first - 1, first - 1));
      if (Math.abs(at(first, first - 1)) <= Number.EPSILON * (tries > 20 ? norm : beside)) break;
    }
    if (first >= last - 1) {
      found.push(...smallEigenvalues(submatrix(h, first === last ? [last] : [first, last])));
      last = first - 1;
      tries = 0;
      continue;
    }
    if (++tries > 300) return h.map(() => [NaN, NaN]);
    let trace = at(last, last) + at(last - 1, last - 1);
    let product = at(last, last) * at(last - 1, last - 1) - at(last, last - 1) * at(last - 1, last);
    if (tries % 10 === 0) {
      // The usual shifts make no progress on some matrices, such as a cyclic permutation.
      const nudge = Math.abs(at(last, last - 1)) + Math.abs(at(last - 1, last - 2));
      trace = 2 * at(last, last) + 1.5 * nudge;
      product = (trace / 2) ** 2 + 0.4375 * nudge ** 2;
    }
    const [corner, below] = [at(first, first), at(first + 1, first)];
    let v = [
      corner * (corner - trace) + product + at(first, first + 1) * below,
      below * (corner + at(first + 1, first + 1) - trace),
      below * at(first + 2, first + 1),
    ];
    for (let k = first; k < last; k++) {
      reflect(h, k, v, first, last);
      v = h.slice(k + 1, Math.min(k + 4, last + 1)).map((row) => row[k]!);
    }
  }
  return found;
}
