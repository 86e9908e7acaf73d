/** The gradients of the gaps at one state. */
import type { Surfaces } from '../problem.js';

export class Normals {
  private readonly surfaces: Surfaces;
  /** Where the entries of each gap begin. */
  private readonly starts: number[] = [];
  private readonly entries: Float64Array;

  constructor(surfaces: Surfaces) {
    this.surfaces = surfaces;
    let count = 0;
    for (const { length } of surfaces.variables)
      count = this.starts[this.starts.push(count) - 1]! + length;
    this.entries = new Float64Array(count);
  }

  /** `held` has the species and then the sides. */
  measure(held: Float64Array, t: number): void {
    this.surfaces.normals(held, this.entries, t);
  }

  /** How fast gap `k` changes under these rates, while time passes at the rate `clock`. */
  speed(k: number, rates: Float64Array, clock: number): number {
    const variables = this.surfaces.variables[k]!;
    let total = 0;
    for (let j = 0; j < variables.length; j++)
      total +=
        this.entries[this.starts[k]! + j]! * (variables[j]! < 0 ? clock : rates[variables[j]!]!);
    return total;
  }

  /** The size of the terms of gap `k`, which its rounding error is in proportion to. */
  scale(k: number, y: Float64Array, t: number): number {
    const sizes = this.surfaces.variables[k]!.map((i, j) =>
      Math.abs(this.entries[this.starts[k]! + j]! * (i < 0 ? t : y[i]!)),
    );
    const total = sizes.reduce((a, b) => a + b, 0);
    return total < Infinity ? total : 0;
  }

  /** The gradient of gap `k` as a multiple of that of gap `j`, or 0 if it is none. */
  ratio(j: number, k: number): number {
    const { surfaces, entries, starts } = this;
    const [own, other] = [surfaces.variables[j]!, surfaces.variables[k]!];
    if (own.length !== other.length || own.some((i, at) => i !== other[at])) return 0;
    const product = (a: number, b: number): number =>
      own.reduce(
        (total, _, at) => total + entries[starts[a]! + at]! * entries[starts[b]! + at]!,
        0,
      );
    const cosine = product(j, k) / Math.sqrt(product(j, j) * product(k, k));
    return Math.abs(cosine) > 1 - 1e-12 ? product(j, k) / product(j, j) : 0;
  }

  /** Moves `y` along the gradient of gap `k`, so that the gap changes by about so much. */
  shift(k: number, y: Float64Array, change: number): void {
    const variables = this.surfaces.variables[k]!;
    const slopes = variables.map((i, j) => (i < 0 ? 0 : this.entries[this.starts[k]! + j]!));
    const length = change / slopes.reduce((total, slope) => total + slope * slope, 0);
    variables.forEach((i, j) => {
      if (i >= 0 && Number.isFinite(length)) y[i]! += length * slopes[j]!;
    });
  }

  /** The species that gap `k` alone depends on, or -1. */
  soleSpecies(k: number): number {
    const variables = this.surfaces.variables[k]!;
    return variables.length === 1 ? variables[0]! : -1;
  }

  /** The slope of such a gap. */
  soleSlope(k: number): number {
    return this.entries[this.starts[k]!]!;
  }
}
