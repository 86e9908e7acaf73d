/** Eigenvectors for eigenvalues that are known, by inverse iteration. */
import { largest, type Matrix, solveLinear, tabulate } from '../runtime/numerics/matrix.js';

/** The shift is moved off the eigenvalue by this share of the matrix, so that the solve is not singular. */
const OFFSET = 1e-11;

/** Its largest entry is 1. */
export function eigenvectorOf(matrix: Matrix, value: number): number[] {
  const shift = value + OFFSET * (largest(matrix.map((row, i) => row[i]!)) || 1);
  const shifted = matrix.map((row, i) => row.with(i, row[i]! - shift));
  let vector = tabulate(matrix.length, (i) => 1 + Math.sin(1 + 2 * i) / 2);
  for (let round = 0; round < 3; round++) {
    const next = solveLinear(
      shifted,
      vector.map((entry) => [entry]),
    ).flat();
    const peak = next.reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a));
    vector = next.map((entry) => entry / peak);
  }
  return vector;
}

/** `real cos(ωt) - imaginary sin(ωt)` solves `y' = matrix y`, where the matrix has the eigenvalues `±iω`. */
export function oscillationOf(matrix: Matrix, ω: number): { real: number[]; imaginary: number[] } {
  const n = matrix.length;
  const turn = (i: number, sign: number): number[] => tabulate(n, (j) => (i === j ? sign * ω : 0));
  const both = eigenvectorOf(
    [
      ...matrix.map((row, i) => [...row, ...turn(i, 1)]),
      ...matrix.map((row, i) => [...turn(i, -1), ...row]),
    ],
    OFFSET * ω,
  );
  return { real: both.slice(0, n), imaginary: both.slice(n) };
}
