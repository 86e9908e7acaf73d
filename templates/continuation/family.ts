/** A model as one parameter goes through its range, in the coordinates in which branches are followed. */
import { type Complex, eigenvalues } from '../runtime/numerics/eigenvalues.js';
import { dot, fastestIn, largest, type Matrix, tabulate } from '../runtime/numerics/matrix.js';
import { type Field, rowsAt } from '../runtime/stability/field.js';

export interface Family {
  /** At a share of the way through the range. */
  fieldAt(share: number): Field;
  readonly signed: readonly boolean[];
  /** A typical size of each species. */
  readonly scales: readonly number[];
}

/** The change of the share by which the rates are differenced. It sets how fast Newton's method is, not where it ends. */
export const NUDGE = 1e-7;

/** Under this logarithm a density is too small to matter to any rate, and its own rate per head is that at this one. */
const LEAST_LOGARITHM = -230;

/**
 * The same flow on the plane of the conserved totals, with a pull towards that plane from either
 * side. So its equilibria and cycles are isolated, and a total brings no zero eigenvalue.
 */
export function pulledToTotals(field: Field, scales: readonly number[]): Field {
  const { rates, jacobian, totals, start, signed } = field;
  if (totals.length === 0) return field;
  const n = start.length;
  const pace = fastestIn(rowsAt(jacobian, scales, n)) || 1;
  const pulls = totals.map((weights) => {
    const size = dot(
      weights.map((weight) => weight ** 2),
      scales,
    );
    return { weights, value: dot(weights, start), strength: pace / size };
  });
  const unit = (y: Float64Array, i: number): number => (signed[i] ? scales[i]! : y[i]!);
  return {
    ...field,
    rates(y, out) {
      rates(y, out);
      for (const { weights, value, strength } of pulls) {
        const excess = strength * (dot(weights, y) - value);
        for (let i = 0; i < n; i++) out[i]! -= unit(y, i) * weights[i]! * excess;
      }
    },
    jacobian(y, out) {
      jacobian(y, out);
      for (const { weights, value, strength } of pulls) {
        const excess = strength * (dot(weights, y) - value);
        for (let i = 0; i < n; i++) {
          if (!signed[i]) out[i * n + i]! -= weights[i]! * excess;
          for (let j = 0; j < n; j++)
            out[i * n + j]! -= unit(y, i) * weights[i]! * weights[j]! * strength;
        }
      }
    },
  };
}

/** There are none where a slope is not finite. */
export function spectrumOf(matrix: Matrix): Complex[] | undefined {
  return largest(matrix.map(largest)) < Infinity ? eigenvalues(matrix) : undefined;
}

/**
 * The species that are present, with the others at zero. A population is its logarithm, so that it
 * stays positive and a branch cannot slip onto the boundary. A signed variable is over its scale.
 */
export class Face {
  readonly family: Family;
  readonly present: readonly number[];
  readonly absent: readonly number[];
  readonly size: number;
  /** The state and the whole Jacobian of the last call of `evaluate`. */
  readonly y: Float64Array;
  readonly slopes: Float64Array;
  /** The calls of `evaluate` so far. */
  evaluations = 0;
  private readonly rates: Float64Array;

  constructor(family: Family, isPresent: (species: number) => boolean) {
    const all = [...family.signed.keys()];
    this.family = family;
    this.present = all.filter((i) => family.signed[i] || isPresent(i));
    this.absent = all.filter((i) => !this.present.includes(i));
    this.size = this.present.length;
    this.y = new Float64Array(all.length);
    this.rates = new Float64Array(all.length);
    this.slopes = new Float64Array(all.length ** 2);
  }

  isSigned(k: number): boolean {
    return this.family.signed[this.present[k]!]!;
  }

  /** The value of the `k`-th species that is present. */
  valueOf(k: number, z: number): number {
    return this.isSigned(k) ? z * this.family.scales[this.present[k]!]! : Math.exp(z);
  }

  stateOf(z: ArrayLike<number>): number[] {
    const state = tabulate(this.y.length, () => 0);
    this.present.forEach((i, k) => (state[i] = this.valueOf(k, z[k]!)));
    return state;
  }

  coordinatesOf(state: ArrayLike<number>): number[] {
    return this.present.map((i, k) =>
      this.isSigned(k) ? state[i]! / this.family.scales[i]! : Math.log(state[i]!),
    );
  }

  /** Writes the rates of the coordinates that start at `z[at]`, and their slopes row by row. */
  evaluate(
    field: Field,
    z: Float64Array,
    at: number,
    out: Float64Array,
    slopes?: Float64Array,
  ): void {
    const { present, size, y, rates } = this;
    const { signed, scales } = this.family;
    for (let k = 0; k < size; k++) {
      const i = present[k]!;
      y[i] = signed[i] ? z[at + k]! * scales[i]! : Math.exp(Math.max(z[at + k]!, LEAST_LOGARITHM));
    }
    this.evaluations++;
    field.rates(y, rates);
    if (slopes) field.jacobian(y, this.slopes);
    for (let k = 0; k < size; k++) {
      const i = present[k]!;
      const unit = signed[i] ? scales[i]! : y[i]!;
      out[k] = rates[i]! / unit;
      if (!slopes) continue;
      for (let l = 0; l < size; l++) {
        const j = present[l]!;
        slopes[k * size + l] =
          (this.slopes[i * y.length + j]! * (signed[j] ? scales[j]! : y[j]!)) / unit;
      }
      if (!signed[i]) slopes[k * size + k]! -= out[k]!;
    }
  }

  /** The fields at a share and beside it, inside the range. */
  fieldsAt(share: number): { field: Field; beside: Field; nudge: number } {
    const nudge = share > 0.5 ? -NUDGE : NUDGE;
    return { field: this.family.fieldAt(share), beside: this.family.fieldAt(share + nudge), nudge };
  }
}
