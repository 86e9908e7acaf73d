/** Following an equilibrium as the parameters move, which is far cheaper than searching anew. */
import { type Field, rowsAt } from '../../runtime/stability/field.js';
import { dot, largest, solveLinear } from '../../runtime/numerics/matrix.js';

const MOST_ITERATIONS = 25;

/** The non-negative equilibrium that Newton's method reaches from `guess`, on the same face. */
export function refine(field: Field, guess: readonly number[]): number[] | undefined {
  const { start, signed, totals } = field;
  const y = [...guess];
  const present = [...y.keys()].filter((i) => signed[i] || y[i]! > 0);
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    const f = rowsAt(field.rates, y, 1)[0]!;
    const J = rowsAt(field.jacobian, y, y.length);
    const pace = largest(present.map((i) => J[i]![i]!)) || 1;
    // A pull toward each total that the start fixes makes the equilibrium isolated.
    for (const weights of totals) {
      const pull = pace / dot(weights, weights);
      const excess = dot(weights, y) - dot(weights, start);
      weights.forEach((weight, i) => {
        f[i]! -= pull * weight * excess;
        for (const j of present) J[i]![j]! -= pull * weight * weights[j]!;
      });
    }
    // The Jacobian is singular on a continuum, where a point at rest needs no move.
    if (f.every((rate) => rate === 0) && y.every((value, i) => signed[i] || value >= 0)) return y;
    const moves = solveLinear(
      present.map((i) => present.map((j) => J[i]![j]!)),
      present.map((i) => [-f[i]!]),
    ).flat();
    if (!moves.every(Number.isFinite)) return undefined;
    const sizeOf = (i: number): number => Math.abs(y[i]!) + (signed[i] ? Math.abs(start[i]!) : 0);
    const isSettled = present.every((i, k) => Math.abs(moves[k]!) <= 1e-11 * sizeOf(i));
    present.forEach((i, k) => (y[i]! += moves[k]!));
    if (!isSettled) continue;

    // An absent species must stay absent, and one that has shrunk to rounding error is on another face.
    const scale = largest([...y, ...start]);
    const isValid = (value: number, i: number): boolean =>
      present.includes(i)
        ? signed[i] || value > 1e-13 * scale
        : Math.abs(f[i]!) <= (totals.length > 0 ? 1e-9 * pace * scale : 0);
    return y.every(isValid) ? y.map((x) => (Math.abs(x) < 1e-20 * scale ? 0 : x)) : undefined;
  }
  return undefined;
}
