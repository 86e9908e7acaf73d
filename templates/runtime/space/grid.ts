/** The grid of a spatial model. A field lists its cells with the first coordinate fastest. */
import { demand } from '../stepping/arguments.js';
import { sampler } from '../numerics/random.js';

export interface Domain {
  readonly axes: readonly {
    readonly name: string;
    readonly from: number;
    readonly to: number;
    readonly points: number;
  }[];
  readonly periodic: boolean;
  readonly seed: number;
}

export interface Mesh {
  readonly periodic: boolean;
  /** A mesh of one coordinate has one point, of unit length, along the second. */
  readonly points: readonly [number, number];
  readonly lengths: readonly [number, number];
  readonly cells: number;
  /** Cell centres, or left edges if the mesh is periodic. */
  readonly nodes: readonly Float64Array[];
}

export function meshOf(
  { axes, periodic }: Domain,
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
  const nodes = axes.map(({ from, to }, k) =>
    Float64Array.from(
      { length: points[k]! },
      (_, i) => from + ((to - from) * (i + (periodic ? 0 : 0.5))) / points[k]!,
    ),
  );
  return { periodic, points: [nx, ny], lengths: [width, height], cells: nx * ny, nodes };
}

/** One coordinate of every cell. */
export function positionsOf({ points: [nx], cells, nodes }: Mesh, axis: number): Float64Array {
  return Float64Array.from(
    { length: cells },
    (_, cell) => nodes[axis]![axis === 0 ? cell % nx : Math.floor(cell / nx)]!,
  );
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
        const place = domain.axes
          .map((axis, k) => `${axis.name} = ${k === 0 ? first : second}`)
          .join(', ');
        throw new RangeError(
          `The initial field of "${name}" must be finite${signed[i] ? '' : ' and not negative'}, but at ${place} it is ${value}`,
        );
      }
      state[i * cells + cell] = value;
    }
  });
  return state;
}
