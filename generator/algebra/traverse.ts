/** Walking and rewriting expressions. */
import { call, type Expr, power, product, sum } from './expression.js';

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
  if (e.kind === 'product') return product(after, e.coefficient);
  return e.kind === 'call' ? call(e.name, ...after) : power(after[0]!, after[1]!);
}

type Visit<T> = (e: Expr, recurse: (e: Expr) => T) => T;

/** A recursive function of expressions that visits each distinct subexpression once. */
export function memoised<T>(visit: Visit<T>): (e: Expr) => T {
  const results = new Map<number, T>();
  const recurse = (e: Expr): T => {
    let result = results.get(e.key);
    if (result === undefined && !results.has(e.key))
      results.set(e.key, (result = visit(e, recurse)));
    return result as T;
  };
  return recurse;
}

/**
 * The same across calls, for work that is asked of every level of a nested formula in turn. Each
 * `question` has its own results, which last as long as the expressions do.
 */
export function remembered<T>(): (question: string, visit: Visit<T>) => (e: Expr) => T {
  const answers = new WeakMap<Expr, Map<string, T>>();
  return (question, visit) => {
    const recurse = (e: Expr): T => {
      if (e.size < WORTH_REMEMBERING) return visit(e, recurse);
      let known = answers.get(e);
      if (!known) answers.set(e, (known = new Map()));
      if (!known.has(question)) known.set(question, visit(e, recurse));
      return known.get(question)!;
    };
    return recurse;
  };
}

/** In nodes. A smaller expression is quicker to visit again than to look up. */
const WORTH_REMEMBERING = 16;

/** In nodes. A smaller expression is quicker to walk than to keep a set of names for. */
const WORTH_A_SET = 48;

const symbolSets = new WeakMap<Expr, ReadonlySet<string>>();

function gather(e: Expr, names: Set<string>): Set<string> {
  if (e.kind === 'symbol') return names.add(e.name);
  for (const child of childrenOf(e)) {
    if (child.size < WORTH_A_SET) gather(child, names);
    else for (const name of symbolsOf(child)) names.add(name);
  }
  return names;
}

/** The names in `e`, in order of first appearance. */
export function symbolsOf(e: Expr): ReadonlySet<string> {
  if (e.size < WORTH_A_SET) return gather(e, new Set());
  let names = symbolSets.get(e);
  if (!names) symbolSets.set(e, (names = gather(e, new Set())));
  return names;
}

export function mentions(e: Expr, names: { has(name: string): boolean } | string): boolean {
  if (e.kind === 'symbol') return typeof names === 'string' ? e.name === names : names.has(e.name);
  if (e.kind === 'number') return false;
  if (e.size < WORTH_A_SET) {
    for (const child of childrenOf(e)) if (mentions(child, names)) return true;
    return false;
  }
  const own = symbolsOf(e);
  if (typeof names === 'string') return own.has(names);
  for (const name of own) if (names.has(name)) return true;
  return false;
}

/** In nodes. At each level of nested definitions an exact value can double in length, so past this a long one is set apart. */
const LARGEST_FOLDED = 5000;

function substitution(values: ReadonlyMap<string, Expr>): Visit<Expr> {
  return (e, recurse) => {
    if (!mentions(e, values)) return e;
    if (e.kind === 'symbol') return values.get(e.name)!;
    return mapChildren(e, (child) => {
      const result = recurse(child);
      return result.kind === 'number' && child.size > LARGEST_FOLDED
        ? call('group', result)
        : result;
    });
  };
}

/** One function for many formulas, so that the parts which they share stay shared. */
export function substituting(values: ReadonlyMap<string, Expr>): (e: Expr) => Expr {
  return memoised(substitution(values));
}

export function substitute(e: Expr, values: ReadonlyMap<string, Expr>): Expr {
  return substituting(values)(e);
}

const replacements = remembered<Expr>();

export function replace(e: Expr, name: string, value: Expr): Expr {
  const visit = substitution(new Map([[name, value]]));
  // A number is the same whichever way it was written, and a formula need not be.
  return (value.kind === 'number' ? replacements(`${value.key} ${name}`, visit) : memoised(visit))(
    e,
  );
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
