/** Floquet's multipliers of a cycle, without the 1 that belongs to its own direction. */
import type { Complex } from '../runtime/numerics/eigenvalues.js';
import { dot, largest, type Matrix, tabulate } from '../runtime/numerics/matrix.js';
import { exponential, identity, matrixProduct } from './dense.js';
import { shareOf } from './arclength.js';
import { type CycleCurve, periodOf } from './cycle-curve.js';
import { spectrumOf } from './family.js';
import { GAUSS_WEIGHTS } from './gauss.js';

export interface Multipliers {
  /** Of the species that are present, and of those that could invade. */
  readonly within: readonly Complex[];
  readonly invading: readonly Complex[];
}

/** A logarithm past this would overflow. */
const LARGEST_LOGARITHM = 600;

/** The eigenvalues of the product, last first. It is scaled back as it goes. */
function spectrumOfProduct(factors: readonly Matrix[]): Complex[] {
  let [whole, logarithm] = [identity(factors[0]!.length), 0];
  for (const factor of factors) {
    const next = matrixProduct(factor, whole);
    const size = largest(next.map(largest)) || 1;
    whole = next.map((row) => row.map((value) => value / size));
    logarithm += Math.log(size);
  }
  const scale = Math.exp(Math.min(logarithm, LARGEST_LOGARITHM));
  return (
    spectrumOf(whole)?.map(([real, imaginary]) => [real * scale, imaginary * scale]) ?? [[NaN, 0]]
  );
}

/** Householder's reflection that takes the first axis along `direction`. Its other rows are square to that. */
function across(direction: readonly number[]): Matrix {
  const v = direction.with(
    0,
    direction[0]! + (direction[0]! < 0 ? -1 : 1) * Math.hypot(...direction),
  );
  const squared = dot(v, v);
  return identity(v.length)
    .map((row, i) => row.map((value, j) => value - (2 * v[i]! * v[j]!) / squared))
    .slice(1);
}

/** How a small change at each node has changed by the next. `curve` must have been linearised. */
export function transitionsOf({ maps, count, face: { size: n } }: CycleCurve): Matrix[] {
  return tabulate(count, (j) =>
    tabulate(n, (i) => tabulate(n, (k) => maps[(j * n + i) * (n + 3) + k]!)),
  );
}

/** `curve` must have been linearised at `x`, as it is when Newton's method has just ended there. */
export function multipliersOf(curve: CycleCurve, x: Float64Array): Multipliers {
  const { face, count } = curve;
  const field = face.family.fieldAt(shareOf(x));
  const [rates, slopes] = [new Float64Array(face.size), new Float64Array(face.size ** 2)];

  const within = (): Complex[] => {
    // Liouville's formula keeps every digit of the one multiplier in a plane.
    if (face.size === 2) return [[Math.exp(Math.min(curve.divergence, LARGEST_LOGARITHM)), 0]];
    const bases = tabulate(
      count,
      (j) => (face.evaluate(field, x, curve.placeOf(j), rates), across([...rates])),
    );
    return spectrumOfProduct(
      transitionsOf(curve).map((transition, j) =>
        matrixProduct(bases[(j + 1) % count]!, transition).map((row) =>
          bases[j]!.map((column) => dot(row, column)),
        ),
      ),
    );
  };
  const growth = (j: number): Matrix[] =>
    GAUSS_WEIGHTS.map((weight, s) => {
      const time = periodOf(x) * curve.lengthOf(j) * weight;
      face.evaluate(field, x, curve.placeOf(j, s + 1), rates, slopes);
      return face.absent.map((i) =>
        face.absent.map((k) => time * face.slopes[i * face.y.length + k]!),
      );
    });
  const invading = (): Complex[] => {
    const parts = tabulate(count, growth).flat();
    const isCoupled = parts.some((part) =>
      part.some((row, i) => row.some((value, k) => k !== i && value !== 0)),
    );
    if (isCoupled) return spectrumOfProduct(parts.map(exponential));
    return face.absent.map((_, i) => [
      Math.exp(
        Math.min(
          LARGEST_LOGARITHM,
          parts.reduce((total, part) => total + part[i]![i]!, 0),
        ),
      ),
      0,
    ]);
  };
  return { within: within(), invading: face.absent.length > 0 ? invading() : [] };
}
