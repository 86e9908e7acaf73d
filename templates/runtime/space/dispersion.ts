/** The dispersion relation of a uniform equilibrium. */
import { eigenvalues } from '../numerics/eigenvalues.js';
import type { Matrix } from '../numerics/matrix.js';

/** The growth rate of a disturbance of squared wave number `k2`: the largest real part in `J - k² D`. */
export function growthRate(jacobian: Matrix, diffusion: readonly number[], k2: number): number {
  const damped = jacobian.map((row, i) =>
    row.map((slope, j) => (i === j ? slope - k2 * diffusion[i]! : slope)),
  );
  return Math.max(...eigenvalues(damped).map(([real]) => real));
}
