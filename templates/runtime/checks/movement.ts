/** Currents, taxis, fixed edges and varying diffusion, against central differences of the spec's formulas. */
import { tabulate } from '../numerics/matrix.js';
import { type Check, figure } from './subject.js';

export interface MovementExpectations {
  readonly points: readonly number[];
  readonly sizes: readonly number[];
  readonly t: number;
  /** The fastest change of those fields, for each head. */
  readonly pace: number;
  /** Each moment of the rates as a share of its size, and that size. */
  readonly moments: readonly (readonly number[])[];
  /** Whether the module's fluxes have a limiter, so that on a coarse grid no smooth formula gives them. */
  readonly isLimited: boolean;
}

/** The step as a share of the time of the fastest change, and how far a moment may be off as a share of its size. */
const MOVEMENT_TEST = { step: 1e-7, allowed: 0.01 };

/** For each cell, its place from 0 to 1 along each axis. */
function sharesOf([nx, ny]: readonly number[]): number[][] {
  return tabulate(nx! * (ny ?? 1), (cell) => [
    ((cell % nx!) + 0.5) / nx!,
    (Math.floor(cell / nx!) + 0.5) / (ny ?? 1),
  ]);
}

/** They are periodic, and differ from species to species. */
export function smoothFields(points: readonly number[], sizes: readonly number[]): number[] {
  return sizes.flatMap((size, i) =>
    sharesOf(points).map(
      ([x, y]) =>
        size *
        (1 +
          0.3 * Math.sin(2 * Math.PI * x! + 1 + 2 * i) +
          0.2 * Math.sin(2 * Math.PI * y! + 2 + i)),
    ),
  );
}

/** For each species: the total of its rates, which is what crosses the edges, and three totals with weights that vanish there. */
export function momentsOf(
  points: readonly number[],
  rates: ArrayLike<number>,
): { value: number; size: number }[] {
  const shares = sharesOf(points);
  const weights = shares.map(([x, y]) => {
    const bump = (Math.sin(Math.PI * x!) * Math.sin(Math.PI * y!)) ** 4;
    return [1, bump, bump * Math.cos(Math.PI * x!), bump * Math.cos(Math.PI * y! + 1)];
  });
  return tabulate((4 * rates.length) / shares.length, (k) => {
    const terms = weights.map((own, cell) => own[k % 4]! * rates[(k >> 2) * shares.length + cell]!);
    return {
      value: terms.reduce((a, b) => a + b),
      size: terms.reduce((a, b) => a + Math.abs(b), 0),
    };
  });
}

export function checkMovement(
  subject: {
    readonly species: readonly string[];
    createStepper(options: { h: number; points: readonly number[] }): {
      diffuse(y: Float64Array, t: number): void;
    };
  },
  { fields }: { fields: { movement?: MovementExpectations; spectral: boolean } },
): Check {
  const name = 'movement';
  if (fields.spectral)
    return { name, status: 'skipped', detail: 'The check "time-order" covers the sines.' };
  const { points, sizes, t, pace, moments } = fields.movement!;
  const start = smoothFields(points, sizes);
  const [y, h] = [Float64Array.from(start), MOVEMENT_TEST.step / pace];
  subject.createStepper({ h, points }).diffuse(y, t);
  const found = momentsOf(
    points,
    y.map((value, at) => (value - start[at]!) / h),
  );
  let observed = 0;
  for (const [k, [share, size]] of moments.entries()) {
    const rounding = (1e-14 * sizes[k >> 2]! * y.length) / h;
    const error = Math.abs(found[k]!.value - share! * size!) / (size! + rounding);
    if (!(error <= MOVEMENT_TEST.allowed))
      return {
        name,
        status: 'failed',
        detail: `${k % 4 === 0 ? 'The total' : 'A weighted total'} of ${subject.species[k >> 2]} moves at ${figure(found[k]!.value)}, but the spec gives ${figure(share! * size!)}.`,
      };
    observed = Math.max(observed, error);
  }
  return {
    name,
    status: 'passed',
    observed,
    detail: `Smooth fields move as the spec says, to a relative ${observed.toPrecision(2)}.`,
  };
}
