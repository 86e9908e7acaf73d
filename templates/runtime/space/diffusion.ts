/**
 * Diffusion by the three-point stencil along each axis, over any length of time. Every new value
 * is a mean of old ones with non-negative weights that add up to exactly one, so the field stays
 * non-negative and keeps its mass.
 */
import type { Stencil } from './stencil.js';
import type { Mesh } from './grid.js';

/** The most that `Σ D h / dx²` may be in one of Heun's steps. At a half, a chequerboard would not fade. */
const HEUN_REACH = 0.4;
/** Past this many of them, the exact exponential is cheaper. */
const MOST_HEUN_STEPS = 8;

/** Sums of such multiples of 2^-52 are exact. */
const onLattice = (weight: number): number => Math.round(weight * 2 ** 52) / 2 ** 52;

/** Gives a function that diffuses a field in place. */
export function diffuser(
  mesh: Mesh,
  stencil: Stencil,
  coefficient: number,
  h: number,
): (field: Float64Array) => void {
  const [across, down] = mesh.points.map((count, axis) =>
    count > 1 ? coefficient * h * (count / mesh.lengths[axis]!) ** 2 : 0,
  ) as [number, number];
  const steps = Math.ceil((across + down) / HEUN_REACH);
  if (steps <= MOST_HEUN_STEPS) {
    const weights = heunWeights(across / steps, down / steps);
    return (field) => {
      for (let k = 0; k < steps; k++) heunStep(mesh, stencil, weights, field);
    };
  }
  const exactly = [across, down].map((mu, axis) =>
    heatWeights(mu, mesh.points[axis]! * (mesh.periodic ? 1 : 2)),
  );
  return (field) => exactly.forEach((weights, axis) => spread(mesh, stencil, weights, axis, field));
}

/**
 * Heun's step `(1 + E²) / 2`, where `E` is Euler's, as one stencil of thirteen points. The smallest
 * terms go in first, here and in the exponential, so that none is rounded away and mass has no bias.
 */
function heunWeights(mx: number, my: number): number[] {
  const own = 1 - 2 * mx - 2 * my;
  const weights = [(mx * mx) / 2, (my * my) / 2, mx * my, own * mx, own * my].map(onLattice);
  return [...weights, weights.reduce((rest, weight, k) => rest - (k === 2 ? 4 : 2) * weight, 1)];
}

/** The cell that stands in for one beyond the edge: its mirror image, or its periodic one. */
function folded(index: number, count: number, periodic: boolean): number {
  if (index >= 0 && index < count) return index;
  const period = periodic ? count : 2 * count;
  const inside = ((index % period) + period) % period;
  return inside < count ? inside : period - 1 - inside;
}

/** Copies row `j` to `at` in `source`, with `border` stand-ins before and after it. */
function copyRow(
  { points: [nx], periodic }: Mesh,
  field: Float64Array,
  j: number,
  source: Float64Array,
  at: number,
  border: number,
): void {
  source.set(field.subarray(j * nx, (j + 1) * nx), at);
  for (let k = 1; k <= border; k++) {
    source[at - k] = source[at + folded(-k, nx, periodic)]!;
    source[at + nx - 1 + k] = source[at + folded(nx - 1 + k, nx, periodic)]!;
  }
}

/** Five rows take turns in `source`, which then stays in the cache. The two past the end are set aside first. */
function heunStep(mesh: Mesh, stencil: Stencil, weights: number[], field: Float64Array): void {
  const [nx, ny] = mesh.points;
  const at = (j: number): number => (j < ny ? (j + 2) % 5 : 5 + j - ny) * (nx + 4) + 2;
  const fetch = (j: number): void =>
    copyRow(mesh, field, folded(j, ny, mesh.periodic), stencil.source, at(j), 2);
  stencil.weights.set(weights);
  for (const j of [-2, -1, 0, 1, ny, ny + 1]) fetch(j);
  for (let j = 0; j < ny; j++) {
    if (j + 2 < ny) fetch(j + 2);
    stencil.heunRow(at(j - 2), at(j - 1), at(j), at(j + 1), at(j + 2));
    field.set(stencil.row, j * nx);
  }
}

/** Replaces each cell by the sum of those round it along one axis, weighted by their distance. */
function spread(
  mesh: Mesh,
  stencil: Stencil,
  weights: Float64Array,
  axis: number,
  field: Float64Array,
): void {
  const reach = weights.length - 1;
  if (reach === 0) return;
  const [nx, ny] = mesh.points;
  const { offsets, source } = stencil;
  const at = (j: number, shift: number): number =>
    axis === 0 ? reach + shift : folded(j + shift, ny, mesh.periodic) * nx;
  // The middle is a pair of one cell with itself.
  weights.forEach((weight, k) => (stencil.weights[reach - k] = k === 0 ? weight / 2 : weight));
  if (axis === 1) source.set(field);
  for (let j = 0; j < ny; j++) {
    if (axis === 0) copyRow(mesh, field, j, source, reach, reach);
    for (let k = 0; k <= reach; k++) {
      offsets[2 * k] = at(j, k - reach);
      offsets[2 * k + 1] = at(j, reach - k);
    }
    stencil.sumRows(reach + 1);
    field.set(stencil.row, j * nx);
  }
}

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
