/** Determinants and characteristic polynomials of small matrices of formulas. */
import {
  constant,
  type Expr,
  isZero,
  MINUS_ONE,
  ONE,
  sum,
  times,
} from '../../algebra/expression.js';

export type Formulas = readonly (readonly Expr[])[];

export function determinant(rows: Formulas): Expr {
  const [first, ...rest] = rows;
  if (!first) return ONE;
  return sum(
    first.flatMap((entry, j) =>
      isZero(entry)
        ? []
        : [
            times(
              j % 2 === 0 ? ONE : MINUS_ONE,
              entry,
              determinant(rest.map((row) => row.toSpliced(j, 1))),
            ),
          ],
    ),
  );
}

/** The coefficients of `det(s M - J)`, lowest power of `s` first. `M` is the identity unless given. */
export function characteristic(J: Formulas, M?: Formulas): Expr[] {
  const n = J.length;
  const coefficients = Array.from({ length: n + 1 }, (): Expr[] => []);
  // A determinant is linear in each row, so each row comes from one of the two matrices.
  for (let mask = 0; mask < 2 ** n; mask++) {
    const fromM = J.map((_, i) => ((mask >> i) & 1) === 1);
    const rows = J.map((row, i) =>
      fromM[i] ? (M?.[i] ?? row.map((_, j) => constant(Number(i === j)))) : row,
    );
    const power = fromM.filter(Boolean).length;
    coefficients[power]!.push(times((n - power) % 2 === 0 ? ONE : MINUS_ONE, determinant(rows)));
  }
  return coefficients.map(sum);
}
