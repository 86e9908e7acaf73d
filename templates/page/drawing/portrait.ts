/** The marks of a phase portrait, for `simulate --plot` and for the page. */
import * as Plot from '@observablehq/plot';
import type { Routine } from '../../runtime/stability/field.js';
import { GAP, type Point } from './curves.js';
import { contains, type Extent, valueAt } from './extent.js';
import { type Plane, sparseLine } from './lines.js';
import { zeroLines } from './nullclines.js';
import { GREY, INK, type Key, PALETTE } from './palette.js';

export type Stability = 'stable' | 'unstable' | 'non-hyperbolic';

/** A plane of the state space: two species vary, and the others stay as in `through`. */
export interface Slice {
  readonly rates: Routine;
  readonly species: readonly [number, number];
  readonly names: readonly [string, string];
  readonly through: readonly number[];
}

export interface Layer {
  readonly marks: Plot.Markish[];
  readonly keys: Key[];
}

const ARROW_SPACING = 34;

/** An orbit as a line, and apart from it the `jumps` that events make, each to the point of that index. */
export function orbitLines(
  plane: Plane,
  across: readonly number[],
  up: readonly number[],
  jumps: ReadonlySet<number> = new Set(),
): { line: Point[]; jumps: Point[] } {
  const pointAt = (k: number): Point => [across[k]!, up[k]!];
  const line = across.flatMap((_, k) => (jumps.has(k) ? [GAP, pointAt(k)] : [pointAt(k)]));
  const leaps = [...jumps].flatMap((k) => [pointAt(k - 1), pointAt(k), GAP]);
  return { line: sparseLine(plane, line), jumps: sparseLine(plane, leaps) };
}

/** The direction field and both nullclines. */
export function flowLayer({ x, y, width, height }: Plane, slice: Slice): Layer {
  const [i, j] = slice.species;
  const state = Float64Array.from(slice.through);
  const rates = new Float64Array(state.length);
  const ratesAt = (u: number, v: number): Float64Array => {
    state[i] = valueAt(x, u);
    state[j] = valueAt(y, v);
    slice.rates(state, rates);
    return rates;
  };
  /** How far the value moves in a pixel, at a `share` of the way along. */
  const pixel = (extent: Extent, share: number, size: number): number =>
    valueAt(extent, share + 0.5 / size) - valueAt(extent, share - 0.5 / size);

  const [columns, rows] = [Math.round(width / ARROW_SPACING), Math.round(height / ARROW_SPACING)];
  const arrows = Array.from({ length: columns * rows }, (_, k) => {
    const [u, v] = [((k % columns) + 0.5) / columns, (Math.floor(k / columns) + 0.5) / rows];
    const right = ratesAt(u, v)[i]! / pixel(x, u, width);
    const up = rates[j]! / pixel(y, v, height);
    const angle = right === 0 && up === 0 ? NaN : (Math.atan2(right, up) * 180) / Math.PI;
    return { x: state[i]!, y: state[j]!, angle };
  }).filter(({ angle }) => !Number.isNaN(angle));

  const nullclines = slice.species.map((species, k) =>
    Plot.line(
      zeroLines((u, v) => ratesAt(u, v)[species]!).map(([u, v]) => [valueAt(x, u), valueAt(y, v)]),
      { stroke: PALETTE[k], strokeWidth: 2, ariaDescription: `nullcline of ${slice.names[k]}` },
    ),
  );
  const pen = { stroke: '#b4b9c2', strokeWidth: 1 };
  return {
    marks: [
      Plot.vector(arrows, { x: 'x', y: 'y', rotate: 'angle', length: 14, ...pen }),
      ...nullclines,
    ],
    keys: slice.names.map((name, k) => ({ label: `${name}′ = 0`, stroke: PALETTE[k]! })),
  };
}

export const EQUILIBRIUM_KEYS: Readonly<Record<Stability, Key>> = {
  stable: { label: 'stable', stroke: INK, shape: 'dot' },
  unstable: { label: 'unstable', stroke: INK, shape: 'ring' },
  'non-hyperbolic': { label: 'non-hyperbolic', stroke: GREY, shape: 'dot' },
};

export function equilibriumLayer(
  { x, y }: Pick<Plane, 'x' | 'y'>,
  equilibria: readonly { readonly at: Point; readonly stability: Stability }[],
): Layer {
  const shown = equilibria.filter(({ at }) => contains(x, at[0]) && contains(y, at[1]));
  // In a projection several can fall on one spot, and then the stable one should show.
  const groups = (['unstable', 'non-hyperbolic', 'stable'] as const)
    .map((kind) => ({
      key: EQUILIBRIUM_KEYS[kind],
      points: shown.filter(({ stability }) => stability === kind).map(({ at }) => at),
    }))
    .filter(({ points }) => points.length > 0);
  return {
    marks: groups.map(({ key, points }) =>
      Plot.dot(points, {
        r: 5.5,
        clip: false,
        fill: key.shape === 'ring' ? 'white' : key.stroke,
        stroke: key.shape === 'ring' ? key.stroke : 'white',
        ariaDescription: `${key.label} equilibria`,
      }),
    ),
    keys: groups.map(({ key }) => key).reverse(),
  };
}

/** Those `values` of equilibria that are near enough to the `orbit`'s to belong in its picture. */
export function nearby(orbit: readonly number[], values: readonly number[]): number[] {
  const reach = 4 * orbit.reduce((most, value) => Math.max(most, Math.abs(value) || 0), 0);
  return values.filter((value) => Math.abs(value) <= reach || reach === 0);
}
