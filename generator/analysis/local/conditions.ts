/** Conditions of the form `formula > 0`, cut down to what is in doubt. */
import {
  baseAndExponent,
  coefficientOf,
  constant,
  type Expr,
  factorsOf,
  minus,
  MINUS_ONE,
  negate,
  ONE,
  plus,
  product,
  scale,
  symbol,
} from '../../algebra/expression.js';
import { interval, POSITIVE } from '../../algebra/interval.js';
import { tidy } from '../../algebra/polynomials/ring.js';
import type { Signs } from '../../algebra/sign.js';
import { distinct } from '../../algebra/traverse.js';
import { knownValues } from '../equilibria/equilibria.js';
import type { System } from '../system.js';

/** As a paper would have them: a parameter or a total that is positive here, and may not be negative, is positive. */
export function strictSigns(system: System, present: readonly string[] = []): Signs {
  const ranges = [...knownValues(system)].flatMap(([name, value]) => {
    if (name.startsWith('@')) return value > 0 ? [[name, POSITIVE] as const] : [];
    const { low, high } = system.signs.range(symbol(name));
    return value !== 0 && (low === 0 || high === 0)
      ? [[name, interval(low, high, false)] as const]
      : [];
  });
  return system.signs.where(
    new Map([...ranges, ...present.map((name) => [name, POSITIVE] as const)]),
  );
}

/** A formula of the same sign: `log(u)` has that of `u - 1`, and `exp(u) - 1` that of `u`. */
function withoutTranscendentals(e: Expr): Expr {
  if (e.kind === 'call' && e.name === 'log') return tidy(minus(e.args[0]!, ONE), { growth: 2 });
  for (const sign of [ONE, MINUS_ONE]) {
    const rest = plus(scale(sign, e), ONE);
    if (rest.kind === 'call' && rest.name === 'exp') return scale(sign, rest.args[0]!);
  }
  return e;
}

/** Without the factors whose sign is known, or is among those `granted`. It is a number where nothing is in doubt. */
export function inDoubt(signs: Signs, condition: Expr, granted: readonly Expr[] = []): Expr {
  const isPositive = (e: Expr): boolean =>
    signs.isPositive(e) || granted.some(({ key }) => key === e.key);
  let sign = coefficientOf(condition).sign;
  const open = factorsOf(condition).flatMap((factor) => {
    const [base, exponent] = baseAndExponent(factor);
    const whole =
      exponent.kind === 'number' && exponent.value.isInteger ? exponent.value : undefined;
    const core = withoutTranscendentals(whole ? base : factor);
    if (isPositive(core) || (whole && whole.numerator % 2n === 0n)) return [];
    if (!isPositive(negate(core))) return [core];
    sign = -sign;
    return [];
  });
  const reduced =
    open.length === 1 && sign < 0 ? negate(open[0]!) : product([constant(sign), ...open]);
  return signs.isNonPositive(reduced) ? constant(-1) : reduced;
}

export const isAlways = (e: Expr): boolean => e.kind === 'number' && e.value.sign > 0;
export const isNever = (e: Expr): boolean => e.kind === 'number' && e.value.sign <= 0;

/** None are left of conditions that always hold, and one number of those that never do. */
export function essential(
  signs: Signs,
  conditions: readonly Expr[],
  granted: readonly Expr[] = [],
): Expr[] {
  const kept: Expr[] = [];
  // A product is split by the conditions that come before it.
  for (const condition of conditions) {
    const reduced = inDoubt(signs, condition, [...granted, ...kept]);
    if (isNever(reduced)) return [reduced];
    if (!isAlways(reduced)) kept.push(reduced);
  }
  const all = distinct(kept);
  const follows = (a: Expr, b: Expr): boolean => a !== b && signs.isPositive(minus(a, b));
  return all.filter((a) => !all.some((b) => follows(a, b)));
}
