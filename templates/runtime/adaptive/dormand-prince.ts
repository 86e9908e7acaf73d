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

type Seven<T> = readonly [T, T, T, T, T, T, T];

export function dormandPrince(coordinates: Coordinates, n: number): EmbeddedMethod {
  const [next, error, stage, ...k] = vectors(10, n) as [
    Float64Array,
    Float64Array,
    Float64Array,
    ...Seven<Float64Array>,
  ];
  const [k1, k2, k3, k4, k5, k6, last] = k;
  let [start, step] = [next, 0];
  return {
    errorOrder: 5,
    next,
    rates: last,
    error,
    // The tableau is written out, so that each stage is one pass with no table to read.
    attempt(z, slope, t, h, end) {
      start = z;
      step = h;
      for (let i = 0; i < n; i++) stage[i] = z[i]! + (h / 5) * (k1[i] = slope[i]!);
      if (!coordinates.rates(stage, k2, t + h / 5)) return false;
      for (let i = 0; i < n; i++) stage[i] = z[i]! + h * ((3 / 40) * k1[i]! + (9 / 40) * k2[i]!);
      if (!coordinates.rates(stage, k3, t + h * (3 / 10))) return false;
      for (let i = 0; i < n; i++)
        stage[i] = z[i]! + h * ((44 / 45) * k1[i]! - (56 / 15) * k2[i]! + (32 / 9) * k3[i]!);
      if (!coordinates.rates(stage, k4, t + h * (4 / 5))) return false;
      for (let i = 0; i < n; i++)
        stage[i] =
          z[i]! +
          h *
            ((19372 / 6561) * k1[i]! -
              (25360 / 2187) * k2[i]! +
              (64448 / 6561) * k3[i]! -
              (212 / 729) * k4[i]!);
      if (!coordinates.rates(stage, k5, t + h * (8 / 9))) return false;
      for (let i = 0; i < n; i++)
        stage[i] =
          z[i]! +
          h *
            ((9017 / 3168) * k1[i]! -
              (355 / 33) * k2[i]! +
              (46732 / 5247) * k3[i]! +
              (49 / 176) * k4[i]! -
              (5103 / 18656) * k5[i]!);
      if (!coordinates.rates(stage, k6, end)) return false;
      for (let i = 0; i < n; i++)
        next[i] =
          z[i]! +
          h *
            ((35 / 384) * k1[i]! +
              (500 / 1113) * k3[i]! +
              (125 / 192) * k4[i]! -
              (2187 / 6784) * k5[i]! +
              (11 / 84) * k6[i]!);
      if (!coordinates.rates(next, last, end)) return false;
      for (let i = 0; i < n; i++)
        error[i] =
          h *
          ((71 / 57600) * k1[i]! -
            (71 / 16695) * k3[i]! +
            (71 / 1920) * k4[i]! -
            (17253 / 339200) * k5[i]! +
            (22 / 525) * k6[i]! -
            (1 / 40) * last[i]!);
      return true;
    },
    interpolate(theta, out) {
      for (let i = 0; i < n; i++) {
        const change = next[i]! - start[i]!;
        const first = step * k1[i]! - change;
        const second = change - step * last[i]! - first;
        let bulge = 0;
        for (let j = 0; j < 7; j++) bulge += step * BULGE_WEIGHTS[j]! * k[j]![i]!;
        out[i] =
          start[i]! +
          theta * (change + (1 - theta) * (first + theta * (second + (1 - theta) * bulge)));
      }
    },
    // The last two stages are at the same time, so their difference quotient is a Jacobian's.
    fastestRate(scale) {
      let above = 0;
      let below = 0;
      for (let i = 0; i < n; i++) {
        above += ((last[i]! - k6[i]!) / scale[i]!) ** 2;
        below += ((next[i]! - stage[i]!) / scale[i]!) ** 2;
      }
      return Math.sqrt(above / below);
    },
  };
}
