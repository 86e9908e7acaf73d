/** The explicit pair of orders 5 and 4 of Dormand and Prince, with its interpolant of order 4. */
import { vectors } from '../../numerics/vectors.js';
import { Curve } from '../curve.js';
import type { Method, Step } from '../step.js';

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

/** The baseline that users know from other libraries, whose tolerance is absolute for values under one. */
export function dormandPrince({
  coordinates,
  z,
  slope,
  next,
  rates,
  weights,
  errors,
}: Step): Method {
  const n = z.length;
  const slopes = [slope, ...vectors(5, n), rates];
  const curve = new Curve(n, 4);
  const combined = (row: readonly number[], i: number): number => {
    let total = 0;
    for (let j = 0; j < row.length; j++) total += row[j]! * slopes[j]![i]!;
    return total;
  };
  return {
    name: 'dopri5',
    errorOrder: 5,
    attempt(step) {
      const { t, h, end, tolerance } = step;
      DORMAND_PRINCE.forEach((row, s) => {
        for (let i = 0; i < n; i++) next[i] = z[i]! + h * combined(row, i);
        coordinates.rates(next, slopes[s + 1]!, s < 4 ? t + STAGE_TIMES[s]! * h : end);
      });
      for (let i = 0; i < n; i++) {
        errors[i] = h * combined(ERROR_WEIGHTS, i);
        const size = Math.max(1, Math.abs(z[i]!), Math.abs(next[i]!));
        weights[i] = 1 / (tolerance * size + (step.instant / h) * Math.abs(next[i]! - z[i]!));
      }
      return step.worstOf(errors);
    },
    curve({ h }) {
      curve.stretch = 1 / h;
      for (let i = 0; i < n; i++) {
        const change = next[i]! - z[i]!;
        const first = h * slope[i]! - change;
        const second = change - h * rates[i]! - first;
        const bulge = h * combined(BULGE_WEIGHTS, i);
        const terms = [z[i]!, change + first, second + bulge - first, -second - 2 * bulge, bulge];
        curve.terms.splice(5 * i, 5, ...terms);
      }
      return curve;
    },
    isStrained: () => false,
  };
}
