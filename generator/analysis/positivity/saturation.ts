/**
 * Saturating terms such as `x^n / (K^n + x^n)`, whose powers overflow or underflow long before
 * their ratio does. With `v = (x / K)^n` they are products of `v / (1 + v)` and `1 / (1 + v)`.
 */
import {
  baseAndExponent,
  call,
  choose,
  coefficientOf,
  constant,
  type Expr,
  factorsOf,
  numberOf,
  ONE,
  over,
  plus,
  power,
  product,
  reciprocal,
  same,
  sum,
  termsOf,
  times,
  withoutCoefficient,
  ZERO,
} from '../../algebra/expression.js';
import { interval } from '../../algebra/interval.js';
import { mentions, replace } from '../../algebra/traverse.js';
import type { Orthant } from '../domain.js';

/** Past this, `v / (1 + v)` is one to the last bit. */
const SATURATED = constant(1e100);

/** `term` with one saturating divisor rewritten, and `safe` applied to the rest of it. */
export function saturated(term: Expr, orthant: Orthant, safe: (e: Expr) => Expr): Expr | undefined {
  const { signs } = orthant;
  for (const divisor of factorsOf(term)) {
    const [total, exponent] = baseAndExponent(divisor);
    const count = -(numberOf(exponent) ?? 0);
    if (total.kind !== 'sum' || !Number.isInteger(count) || count < 1) continue;
    const steep = total.terms.flatMap(factorsOf).find((factor) => isSteep(factor, orthant));
    if (!steep) continue;
    const growing = total.terms.filter((part) =>
      factorsOf(part).some((factor) => same(factor, steep)),
    );
    const floor = sum(total.terms.filter((part) => !growing.includes(part)));
    const scale = sum(growing.map((part) => over(part, steep)));
    if (!signs.isPositive(floor) || !signs.isPositive(scale)) continue;

    const above = over(term, divisor);
    const [base, degree] = baseAndExponent(steep);
    const shares = Math.min(
      count,
      multiples(
        factorsOf(above)
          .map(baseAndExponent)
          .find(([b]) => same(b, base))?.[1],
        degree,
      ),
    );
    // A low power below the line alone is harmless: it overflows to a term of zero.
    if (shares === 0 && (numberOf(degree) ?? Infinity) <= 4) continue;

    const v = call('group', safe(ratio(steep, over(floor, scale))));
    const complement = call('group', reciprocal(plus(ONE, v)));
    const share = choose(call('>', v, SATURATED), ONE, times(v, complement));
    const rest = product([
      above,
      power(floor, constant(shares - count)),
      power(times(scale, steep), constant(-shares)),
    ]);
    const fractions = times(
      power(share, constant(shares)),
      power(complement, constant(count - shares)),
    );

    const leftover = factorsOf(rest).find((factor) => same(baseAndExponent(factor)[0], base));
    if (!leftover || base.kind !== 'symbol' || signs.isNonNegative(baseAndExponent(leftover)[1])) {
      return times(safe(rest), fractions);
    }
    // Taking out whole shares left a division by the species itself.
    const empty = signs.where(new Map([[base.name, interval(0, 0)]]));
    const atZero = call(
      'quotient',
      empty.settle(replace(above, base.name, ZERO)),
      power(floor, constant(count)),
    );
    const elsewhere = times(safe(over(rest, leftover)), call('group', times(fractions, leftover)));
    return choose(call('==', base, ZERO), safe(atZero), elsewhere);
  }
  return undefined;
}

function isSteep(factor: Expr, { signs, states }: Orthant): boolean {
  if (!mentions(factor, states)) return false;
  if (factor.kind === 'call') return factor.name === 'exp' && !signs.isNonPositive(factor.args[0]!);
  if (factor.kind !== 'power' || mentions(factor.exponent, states) || !signs.isNonNegative(factor))
    return false;
  return signs.isPositive(factor.exponent) && (numberOf(factor.exponent) ?? Infinity) > 1;
}

/** How many powers of the given degree an exponent holds: two of `n` in `2 n - 1`. */
function multiples(exponent: Expr | undefined, degree: Expr): number {
  if (!exponent) return 0;
  const [top, step] = [numberOf(exponent), numberOf(degree)];
  if (top !== undefined && step !== undefined)
    return top > 1 || top === step ? Math.ceil(top / step) : 0;
  const unit = termsOf(degree).find((part) => part.kind !== 'number') ?? degree;
  const match = termsOf(exponent).find((part) =>
    same(withoutCoefficient(part), withoutCoefficient(unit)),
  );
  return match ? Math.max(0, Number(coefficientOf(match).over(coefficientOf(unit)).floor())) : 0;
}

/** `steep / level`, with bases that share its exponent divided before they are raised. */
function ratio(steep: Expr, level: Expr): Expr {
  const [base, degree] = baseAndExponent(steep);
  const peers = factorsOf(level).filter(
    (factor) => factor.kind === 'power' && same(factor.exponent, degree),
  );
  if (peers.length === 0) return over(steep, level);
  const inner = call('group', over(base, product(peers.map((peer) => baseAndExponent(peer)[0]))));
  return times(power(inner, degree), product(peers), reciprocal(level));
}
