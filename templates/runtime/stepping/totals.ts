/** Keeping conserved totals to rounding error, over a step in which the solver takes very many. */
import { dot, type Matrix, solveLinear } from '../numerics/matrix.js';

/** A relative drift under the first is left alone. One over the second is no rounding, and is not hidden. */
const DRIFT = { least: 4 * Number.EPSILON, most: 1e-7 };

/**
 * Rates that should cancel leave a rounding error, which a long step multiplies. This takes it out
 * of `y` by the least relative change, so a species at zero stays there and no sign changes.
 */
export function restoreTotals(totals: Matrix, before: Float64Array, y: Float64Array): void {
  const drifts: number[] = [];
  const sizes: number[] = [];
  let worst = 0;
  for (const weights of totals) {
    let drift = 0;
    let size = 0;
    for (let i = 0; i < y.length; i++) {
      drift += weights[i]! * (before[i]! - y[i]!);
      size += Math.abs(weights[i]! * y[i]!);
    }
    sizes.push(size);
    drifts.push(size && drift / size);
    worst = Math.max(worst, size && Math.abs(drift) / size);
  }
  if (!(worst > DRIFT.least && worst < DRIFT.most)) return;
  const rows = totals.map((weights, k) =>
    weights.map((weight, i) => sizes[k]! && (weight * y[i]!) / sizes[k]!),
  );
  // The term on the diagonal bounds the change where two totals are all but the same.
  const products = rows.map((a, j) => rows.map((b, k) => dot(a, b) + (j === k ? 1e-6 : 0)));
  const factors = solveLinear(
    products,
    drifts.map((drift) => [drift]),
  );
  for (let i = 0; i < y.length; i++)
    y[i]! += y[i]! * rows.reduce((share, row, k) => share + row[i]! * factors[k]![0]!, 0);
}
