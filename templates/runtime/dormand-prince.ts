/** The explicit pair of orders 5 and 4 of Dormand and Prince, with its interpolant of order 4. */
import { type Coordinates, type EmbeddedMethod, vectors } from './coordinates.js';

// Bundlers drop an unused table with divisions in it only when it is marked like this.
export const DORMAND_PRINCE: readonly (readonly number[])[] = /* @__PURE__ */ (() => [
  [1 / 5],
  [3 / 40, 9 / 40],
  [44 / 45, -56 / 15, 32 / 9],
  [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729],
  [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656],
  [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
])();

export const STAGE_TIMES: readonly number[] = /* @__PURE__ */ (() => [
  1 / 5,
  3 / 10,
  4 / 5,
  8 / 9,
])();
export const ERROR_WEIGHTS: readonly number[] = /* @__PURE__ */ (() => [
  71 / 57600,
  0,
  -71 / 16695,
  71 / 1920,
  -17253 / 339200,
  22 / 525,
  -1 / 40,
])();
const BULGE_WEIGHTS = /* @__PURE__ */ (() => [
  -12715105075 / 11282082432,
  0,
  87487479700 / 32700410799,
  -10690763975 / 1880347072,
  701980252875 / 199316789632,
  -1453857185 / 822651844,
  69997945 / 29380423,
])();

/** `out = z + h Σ weight · slope`, one slope at a time, which is the quick order for many species. */
function addStages(
  out: Float64Array,
  z: Float64Array,
  weights: readonly number[],
  slopes: readonly Float64Array[],
  h: number,
): void {
  const n = z.length;
  for (let j = 0; j < weights.length; j++) {
    const weight = h * weights[j]!;
    const slope = slopes[j]!;
    if (j === 0) for (let i = 0; i < n; i++) out[i] = weight * slope[i]!;
    else if (weight !== 0) for (let i = 0; i < n; i++) out[i]! += weight * slope[i]!;
  }
  for (let i = 0; i < n; i++) out[i]! += z[i]!;
}

export function dormandPrince(coordinates: Coordinates, n: number): EmbeddedMethod {
  const [next, error, stage, ...k] = vectors(10, n) as [
    Float64Array,
    Float64Array,
    Float64Array,
    ...Float64Array[],
  ];
  const last = k[6]!;
  let [start, step] = [next, 0];
  const combined = (weights: readonly number[], i: number): number => {
    let total = 0;
    for (let j = 0; j < weights.length; j++) total += weights[j]! * k[j]![i]!;
    return step * total;
  };
  return {
    errorOrder: 5,
    next,
    rates: last,
    error,
    attempt(z, slope, t, h, end) {
      start = z;
      step = h;
      k[0] = slope;
      for (let s = 0; s < 6; s++) {
        const out = s === 5 ? next : stage;
        addStages(out, z, DORMAND_PRINCE[s]!, k, h);
        if (!coordinates.rates(out, k[s + 1]!, s < 4 ? t + h * STAGE_TIMES[s]! : end)) return false;
      }
      for (let i = 0; i < n; i++) error[i] = combined(ERROR_WEIGHTS, i);
      return true;
    },
    interpolate(theta, out) {
      for (let i = 0; i < n; i++) {
        const change = next[i]! - start[i]!;
        const first = step * k[0]![i]! - change;
        const second = change - step * last[i]! - first;
        const bulge = combined(BULGE_WEIGHTS, i);
        out[i] =
          start[i]! +
          theta * (change + (1 - theta) * (first + theta * (second + (1 - theta) * bulge)));
      }
    },
    // The last two stages are at the same time, so their difference quotient is a Jacobian's.
    fastestRate(scale) {
      let [above, below] = [0, 0];
      for (let i = 0; i < n; i++) {
        above += ((last[i]! - k[5]![i]!) / scale[i]!) ** 2;
        below += ((next[i]! - stage[i]!) / scale[i]!) ** 2;
      }
      return Math.sqrt(above / below);
    },
  };
}
