/** RODAS, the L-stable Rosenbrock pair of orders 4 and 3 of Hairer and Wanner, for stiff stretches. */
import { type Coordinates, type EmbeddedMethod, vectors } from './coordinates.js';
import { factorise, substitute } from '../numerics/lu.js';

const RODAS_GAMMA = 0.25;
const RODAS_TIMES = [0, 0.386, 0.21, 0.63];
const RODAS_DRIFT = [0.25, -0.1043, 0.1035, -0.0362, 0, 0];
const RODAS_STAGES = [
  [1.544],
  [0.9466785280815826, 0.2557011698983284],
  [3.314825187068521, 2.896124015972201, 0.9986419139977817],
  [1.221224509226641, 6.019134481288629, 12.53708332932087, -0.687886036105895],
  [1.221224509226641, 6.019134481288629, 12.53708332932087, -0.687886036105895, 1],
  [1.221224509226641, 6.019134481288629, 12.53708332932087, -0.687886036105895, 1, 1],
];
const RODAS_COUPLING = [
  [],
  [-5.6688],
  [-2.430093356833875, -0.2063599157091915],
  [-0.1073529058151375, -9.594562251023355, -20.47028614809616],
  [7.496443313967647, -10.24680431464352, -33.99990352819905, 11.7089089320616],
  [
    8.083246795921522, -7.981132988064893, -31.52159432874371, 16.31930543123136,
    -6.058818238834054,
  ],
];
const RODAS_DENSE = [
  [
    10.12623508344586, -7.487995877610167, -34.80091861555747, -7.992771707568823,
    1.025137723295662,
  ],
  [
    -0.6762803392801253, 6.087714651680015, 16.43084320892478, 24.76722511418386,
    -6.594389125716872,
  ],
];

export function rosenbrock(coordinates: Coordinates, n: number): EmbeddedMethod {
  const [next, rates, drift, side, size, ...k] = vectors(11, n) as [
    Float64Array,
    Float64Array,
    Float64Array,
    Float64Array,
    Float64Array,
    ...Float64Array[],
  ];
  const [jacobian, matrix] = vectors(2, n * n) as [Float64Array, Float64Array];
  const order: number[] = [];
  let start = next;
  const combined = (weights: readonly number[], i: number): number => {
    let total = 0;
    for (let j = 0; j < weights.length; j++) total += weights[j]! * k[j]![i]!;
    return total;
  };
  return {
    errorOrder: 4,
    next,
    rates,
    error: k[5]!,
    attempt(z, slope, t, h, end) {
      start = z;
      coordinates.slopes(z, slope, jacobian, drift, t);
      for (let i = 0; i < n; i++) {
        size[i] = coordinates.logarithmic[i]
          ? 1
          : Math.abs(z[i]!) + Math.abs(h * slope[i]!) * 1e-8 + 1e-290;
      }
      for (let i = 0; i < n * n; i++) {
        // An infinite slope would hold its species still, and show no error.
        if (!Number.isFinite(jacobian[i])) return false;
        matrix[i] = -jacobian[i]!;
      }
      for (let i = 0; i < n; i++) matrix[i * n + i]! += 1 / (RODAS_GAMMA * h);
      factorise(matrix, order, size);
      for (let s = 0; s < 6; s++) {
        const f = s === 0 ? slope : rates;
        for (let i = 0; i < n; i++)
          side[i] = f[i]! + combined(RODAS_COUPLING[s]!, i) / h + h * RODAS_DRIFT[s]! * drift[i]!;
        substitute(matrix, order, side, k[s]!);
        for (let i = 0; i < n; i++) next[i] = z[i]! + combined(RODAS_STAGES[s]!, i);
        if (!coordinates.rates(next, rates, s < 3 ? t + h * RODAS_TIMES[s + 1]! : end))
          return false;
      }
      return true;
    },
    interpolate(theta, out) {
      for (let i = 0; i < n; i++) {
        const bulge = combined(RODAS_DENSE[0]!, i) + theta * combined(RODAS_DENSE[1]!, i);
        out[i] = start[i]! + theta * (next[i]! - start[i]! + (1 - theta) * bulge);
      }
    },
    // Each self-limitation, and each pair of species that act on one another, bounds it from below.
    fastestRate() {
      let square = 0;
      for (let i = 0; i < n; i++) {
        for (let j = 0; j <= i; j++)
          square = Math.max(square, Math.abs(jacobian[i * n + j]! * jacobian[j * n + i]!));
      }
      return Math.sqrt(square);
    },
  };
}
