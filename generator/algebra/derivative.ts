/** Derivatives by the textbook rules. A jump contributes nothing; a kink takes one side. */
import {
  call,
  choose,
  type Expr,
  HALF,
  isZero,
  minus,
  negate,
  ONE,
  over,
  plus,
  power,
  product,
  reciprocal,
  sum,
  times,
  ZERO,
} from './expression.js';
import { isMathFunction, type MathFunction } from './functions.js';
import { mentions, remembered } from './traverse.js';

const square = (u: Expr): Expr => times(u, u);
const overRoot = (u: Expr): Expr => power(u, negate(HALF));

const OUTER: Record<MathFunction, (u: Expr) => Expr> = {
  exp: (u) => call('exp', u),
  expm1: (u) => call('exp', u),
  log: reciprocal,
  abs: (u) => call('sign', u),
  floor: () => ZERO,
  ceil: () => ZERO,
  sign: () => ZERO,
  sin: (u) => call('cos', u),
  cos: (u) => negate(call('sin', u)),
  tan: (u) => reciprocal(square(call('cos', u))),
  asin: (u) => overRoot(minus(ONE, square(u))),
  acos: (u) => negate(overRoot(minus(ONE, square(u)))),
  atan: (u) => reciprocal(plus(ONE, square(u))),
  sinh: (u) => call('cosh', u),
  cosh: (u) => call('sinh', u),
  tanh: (u) => reciprocal(square(call('cosh', u))),
  asinh: (u) => overRoot(plus(ONE, square(u))),
  acosh: (u) => overRoot(minus(square(u), ONE)),
  atanh: (u) => reciprocal(minus(ONE, square(u))),
};

/** Where `max(x, 0)` is held at zero, its root has an infinite outer slope, and yet does not change. */
function timesEachBranch(outer: Expr, inner: Expr): Expr {
  if (inner.kind !== 'call' || inner.name !== 'if') return times(outer, inner);
  const [test, yes, no] = inner.args as [Expr, Expr, Expr];
  return choose(test, timesEachBranch(outer, yes), timesEachBranch(outer, no));
}

const derivatives = remembered<Expr>();

export function derivative(expression: Expr, name: string): Expr {
  return derivatives(name, (e, d) => {
    if (!mentions(e, name)) return ZERO;
    switch (e.kind) {
      case 'sum':
        return sum(e.terms.map((term) => d(term)));
      case 'product':
        return sum(
          e.factors.map((factor, i) =>
            mentions(factor, name) ? product(e.factors.with(i, d(factor)), e.coefficient) : ZERO,
          ),
        );
      case 'power': {
        const outer = times(e.exponent, power(e.base, minus(e.exponent, ONE)));
        const isWhole = e.exponent.kind === 'number' && e.exponent.value.isInteger;
        const byBase = isWhole ? times(outer, d(e.base)) : timesEachBranch(outer, d(e.base));
        if (isZero(d(e.exponent))) return byBase;
        return plus(byBase, times(e, call('log', e.base), d(e.exponent)));
      }
      case 'call': {
        const [a, b, c] = e.args as [Expr, Expr, Expr];
        if (isMathFunction(e.name)) return times(OUTER[e.name](a), d(a));
        if (e.name === 'if') return choose(a, d(b), d(c));
        if (e.name === 'min') return choose(call('<=', a, b), d(a), d(b));
        if (e.name === 'max') return choose(call('>=', a, b), d(a), d(b));
        if (e.name === 'quotient') return d(over(a, b));
        if (e.name === 'signal') return times(call('signalSlope', a, b, c), minus(d(b), d(c)));
        return e.name === 'group' ? d(a) : ZERO;
      }
      default:
        return ONE;
    }
  })(expression);
}
