/** A term of a rate over its own species, in a form that is finite at zero. */
import {
  baseAndExponent,
  choose,
  type Expr,
  factorsOf,
  isUndefined,
  over,
  product,
  same,
  symbol,
  ZERO,
} from '../../algebra/expression.js';
import { limitAtZero, valueAtZero } from '../../algebra/limit.js';
import { replace } from '../../algebra/traverse.js';
import { type Orthant } from '../domain.js';
import { isZeroAt, safeForm } from './safe-form.js';

/** `value` divided by a species that it vanishes with. Where that has no finite limit, zero serves. */
export function perHead(value: Expr, name: string, orthant: Orthant): Expr {
  const ratio = over(value, symbol(name));
  const own = factorsOf(ratio)
    .map(baseAndExponent)
    .find(([base]) => same(base, symbol(name)));
  const mayDiverge = own !== undefined && !orthant.signs.isNonNegative(own[1]);
  if (!mayDiverge && !isUndefined(replace(ratio, name, ZERO)))
    return safeForm(ratio, orthant, 'rate');

  const limit = limitAtZero(ratio, name, orthant.signs);
  const elsewhere = safeForm(ratio, orthant, 'rate', [name]);
  if (limit && limit !== 'infinite')
    return choose(isZeroAt(symbol(name)), safeForm(limit, orthant, 'rate'), elsewhere);
  // x^(n - 1) tends to zero, one or infinity with n, and only at n = 1 is zero not its stand-in.
  const offset = own && own[1].kind !== 'number' ? own[1] : undefined;
  const linear =
    offset &&
    valueAtZero(
      over(
        ratio,
        product(factorsOf(ratio).filter((f) => same(baseAndExponent(f)[0], symbol(name)))),
      ),
      name,
      orthant.signs,
    );
  const atZero =
    linear && linear !== 'infinite'
      ? choose(isZeroAt(offset), safeForm(linear, orthant, 'rate'), ZERO)
      : ZERO;
  return choose(isZeroAt(symbol(name)), atZero, elsewhere);
}
