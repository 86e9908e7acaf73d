/** How much of a formula's value in floating point may be rounding error. */
import { evaluate, type Values } from './evaluate.js';
import {
  call,
  constant,
  type Expr,
  ONE,
  over,
  plus,
  power,
  product,
  sum,
  times,
} from './expression.js';
import { childrenOf, memoised } from './traverse.js';

/** A value under this share of its rounding scale may be a zero. It allows for thousands of roundings. */
export const DOUBTFUL = 1e-12;

/**
 * A first-order running error bound, in units of one rounding: the size of the terms of a sum before
 * they cancel, carried through each product, power and function.
 */
export function roundingScale(expression: Expr): Expr {
  const size = (e: Expr): Expr => call('abs', e);
  return memoised<Expr>((e, scaleOf) => {
    if (e.kind === 'sum') return sum(e.terms.map(scaleOf));
    if (e.kind === 'product')
      return product([constant(e.coefficient.abs()), ...e.factors.map(scaleOf)]);
    if (e.kind === 'power') {
      const { base, exponent } = e;
      if (exponent.kind === 'number' && exponent.value.toNumber() >= 1)
        return power(scaleOf(base), exponent);
      return times(size(e), over(scaleOf(base), size(base)));
    }
    if (e.kind !== 'call' || e.args.length === 0) return size(e);
    const inner = sum(childrenOf(e).map(scaleOf));
    if (e.name === 'exp') return times(e, plus(ONE, inner));
    return plus(size(e), e.name === 'log' ? over(inner, size(e.args[0]!)) : inner);
  })(expression);
}

/** False for a value that rounding could have made of a zero. */
export function isClearlyNonZero(e: Expr, values?: Values): boolean {
  return Math.abs(evaluate(e, values)) > DOUBTFUL * evaluate(roundingScale(e), values);
}
