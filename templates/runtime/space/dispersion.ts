/** The dispersion relation of a uniform equilibrium. */
import { eigenvalues } from '../numerics/eigenvalues.js';
import type { Matrix } from '../numerics/matrix.js';
import type { GridAxis } from './grid.js';

/** The movement of the species where it is the same everywhere. */
export interface UniformMovement {
  readonly diffusion: readonly number[];
  /** For each species, along each axis. */
  readonly velocity?: readonly (readonly number[])[];
  /** For each species, towards each other. */
  readonly taxis?: readonly (readonly number[])[];
}

/** Diffusion and taxis near the uniform state `point`, as the matrix of a diffusion that links the species. */
export function spreadMatrix(
  { diffusion, taxis }: UniformMovement,
  point: readonly number[],
): Matrix {
  return diffusion.map((own, i) =>
    diffusion.map((_, j) => (i === j ? own : 0) - point[i]! * (taxis?.[i]![j] ?? 0)),
  );
}

/** The matrix `J - k² D - i k·v` of a wave with the vector `wave`. With a current it is real and twice the size. */
export function waveMatrix(
  jacobian: Matrix,
  spread: Matrix,
  wave: readonly number[],
  velocity?: UniformMovement['velocity'],
): Matrix {
  const k2 = wave.reduce((total, k) => total + k * k, 0);
  const real = jacobian.map((row, i) => row.map((slope, j) => slope - k2 * spread[i]![j]!));
  if (!velocity) return real;
  const turn = (i: number, sign: number): number[] =>
    real.map((_, j) =>
      i === j ? sign * wave.reduce((total, k, axis) => total + k * velocity[i]![axis]!, 0) : 0,
    );
  return [
    ...real.map((row, i) => [...row, ...turn(i, 1)]),
    ...real.map((row, i) => [...turn(i, -1), ...row]),
  ];
}

export function growthRate(matrix: Matrix): number {
  return Math.max(...eigenvalues(matrix).map(([real]) => real));
}

/** The unit vector along which the velocities of two species differ most, which is where a current does most to a wave. */
export function waveDirection({ velocity = [] }: UniformMovement): number[] {
  const gaps = velocity.flatMap((a, i) =>
    velocity.slice(i + 1).map((b) => a.map((each, axis) => each - b[axis]!)),
  );
  const widest = gaps.reduce((a, b) => (Math.hypot(...b) > Math.hypot(...a) ? b : a), [0]);
  const length = Math.hypot(...widest);
  return length > 0 ? widest.map((each) => each / length) : [1];
}

/** The wave number of a mode along an axis. Its `index` counts whole waves on a periodic one, and else half waves. */
export function waveNumber(
  { from, to, sides }: Pick<GridAxis, 'from' | 'to' | 'sides'>,
  index: number,
): number {
  return ((sides[0] === 'periodic' ? 2 : 1) * Math.PI * index) / (to - from);
}

/** The least index that fits: each side with a fixed value adds a quarter of a wave. */
export function lowestMode({ sides }: Pick<GridAxis, 'sides'>): number {
  return sides.filter((side) => side === 'dirichlet').length / 2;
}
