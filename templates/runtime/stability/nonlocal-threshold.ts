/**
 * Thresholds of one-stage schemes `(y⁺ - y) / φ = F(y, y⁺)`. With `B = -∂F/∂y⁺` and `C = B + J/2`,
 * the step is stable at an equilibrium exactly when `(I + φ C)⁻¹ J` has only eigenvalues with
 * negative real part. That is the Cayley transform of the step's own Jacobian.
 */
import { firstChange, type Limit, scanThreshold } from './bound.js';
import { blocksOf, type Matrix, solveLinear, tabulate } from '../numerics/matrix.js';
import { hurwitzMatrix, polynomialDeterminant, realRoots } from '../numerics/polynomials.js';
import type { Site } from './sites.js';

/** Past this many coupled species the polynomials are too ill-conditioned to trust. */
const EXACT_SIZE = 5;

function cayleyGrowth(site: Site, B: Matrix, phi: number): number {
  const J = site.jacobian;
  const pencil = B.map((row, i) => row.map((b, j) => Number(i === j) + phi * (b + J[i]![j]! / 2)));
  return Math.max(...site.spectrumOf(solveLinear(pencil, J)).map(([real]) => real));
}

/**
 * Where an eigenvalue of the step can reach -1, or a pair of them the unit circle. Beside the 1 of
 * a total that the scheme does not keep, another can reach 1 too.
 */
function criticalValues(site: Site, B: Matrix, block: readonly number[]): number[] {
  const J = site.jacobian;
  // det(s (I + φ C) - J), with s^i φ^j stored at i * stride + j.
  const stride = block.length + 1;
  const determinant = polynomialDeterminant(
    block.map((i) =>
      block.map((j) => {
        const entry = tabulate(stride, (k) => (k === 0 ? -J[i]![j]! : 0));
        entry.push(Number(i === j), B[i]![j]! + J[i]![j]! / 2);
        return entry;
      }),
    ),
  );
  const bySize = tabulate(stride, (i) => determinant.slice(i * stride, i * stride + i + 1)).slice(
    site.totals,
  );
  return [
    bySize[0]!,
    bySize[bySize.length - 1]!,
    polynomialDeterminant(hurwitzMatrix(bySize, [0])),
  ].flatMap(realRoots);
}

/** For a model of at most five species. */
export function smallNonlocalThreshold(site: Site, B: Matrix): Limit {
  const all = B.map((_, i) => i);
  return firstChange(site, criticalValues(site, B, all), (phi) => cayleyGrowth(site, B, phi) < 0);
}

export function nonlocalThreshold(site: Site, B: Matrix, least: number): Limit {
  const isLinked = (i: number, j: number): boolean =>
    site.totals > 0 || site.jacobian[i]![j] !== 0 || B[i]![j] !== 0;
  const blocks = blocksOf(B.length, isLinked);
  if (blocks.some((block) => block.length > EXACT_SIZE)) {
    return scanThreshold(site, least, (phi) => cayleyGrowth(site, B, phi), 1.25, 1e-9);
  }
  const critical = blocks.flatMap((block) => criticalValues(site, B, block));
  return firstChange(site, critical, (phi) => cayleyGrowth(site, B, phi) < 0);
}
