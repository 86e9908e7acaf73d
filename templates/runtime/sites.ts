/** The equilibria whose stability a scheme has to keep. */
import type { Complex, Eigensolver } from './eigenvalues.js';
import { type Field, rowsAt } from './field.js';
import { largest, type Matrix } from './matrix.js';

/** A hyperbolic equilibrium. */
export interface Site {
  readonly point: readonly number[];
  readonly jacobian: Matrix;
  readonly spectrum: readonly Complex[];
  readonly stable: boolean;
  /** The eigenvalues of a matrix, less the zero that each conserved total brings. */
  readonly spectrumOf: Eigensolver;
  readonly totals: number;
}

/** A real part this small beside the largest eigenvalue is taken to be rounding error. */
export const NEGLIGIBLE = 1e-13;

export function modulus([real, imaginary]: Complex): number {
  return Math.sqrt(real * real + imaginary * imaginary);
}

export function withoutZeros(solver: Eigensolver, count: number): Eigensolver {
  return count === 0
    ? solver
    : (a) =>
        solver(a)
          .sort((p, q) => modulus(p) - modulus(q))
          .slice(count);
}

/** Leaves out the points that are not non-negative, not differentiable or not hyperbolic. */
export function hyperbolicSites(field: Field, points: Matrix, solver: Eigensolver): Site[] {
  const totals = field.totals.length;
  const spectrumOf = withoutZeros(solver, totals);
  const sites: Site[] = [];
  for (const point of points) {
    if (point.some((value, i) => value < 0 && !field.signed[i])) continue;
    const jacobian = rowsAt(field.jacobian, point, point.length);
    if (!(largest(jacobian.map(largest)) < Infinity)) continue;
    const spectrum = spectrumOf(jacobian);
    const noise = NEGLIGIBLE * largest(spectrum.map(modulus));
    if (spectrum.length === 0 || !spectrum.every(([real]) => Math.abs(real) > noise)) continue;
    const stable = spectrum.every(([real]) => real < 0);
    sites.push({ point, jacobian, spectrum, stable, spectrumOf, totals });
  }
  // Stable ones usually set the threshold, and finding it early shortens the other searches.
  return sites.sort((a, b) => Number(b.stable) - Number(a.stable));
}
