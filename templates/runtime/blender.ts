/** The inner loop of diffusion: one row of cells as a weighted sum of shifted pairs of rows. */
import type { Mesh } from './grid.js';
import { startMachine } from './webassembly.js';

export interface Blender {
  /** One for each term. */
  readonly weights: Float64Array;
  /** For each term, where its two rows begin in `source`. */
  readonly offsets: Int32Array;
  readonly source: Float64Array;
  /** What `blend` writes. */
  readonly row: Float64Array;
  blend(terms: number): void;
}

/** Cells are taken up to eight at a time, so each array is followed by that much slack. */
const SLACK = 8;

/** Where each array begins, in bytes. `source` holds a field with a border of two, or a row three times over. */
function blenderLayout({ points: [nx, ny] }: Mesh): [number, number, number, number] {
  const bytes = (numbers: number): number => 64 * Math.ceil((numbers + SLACK) / 8);
  const terms = bytes(Math.max(nx, ny));
  const source = 2 * terms + bytes(nx);
  return [terms, 2 * terms, source, source + bytes(Math.max((nx + 4) * ny, 3 * nx))];
}

function blenderArrays(mesh: Mesh, buffer: ArrayBuffer): Omit<Blender, 'blend'> {
  const [offsets, row, source] = blenderLayout(mesh);
  return {
    weights: new Float64Array(buffer, 0, offsets / 8),
    offsets: new Int32Array(buffer, offsets, offsets / 4),
    row: new Float64Array(buffer, row, mesh.points[0]),
    source: new Float64Array(buffer, source),
  };
}

export function plainBlender(mesh: Mesh): Blender {
  const [, rowAt, , bytes] = blenderLayout(mesh);
  const buffer = new ArrayBuffer(bytes);
  const arrays = blenderArrays(mesh, buffer);
  const [count] = mesh.points;
  const out = new Float64Array(buffer, rowAt, count + SLACK);
  return { ...arrays, blend: (terms) => blendRow(arrays, terms, out, count) };
}

/** The same sums in the same order, by WebAssembly where it can run. */
export function vectorBlender(mesh: Mesh, code: readonly string[]): Blender {
  const [offsets, row, source, bytes] = blenderLayout(mesh);
  const machine = startMachine<{ blend(...sizesAndPlaces: number[]): void }>(code, bytes);
  if (!machine) return plainBlender(mesh);
  const { blend } = machine.exports;
  const [count] = mesh.points;
  return {
    ...blenderArrays(mesh, machine.buffer),
    blend: (terms) => blend(terms, count, 0, offsets, source, row),
  };
}

/** Four sums stay in registers. `| 0` spares each index a check for overflow. */
function blendRow(
  { weights, offsets, source }: Omit<Blender, 'blend'>,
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
