/** Products and exponentials of small matrices of numbers. */
import { largest, type Matrix, tabulate } from '../runtime/numerics/matrix.js';

export const identity = (n: number): Matrix =>
  tabulate(n, (i) => tabulate(n, (j) => Number(i === j)));

export const matrixProduct = (a: Matrix, b: Matrix): Matrix =>
  a.map((row) =>
    b[0]!.map((_, j) => row.reduce((total, value, k) => total + value * b[k]![j]!, 0)),
  );

/** By Taylor's series of a small part of it, and squaring. */
export function exponential(matrix: Matrix): Matrix {
  const halvings = Math.min(
    60,
    Math.max(0, Math.ceil(Math.log2(8 * matrix.length * largest(matrix.map(largest))))),
  );
  let result = identity(matrix.length);
  for (let k = 8; k > 0; k--)
    result = matrixProduct(matrix, result).map((row, i) =>
      row.map((value, j) => Number(i === j) + value / k / 2 ** halvings),
    );
  for (let k = 0; k < halvings; k++) result = matrixProduct(result, result);
  return result;
}
