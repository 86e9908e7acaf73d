/**
 * Diffusion by the three-point stencil along each axis, over any length of time, where no side has a fixed
 * value. Every new value is a mean of old ones with non-negative weights that add up to exactly one, so the
 * field stays non-negative and keeps its mass.
 */
import { tabulate } from '../numerics/matrix.js';
import { foldedCell, type Mesh } from './grid.js';
import { heatWeights, onLattice } from './heat-kernel.js';
import type { Stencil } from './stencil.js';

/** The most that `Σ D h / dx²` may be in one of Heun's steps. At a half, a chequerboard would not fade. */
const HEUN_REACH = 0.4;
/** Past this many of them, the exact exponential is cheaper. */
const MOST_HEUN_STEPS = 8;

/** For one coefficient and one length of time: so many of Heun's `steps`, or else the `exact` weights along each axis. */
export interface Spreading {
  readonly steps: number;
  readonly heun: readonly number[];
  readonly exact?: readonly Float64Array[];
}

/** The coefficient over the square of the spacing, along each axis. */
export function stencilRates({ points, lengths }: Mesh, coefficient: number): [number, number] {
  const along = (k: 0 | 1): number =>
    points[k] > 1 ? coefficient * (points[k] / lengths[k]) ** 2 : 0;
  return [along(0), along(1)];
}

export function spreadingOf(mesh: Mesh, coefficient: number, h: number): Spreading {
  const [across, down] = stencilRates(mesh, coefficient * h);
  const steps = Math.ceil((across + down) / HEUN_REACH);
  if (steps <= MOST_HEUN_STEPS)
    return { steps, heun: heunWeights(across / steps || 0, down / steps || 0) };
  const exact = [across, down].map((mu, axis) =>
    heatWeights(mu, mesh.points[axis]! * (mesh.periodic[axis] ? 1 : 2)),
  );
  return { steps, heun: [], exact };
}

/**
 * Heun's step `(1 + E²) / 2`, where `E` is Euler's, as one stencil of thirteen points. The smallest
 * terms go in first, here and in the exponential, so that none is rounded away and mass has no bias.
 */
function heunWeights(mx: number, my: number): number[] {
  const own = 1 - 2 * mx - 2 * my;
  const weights = [(mx * mx) / 2, (my * my) / 2, mx * my, own * mx, own * my].map(onLattice);
  return [...weights, weights.reduce((rest, weight, k) => rest - (k === 2 ? 4 : 2) * weight, 1)];
}

/** Those of a row that its loop takes, from the third on. */
const innerCells = (nx: number): number => (nx - 2) & ~3;

/** The fields that it works on are places in the memory of its stencil. */
export class Diffuser {
  private readonly mesh: Mesh;
  private readonly stencil: Stencil;
  private readonly weights: number;
  private readonly offsets: number;
  private readonly row: number;
  private readonly line: number;
  /** For each cell that a row's loop leaves out: it, and the cells from two before it to two after. */
  private readonly ends: Int32Array;

  /** The numbers and the arrays that it takes of a stencil. */
  static room({ points: [nx, ny] }: Mesh): [number, number] {
    return [2 * (Math.max(nx, ny) + 6) + 4 * nx, 4];
  }

  constructor(mesh: Mesh, stencil: Stencil) {
    const [nx, ny] = mesh.points;
    this.mesh = mesh;
    this.stencil = stencil;
    this.weights = stencil.reserve(Math.max(nx, ny) + 6);
    this.offsets = stencil.reserve(Math.max(nx, ny) + 6);
    this.row = stencil.reserve(nx);
    this.line = stencil.reserve(3 * nx);
    const ends = tabulate(nx, (i) => i).filter(
      (i) => i < 2 || i >= Math.min(nx - 2, 2 + innerCells(nx)),
    );
    this.ends = Int32Array.from(
      ends.flatMap((i) => [-2, -1, 0, 1, 2].map((k) => foldedCell(i + k, nx, mesh.periodic[0]))),
    );
  }

  /** It may spoil the field at `from`. */
  spread({ steps, heun, exact }: Spreading, from: number, to: number): void {
    const { cells, points } = this.mesh;
    const [nx, ny] = points;
    if (exact) {
      this.convolve(exact[0]!, 0, from, from);
      return this.convolve(exact[1]!, 1, from, to);
    }
    for (let k = 0; k < steps; k++) {
      const [source, target] = k % 2 === 0 ? [from, to] : [to, from];
      this.heunRows(heun, 0, ny, (j) => source + j * nx, target);
    }
    if (steps % 2 === 0) this.stencil.memory.copyWithin(to, from, from + cells);
  }

  /** One of Heun's steps for the rows from `first` to before `end`, which go to `out` one after another. */
  heunRows(
    heun: readonly number[],
    first: number,
    end: number,
    rowAt: (j: number) => number,
    out: number,
  ): void {
    const { stencil, weights, ends } = this;
    const { memory } = stencil;
    const [nx, ny] = this.mesh.points;
    const at = (j: number): number => rowAt(foldedCell(j, ny, this.mesh.periodic[1]));
    const inner = innerCells(nx);
    for (let k = 0; k < heun.length; k++) memory[weights + k] = heun[k]!;
    let farUp = at(first - 2);
    let up = at(first - 1);
    let middle = at(first);
    let down = at(first + 1);
    for (let j = first; j < end; j++, out += nx) {
      const farDown = at(j + 2);
      if (inner > 0)
        stencil.heunRow(
          out + 2,
          inner,
          weights,
          farUp + 2,
          up + 2,
          middle + 2,
          down + 2,
          farDown + 2,
        );
      for (let e = 0; e < ends.length; e += 5) {
        const left = ends[e + 1]!;
        const i = ends[e + 2]!;
        const right = ends[e + 3]!;
        memory[out + i] =
          heun[0]! * (memory[middle + ends[e]!]! + memory[middle + ends[e + 4]!]!) +
          heun[1]! * (memory[farUp + i]! + memory[farDown + i]!) +
          heun[2]! *
            (memory[up + left]! +
              memory[down + left]! +
              (memory[up + right]! + memory[down + right]!)) +
          heun[3]! * (memory[middle + left]! + memory[middle + right]!) +
          heun[4]! * (memory[up + i]! + memory[down + i]!) +
          heun[5]! * memory[middle + i]!;
      }
      farUp = up;
      up = middle;
      middle = down;
      down = farDown;
    }
  }

  /** Adds the rate of diffusion of the field at `from` to that at `out`. */
  addRates(coefficient: number, from: number, out: number): void {
    const { mesh, stencil } = this;
    const { memory } = stencil;
    const [nx, ny] = mesh.points;
    const [across, along] = stencilRates(mesh, coefficient);
    const inner = (nx - 2) & ~1;
    for (let j = 0, middle = from; j < ny; j++, middle += nx, out += nx) {
      const up = from + nx * foldedCell(j - 1, ny, mesh.periodic[1]);
      const down = from + nx * foldedCell(j + 1, ny, mesh.periodic[1]);
      if (inner > 0)
        stencil.addCurvature(out + 1, inner, up + 1, middle + 1, down + 1, across, along);
      for (let i = 0; i < nx; i += i === 0 ? inner + 1 : 1) {
        const twice = 2 * memory[middle + i]!;
        const left = memory[middle + foldedCell(i - 1, nx, mesh.periodic[0])]!;
        const right = memory[middle + foldedCell(i + 1, nx, mesh.periodic[0])]!;
        memory[out + i]! +=
          across * (left + right - twice) + along * (memory[up + i]! + memory[down + i]! - twice);
      }
    }
  }

  /** Gives each cell the sum of those round it along one axis, weighted by their distance. */
  private convolve(exact: Float64Array, axis: number, from: number, to: number): void {
    const { mesh, stencil, weights, offsets, row, line } = this;
    const { memory, wholes } = stencil;
    const [nx, ny] = mesh.points;
    const reach = exact.length - 1;
    const isPeriodic = mesh.periodic[axis]!;
    const at = (j: number, shift: number): number =>
      axis === 0 ? line + reach + shift : from + foldedCell(j + shift, ny, isPeriodic) * nx;
    // The middle is a pair of one cell with itself.
    exact.forEach((weight, k) => (memory[weights + reach - k] = k === 0 ? weight / 2 : weight));
    for (let j = 0, start = from; j < ny; j++, start += nx) {
      if (axis === 0) memory.copyWithin(line + reach, start, start + nx);
      for (let k = 1; axis === 0 && k <= reach; k++) {
        memory[line + reach - k] = memory[start + foldedCell(-k, nx, isPeriodic)]!;
        memory[line + reach + nx - 1 + k] = memory[start + foldedCell(nx - 1 + k, nx, isPeriodic)]!;
      }
      for (let k = 0; k <= reach && (axis === 1 || j === 0); k++) {
        wholes[2 * (offsets + k)] = at(j, k - reach);
        wholes[2 * (offsets + k) + 1] = at(j, reach - k);
      }
      stencil.sumRows(row, (nx + 7) & ~7, weights, offsets, reach + 1);
      memory.copyWithin(to + j * nx, row, row + nx);
    }
  }
}
