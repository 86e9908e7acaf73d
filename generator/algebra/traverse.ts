/** Walking and rewriting expressions. */
import { call, constant, type Expr, power, product, sum } from './expression.js';

export function childrenOf(e: Expr): readonly Expr[] {
  switch (e.kind) {
    case 'sum':
      return e.terms;
    case 'product':
      return e.factors;
    case 'power':
      return [e.base, e.exponent];
    case 'call':
      return e.args;
    default:
      return [];
  }
}

export function mapChildren(e: Expr, change: (child: Expr) => Expr): Expr {
  const before = childrenOf(e);
  const after = before.map((child) => change(child));
  if (after.every((child, i) => child === before[i])) return e;
  if (e.kind === 'sum') return sum(after);
  if (e.kind === 'product') return product([constant(e.coefficient), ...after]);
  return e.kind === 'call' ? call(e.name, ...after) : power(after[0]!, after[1]!);
}

/** A recursive function of expressions that visits each distinct subexpression once. */
export function memoised<T>(visit: (e: Expr, recurse: (e: Expr) => T) => T): (e: Expr) => T {
  const results = new Map<number, T>();
  const recurse = (e: Expr): T => {
    if (!results.has(e.key)) results.set(e.key, visit(e, recurse));
    return results.get(e.key)!;
  };
  return recurse;
}

const symbolSets = new WeakMap<Expr, ReadonlySet<string>>();

/** The names in `e`, in order of first appearance. */
export function symbolsOf(e: Expr): ReadonlySet<string> {
  let names = symbolSets.get(e);
  if (!names) {
    names = new Set(
      e.kind === 'symbol' ? [e.name] : childrenOf(e).flatMap((c) => [...symbolsOf(c)]),
    );
    symbolSets.set(e, names);
  }
  return names;
}

export function mentions(e: Expr, names: { has(name: string): boolean } | string): boolean {
  const own = symbolsOf(e);
  if (typeof names === 'string') return own.has(names);
  for (const name of own) if (names.has(name)) return true;
  return false;
}

export function substitute(e: Expr, values: ReadonlyMap<string, Expr>): Expr {
  return memoised<Expr>((node, recurse) => {
    if (!mentions(node, values)) return node;
    return node.kind === 'symbol' ? values.get(node.name)! : mapChildren(node, recurse);
  })(e);
}

export function replace(e: Expr, name: string, value: Expr): Expr {
  return substitute(e, new Map([[name, value]]));
}

/** `e` with `change` applied to each of the `parts` that stands in it. */
export function rewriteParts(e: Expr, parts: readonly Expr[], change: (part: Expr) => Expr): Expr {
  const keys = new Set(parts.map(({ key }) => key));
  return memoised<Expr>((node, recurse) =>
    keys.has(node.key) ? change(node) : mapChildren(node, recurse),
  )(e);
}

/** Every distinct subexpression, children before parents. */
export function subexpressions(roots: readonly Expr[]): Expr[] {
  const found: Expr[] = [];
  const visit = memoised<void>((e, recurse) => {
    childrenOf(e).forEach((child) => recurse(child));
    found.push(e);
  });
  roots.forEach((root) => visit(root));
  return found;
}

/** Drops repeats and keeps the order. */
export function distinct(expressions: readonly Expr[]): Expr[] {
  return [...new Map(expressions.map((e) => [e.key, e])).values()];
}
