/** The grid of a spatial model. A field lists its cells with the first coordinate fastest. */
import { demand } from '../stepping/arguments.js';
import { sampler } from '../numerics/random.js';

/** What holds on one side of the domain: no flux, a fixed value, or the opposite side's cells. */
export type Side = 'neumann' | 'dirichlet' | 'periodic';

export interface GridAxis {
  readonly name: string;
  readonly from: number;
  readonly to: number;
  readonly points: number;
  /** At the low end and the high end. */
  readonly sides: readonly [Side, Side];
}

export interface Domain {
  readonly axes: readonly GridAxis[];
  readonly seed: number;
}

export interface Mesh {
  readonly axes: Domain['axes'];
  /** A mesh of one coordinate has one point, of unit length, along the second. */
  readonly points: readonly [number, number];
  readonly lengths: readonly [number, number];
  readonly periodic: readonly [boolean, boolean];
  readonly cells: number;
  /** Cell centres, or left edges along a periodic axis. */
  readonly nodes: readonly Float64Array[];
}

export function meshOf(
  { axes }: Pick<Domain, 'axes'>,
  points: readonly number[] = axes.map((axis) => axis.points),
): Mesh {
  const isValid =
    points.length === axes.length &&
    points.every((count) => Number.isInteger(count) && count >= 2 && count <= 65536);
  const [nx = 1, ny = 1] = points;
  demand(
    isValid && nx * ny <= 2 ** 24,
    `points must be ${axes.length} whole numbers from 2 to 65536, for at most 2^24 cells`,
  );
  const [width = 1, height = 1] = axes.map(({ from, to }) => to - from);
  const periodic = [0, 1].map((k) => axes[k]?.sides[0] === 'periodic') as [boolean, boolean];
  const nodes = axes.map(({ from, to }, k) =>
    Float64Array.from(
      { length: points[k]! },
      (_, i) => from + ((to - from) * (i + (periodic[k] ? 0 : 0.5))) / points[k]!,
    ),
  );
  return { axes, periodic, points: [nx, ny], lengths: [width, height], cells: nx * ny, nodes };
}

/** One coordinate of every cell. */
export function positionsOf({ points: [nx], cells, nodes }: Mesh, axis: number): Float64Array {
  return Float64Array.from(
    { length: cells },
    (_, cell) => nodes[axis]![axis === 0 ? cell % nx : Math.floor(cell / nx)]!,
  );
}

/** As in `x = 1, y = 2`. */
export function placeText({ axes }: Pick<Mesh, 'axes'>, place: readonly number[]): string {
  return axes.map(({ name }, k) => `${name} = ${Number(place[k]!.toPrecision(6))}`).join(', ');
}

export function cellText(mesh: Mesh, cell: number): string {
  const [nx] = mesh.points;
  return placeText(mesh, [mesh.nodes[0]![cell % nx]!, mesh.nodes[1]?.[Math.floor(cell / nx)] ?? 0]);
}

/** The cell that stands in for one beyond the edge: its mirror image, or its periodic one. */
export function foldedCell(index: number, count: number, periodic: boolean): number {
  if (index >= 0 && index < count) return index;
  const period = periodic ? count : 2 * count;
  const inside = ((index % period) + period) % period;
  return inside < count ? inside : period - 1 - inside;
}

/** The value of a species at a place. `noise` is uniform on [-1, 1]. */
export type Profile = (first: number, second: number, noise: number) => number;

/** The fields end to end. Each that is `given`, as a number or cell by cell, replaces its profile. */
export function fillFields(
  domain: Domain,
  mesh: Mesh,
  names: readonly string[],
  signed: readonly boolean[],
  profiles: readonly Profile[],
  given: object = {},
): Float64Array {
  const { cells, nodes, points } = mesh;
  const own = new Map<string, number | ArrayLike<number> | undefined>(Object.entries(given));
  for (const name of own.keys())
    demand(
      names.includes(name),
      `"${name}" is not a species of this model. It has: ${names.join(', ')}`,
    );
  const state = new Float64Array(names.length * cells);
  names.forEach((name, i) => {
    const values = own.get(name);
    demand(
      values === undefined || typeof values === 'number' || values.length === cells,
      `The initial field of "${name}" must be a number or have ${cells} values`,
    );
    const random = sampler(domain.seed + 7919 * i);
    for (let cell = 0; cell < cells; cell++) {
      const [first, second] = [
        nodes[0]![cell % points[0]]!,
        nodes[1]?.[Math.floor(cell / points[0])] ?? 0,
      ];
      const value =
        values === undefined
          ? profiles[i]!(first, second, 2 * random() - 1)
          : typeof values === 'number'
            ? values
            : values[cell]!;
      if (!Number.isFinite(value) || (value < 0 && !signed[i])) {
        throw new RangeError(
          `The initial field of "${name}" must be finite${signed[i] ? '' : ' and not negative'}, but at ${cellText(mesh, cell)} it is ${value}`,
        );
      }
      state[i * cells + cell] = value;
    }
  });
  return state;
}
