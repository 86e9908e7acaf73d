/** Weighted totals that the equations keep constant, whatever the parameters. */
import { attempt, Budget } from '../algebra/budget.js';
import { evaluate, type Values } from '../algebra/evaluate.js';
import {
  coefficientOf,
  type Expr,
  factorsOf,
  isZero,
  minus,
  negate,
  ONE,
  over,
  plus,
  product,
  sum,
  termsOf,
  times,
  ZERO,
} from '../algebra/expression.js';
import { Ring } from '../algebra/polynomials/ring.js';
import { mentions } from '../algebra/traverse.js';

/** One weight for each species, as a formula in the parameters. */
export type Total = readonly Expr[];

/** A term as a factor that is fixed and a shape that varies. */
export function separate(
  term: Expr,
  varies: (factor: Expr) => boolean,
): { fixed: Expr; shape: Expr } {
  const factors = factorsOf(term);
  return {
    fixed: product(
      factors.filter((f) => !varies(f)),
      coefficientOf(term),
    ),
    shape: product(factors.filter(varies)),
  };
}

/** The terms of `e`, with each sum that `opens` accepts multiplied out. */
export function multiplyOut(e: Expr, opens: (sum: Expr) => boolean, room: number = 512): Expr[] {
  return termsOf(e).flatMap((term) => {
    const factors = factorsOf(term);
    const at = factors.findIndex((f) => f.kind === 'sum' && f.terms.length <= room && opens(f));
    if (at < 0) return [term];
    const parts = termsOf(factors[at]!);
    return parts.flatMap((part) =>
      multiplyOut(product(factors.with(at, part), coefficientOf(term)), opens, room / parts.length),
    );
  });
}

/**
 * A basis of the totals, with non-negative weights where such a basis is easy to find. Each of the
 * `jumps`, a change of some species by their places, must keep them too.
 */
export function conservedTotals(
  rates: readonly Expr[],
  varying: ReadonlySet<string>,
  values: Values,
  jumps: readonly ReadonlyMap<number, Expr>[] = [],
): Total[] {
  const varies = (e: Expr): boolean => mentions(e, varying);
  // Each shape gives one linear condition on the weights.
  const conditions = new Map<string, Map<number, Expr>>();
  [new Map(rates.entries()), ...jumps].forEach((changes, k) => {
    for (const [i, change] of changes)
      for (const term of multiplyOut(change, varies)) {
        const { fixed, shape } = separate(term, varies);
        const condition = conditions.get(`${k} ${shape.key}`) ?? new Map<number, Expr>();
        conditions.set(
          `${k} ${shape.key}`,
          condition.set(i, plus(condition.get(i) ?? ZERO, fixed)),
        );
      }
  });

  const ring = new Ring(new Budget(1_000_000));
  const simplify = (e: Expr): Expr => (e.kind === 'number' ? e : ring.factored(ring.fraction(e)));
  const totals = attempt(() => {
    // Weights are eliminated one at a time; short conditions first, which keeps the rest sparse.
    let basis = rates.map((_, i) => new Map([[i, ONE]]));
    for (const condition of [...conditions.values()].sort((a, b) => a.size - b.size)) {
      const residuals = basis.map((total) => {
        const terms = [...condition].flatMap(([i, fixed]) =>
          total.has(i) ? [times(total.get(i)!, fixed)] : [],
        );
        return terms.length === 1 && terms[0]!.kind !== 'sum' ? terms[0]! : simplify(sum(terms));
      });
      const pivot = choosePivot(residuals, values);
      if (pivot < 0) continue;
      basis = basis
        .map((total, k) => {
          if (isZero(residuals[k]!) || k === pivot) return total;
          const ratio = over(residuals[k]!, residuals[pivot]!);
          const merged = new Map(total);
          for (const [i, weight] of basis[pivot]!)
            merged.set(i, simplify(minus(total.get(i) ?? ZERO, times(ratio, weight))));
          return merged;
        })
        .filter((_, k) => k !== pivot);
    }
    return basis.map((total) => {
      const weights = rates.map((_, i) => total.get(i) ?? ZERO);
      const first = weights.find((weight) => !isZero(weight))!;
      return weights.map((weight) => simplify(over(weight, first)));
    });
  });
  const firstIndex = (total: Total): number => total.findIndex((weight) => !isZero(weight));
  return withFewerNegatives(totals ?? [], values)
    .filter((total) => total.every((weight) => Number.isFinite(evaluate(weight, values))))
    .sort((a, b) => firstIndex(a) - firstIndex(b));
}

/** A pivot whose sign the others do not share adds to them, and so keeps weights positive. */
function choosePivot(residuals: readonly Expr[], values: Values): number {
  const signs = residuals.map((residual) =>
    isZero(residual) ? undefined : Math.sign(evaluate(residual, values)),
  );
  const count = (sign: number): number =>
    signs.filter((other) => other === sign).length || Infinity;
  const rarer = signs.indexOf(count(1) <= count(-1) ? 1 : -1);
  return rarer >= 0 ? rarer : signs.findIndex((sign) => sign !== undefined);
}

function withFewerNegatives(totals: Total[], values: Values): Total[] {
  const negatives = (total: Total): number =>
    total.filter((weight) => evaluate(weight, values) < 0).length;
  return totals.map((_, k) => {
    for (const other of totals) {
      const total = totals[k]!;
      const at = total.findIndex(
        (weight, i) => evaluate(weight, values) < 0 && evaluate(other[i]!, values) > 0,
      );
      if (other === total || at < 0) continue;
      const ratio = negate(over(total[at]!, other[at]!));
      const mended = total.map((weight, i) => plus(weight, times(ratio, other[i]!)));
      if (negatives(mended) < negatives(total)) totals[k] = mended;
    }
    return totals[k]!;
  });
}
