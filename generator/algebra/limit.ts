/** One-sided limits at zero, from the leading term of an expansion. */
import { derivative } from './derivative.js';
import {
  baseAndExponent,
  call,
  constant,
  type Expr,
  factorsOf,
  isUndefined,
  isZero,
  minus,
  ONE,
  over,
  power,
  product,
  same,
  sum,
  symbol,
  termsOf,
  times,
  ZERO,
} from './expression.js';
import { isLogical } from './functions.js';
import { interval, POSITIVE } from './interval.js';
import { Rational } from './rational.js';
import type { Signs } from './sign.js';
import { mentions, replace } from './traverse.js';

/** `coefficient · x^order · (-log x)^logs`. An infinite order is a function that vanishes faster. */
interface Leading {
  readonly coefficient: Expr;
  readonly order: number;
  readonly logs: number;
}

const VANISHING: Leading = { coefficient: ZERO, order: Infinity, logs: 0 };
const finite = (coefficient: Expr): Leading => ({ coefficient, order: 0, logs: 0 });
const isSmall = (a: Leading): boolean => a.order > 0 || (a.order === 0 && a.logs < 0);
const isLarge = (a: Leading): boolean => a.order < 0 || (a.order === 0 && a.logs > 0);

/** How many times L'Hôpital's rule is applied, and the largest expression it is applied to. */
const DEPTH = 4;
const SIZE = 2000;

/**
 * The limit of `e` as `name` falls to zero, with the other names held at general values.
 * It is `undefined` when it could not be found, as when it depends on a symbolic exponent.
 */
export function limitAtZero(e: Expr, name: string, signs: Signs): Expr | 'infinite' | undefined {
  const nearZero = signs.where(new Map([[name, POSITIVE]]));

  const known = new Map<string, Leading | undefined>();

  function leading(f: Expr, depth: number): Leading | undefined {
    const key = `${f.key} ${depth}`;
    if (!known.has(key)) known.set(key, expanded(f, depth));
    return known.get(key);
  }

  function expanded(f: Expr, depth: number): Leading | undefined {
    if (!mentions(f, name)) return isZero(f) ? VANISHING : finite(f);
    switch (f.kind) {
      case 'sum':
        return ofSum(f, f.terms, depth);
      case 'product': {
        const parts = f.factors.map((factor) => leading(factor, depth));
        if (!parts.every((part) => part !== undefined)) return undefined;
        return {
          coefficient: product([constant(f.coefficient), ...parts.map((p) => p.coefficient)]),
          order: parts.reduce((order, part) => order + part.order, 0),
          logs: parts.reduce((logs, part) => logs + part.logs, 0),
        };
      }
      case 'power': {
        const base = leading(f.base, depth);
        if (!base || mentions(f.exponent, name)) return undefined;
        const coefficient = power(base.coefficient, f.exponent);
        if (!isSmall(base) && !isLarge(base)) return finite(coefficient);
        if (f.exponent.kind !== 'number') return undefined;
        const k = f.exponent.value.toNumber();
        return { coefficient, order: k * base.order, logs: k * base.logs };
      }
      case 'call':
        return ofCall(f, depth);
      default:
        return { coefficient: ONE, order: 1, logs: 0 };
    }
  }

  /** For a function that tends to zero through cancellation. */
  function byDerivative(f: Expr, depth: number): Leading | undefined {
    if (depth === 0 || f.size > SIZE) return undefined;
    const slope = leading(derivative(f, name), depth - 1);
    if (!slope || !(slope.order > -1)) return undefined;
    if (slope.order === Infinity) return slope;
    const order = slope.order + 1;
    return { ...slope, order, coefficient: over(slope.coefficient, constant(order)) };
  }

  function ofSum(f: Expr, terms: readonly Expr[], depth: number): Leading | undefined {
    const parts = terms.map((term) => leading(term, depth));
    if (!parts.every((part) => part !== undefined)) return undefined;
    const first = parts.toSorted((a, b) => a.order - b.order || b.logs - a.logs)[0]!;
    const level = parts.filter((part) => part.order === first.order && part.logs === first.logs);
    const coefficient = sum(level.map((part) => part.coefficient));
    if (!isZero(coefficient) || first.order === Infinity) return { ...first, coefficient };
    return isLarge(first) ? undefined : byDerivative(f, depth);
  }

  function ofCall(f: Expr & { kind: 'call' }, depth: number): Leading | undefined {
    const [a, b, c] = f.args as [Expr, Expr, Expr];
    if (f.name === 'if' || f.name === 'min' || f.name === 'max') {
      const test = f.name === 'if' ? a : call(f.name === 'min' ? '<' : '>', a, b);
      const outcome = decide(test, depth);
      if (outcome === undefined) return undefined;
      return leading(f.name === 'if' ? (outcome ? b : c) : outcome ? a : b, depth);
    }
    if (isLogical(f.name) || f.args.length !== 1) return undefined;
    const inner = leading(a, depth);
    if (!inner) return undefined;
    if (f.name === 'abs') return { ...inner, coefficient: call('abs', inner.coefficient) };
    if (f.name === 'log' && inner.order !== 0 && Number.isFinite(inner.order)) {
      return { coefficient: constant(Rational.from(-inner.order)), order: 0, logs: 1 };
    }
    if (isLarge(inner)) {
      const falls = inner.order < 0 && nearZero.isPositive(times(constant(-1), inner.coefficient));
      return f.name === 'exp' && falls ? VANISHING : undefined;
    }
    if (['floor', 'ceil', 'sign'].includes(f.name)) return undefined;
    const value = call(f.name, isSmall(inner) ? ZERO : inner.coefficient);
    if (isUndefined(value)) return undefined;
    return isZero(value) ? byDerivative(f, depth) : finite(value);
  }

  /** Whether a comparison holds for all small values. */
  function decide(test: Expr, depth: number): boolean | undefined {
    if (test.kind !== 'call' || !/^[<>]/.test(test.name)) return undefined;
    const gap = leading(minus(test.args[0]!, test.args[1]!), depth);
    if (!gap) return undefined;
    const { low, high } = nearZero.range(call(test.name, gap.coefficient, ZERO));
    return low === high ? low === 1 : undefined;
  }

  const found = leading(e, DEPTH);
  if (!found || Number.isNaN(found.order) || isUndefined(found.coefficient))
    return termsOf(e).every((term) => isSqueezed(term, name, nearZero)) ? ZERO : undefined;
  return isSmall(found) ? ZERO : isLarge(found) ? 'infinite' : found.coefficient;
}

/** Whether a term is a positive power of `name` times what stays bounded, as `v / (c + v)` does for any `v`. */
function isSqueezed(term: Expr, name: string, signs: Signs): boolean {
  const factors = factorsOf(term).filter((factor) => mentions(factor, name));
  const own = factors.find((factor) => {
    const [base, exponent] = baseAndExponent(factor);
    return same(base, symbol(name)) && signs.isPositive(exponent);
  });
  if (!own) return false;
  let rest = factors.filter((factor) => factor !== own);
  for (const divisor of rest) {
    const [base, exponent] = baseAndExponent(divisor);
    const parts = termsOf(base);
    if (!signs.isNonPositive(exponent) || !parts.every((part) => signs.isNonNegative(part)))
      continue;
    // A sum is at least any one of its terms.
    const bounds = parts
      .filter((part) =>
        signs.isPositive(product(factorsOf(part).filter((f) => !mentions(f, name)))),
      )
      .map((part) =>
        product([...rest.filter((factor) => factor !== divisor), power(part, exponent)]),
      )
      .map((bound) => factorsOf(bound).filter((factor) => mentions(factor, name)));
    rest =
      bounds.find((bound) => bound.length < rest.length - 1) ??
      bounds.find((bound) => bound.length < rest.length) ??
      rest;
  }
  return rest.every((factor) => {
    const { low, high } = signs.range(factor);
    return Number.isFinite(high - low) || !isUndefined(replace(factor, name, ZERO));
  });
}

/** The value of `e` where `name` is zero, or else its limit there. */
export function valueAtZero(e: Expr, name: string, signs: Signs): Expr | 'infinite' | undefined {
  if (!mentions(e, name)) return e;
  const direct = replace(e, name, ZERO);
  if (!isUndefined(direct)) return signs.where(new Map([[name, interval(0, 0)]])).settle(direct);
  return limitAtZero(e, name, signs);
}

/** The limit of `e` as `name` falls to `point`. */
export function limitAt(e: Expr, name: string, point: Expr, signs: Signs): Expr | undefined {
  const offset = '@offset';
  const limit = limitAtZero(replace(e, name, sum([point, symbol(offset)])), offset, signs);
  return limit === 'infinite' ? undefined : limit;
}
