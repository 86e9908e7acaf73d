/**
 * The threshold of Hoang and Ehrhardt's step, which has no Jacobian at an equilibrium. It acts as
 * `I + Ψ J`, with a Ψ that follows the direction of the disturbance, so it is judged by iterating.
 */
import { type Limit, timeScales } from './bound.js';
import type { Complex } from '../numerics/eigenvalues.js';
import { dot, largest, type Matrix, solveLinear, tabulate } from '../numerics/matrix.js';
import { modulus, type Site } from './sites.js';

/** `1 / φ` for the step `h` and the exponent `z = τ h`. The generated step has the same formula. */
export function inverseDenominator(h: number, z: number): number {
  return (z > 2 ? 4 / ((Math.E ** 2 + 1) * z - 4) : z / Math.expm1(z) || 1) / h;
}

/** A run lasts this many turns of a spiral, within these numbers of steps. */
const ITERATION = { turns: 12, fewest: 300, most: 3000 };

/** The map can have several attracting directions, so it is started in this many. */
const DIRECTIONS = 3;

/**
 * Growth jumps about with the step, so the scan slows down once under half of the model's is left.
 * Under a fifth of the most that it has been, it can graze zero within a few percent.
 */
const STRIDES = { usual: 1.3, wary: 1.04, grazing: 1.008 };

/** Past this many of the slowest time scale, the step no longer changes with `h`. */
const SATURATION = 1e3;

/** A stable point is disturbed along this many of its least damped modes. Any one can be held to. */
const MODES = 6;

export function iteratedThreshold(site: Site, damping: readonly number[], least: number): Limit {
  const modes = site.spectrum
    .filter(([, imaginary]) => imaginary >= 0)
    .sort((a, b) => b[0] - a[0])
    .slice(0, site.stable ? MODES : 1);
  let threshold = Infinity;
  for (const mode of modes) {
    const found = thresholdAlong(mode, site, damping, Math.min(least, threshold));
    threshold = Math.min(threshold, found);
  }
  return { threshold, proved: false };
}

function thresholdAlong(
  mode: Complex,
  site: Site,
  damping: readonly number[],
  least: number,
): number {
  const starts = tabulate(DIRECTIONS, (k) => startOf(site, mode, k));
  const margin = (h: number): number =>
    Math.min(
      ...starts.map(
        (start) => Math.sign(mode[0]) * meanGrowth(site.jacobian, damping, mode, start, h),
      ),
    );
  const [fast, slow] = timeScales(site);
  // The error of a second-order step matches the model's growth at about this step.
  const balance = Math.sqrt(Math.abs(mode[0]) / modulus(mode)) / modulus(mode);
  const end = Math.min(least, SATURATION * slow);
  let low = Math.min(0.25 * fast, 0.25 * balance, end);
  let left = margin(low);
  while (!(left > 0) && low > 1e-15 * fast) left = margin((low /= 2));
  for (let earlier = 0, most = 0; low < end;) {
    // A long step has a slowed clock, and its growth levels off without being in danger.
    const isFalling = left < 0.5 * Math.abs(mode[0]) * low && left < 0.98 * earlier;
    most = Math.max(most, left);
    const caution = left < most / 5 ? STRIDES.grazing : STRIDES.wary;
    let high = Math.min(end, low * (isFalling ? caution : STRIDES.usual));
    const next = margin(high);
    if (next > 0) {
      [low, left, earlier] = [high, next, Math.max(0.98 * earlier, left)];
      continue;
    }
    while (high > 1.01 * low) {
      const middle = Math.sqrt(low * high);
      if (margin(middle) > 0) low = middle;
      else high = middle;
    }
    return low;
  }
  return Infinity;
}

const applied = (J: Matrix, vector: readonly number[]): number[] =>
  J.map((row) => dot(row, vector));

/** The rates at a disturbance that is mostly of the `mode`, so that it has little transient. */
function startOf({ jacobian: J, point }: Site, [real, imaginary]: Complex, k: number): number[] {
  const shift = real + 1e-4 * modulus([real, imaginary]);
  const shifted = J.map((row, i) => row.map((value, j) => value - (i === j ? shift : 0)));
  const filter = imaginary
    ? shifted.map((row, i) =>
        row.map(
          (_, j) =>
            dot(
              row,
              shifted.map((other) => other[j]!),
            ) + (i === j ? imaginary ** 2 : 0),
        ),
      )
    : shifted;
  const any = point.map((value, i) => (value || 1) * Math.cos(1 + (2 + 1.7 * k) * i + k));
  const rates = solveLinear(
    filter,
    applied(J, any).map((rate) => [rate]),
  ).flat();
  return largest(rates) < Infinity ? rates : applied(J, any);
}

/** The mean logarithmic growth of the `rates` in one step. */
function meanGrowth(
  J: Matrix,
  damping: readonly number[],
  [real, imaginary]: Complex,
  start: number[],
  h: number,
): number {
  const { turns, fewest, most } = ITERATION;
  const turn = imaginary ? (2 * Math.PI) / Math.abs(imaginary * h) : 0;
  const steps = Math.ceil(Math.max(fewest, Math.min(most, turns * turn)));
  const n = start.length;
  const [rates, moves] = [start.slice(), start.slice()];
  let growth = 0;
  for (let k = -Math.ceil(steps / 4); k < steps; k++) {
    // This norm stays level round the model's own spiral, where any other would swing.
    let square = 0;
    for (let i = 0; i < n; i++) {
      const [rate, bend] = [rates[i]!, dot(J[i]!, rates)];
      square += imaginary ? rate ** 2 + ((bend - real * rate) / imaginary) ** 2 : rate ** 2;
      const z = h * (2 * damping[i]! + bend / rate);
      moves[i] = rate && rate / (inverseDenominator(h, z) + damping[i]!);
    }
    if (square === 0) return -1;
    // A smooth window cancels the swings that are left.
    if (k > 0) growth += Math.sin((Math.PI * k) / steps) ** 2 * Math.log(square);
    const size = Math.sqrt(square);
    for (let i = 0; i < n; i++) rates[i] = (rates[i]! + dot(J[i]!, moves)) / size;
  }
  return growth / steps;
}
