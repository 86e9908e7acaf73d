/** Names for the repeated parts of formulas that are too large to write out. */
import { type Expr, symbol } from './expression.js';
import { childrenOf, mapChildren, memoised, subexpressions } from './traverse.js';

export interface Named {
  readonly name: string;
  readonly value: Expr;
}

/** In nodes. A smaller part is written out wherever it stands. */
const WORTH_A_NAME = 12;

/**
 * `shorten` gives any of the `formulas` in terms of what is `known` and of the `parts`. Each of those
 * uses only the ones before it, and has a name that is not `taken`.
 */
export function abbreviate(
  formulas: readonly Expr[],
  known: readonly Named[],
  taken: ReadonlySet<string>,
): { shorten: (e: Expr) => Expr; parts: Named[] } {
  const uses = new Map<number, number>();
  for (const { key } of [...formulas, ...subexpressions(formulas).flatMap(childrenOf)])
    uses.set(key, (uses.get(key) ?? 0) + 1);
  const names = new Map(known.map(({ name, value }) => [value.key, name]));
  const parts: Named[] = [];
  let count = 0;
  const fresh = (): string => (taken.has(`part${++count}`) ? fresh() : `part${count}`);
  const shorten = memoised<Expr>((e, recurse) => {
    if (names.has(e.key) && childrenOf(e).length > 0) return symbol(names.get(e.key)!);
    const value = mapChildren(e, recurse);
    if (uses.get(e.key) === 1 || value.size <= WORTH_A_NAME) return value;
    parts.push({ name: fresh(), value });
    return symbol(parts.at(-1)!.name);
  });
  for (const formula of formulas) shorten(formula);
  return { shorten, parts };
}
