/**
 * The same function, rearranged so that floating point gets it right on the whole orthant: no 0/0
 * where a limit exists, no cancellation in `1 - exp(-x)`, and no overflow inside a modest ratio.
 */
import { derivative } from '../../algebra/derivative.js';
import {
  baseAndExponent,
  call,
  choose,
  coefficientOf,
  constant,
  type Expr,
  factorsOf,
  isUndefined,
  isZero,
  minus,
  negate,
  numberOf,
  ONE,
  over,
  power,
  product,
  reciprocal,
  same,
  scale,
  sum,
  symbol,
  termsOf,
  times,
  ZERO,
} from '../../algebra/expression.js';
import { limitAt, limitAtZero } from '../../algebra/limit.js';
import type { Signs } from '../../algebra/sign.js';
import { childrenOf, mapChildren, mentions, replace, symbolsOf } from '../../algebra/traverse.js';
import type { Orthant } from '../domain.js';
import { saturated } from './saturation.js';

/**
 * In a rate, a term with an empty population above the line is zero, whatever is below it. A slope
 * has no such rule: where it has no limit it stays NaN.
 */
export type Role = 'rate' | 'slope';

export const isZeroAt = (e: Expr): Expr => call('==', e, ZERO);

/** `nonZero` names the species whose zero the caller has already dealt with. */
export function safeForm(
  e: Expr,
  orthant: Orthant,
  role: Role,
  nonZero: readonly string[] = [],
): Expr {
  if (isPlainlySafe(e, orthant) || !mentions(e, orthant.states)) return e;
  let forms = knownForms.get(orthant.signs);
  if (!forms) knownForms.set(orthant.signs, (forms = new WeakMap()));
  const [known, setting] = [forms.get(e) ?? new Map<string, Expr>(), `${role} ${nonZero.join()}`];
  if (!known.has(setting)) forms.set(e, known.set(setting, rearranged(e, orthant, role, nonZero)));
  return known.get(setting)!;
}

/** So that a shared part has one shared safe form. */
const knownForms = new WeakMap<Signs, WeakMap<Expr, Map<string, Expr>>>();

function rearranged(e: Expr, orthant: Orthant, role: Role, nonZero: readonly string[]): Expr {
  const recurse = (child: Expr): Expr => safeForm(child, orthant, role, nonZero);
  if (e.kind === 'sum') return sum(termsOf(withExpm1(e)).map(recurse));
  if (e.kind === 'call' && e.name === 'log')
    return splitLog(e.args[0]!, orthant) ?? mapChildren(e, recurse);
  if (e.kind === 'call') return mapChildren(e, recurse);

  const term = withoutInnerFractions(e, orthant);
  const inside =
    (guarded: readonly string[]) =>
    (part: Expr): Expr =>
      safeForm(part, orthant, role, guarded);
  const hill = saturated(term, orthant, inside(nonZero));
  if (hill) return hill;

  const guards = removableSingularities(term, orthant, nonZero);
  const guarded = [
    ...nonZero,
    ...guards.flatMap(({ test }) => (test.kind === 'symbol' ? [test.name] : [])),
  ];
  const parts = factorsOf(term).map((factor) => {
    const [base, exponent] = baseAndExponent(factor);
    return { base, exponent };
  });
  const quotients = role === 'rate' ? pairQuotients(parts, orthant, guarded) : [];
  const safe = inside(guarded);
  const body = product([
    constant(coefficientOf(term)),
    ...quotients.map(([above, below]) => share(safe(above), safe(below))),
    ...parts.map(({ base, exponent }) => power(safe(base), safe(exponent))),
  ]);
  return guards.reduceRight(
    (rest, { test, limit }) => choose(isZeroAt(test), inside(nonZero)(limit), rest),
    body,
  );
}

/** In nodes. A larger formula is taken part by part, since its parts may be shared. */
const LARGEST_PLAIN = 500;

/** Most formulas are polynomials over divisors that have no powers and are never zero, and need nothing. */
export function isPlainlySafe(e: Expr, orthant: Orthant): boolean {
  if (e.kind === 'call' || e.size > LARGEST_PLAIN) return false;
  if (e.kind !== 'power') return childrenOf(e).every((child) => isPlainlySafe(child, orthant));
  const { base, exponent } = e;
  if (exponent.kind !== 'number' || !exponent.value.isInteger || !isPlainlySafe(base, orthant))
    return false;
  const { signs, states } = orthant;
  if (exponent.value.sign > 0 || !mentions(base, states)) return true;
  const isFlat = (factor: Expr): boolean => factor.kind === 'symbol' || !mentions(factor, states);
  return termsOf(base).every((term) => factorsOf(term).every(isFlat)) && signs.isNonZero(base);
}

/** In `x / (y + a x)` the divisor can underflow to zero while `x` does not. */
function share(above: Expr, below: Expr): Expr {
  const quotient = call('quotient', above, below);
  const canUnderflow = below.kind === 'sum' && !below.terms.some((term) => same(term, above));
  return canUnderflow ? choose(isZeroAt(below), ZERO, quotient) : quotient;
}

/** `u exp(z) - u` becomes `u expm1(z)`. */
function withExpm1(e: Expr): Expr {
  for (const term of termsOf(e)) {
    for (const factor of factorsOf(term)) {
      if (factor.kind !== 'call' || factor.name !== 'exp') continue;
      const rest = over(term, factor);
      if (!termsOf(e).some((other) => same(other, negate(rest)))) continue;
      const others = termsOf(e).filter((other) => other !== term && !same(other, negate(rest)));
      return withExpm1(sum([...others, times(rest, call('expm1', factor.args[0]!))]));
    }
  }
  return e;
}

/** For a tiny `x`, `K / x` overflows and `x / K` underflows. `log(K) - log(x)` does neither. */
function splitLog(argument: Expr, { signs, states }: Orthant): Expr | undefined {
  const species = factorsOf(argument).filter((factor) => {
    const [base, exponent] = baseAndExponent(factor);
    const isPlain = base.kind === 'symbol' && states.has(base.name) && signs.isNonNegative(base);
    return isPlain && Math.abs(numberOf(exponent) ?? 0) === 1;
  });
  if (species.length === 0) return undefined;
  const logs = species
    .map(baseAndExponent)
    .map(([base, exponent]) => times(exponent, call('log', base)));
  return sum([call('log', over(argument, product(species))), ...logs]);
}

/** `1 / (1 + x / y)` becomes `y / (y + x)`. */
export function withoutInnerFractions(term: Expr, { signs, states }: Orthant): Expr {
  const cleared = factorsOf(term).map((factor) => {
    const [base, exponent] = baseAndExponent(factor);
    if (
      base.kind !== 'sum' ||
      exponent.kind !== 'number' ||
      !exponent.value.isInteger ||
      exponent.value.sign > 0
    )
      return factor;
    const inner = base.terms.flatMap(factorsOf).find((part) => {
      const [b, k] = baseAndExponent(part);
      return mentions(b, states) && !signs.isNonZero(b) && signs.isPositive(negate(k));
    });
    if (!inner) return factor;
    const lifted = reciprocal(inner);
    return times(
      power(lifted, negate(exponent)),
      withoutInnerFractions(power(scale(lifted, base), exponent), { signs, states }),
    );
  });
  return product(cleared, coefficientOf(term));
}

/** The places where a term is 0/0 or 0·∞ but has a limit: a species' zero, or a linear factor's. */
function removableSingularities(
  term: Expr,
  { signs, states }: Orthant,
  nonZero: readonly string[],
): { test: Expr; limit: Expr }[] {
  const guards: { test: Expr; limit: Expr }[] = [];
  for (const name of symbolsOf(term)) {
    if (!states.has(name)) continue;
    if (!nonZero.includes(name) && isUndefined(replace(term, name, ZERO))) {
      const limit = limitAtZero(term, name, signs);
      if (limit && limit !== 'infinite') guards.push({ test: symbol(name), limit });
    }
    for (const factor of factorsOf(term)) {
      if (factor.kind !== 'sum' || signs.isNonZero(factor)) continue;
      const slope = derivative(factor, name);
      if (mentions(slope, states) || !signs.isNonZero(slope)) continue;
      const root = scale(negate(reciprocal(slope)), replace(factor, name, ZERO));
      if (isZero(root) || !isUndefined(replace(term, name, root))) continue;
      const limit = limitAt(term, name, root, signs);
      if (limit) guards.push({ test: factor, limit });
    }
  }
  return guards;
}

interface Part {
  readonly base: Expr;
  exponent: Expr;
}

/**
 * Takes out of `parts` each divisor that can vanish, with a factor that vanishes too. So
 * `x y / (x + y)` is computed as `y` times the share `x / (x + y)`, which cannot overflow.
 */
function pairQuotients(
  parts: Part[],
  { signs, states }: Orthant,
  nonZero: readonly string[],
): [Expr, Expr][] {
  const canVanish = ({ base }: Part): boolean =>
    mentions(base, states) &&
    signs.hasSign(base) &&
    !signs.isNonZero(base) &&
    !(base.kind === 'symbol' && nonZero.includes(base.name));
  const piece = (exponent: Expr): Expr => ((numberOf(exponent) ?? 0) > 1 ? ONE : exponent);
  const pairs: [Expr, Expr][] = [];
  for (const divisor of parts.filter(canVanish)) {
    while (signs.isPositive(negate(divisor.exponent))) {
      const factors = parts.filter((part) => canVanish(part) && signs.isPositive(part.exponent));
      const factor =
        factors.find(({ base }) => mentions(base, symbolsOf(divisor.base))) ?? factors[0];
      if (!factor) break;
      const summand = termsOf(divisor.base)
        .flatMap(factorsOf)
        .map(baseAndExponent)
        .find(([base]) => same(base, factor.base));
      const up =
        summand && signs.isNonNegative(minus(factor.exponent, summand[1]))
          ? summand[1]
          : piece(factor.exponent);
      const down = piece(negate(divisor.exponent));
      pairs.push([power(factor.base, up), power(divisor.base, down)]);
      factor.exponent = minus(factor.exponent, up);
      divisor.exponent = sum([divisor.exponent, down]);
    }
  }
  return pairs;
}
