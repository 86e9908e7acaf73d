/** Working out once what is used twice. */
import {
  baseAndExponent,
  call,
  coefficientOf,
  type Expr,
  negate,
  numberOf,
  ONE,
  power,
  reciprocal,
  symbol,
  times,
} from '../../algebra/expression.js';
import { isComparison } from '../../algebra/functions.js';
import {
  childrenOf,
  mapChildren,
  memoised,
  mentions,
  subexpressions,
} from '../../algebra/traverse.js';
import { separate } from '../../analysis/conserved.js';
import type { Assignment } from '../../schemes/program.js';
import { isSmallPower } from '../code/code.js';
import { type Namer, unwrapped } from './namer.js';

/** A divisor that is used twice, and has a constant term to keep it from zero, is inverted once. */
export function withReciprocals(values: readonly Expr[], changing: ReadonlySet<string>): Expr[] {
  const isDivision = (e: Expr): boolean =>
    e.kind === 'power' && Number.isInteger(numberOf(e.exponent)) && numberOf(e.exponent)! < 0;
  const uses = new Map<number, number>();
  for (const factor of [...values, ...subexpressions(values).flatMap(childrenOf)].filter(
    isDivision,
  )) {
    const { key } = baseAndExponent(factor)[0];
    uses.set(key, (uses.get(key) ?? 0) + 1);
  }
  const rewrite = memoised<Expr>((e, recurse) => {
    const [base, exponent] = baseAndExponent(e);
    const isShared =
      isDivision(e) &&
      uses.get(base.key)! > 1 &&
      base.kind === 'sum' &&
      base.terms.some((term) => !mentions(term, changing));
    return isShared
      ? power(call('group', reciprocal(recurse(base))), negate(exponent))
      : mapChildren(e, recurse);
  });
  return values.map((e) => rewrite(e));
}

/** `values` are those of `named`, then the outputs. Each repeated part, and each definition, gets an assignment. */
export function share(
  named: readonly Assignment[],
  values: readonly Expr[],
  namer: Namer,
  changing?: ReadonlySet<string>,
): { body: Assignment[]; outputs: Expr[] } {
  const grouped = withSharedShapes(values, changing);
  const uses = new Map<number, number>();
  const count = (e: Expr, times: number = 1): void => {
    const before = uses.get(e.key) ?? 0;
    uses.set(e.key, before + times);
    // A small power and a quotient each print their first operand more than once.
    const repeats = isSmallPower(e) || (e.kind === 'call' && e.name === 'quotient');
    if (before === 0) childrenOf(e).forEach((child, i) => count(child, i === 0 && repeats ? 2 : 1));
  };
  grouped.forEach((e) => count(e));

  const body: Assignment[] = [];
  const known = new Map<number, Expr>();
  const owners = new Map(named.map(({ name }, k) => [grouped[k]!.key, name] as const).reverse());
  let user = '';
  const rewrite = (e: Expr): Expr => {
    const earlier = known.get(e.key);
    if (earlier) return earlier;
    const name = owners.get(e.key);
    const isLoss = !name && e.kind === 'product' && e.coefficient.sign < 0;
    if (isLoss && !namer.isDefinition(e) && namer.isDefinition(negate(e)))
      return negate(rewrite(negate(e)));
    const value = mapChildren(e, rewrite);
    const isWorthAName = (uses.get(e.key) ?? 0) > 1 || namer.isDefinition(e);
    if (!name && (!isWorthAName || isTrivial(e) || isTrivial(value))) return value;
    body.push({ name: name ?? namer.nameOf(e, user), value });
    known.set(e.key, symbol(body.at(-1)!.name));
    return known.get(e.key)!;
  };
  named.forEach(({ name }, k) => {
    user = name;
    const value = rewrite(grouped[k]!);
    if (owners.get(grouped[k]!.key) !== name) body.push({ name, value });
  });
  const outputs = grouped.slice(named.length).map((e, k) => {
    user = namer.outputName(k);
    return rewrite(e);
  });
  return { body, outputs };
}

/** Where two products differ only in their constant factors, the rest becomes a part of both. */
function withSharedShapes(values: readonly Expr[], changing?: ReadonlySet<string>): Expr[] {
  const varies = (e: Expr): boolean => !changing || mentions(e, changing);
  const uses = new Map<number, number>();
  for (const e of subexpressions(values)) {
    const { shape } = e.kind === 'product' ? separate(e, varies) : { shape: ONE };
    if (shape.kind === 'product') uses.set(shape.key, (uses.get(shape.key) ?? 0) + 1);
  }
  const rewrite = memoised<Expr>((e, recurse) => {
    const { fixed, shape } =
      e.kind === 'product' ? separate(e, varies) : { fixed: ONE, shape: ONE };
    return (uses.get(shape.key) ?? 0) > 1
      ? times(fixed, call('group', mapChildren(shape, recurse)))
      : mapChildren(e, recurse);
  });
  return values.map((e) => rewrite(e));
}

/** Not worth a name. A division is left with the product that it belongs to. */
function isTrivial(wrapped: Expr): boolean {
  const e = unwrapped(wrapped);
  if (e.kind === 'product')
    return e.factors.length === 1 && e.coefficient.abs().isOne && isTrivial(e.factors[0]!);
  if (e.kind === 'call' && isComparison(e.name)) return e.args.every(isTrivial);
  return (
    childrenOf(e).length === 0 ||
    (wrapped.kind === 'power' && coefficientOf(wrapped.exponent).sign < 0)
  );
}
