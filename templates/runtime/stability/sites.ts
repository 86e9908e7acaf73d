/** The equilibria whose stability a scheme has to keep. */
import type { Complex, Eigensolver } from '../numerics/eigenvalues.js';
import { type Field, isInside, rowsAt } from './field.js';
import { largest, type Matrix } from '../numerics/matrix.js';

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

/** Under this share, a real part in floating point proves nothing, though it is still heeded. */
const UNCERTAIN = 1e-11;

export interface Sites {
  readonly sites: readonly Site[];
  /** Whether these are all the hyperbolic equilibria, and the stability of each is beyond doubt. */
  readonly complete: boolean;
}

/**
 * Leaves out the points that are out of bounds, not differentiable or not hyperbolic. `isAll` tells
 * whether the points are proved to hold every hyperbolic equilibrium.
 */
export function hyperbolicSites(
  field: Field,
  points: Matrix,
  isAll: boolean,
  solver: Eigensolver,
): Sites {
  const totals = field.totals.length;
  const spectrumOf = withoutZeros(solver, totals);
  const sites: Site[] = [];
  // A step can cross the edge of a region, where its rates are not the model's.
  let complete = isAll && !field.edges?.length;
  for (const point of points) {
    if (!isInside(field, point)) continue;
    const jacobian = rowsAt(field.jacobian, point, point.length);
    if (!(largest(jacobian.map(largest)) < Infinity)) continue;
    const spectrum = spectrumOf(jacobian);
    if (spectrum.length === 0) continue;
    const margin =
      Math.min(...spectrum.map(([real]) => Math.abs(real))) / largest(spectrum.map(modulus));
    complete &&= margin > UNCERTAIN;
    if (!(margin > NEGLIGIBLE)) continue;
    const stable = spectrum.every(([real]) => real < 0);
    sites.push({ point, jacobian, spectrum, stable, spectrumOf, totals });
  }
  // Stable ones usually set the threshold, and finding it early shortens the other searches.
  return { sites: sites.sort((a, b) => Number(b.stable) - Number(a.stable)), complete };
}
