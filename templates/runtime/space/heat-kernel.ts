/** The weights with which diffusion spreads a cell along one axis. */

/** Sums of such multiples of 2^-52 are exact. */
export const onLattice = (weight: number): number => Math.round(weight * 2 ** 52) / 2 ** 52;

/**
 * The exact exponential of the stencil: the weight `exp(-2 μ) I_k(2 μ)` for the two cells at each
 * distance `k`, wrapped round the `period`.
 */
export function heatWeights(mu: number, period: number): Float64Array {
  if (mu === 0) return Float64Array.of(1);
  // By then the slowest mode has fallen below rounding error.
  const width = Math.min(mu, 2 * period * period);
  const reach = Math.ceil(13 * Math.sqrt(width) + 20);
  // Ratios of successive Bessel functions, by the backward recurrence, which is the stable one.
  const bessel = new Float64Array(reach + 2);
  for (let k = reach; k > 0; k--) bessel[k] = 1 / (k / width + bessel[k + 1]!);
  bessel[0] = 1;
  let total = 1;
  for (let k = 1; k <= reach; k++) total += 2 * (bessel[k]! *= bessel[k - 1]!);

  const weights = new Float64Array(Math.min(reach, period >> 1) + 1);
  for (let k = 1; k <= reach; k++)
    weights[Math.min(k % period, period - (k % period))]! += bessel[k]! / total;
  let [own, length] = [1, 1];
  for (let k = 1; k < weights.length; k++) {
    own -= 2 * (weights[k] = onLattice(weights[k]!));
    if (weights[k]! > 0) length = k + 1;
  }
  weights[0] = own;
  return weights.slice(0, length);
}
