/** The inner loops of diffusion: one row of cells as a weighted sum of shifted rows. */
import type { Mesh } from './grid.js';
import { startMachine } from '../numerics/webassembly.js';

export interface Stencil {
  readonly simd: boolean;
  /** One for each term. */
  readonly weights: Float64Array;
  /** For each term, where its two rows begin in `source`. */
  readonly offsets: Int32Array;
  readonly source: Float64Array;
  /** What `sumRows` and `heunRow` write. */
  readonly row: Float64Array;
  sumRows(terms: number): void;
  /**
   * Thirteen points, from the five rows that begin at these places in `source`. The weights are for
   * two across, two down, the diagonals, one across, one down and the middle.
   */
  heunRow(farUp: number, up: number, middle: number, down: number, farDown: number): void;
}

type StencilArrays = Omit<Stencil, 'simd' | 'sumRows' | 'heunRow'>;
type StencilExports = Record<'sumRows' | 'heunRow', (...sizesAndPlaces: number[]) => void>;

/** Cells are taken up to eight at a time, so each array is followed by that much slack. */
const SLACK = 8;

/** Where each array begins, in bytes. `source` holds a field, or seven rows with borders. */
function stencilLayout({ points: [nx, ny] }: Mesh): [number, number, number, number] {
  const bytes = (numbers: number): number => 64 * Math.ceil((numbers + SLACK) / 8);
  const terms = bytes(Math.max(nx, ny));
  const source = 2 * terms + bytes(nx);
  return [terms, 2 * terms, source, source + bytes(Math.max(nx * ny, 7 * (nx + 4)))];
}

function stencilArrays(mesh: Mesh, buffer: ArrayBuffer): StencilArrays {
  const [offsets, row, source] = stencilLayout(mesh);
  return {
    weights: new Float64Array(buffer, 0, offsets / 8),
    offsets: new Int32Array(buffer, offsets, offsets / 4),
    row: new Float64Array(buffer, row, mesh.points[0]),
    source: new Float64Array(buffer, source),
  };
}

export function plainStencil(mesh: Mesh): Stencil {
  const [, rowAt, , bytes] = stencilLayout(mesh);
  const buffer = new ArrayBuffer(bytes);
  const arrays = stencilArrays(mesh, buffer);
  const [count] = mesh.points;
  const out = new Float64Array(buffer, rowAt, count + SLACK);
  return {
    ...arrays,
    simd: false,
    sumRows: (terms) => sumShiftedRows(arrays, terms, out, count),
    heunRow: (a, b, c, d, e) => stepRowByHeun(arrays, a, b, c, d, e),
  };
}

/** The same sums in the same order, by WebAssembly where it can run. */
export function vectorStencil(mesh: Mesh, code: readonly string[]): Stencil {
  const [offsets, row, source, bytes] = stencilLayout(mesh);
  const machine = startMachine<StencilExports>(code, bytes);
  if (!machine) return plainStencil(mesh);
  const { sumRows, heunRow } = machine.exports;
  const [count] = mesh.points;
  return {
    ...stencilArrays(mesh, machine.buffer),
    simd: true,
    sumRows: (terms) => sumRows(terms, count, 0, offsets, source, row),
    heunRow: (a, b, c, d, e) => heunRow(count, 0, source, row, a, b, c, d, e),
  };
}

/** Four sums stay in registers. `| 0` spares each index a check for overflow. */
function sumShiftedRows(
  { weights, offsets, source }: StencilArrays,
  terms: number,
  out: Float64Array,
  count: number,
): void {
  for (let i = 0; i < count; i += 4) {
    let a = 0;
    let b = 0;
    let c = 0;
    let d = 0;
    for (let k = 0; k < terms; k++) {
      const weight = weights[k]!;
      const first = (offsets[k << 1]! + i) | 0;
      const second = (offsets[(k << 1) | 1]! + i) | 0;
      a += weight * (source[first]! + source[second]!);
      b += weight * (source[(first + 1) | 0]! + source[(second + 1) | 0]!);
      c += weight * (source[(first + 2) | 0]! + source[(second + 2) | 0]!);
      d += weight * (source[(first + 3) | 0]! + source[(second + 3) | 0]!);
    }
    out[i] = a;
    out[i + 1] = b;
    out[i + 2] = c;
    out[i + 3] = d;
  }
}

/** A window slides along the row, so each cell needs five loads and not thirteen. */
function stepRowByHeun(
  { weights, source, row }: StencilArrays,
  farUp: number,
  up: number,
  middle: number,
  down: number,
  farDown: number,
): void {
  const twoAcross = weights[0]!;
  const twoDown = weights[1]!;
  const diagonal = weights[2]!;
  const oneAcross = weights[3]!;
  const oneDown = weights[4]!;
  const own = weights[5]!;
  let farLeft = source[middle - 2]!;
  let left = source[middle - 1]!;
  let here = source[middle]!;
  let right = source[middle + 1]!;
  let leftPair = source[up - 1]! + source[down - 1]!;
  let pair = source[up]! + source[down]!;
  for (let i = 0; i < row.length; i++) {
    const farRight = source[(middle + i + 2) | 0]!;
    const rightPair = source[(up + i + 1) | 0]! + source[(down + i + 1) | 0]!;
    row[i] =
      twoAcross * (farLeft + farRight) +
      twoDown * (source[(farUp + i) | 0]! + source[(farDown + i) | 0]!) +
      diagonal * (leftPair + rightPair) +
      oneAcross * (left + right) +
      oneDown * pair +
      own * here;
    farLeft = left;
    left = here;
    here = right;
    right = farRight;
    leftPair = pair;
    pair = rightPair;
  }
}
