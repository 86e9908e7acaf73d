/** Polynomials in one variable, as coefficients with the lowest power first. */
import { largest, tabulate } from './matrix.js';

export function polynomialAt(p: readonly number[], x: number): number {
  return p.reduceRight((value, coefficient) => value * x + coefficient, 0);
}

/** The real roots at which `polynomial` changes sign, in increasing order. */
export function realRoots(polynomial: readonly number[]): number[] {
  const p = polynomial.slice();
  while (p[p.length - 1] === 0) p.pop();
  const [c, b, a] = p as [number, number, number];
  if (p.length < 3) return p.length === 2 ? [-c / b] : [];
  if (p.length === 3) {
    const far = -(b + (b < 0 ? -1 : 1) * Math.sqrt(b * b - 4 * a * c)) / 2;
    return b * b > 4 * a * c ? [far / a, c / far].sort((x, y) => x - y) : [];
  }
  // There is at most one root between two turning points.
  const reach = 1 + largest(p) / Math.abs(p[p.length - 1]!);
  const ends = [-reach, ...realRoots(p.slice(1).map((value, i) => value * (i + 1))), reach];
  return ends.slice(1).flatMap((high, i) => {
    let low = ends[i]!;
    const rises = polynomialAt(p, low) < 0;
    if (rises === polynomialAt(p, high) < 0) return [];
    for (;;) {
      const middle = (low + high) / 2;
      const value = polynomialAt(p, middle);
      if (!(low < middle && middle < high) || value === 0) return [middle];
      if (value < 0 === rises) low = middle;
      else high = middle;
    }
  });
}

/** The determinant of a matrix of polynomials, by expansion along the first row. */
export function polynomialDeterminant(rows: readonly number[][][]): number[] {
  if (rows.length < 2) return rows[0]?.[0] ?? [1];
  const total: number[] = [];
  rows[0]!.forEach((entry, column) => {
    const minor = polynomialDeterminant(
      rows.slice(1).map((row) => row.filter((_, j) => j !== column)),
    );
    while (total.length < entry.length + minor.length - 1) total.push(0);
    for (let i = 0; i < entry.length; i++) {
      const signed = column % 2 === 0 ? entry[i]! : -entry[i]!;
      for (let j = 0; j < minor.length; j++) total[i + j]! += signed * minor[j]!;
    }
  });
  return total;
}

/**
 * The Hurwitz matrix whose determinant vanishes when two roots sum to zero, as they do when a pair
 * crosses the imaginary axis.
 */
export function hurwitzMatrix<T>(coefficients: readonly T[], zero: T): T[][] {
  const degree = coefficients.length - 1;
  return tabulate(degree - 1, (i) =>
    tabulate(degree - 1, (j) => coefficients[degree - (2 * j - i + 1)] ?? zero),
  );
}
