/** Thresholds of Runge-Kutta schemes, whose step multiplies each mode by a polynomial `R(h λ)`. */
import { firstChange, type Limit } from './bound.js';
import { tabulate } from '../numerics/matrix.js';
import { polynomialAt, realRoots } from '../numerics/polynomials.js';
import { modulus, type Site } from './sites.js';

export function rungeKuttaThreshold(site: Site, R: readonly number[]): Limit {
  // (|R(r e^{iθ})|² - 1) / r for each eigenvalue, as a polynomial in r = h |λ|.
  const modes = site.spectrum.map((value) => {
    const angle = Math.atan2(value[1], value[0]);
    const excess = tabulate(2 * R.length - 2, (k) =>
      R.reduce(
        (total, c, i) => total + c * (R[k + 1 - i] ?? 0) * Math.cos((2 * i - k - 1) * angle),
        0,
      ),
    );
    return { excess, size: modulus(value) };
  });
  const critical = modes.flatMap(({ excess, size }) => realRoots(excess).map((r) => r / size));
  return firstChange(site, critical, (h) =>
    modes.every(({ excess, size }) => polynomialAt(excess, h * size) < 0),
  );
}

/** On logarithms an absent species grows or decays at its exact rate, and so sets no limit. */
export function logarithmicThreshold(
  site: Site,
  R: readonly number[],
  signed: readonly boolean[],
): Limit {
  const spectrum = site.spectrum.slice();
  for (const [i, value] of site.point.entries()) {
    if (value !== 0 || signed[i]) continue;
    const rate = site.jacobian[i]![i]!;
    if (rate > 0) return { threshold: Infinity, proved: true };
    const gaps = spectrum.map(([real, imaginary]) => modulus([real - rate, imaginary]));
    spectrum.splice(gaps.indexOf(Math.min(...gaps)), 1);
  }
  return rungeKuttaThreshold({ ...site, spectrum }, R);
}
