/** A term of a rate, bounded above by a power of one species. */
import {
  baseAndExponent,
  constant,
  type Expr,
  factorsOf,
  numberOf,
  ONE,
  power,
  product,
  termsOf,
  ZERO,
} from '../../algebra/expression.js';
import type { Signs } from '../../algebra/sign.js';
import { mentions } from '../../algebra/traverse.js';
import { separate } from '../conserved.js';

/** `factor * species ^ exponent`. Without a species it is a constant. */
export interface Monomial {
  readonly factor: Expr;
  readonly species?: string;
  readonly exponent: Expr;
}

/** Of the ways in which the divisors of one term are tried. */
const MOST_CHOICES = 64;

export function asMonomial(
  e: Expr,
  species: ReadonlySet<string>,
  varying: ReadonlySet<string>,
): Monomial | undefined {
  const { fixed, shape } = separate(e, (factor) => mentions(factor, varying));
  if (shape.key === ONE.key) return { factor: fixed, exponent: ZERO };
  const [base, exponent] = baseAndExponent(shape);
  return base.kind === 'symbol' && species.has(base.name) && !mentions(exponent, varying)
    ? { factor: fixed, species: base.name, exponent }
    : undefined;
}

/** A divisor that is a sum is at least any one of its terms, and a bounded factor is at most its bound. */
export function ceilingsOf(
  shape: Expr,
  signs: Signs,
  species: ReadonlySet<string>,
  varying: ReadonlySet<string>,
): Monomial[] {
  const choicesOf = (factor: Expr): Expr[] => {
    const [base, exponent] = baseAndExponent(factor);
    if (!signs.isNonNegative(factor)) return [];
    const isDivisor = (numberOf(exponent) ?? 0) < 0 && base.kind === 'sum';
    if (isDivisor && termsOf(base).every((term) => signs.isNonNegative(term)))
      return termsOf(base).map((term) => power(term, exponent));
    if (factor.kind === 'call' && factor.name === 'min')
      return factor.args.flatMap((arg) => ceilings(arg));
    const { high } = signs.range(factor);
    // Intervals are rounded outward, and so a bound of 1 comes with a last digit.
    return high < Infinity ? [constant(Math.abs(high - 1) < 1e-12 ? 1 : high)] : [factor];
  };
  const ceilings = (e: Expr): Expr[] =>
    factorsOf(e).reduce(
      (ways, factor) =>
        ways
          .flatMap((way) => choicesOf(factor).map((choice) => product([way, choice])))
          .slice(0, MOST_CHOICES),
      [separate(e, () => true).fixed],
    );
  return ceilings(shape).flatMap((e) => asMonomial(e, species, varying) ?? []);
}
