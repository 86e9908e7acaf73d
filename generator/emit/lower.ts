/**
 * A program as a careful person would arrange it: what does not change is worked out before the
 * loop, and what is used twice is worked out once.
 */
import {
  baseAndExponent,
  call,
  coefficientOf,
  type Expr,
  factorsOf,
  negate,
  numberOf,
  ONE,
  power,
  product,
  reciprocal,
  sum,
  symbol,
  termsOf,
  times,
} from '../algebra/expression.js';
import { isComparison } from '../algebra/functions.js';
import {
  childrenOf,
  mapChildren,
  memoised,
  mentions,
  subexpressions,
  substitute,
  symbolsOf,
} from '../algebra/traverse.js';
import { separate } from '../analysis/conserved.js';
import type { Assignment } from '../schemes/program.js';
import { describe } from './describe.js';

export interface Lowered {
  /** To run once. */
  readonly setup: readonly Assignment[];
  readonly body: readonly Assignment[];
  readonly outputs: readonly Expr[];
}

export interface LowerOptions {
  /** The names that change from one run of the body to the next. */
  readonly varying: ReadonlySet<string>;
  /** False for a function that is called afresh each time, where hoisting gains nothing. */
  readonly hoists: boolean;
  /** Preferred names for subexpressions, by their keys. */
  readonly labels?: ReadonlyMap<number, string>;
}

export function lower(
  assignments: readonly Assignment[],
  outputs: readonly Expr[],
  { varying, hoists, labels }: LowerOptions,
): Lowered {
  let count = 0;
  const fresh = (written: Expr, value: Expr = written): string =>
    `@${labels?.get(ungrouped(written).key) ?? describe(written) ?? describe(value) ?? 'term'}#${++count}`;
  const ungrouped = memoised<Expr>((e, recurse) => mapChildren(unwrapped(e), recurse));
  const live = withoutWaste(assignments, outputs);
  const values = [...live.assignments.map(({ value }) => value), ...live.outputs];
  if (!hoists)
    return {
      setup: [],
      ...share(live.assignments, withReciprocals(values, varying), fresh, varying),
    };

  const changing = new Set(varying);
  for (const { name, value } of live.assignments) if (mentions(value, changing)) changing.add(name);
  const setup = live.assignments.filter(({ name }) => !changing.has(name));
  const moving = live.assignments.filter(({ name }) => changing.has(name));
  const hoisted = new Map(setup.map(({ name, value }) => [value.key, symbol(name)]));
  const hoist = hoister(changing, (e) => {
    if (!hoisted.has(e.key))
      hoisted.set(e.key, symbol(setup[setup.push({ name: fresh(e), value: e }) - 1]!.name));
    return hoisted.get(e.key)!;
  });
  const rest = [...moving.map(({ value }) => value), ...live.outputs].map((e) => hoist(e));
  const shared = share(moving, withReciprocals(rest, changing), fresh, changing);
  // Merging like terms can leave a hoisted value unused.
  const used = neededBy([...shared.body.map(({ value }) => value), ...shared.outputs], setup);
  return {
    setup: share(
      used,
      used.map(({ value }) => value),
      fresh,
    ).body,
    ...shared,
  };
}

/** Drops assignments that nothing uses, and those that only rename a value. */
function withoutWaste(
  assignments: readonly Assignment[],
  outputs: readonly Expr[],
): { assignments: Assignment[]; outputs: Expr[] } {
  const aliases = new Map<string, Expr>();
  const firsts = new Map<number, Expr>();
  const kept: Assignment[] = [];
  for (const assignment of assignments) {
    const value = substitute(assignment.value, aliases);
    const alias =
      childrenOf(value).length === 0 && value.kind !== 'call' ? value : firsts.get(value.key);
    if (alias) aliases.set(assignment.name, alias);
    else {
      firsts.set(value.key, symbol(assignment.name));
      kept.push({ name: assignment.name, value });
    }
  }
  const results = outputs.map((e) => substitute(e, aliases));
  return { assignments: neededBy(results, kept), outputs: results };
}

export function neededBy(
  results: readonly Expr[],
  assignments: readonly Assignment[],
): Assignment[] {
  const needed = new Set(results.flatMap((e) => [...symbolsOf(e)]));
  const live = assignments.toReversed().filter(({ name, value }) => {
    if (needed.has(name)) symbolsOf(value).forEach((used) => needed.add(used));
    return needed.has(name);
  });
  return live.reverse();
}

/** Replaces each largest part that does not change, after gathering `x + φ b x` into `(1 + φ b) x`. */
function hoister(changing: ReadonlySet<string>, name: (e: Expr) => Expr): (e: Expr) => Expr {
  const varies = (e: Expr): boolean => mentions(e, changing);
  const fixed = (e: Expr): Expr => {
    if (e.kind === 'number' || e.kind === 'symbol') return e;
    return termsOf(e).every((term) => coefficientOf(term).sign < 0)
      ? negate(fixed(negate(e)))
      : name(e);
  };
  return memoised<Expr>((e, hoist) => {
    if (!varies(e)) return fixed(e);
    // A switch must fall exactly where the spec puts it, which `t * (1 / T)` would not.
    if (e.kind === 'call' && (isComparison(e.name) || e.name === 'floor' || e.name === 'ceil'))
      return e;
    if (e.kind === 'power' && e.exponent.kind !== 'number')
      return power(hoist(e.base), call('group', hoist(e.exponent)));
    if (e.kind !== 'sum' && e.kind !== 'product') return mapChildren(e, hoist);
    const groups = new Map<number, { shape: Expr; factors: Expr[] }>();
    for (const term of termsOf(e)) {
      const { fixed: factor, shape } = separate(term, varies);
      groups.set(shape.key, {
        shape,
        factors: [...(groups.get(shape.key)?.factors ?? []), factor],
      });
    }
    return sum(
      [...groups.values()].map(({ shape, factors }) =>
        product([fixed(sum(factors)), ...factorsOf(shape).map((f) => hoist(f))]),
      ),
    );
  });
}

/** A divisor that is used twice, and has a constant term to keep it from zero, is inverted once. */
function withReciprocals(values: readonly Expr[], changing: ReadonlySet<string>): Expr[] {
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

/** `values` are those of `named`, then the outputs. Each repeated part gets an assignment of its own. */
function share(
  named: readonly Assignment[],
  values: readonly Expr[],
  fresh: (written: Expr, value: Expr) => string,
  changing?: ReadonlySet<string>,
): Pick<Lowered, 'body' | 'outputs'> {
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
  const rewrite = (e: Expr): Expr => {
    const earlier = known.get(e.key);
    if (earlier) return earlier;
    const value = mapChildren(e, rewrite);
    const name = owners.get(e.key);
    if (!name && (uses.get(e.key)! < 2 || isTrivial(e) || isTrivial(value))) return value;
    body.push({ name: name ?? fresh(e, value), value });
    known.set(e.key, symbol(body.at(-1)!.name));
    return known.get(e.key)!;
  };
  named.forEach(({ name }, k) => {
    const value = rewrite(grouped[k]!);
    if (owners.get(grouped[k]!.key) !== name) body.push({ name, value });
  });
  return { body, outputs: grouped.slice(named.length).map((e) => rewrite(e)) };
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

export function isSmallPower(e: Expr): boolean {
  return e.kind === 'power' && [2, 3, 4].includes(Math.abs(numberOf(e.exponent) ?? 0));
}

function unwrapped(e: Expr): Expr {
  return e.kind === 'call' && e.name === 'group' ? unwrapped(e.args[0]!) : e;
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
