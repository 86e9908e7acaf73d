/** What the curvature at a minimum says of the unknowns, where it may be singular. */
import { dot, type Matrix, tabulate } from '../../../templates/runtime/numerics/matrix.js';

export interface Covariance {
  /** The inverse of the information, over the directions in which it has any. */
  readonly inverse: Matrix;
  /** The unknowns that the data do not depend on. */
  readonly idle: readonly number[];
  /** Each set of unknowns that can change together with no effect on the data. */
  readonly ties: readonly (readonly number[])[];
}

/**
 * The slopes are good to about 1e-8, and the information holds their squares. An unknown is `idle` under this share
 * of the largest, a direction is `flat` under this eigenvalue, and an unknown is `part` of one over this share.
 */
const NOTHING = { idle: 1e-18, flat: 1e-12, part: 1e-7 };

/** `sizes` are changes of the unknowns that count alike. */
export function covarianceOf(information: Matrix, sizes: readonly number[]): Covariance {
  const p = sizes.length;
  const effects = sizes.map((size, k) => information[k]![k]! * size ** 2);
  const idle = tabulate(p, (k) => k).filter(
    (k) => !(effects[k]! > NOTHING.idle * Math.max(...effects)),
  );
  const units = tabulate(p, (k) => (idle.includes(k) ? 0 : information[k]![k]! ** -0.5));
  const { values, vectors } = symmetricEigen(
    information.map((row, j) => row.map((entry, k) => entry * units[j]! * units[k]!)),
  );
  const spanned = (weights: readonly number[]): Matrix =>
    vectors.map((row) =>
      vectors.map((other) =>
        dot(
          weights,
          row.map((each, e) => each * other[e]!),
        ),
      ),
    );
  const flat = spanned(values.map((value) => Number(value < NOTHING.flat)));
  const inverse = spanned(values.map((value) => (value < NOTHING.flat ? 0 : 1 / value)));
  let ties: number[][] = [];
  for (let k = 0; k < p; k++) {
    if (idle.includes(k) || flat[k]![k]! < NOTHING.part) continue;
    const isLinked = (tie: number[]): boolean =>
      tie.some((j) => flat[j]![k]! ** 2 > NOTHING.part ** 2);
    ties = [...ties.filter((tie) => !isLinked(tie)), [...ties.filter(isLinked).flat(), k]];
  }
  return {
    inverse: inverse.map((row, j) => row.map((entry, k) => entry * units[j]! * units[k]!)),
    idle,
    ties,
  };
}

const MOST_SWEEPS = 50;

/** Jacobi's rotations, which get the small eigenvalues right. The vectors are the columns. */
function symmetricEigen(matrix: Matrix): { values: number[]; vectors: Matrix } {
  const a = matrix.map((row) => [...row]);
  const vectors = a.map((row, j) => row.map((_, k) => Number(j === k)));
  for (let sweep = 0, hasTurned = true; hasTurned && sweep < MOST_SWEEPS; sweep++) {
    hasTurned = false;
    for (let j = 0; j < a.length; j++)
      for (let k = 0; k < j; k++) {
        if (Math.abs(a[j]![k]!) < 1e-17) continue;
        const angle = Math.atan((2 * a[j]![k]!) / (a[j]![j]! - a[k]![k]!)) / 2;
        const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
        for (const row of [...a, ...vectors])
          [row[j], row[k]] = [cos * row[j]! + sin * row[k]!, cos * row[k]! - sin * row[j]!];
        const [first, second] = [a[j]!, a[k]!];
        a[j] = first.map((entry, c) => cos * entry + sin * second[c]!);
        a[k] = second.map((entry, c) => cos * entry - sin * first[c]!);
        a[j]![k] = a[k]![j] = 0;
        hasTurned = true;
      }
  }
  return { values: a.map((row, k) => row[k]!), vectors };
}
