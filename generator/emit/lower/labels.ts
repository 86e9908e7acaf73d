/** Finding the spec's definitions, and the flows between its species, in the formulas of a system. */
import {
  call,
  coefficientOf,
  type Expr,
  constant,
  minus,
  negate,
  over,
  plus,
  product,
  sum,
  symbol,
  termsOf,
  times,
} from '../../algebra/expression.js';
import { childrenOf, mapChildren, memoised, mentions } from '../../algebra/traverse.js';
import { separate } from '../../analysis/conserved.js';
import { safeForm } from '../../analysis/positivity/safe-form.js';
import type { System } from '../../analysis/system.js';
import { describe, stem } from './describe.js';
import { type Labels, ungrouper } from './namer.js';

export interface Definitions {
  readonly labels: Labels;
  /** Products and sums merge with their neighbours. This sets each that is a definition apart again. */
  readonly setApart: (e: Expr) => Expr;
}

export function definitionsOf(system: System, varying: ReadonlySet<string>): Definitions {
  const varies = (e: Expr): boolean => mentions(e, varying);
  const ungrouped = ungrouper();
  const values = system.model.definitions
    .filter(({ value }) => childrenOf(value).length > 0)
    .map(({ name, value }) => ({ name, value: safeForm(value, system, 'rate') }));
  const definitions = new Map(
    values.toReversed().map(({ name, value }) => [ungrouped(value).key, name]),
  );
  const others = flowLabels(system, varies);
  // A loop holds only the part of a product that varies: `eaten / a`, where `eaten` is `a x y`.
  for (const { name, value } of values) {
    const { fixed, shape } = separate(value, varies);
    if (shape.kind === 'product')
      others.set(ungrouped(shape).key, describe(over(symbol(name), fixed)) ?? `${name}Shape`);
  }
  return { labels: { definitions, others }, setApart: separator(values.map(({ value }) => value)) };
}

/** A term that one species loses and another gains is `hareToLynx`. */
function flowLabels({ rates, names }: System, varies: (e: Expr) => boolean): Map<number, string> {
  const [donors, receivers] = [new Map<number, string>(), new Map<number, string>()];
  rates.forEach((rate, i) => {
    for (const term of termsOf(rate)) {
      const { shape } = separate(term, varies);
      const side = coefficientOf(term).sign < 0 ? donors : receivers;
      if (shape.kind === 'product' && !side.has(shape.key)) side.set(shape.key, names[i]!);
    }
  });
  return new Map(
    [...donors].flatMap(([key, from]) =>
      receivers.has(key) ? [[key, stem(`${from}:to:${receivers.get(key)}`)] as const] : [],
    ),
  );
}

function separator(definitions: readonly Expr[]): (e: Expr) => Expr {
  // Each is filed under its largest part, and the largest come first.
  const byPart = new Map<number, Expr[]>();
  for (const whole of definitions.toSorted((a, b) => b.size - a.size)) {
    const parts = whole.kind === 'sum' || whole.kind === 'product' ? childrenOf(whole) : [];
    if (parts.length < 2) continue;
    const { key } = parts.reduce((a, b) => (b.size > a.size ? b : a));
    byPart.set(key, [...(byPart.get(key) ?? []), whole]);
  }
  const wholes = new Set(definitions.map(({ key }) => key));
  /** A definition that is some of the `parts` of `e`, and the places of the other parts. */
  const among = (
    e: Expr,
    parts: readonly Expr[],
  ): { whole: Expr; others: number[] } | undefined => {
    const keys = new Set(parts.map(({ key }) => key));
    const whole = [...keys]
      .flatMap((key) => byPart.get(key) ?? [])
      .find(
        (each) =>
          each.kind === e.kind &&
          (childrenOf(each).length < parts.length || !wholes.has(e.key)) &&
          childrenOf(each).every(({ key }) => keys.has(key)),
      );
    const taken = new Set(whole && childrenOf(whole).map(({ key }) => key));
    return whole && { whole, others: [...parts.keys()].filter((k) => !taken.has(parts[k]!.key)) };
  };
  return memoised<Expr>((e, recurse) => {
    const parts = e.kind === 'sum' || e.kind === 'product' ? childrenOf(e) : [];
    const plain = among(e, parts);
    const found = plain ?? (e.kind === 'sum' ? among(e, parts.map(negate)) : undefined);
    if (!found) return mapChildren(e, recurse);
    const apart = call('group', recurse(found.whole));
    const others = found.others.map((k) => parts[k]!);
    if (e.kind === 'sum')
      return plain ? plus(apart, recurse(sum(others))) : minus(recurse(sum(others)), apart);
    const coefficient = coefficientOf(e).over(coefficientOf(found.whole));
    return times(constant(coefficient), recurse(product(others)), apart);
  });
}
