/**
 * Diffusion by the three-point stencil along each axis, over any length of time. Every new value
 * is a mean of old ones with non-negative weights that add up to exactly one, so the field stays
 * non-negative and keeps its mass.
 */
import type { Mesh } from './grid.js';

/** Changes a field in place, with the use of a scratch field. */
export type Diffuser = (field: Float64Array, scratch: Float64Array) => void;

/** The most that `Σ D h / dx²` may be in one of Heun's steps. At a half, a chequerboard would not fade. */
const HEUN_REACH = 0.4;
/** Past this many of them, the exact exponential is cheaper. */
const MOST_HEUN_STEPS = 8;

/** Sums of such multiples of 2^-52 are exact. */
const onLattice = (weight: number): number => Math.round(weight * 2 ** 52) / 2 ** 52;

export function diffuser(mesh: Mesh, coefficient: number, h: number): Diffuser {
  const [across, down] = mesh.points.map((count, axis) =>
    count > 1 ? coefficient * h * (count / mesh.lengths[axis]!) ** 2 : 0,
  ) as [number, number];
  const steps = Math.ceil((across + down) / HEUN_REACH);
  if (steps <= MOST_HEUN_STEPS) {
    const [mx, my] = [onLattice(across / steps), onLattice(down / steps)];
    const euler = Float64Array.of(1 - 2 * mx - 2 * my, mx, my, 0);
    const mean = Float64Array.of(euler[0]! / 2, mx / 2, my / 2, 0.5);
    return (field, scratch) => {
      for (let k = 0; k < steps; k++) {
        stencil(mesh, field, scratch, euler);
        stencil(mesh, scratch, field, mean);
      }
    };
  }
  const [wide, tall] = [across, down].map((mu, axis) =>
    heatWeights(mu, mesh.points[axis]! * (mesh.periodic ? 1 : 2)),
  ) as [Float64Array, Float64Array];
  const padded = new Float64Array(mesh.points[0] + 2 * wide.length);
  return (field, scratch) => {
    smoothRows(mesh, field, scratch, wide, padded);
    smoothColumns(mesh, scratch, field, tall);
  };
}

/** The cell that stands in for one beyond the edge: its mirror image, or its periodic one. */
function folded(index: number, count: number, periodic: boolean): number {
  const period = periodic ? count : 2 * count;
  const inside = ((index % period) + period) % period;
  return inside < count ? inside : period - 1 - inside;
}

/**
 * One Euler step from `u`, times a share, added to `out` times another. `mix` holds the weights of
 * a cell, of its neighbours across and down, and of `out`.
 */
function stencil(
  { points: [nx, ny], periodic }: Mesh,
  u: Float64Array,
  out: Float64Array,
  mix: Float64Array,
): void {
  for (let j = 0; j < ny; j++) {
    const row = j * nx;
    stencilRow(
      u,
      out,
      row,
      row + nx - 1,
      folded(j - 1, ny, periodic) * nx - row,
      folded(j + 1, ny, periodic) * nx - row,
      periodic,
      mix,
    );
  }
}

function stencilRow(
  u: Float64Array,
  out: Float64Array,
  first: number,
  last: number,
  up: number,
  down: number,
  periodic: boolean,
  mix: Float64Array,
): void {
  const own = mix[0]!;
  const mx = mix[1]!;
  const my = mix[2]!;
  const kept = mix[3]!;
  let left = u[periodic ? last : first]!;
  let here = u[first]!;
  for (let at = first | 0; at < last; at++) {
    const right = u[(at + 1) | 0]!;
    const value = own * here + mx * (left + right) + my * (u[(at + up) | 0]! + u[(at + down) | 0]!);
    out[at] = kept === 0 ? value : value + kept * out[at]!;
    left = here;
    here = right;
  }
  const value =
    own * here + mx * (left + u[periodic ? first : last]!) + my * (u[last + up]! + u[last + down]!);
  out[last] = kept === 0 ? value : value + kept * out[last]!;
}

/**
 * The exact exponential of the stencil: the weight `exp(-2 μ) I_k(2 μ)` for the two cells at each
 * distance `k`, wrapped round the `period`.
 */
export function heatWeights(mu: number, period: number): Float64Array {
  if (mu === 0) return Float64Array.of(1);
  // By then the slowest mode has fallen below rounding error.
  const spread = Math.min(mu, 2 * period * period);
  const reach = Math.ceil(13 * Math.sqrt(spread) + 20);
  // Ratios of successive Bessel functions, by the backward recurrence, which is the stable one.
  const bessel = new Float64Array(reach + 2);
  for (let k = reach; k > 0; k--) bessel[k] = 1 / (k / spread + bessel[k + 1]!);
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

function smoothRows(
  { points: [nx, ny], periodic }: Mesh,
  u: Float64Array,
  out: Float64Array,
  weights: Float64Array,
  padded: Float64Array,
): void {
  const reach = weights.length;
  for (let row = 0; row < nx * ny; row += nx) {
    for (let i = 0; i < nx; i++) padded[reach + i] = u[row + i]!;
    for (let k = 1; k < reach; k++) {
      padded[reach - k] = u[row + folded(-k, nx, periodic)]!;
      padded[reach + nx - 1 + k] = u[row + folded(nx - 1 + k, nx, periodic)]!;
    }
    // The smallest terms go in first, so that none is rounded away and mass has no bias.
    out.fill(0, row, row + nx);
    for (let k = reach - 1; k >= 0; k--)
      addPair(out, row, padded, reach - k, reach + k, k === 0 ? weights[0]! / 2 : weights[k]!, nx);
  }
}

function smoothColumns(
  { points: [nx, ny], periodic }: Mesh,
  u: Float64Array,
  out: Float64Array,
  weights: Float64Array,
): void {
  for (let j = 0; j < ny; j++) {
    out.fill(0, j * nx, (j + 1) * nx);
    for (let k = weights.length - 1; k >= 0; k--) {
      addPair(
        out,
        j * nx,
        u,
        folded(j - k, ny, periodic) * nx,
        folded(j + k, ny, periodic) * nx,
        k === 0 ? weights[0]! / 2 : weights[k]!,
        nx,
      );
    }
  }
}

function addPair(
  out: Float64Array,
  to: number,
  u: Float64Array,
  first: number,
  second: number,
  weight: number,
  count: number,
): void {
  for (let i = 0; i < count; i++)
    out[(to + i) | 0]! += weight * (u[(first + i) | 0]! + u[(second + i) | 0]!);
}
