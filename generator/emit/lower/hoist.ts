/** Taking what does not change out of a loop. */
import {
  call,
  coefficientOf,
  type Expr,
  factorsOf,
  negate,
  power,
  product,
  sum,
  termsOf,
} from '../../algebra/expression.js';
import { isComparison } from '../../algebra/functions.js';
import { mapChildren, memoised, mentions } from '../../algebra/traverse.js';
import { separate } from '../../analysis/conserved.js';

/** Replaces each largest part that does not change, after gathering `x + φ b x` into `(1 + φ b) x`. */
export function hoister(changing: ReadonlySet<string>, name: (e: Expr) => Expr): (e: Expr) => Expr {
  const varies = (e: Expr): boolean => mentions(e, changing);
  const fixed = (e: Expr): Expr => {
    if (e.kind === 'number' || e.kind === 'symbol') return e;
    return termsOf(e).every((term) => coefficientOf(term).sign < 0)
      ? negate(fixed(negate(e)))
      : name(e);
  };
  return memoised<Expr>((e, hoist) => {
    if (!varies(e)) return fixed(e);
    // A switch must fall exactly where the spec puts it, which `t * (1 / T)` would not.
    if (e.kind === 'call' && (isComparison(e.name) || e.name === 'floor' || e.name === 'ceil'))
      return e;
    if (e.kind === 'power' && e.exponent.kind !== 'number')
      return power(hoist(e.base), call('group', hoist(e.exponent)));
    if (e.kind !== 'sum' && e.kind !== 'product') return mapChildren(e, hoist);
    const groups = new Map<number, { shape: Expr; factors: Expr[] }>();
    for (const term of termsOf(e)) {
      const { fixed: factor, shape } = separate(term, varies);
      groups.set(shape.key, {
        shape,
        factors: [...(groups.get(shape.key)?.factors ?? []), factor],
      });
    }
    return sum(
      [...groups.values()].map(({ shape, factors }) =>
        product([fixed(sum(factors)), ...factorsOf(shape).map((f) => hoist(f))]),
      ),
    );
  });
}
