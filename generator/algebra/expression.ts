/**
 * The expression tree. Constructors fold numbers and merge equal terms and factors, but never
 * distribute or reorder: a formula stays as its author wrote it.
 */
import { holds, isComparison, isLogical, type Operation } from './functions.js';
import { keyOf, labelOf } from './keys.js';
import { Rational } from './rational.js';

interface Node {
  /** Equal for two expressions that differ only in the order of terms and factors. */
  readonly key: number;
  /** The number of nodes, counting a shared one each time it is used. */
  readonly size: number;
}

export type Expr = Node &
  Readonly<
    | { kind: 'number'; value: Rational }
    | { kind: 'symbol'; name: string }
    | { kind: 'sum'; terms: readonly Expr[] }
    | { kind: 'product'; coefficient: Rational; factors: readonly Expr[] }
    | { kind: 'power'; base: Expr; exponent: Expr }
    | { kind: 'call'; name: Operation; args: readonly Expr[] }
  >;

const [SUM, POWER, UNIT_PRODUCT] = ['+', '^', '*1'].map(labelOf) as [number, number, number];

function sizeOf(children: readonly Expr[]): number {
  let size = 1;
  for (const child of children) size += child.size;
  return size;
}

export function constant(number: Rational | number): Expr {
  const value = typeof number === 'number' ? Rational.from(number) : number;
  return { kind: 'number', value, key: keyOf(labelOf(`#${value}`), [], false), size: 1 };
}

/** Names of our own start with `@`, which no name in a spec can. */
export function symbol(name: string): Expr {
  return { kind: 'symbol', name, key: keyOf(labelOf(`$${name}`), [], false), size: 1 };
}

export const ZERO: Expr = constant(0);
export const ONE: Expr = constant(1);
export const MINUS_ONE: Expr = constant(-1);
export const HALF: Expr = constant(0.5);
export const UNDEFINED: Expr = call('undefined');
export const TIME_NAME = '@t';
export const TIME: Expr = symbol(TIME_NAME);

export const same = (a: Expr, b: Expr): boolean => a.key === b.key;
export const isZero = (e: Expr): boolean => same(e, ZERO);
export const isUndefined = (e: Expr): boolean => e.kind === 'call' && e.name === 'undefined';

export function termsOf(e: Expr): readonly Expr[] {
  return e.kind === 'sum' ? e.terms : isZero(e) ? [] : [e];
}

/** The factors of `e` other than its numerical coefficient. */
export function factorsOf(e: Expr): readonly Expr[] {
  return e.kind === 'product' ? e.factors : e.kind === 'number' ? [] : [e];
}

export function coefficientOf(e: Expr): Rational {
  return e.kind === 'product' ? e.coefficient : e.kind === 'number' ? e.value : Rational.one;
}

export function baseAndExponent(e: Expr): [Expr, Expr] {
  return e.kind === 'power' ? [e.base, e.exponent] : [e, ONE];
}

/** The value of `e` when it is a plain number. */
export function numberOf(e: Expr): number | undefined {
  return e.kind === 'number' ? e.value.toNumber() : undefined;
}

function scaled(coefficient: Rational, factors: readonly Expr[]): Expr {
  if (coefficient.sign === 0 || factors.length === 0) return constant(coefficient);
  if (coefficient.isOne && factors.length === 1) return factors[0]!;
  const key = keyOf(coefficient.isOne ? UNIT_PRODUCT : labelOf(`*${coefficient}`), factors, true);
  return { kind: 'product', coefficient, factors, key, size: sizeOf(factors) };
}

export function withoutCoefficient(e: Expr): Expr {
  if (e.kind === 'number') return ONE;
  return coefficientOf(e).isOne ? e : scaled(Rational.one, factorsOf(e));
}

export function sum(parts: readonly Expr[]): Expr {
  if (parts.length === 1) return parts[0]!;
  const places = new Map<number, number>();
  const merged: Expr[] = [];
  for (const part of parts) {
    for (const term of termsOf(part)) {
      if (isUndefined(term)) return UNDEFINED;
      const { key } = withoutCoefficient(term);
      const at = places.get(key);
      if (at === undefined) places.set(key, merged.push(term) - 1);
      else
        merged[at] = scaled(coefficientOf(merged[at]!).plus(coefficientOf(term)), factorsOf(term));
    }
  }
  const terms = merged.filter((term) => !isZero(term));
  if (terms.some((term) => term.kind === 'sum')) return sum(terms);
  if (terms.length < 2) return terms[0] ?? ZERO;
  return { kind: 'sum', terms, key: keyOf(SUM, terms, true), size: sizeOf(terms) };
}

const baseKey = (factor: Expr): number => (factor.kind === 'power' ? factor.base : factor).key;

export function product(parts: readonly Expr[], coefficient: Rational = Rational.one): Expr {
  // Products are short, so a search of their bases is quicker than a map.
  const bases: number[] = [];
  const factors: Expr[] = [];
  /** Of each base that comes more than once, at its place among the factors. */
  let exponents: Expr[][] | undefined;
  for (const part of parts) {
    if (isUndefined(part)) return UNDEFINED;
    coefficient = coefficient.times(coefficientOf(part));
    for (const factor of factorsOf(part)) {
      const at = bases.indexOf(baseKey(factor));
      if (at < 0) {
        bases.push(baseKey(factor));
        factors.push(factor);
        continue;
      }
      exponents ??= [];
      exponents[at] ??= [baseAndExponent(factors[at]!)[1]];
      exponents[at].push(baseAndExponent(factor)[1]);
    }
  }
  if (!exponents) return scaled(coefficient, factors);
  exponents.forEach(
    (each, at) => (factors[at] = power(baseAndExponent(factors[at]!)[0], sum(each))),
  );
  const isFlat = factors.every((f) => f.kind !== 'number' && f.kind !== 'product');
  return isFlat ? scaled(coefficient, factors) : product(factors, coefficient);
}

/** A power of a number is left as it is when its value would be long, or past floating point. */
function isFoldable(base: Rational, exponent: Rational): boolean {
  const count = exponent.abs().toNumber();
  if (count === 1) return true;
  return count * base.bits < 20_000 && count * Math.abs(Math.log2(base.abs().toNumber())) < 1000;
}

export function power(base: Expr, exponent: Expr): Expr {
  if (isUndefined(base) || isUndefined(exponent)) return UNDEFINED;
  if (isZero(exponent) || same(base, ONE)) return ONE;
  if (same(exponent, ONE)) return base;
  if (base.kind === 'call' && base.name === 'exp' && same(base.args[0]!, ONE)) {
    return call('exp', exponent);
  }
  if (exponent.kind === 'number') {
    const { value } = exponent;
    if (isZero(base)) return value.sign > 0 ? ZERO : UNDEFINED;
    if (base.kind === 'number' && isFoldable(base.value, value)) {
      const root = value.denominator === 2n ? base.value.sqrt() : undefined;
      if (value.isInteger || root) return constant((root ?? base.value).pow(value.numerator));
    }
    if (value.isInteger && base.kind === 'power') {
      return power(base.base, scale(exponent, base.exponent));
    }
    if (value.isInteger && base.kind === 'product') {
      const parts = [constant(base.coefficient), ...base.factors];
      return product(parts.map((part) => power(part, exponent)));
    }
  }
  const parts = [base, exponent];
  return { kind: 'power', base, exponent, key: keyOf(POWER, parts, false), size: sizeOf(parts) };
}

/** In bits. `group` keeps a longer number from being folded into still longer ones. */
const LONG_NUMBER = 256;

export function call(name: Operation, ...args: Expr[]): Expr {
  return (
    fold(name, args) ?? {
      kind: 'call',
      name,
      args,
      key: keyOf(labelOf(name), args, false),
      size: sizeOf(args),
    }
  );
}

function fold(name: Operation, args: readonly Expr[]): Expr | undefined {
  const [a, b, c] = args;
  if (!a) return undefined;
  if (name === 'if') {
    if (isUndefined(a)) return UNDEFINED;
    return isZero(a) ? c : a.kind === 'number' || same(b!, c!) ? b : undefined;
  }
  if (args.some(isUndefined)) return UNDEFINED;
  if (name === 'log' && a.kind === 'call' && a.name === 'exp') return a.args[0];
  if (name === 'and' || name === 'or') {
    const [known, other] = a.kind === 'number' ? [a, b!] : [b!, a];
    if (known.kind === 'number') return isZero(known) === (name === 'and') ? known : other;
  }
  if (a.kind !== 'number') return undefined;
  const { value } = a;
  if (b?.kind === 'number') {
    const order = value.compare(b.value);
    if (isComparison(name)) return holds(name, order) ? ONE : ZERO;
    if (name === 'min' || name === 'max') return order < 0 === (name === 'min') ? a : b;
  }
  if (name === 'group') return value.bits > LONG_NUMBER ? undefined : a;
  if (name === 'not') return isZero(a) ? ONE : ZERO;
  if (name === 'abs') return constant(value.abs());
  if (name === 'sign') return constant(value.sign);
  if (name === 'floor') return constant(Rational.of(value.floor()));
  if (name === 'ceil') return constant(Rational.of(-value.negated().floor()));
  if (name === 'log') return value.sign <= 0 ? UNDEFINED : value.isOne ? ZERO : undefined;
  if (value.sign !== 0) return undefined;
  if (['exp', 'cos', 'cosh'].includes(name)) return ONE;
  return /^(a?(sin|tan)h?|expm1|quotient)$/.test(name) ? ZERO : undefined;
}

export const plus = (...terms: Expr[]): Expr => sum(terms);
export const times = (...factors: Expr[]): Expr => product(factors);
export const reciprocal = (e: Expr): Expr => power(e, MINUS_ONE);
export const over = (a: Expr, b: Expr): Expr => times(a, reciprocal(b));
export const minus = (a: Expr, b: Expr): Expr => plus(a, negate(b));
export const negate = (e: Expr): Expr => scale(MINUS_ONE, e);
export const choose = (test: Expr, yes: Expr, no: Expr): Expr => call('if', test, yes, no);

/** `factor` times `e`, multiplied into each of its terms. */
export function scale(factor: Expr, e: Expr): Expr {
  return sum(termsOf(e).map((term) => times(factor, term)));
}

export function isCondition(e: Expr): boolean {
  return e.kind === 'call' && isLogical(e.name);
}

/** A condition counts as 1 or 0 where a number is wanted. */
export function asNumber(e: Expr): Expr {
  return isCondition(e) ? choose(e, ONE, ZERO) : e;
}
