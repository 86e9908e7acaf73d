/**
 * A split step in one pass over the fields. A tile of rows is diffused and reacts, and is diffused again as soon as
 * the tile below it is there, all while it is in the cache. The result is that of three whole passes, to the last bit.
 */
import { tabulate } from '../numerics/matrix.js';
import type { Advance } from '../stepping/fixed-steps.js';
import type { Diffuser } from './diffusion.js';
import type { Mesh } from './grid.js';
import type { Stencil } from './stencil.js';

/** A tile has about this many cells, and rows enough for the stencil to reach no further than the next. */
const TILE = { cells: 4000, fewestRows: 4 };

/** The first tile and the last are kept for the edges, and the others take turns in two more. */
const TILE_SLOTS = 4;

const tileRows = ({ points: [nx] }: Mesh): number =>
  Math.max(TILE.fewestRows, Math.floor(TILE.cells / nx));

interface Tile {
  readonly first: number;
  readonly end: number;
  readonly place: number;
  readonly fields: Float64Array;
}

export class Tiles {
  /** The coordinates of the cells of the tile at hand. */
  readonly positions: Float64Array[];
  private readonly mesh: Mesh;
  private readonly diffuser: Diffuser;
  private readonly tiles: Tile[];
  /** For each species, the place of each of its rows between the two halves of the diffusion. */
  private readonly rows: Int32Array[];

  /** The numbers and the arrays that it takes of a stencil. There are none for a mesh too small to gain. */
  static room(mesh: Mesh, species: number): [number, number] {
    const [nx, ny] = mesh.points;
    return ny < 2 * TILE_SLOTS * tileRows(mesh)
      ? [0, 0]
      : [TILE_SLOTS * 2 * tileRows(mesh) * nx * species, TILE_SLOTS];
  }

  /** `coordinates` is the number that the reaction reads. */
  constructor(
    mesh: Mesh,
    stencil: Stencil,
    diffuser: Diffuser,
    species: number,
    coordinates: number,
  ) {
    const [nx, ny] = mesh.points;
    const height = tileRows(mesh);
    const count = Math.floor(ny / height);
    const slots = tabulate(TILE_SLOTS, () => stencil.reserve(2 * height * nx * species));
    this.mesh = mesh;
    this.diffuser = diffuser;
    this.positions = tabulate(coordinates, () => new Float64Array(2 * height * nx));
    this.rows = tabulate(species, () => new Int32Array(ny));
    this.tiles = tabulate(count, (k) => {
      const [first, end] = [k * height, k === count - 1 ? ny : (k + 1) * height];
      const place = slots[k === 0 ? 0 : k === count - 1 ? 1 : 2 + (k % 2)]!;
      this.rows.forEach((rows, i) => {
        for (let j = first; j < end; j++) rows[j] = place + (i * (end - first) + j - first) * nx;
      });
      return {
        first,
        end,
        place,
        fields: stencil.memory.subarray(place, place + species * (end - first) * nx),
      };
    });
  }

  /** One step in place of the fields at `state`. `heun` has the weights of each species for half of it. */
  step(state: number, heun: readonly (readonly number[])[], react: Advance, t: number): void {
    const { tiles, rows, diffuser } = this;
    const { cells, points } = this.mesh;
    const [nx, ny] = points;
    const sources = rows.map(
      (_, i) =>
        (j: number): number =>
          state + i * cells + j * nx,
    );
    const middles = rows.map(
      (own) =>
        (j: number): number =>
          own[j]!,
    );
    const begin = ({ first, end, fields }: Tile): void => {
      for (let i = 0; i < heun.length; i++)
        diffuser.heunRows(heun[i]!, first, end, sources[i]!, rows[i]![first]!);
      if (this.positions.length > 0) this.locate(first, end);
      react(fields, 1, t);
    };
    begin(tiles[tiles.length - 1]!);
    for (let k = 0, done = 0; k < tiles.length; k++) {
      const isLast = k === tiles.length - 1;
      if (!isLast) begin(tiles[k]!);
      const end = isLast ? ny : tiles[k]!.end - 2;
      for (let i = 0; i < heun.length; i++)
        diffuser.heunRows(heun[i]!, done, end, middles[i]!, sources[i]!(done));
      done = end;
    }
  }

  private locate(first: number, end: number): void {
    const { nodes, points } = this.mesh;
    for (let j = first, at = 0; j < end; j++, at += points[0]) {
      this.positions[0]!.set(nodes[0]!, at);
      this.positions[1]!.fill(nodes[1]![j]!, at, at + points[0]);
    }
  }
}
