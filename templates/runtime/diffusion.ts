/**
 * Diffusion by the three-point stencil along each axis, over any length of time. Every new value
 * is a mean of old ones with non-negative weights that add up to exactly one, so the field stays
 * non-negative and keeps its mass.
 */
import type { Blender } from './blender.js';
import type { Mesh } from './grid.js';

/** A weight for the two cells at plus and minus a shift along each axis. */
type Term = readonly [weight: number, across: number, down: number];

/** The most that `Σ D h / dx²` may be in one of Heun's steps. At a half, a chequerboard would not fade. */
const HEUN_REACH = 0.4;
/** Past this many of them, the exact exponential is cheaper. */
const MOST_HEUN_STEPS = 8;

/** Sums of such multiples of 2^-52 are exact. */
const onLattice = (weight: number): number => Math.round(weight * 2 ** 52) / 2 ** 52;

/** Gives a function that diffuses a field in place. */
export function diffuser(
  mesh: Mesh,
  blender: Blender,
  coefficient: number,
  h: number,
): (field: Float64Array) => void {
  const [across, down] = mesh.points.map((count, axis) =>
    count > 1 ? coefficient * h * (count / mesh.lengths[axis]!) ** 2 : 0,
  ) as [number, number];
  const steps = Math.ceil((across + down) / HEUN_REACH);
  const exactly = (mu: number, axis: number): Term[] =>
    Array.from(heatWeights(mu, mesh.points[axis]! * (mesh.periodic ? 1 : 2)), (weight, k): Term => [
      k === 0 ? weight / 2 : weight,
      axis === 0 ? k : 0,
      axis === 0 ? 0 : k,
    ]).reverse();
  const passes =
    steps <= MOST_HEUN_STEPS
      ? Array<Term[]>(steps).fill(heunTerms(across / steps, down / steps))
      : [across, down].flatMap((mu, axis) => (mu > 0 ? [exactly(mu, axis)] : []));
  return (field) => {
    for (const terms of passes) smooth(mesh, blender, terms, field);
  };
}

/**
 * Heun's step `(1 + E²) / 2`, where `E` is Euler's, as one stencil of thirteen points. The smallest
 * terms go in first, here and in the exponential, so that none is rounded away and mass has no bias.
 */
function heunTerms(mx: number, my: number): Term[] {
  const own = 1 - 2 * mx - 2 * my;
  const terms: Term[] = [
    [onLattice((mx * mx) / 2), 2, 0],
    [onLattice((my * my) / 2), 0, 2],
    [onLattice(mx * my), 1, 1],
    [onLattice(mx * my), 1, -1],
    [onLattice(own * mx), 1, 0],
    [onLattice(own * my), 0, 1],
  ];
  terms.push([terms.reduce((rest, [weight]) => rest - weight, 0.5), 0, 0]);
  return terms.filter(([weight]) => weight > 0);
}

/** The cell that stands in for one beyond the edge: its mirror image, or its periodic one. */
function folded(index: number, count: number, periodic: boolean): number {
  if (index >= 0 && index < count) return index;
  const period = periodic ? count : 2 * count;
  const inside = ((index % period) + period) % period;
  return inside < count ? inside : period - 1 - inside;
}

/** Replaces each cell by the sum of the `terms` round it. */
function smooth(
  { points: [nx, ny], periodic }: Mesh,
  blender: Blender,
  terms: readonly Term[],
  field: Float64Array,
): void {
  const { weights, offsets, source, row } = blender;
  const border = terms.reduce((most, term) => Math.max(most, term[1]), 0);
  // Rows that do not mix pass through one place in turn.
  const stride = terms.some((term) => term[2] !== 0) ? nx + 2 * border : 0;
  const copyRow = (j: number): void => {
    const at = j * stride + border;
    source.set(field.subarray(j * nx, (j + 1) * nx), at);
    for (let k = 1; k <= border; k++) {
      source[at - k] = source[at + folded(-k, nx, periodic)]!;
      source[at + nx - 1 + k] = source[at + folded(nx - 1 + k, nx, periodic)]!;
    }
  };
  terms.forEach((term, k) => (weights[k] = term[0]));
  for (let j = 0; j < ny && stride > 0; j++) copyRow(j);
  for (let j = 0; j < ny; j++) {
    if (stride === 0) copyRow(j);
    for (let k = 0; k < terms.length; k++) {
      const term = terms[k]!;
      offsets[2 * k] = folded(j - term[2], ny, periodic) * stride + border - term[1];
      offsets[2 * k + 1] = folded(j + term[2], ny, periodic) * stride + border + term[1];
    }
    blender.blend(terms.length);
    field.set(row, j * nx);
  }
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
