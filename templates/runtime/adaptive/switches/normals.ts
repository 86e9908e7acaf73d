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
