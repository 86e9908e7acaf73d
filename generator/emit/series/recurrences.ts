/** The Taylor coefficients of a model's solution, and of the gaps of its switches, as one listing. */
import { TAYLOR_ORDER } from '../../../templates/runtime/adaptive/methods/glide.js';
import {
  call,
  choose,
  type Expr,
  negate,
  symbol,
  TIME_NAME,
  ZERO,
} from '../../algebra/expression.js';
import { isJump, isKink } from '../../algebra/functions.js';
import { mapChildren, memoised, mentions, replace } from '../../algebra/traverse.js';
import { localName } from '../../schemes/program.js';
import { type Code, codeOf, number } from '../code/code.js';
import { stem } from '../lower/describe.js';
import { lower } from '../lower/lower.js';
import type { Context } from '../views/context.js';
import { Expansion } from './expansion.js';
import { type Jet, Jets, termOf } from './jets.js';
import { type Listing, local, multiplied, type Term, UNIT } from './listing.js';

/** A time within the step. Its start may lie on a switch in time, and then belongs to neither side. */
export const INSIDE_NAME = '@inside';

export interface Recurrences {
  /** For each species and each gap, its coefficients from the constant up. */
  readonly species: readonly (readonly Term[])[];
  readonly gaps: readonly (readonly Term[])[];
  readonly others: readonly Jet[];
  readonly steepness: Code;
}

/** The `rates` are those of the first variables. The coefficients of the `others` are made when they are asked for. */
export function recurrencesOf(
  { system: { names: variables, states }, varying, definitions }: Context,
  rates: readonly Expr[],
  gaps: readonly Expr[],
  listing: Listing,
  others: readonly Expr[],
): Recurrences {
  const names = variables.slice(0, rates.length);
  const outputName = (i: number): string =>
    i < names.length
      ? localName(names[i]!, 'Rate')
      : i < names.length + gaps.length
        ? '@gap'
        : '@entry';
  const smooth = judgedInside(states);
  const formulas = [...rates, ...gaps, ...others].map((e) => smooth(e));
  const lowered = lower([], formulas, {
    varying,
    hoists: true,
    labels: definitions().labels,
    outputName,
  });

  const jets = new Jets(listing);
  const expansion = new Expansion(jets);
  const solution = names.map((name, i): Jet => {
    const next = (k: number): Term => multiplied(number(1 / k), termOf(outputs[i]!, k - 1));
    return { value: local(name), factor: UNIT, tail: jets.tailOf(next, name) };
  });
  names.forEach((name, i) => expansion.known.set(name, solution[i]!));
  const tick = (k: number): Term => (k === 1 ? UNIT : undefined);
  expansion.known.set(TIME_NAME, { value: local(TIME_NAME), factor: UNIT, tail: tick });
  const expand = (name: string, value: Expr): Jet => {
    jets.word = stem(name);
    return expansion.of(codeOf(value, (each) => each));
  };
  for (const { name, value } of [...lowered.setup, ...lowered.body])
    expansion.known.set(name, expand(name, value));
  const outputs = lowered.outputs.map((value, i) => expand(outputName(i), value));

  const orders = [...Array(TAYLOR_ORDER + 1).keys()];
  // Asked for in this order, the listing has one order after another.
  for (const k of orders) for (const jet of solution) termOf(jet, k);
  const termsOf = (jet: Jet): Term[] => orders.map((k) => termOf(jet, k));
  return {
    species: solution.map(termsOf),
    gaps: outputs.slice(names.length, names.length + gaps.length).map(termsOf),
    others: outputs.slice(names.length + gaps.length),
    steepness: expansion.steepness(),
  };
}

/** Takes the side of each switch in time alone from inside the step. */
function judgedInside(states: ReadonlySet<string>): (e: Expr) => Expr {
  const inside = (e: Expr): Expr => replace(e, TIME_NAME, symbol(INSIDE_NAME));
  return memoised<Expr>((e, recurse) => {
    if (!mentions(e, TIME_NAME)) return e;
    if (e.kind !== 'call' || mentions(e, states)) return mapChildren(e, recurse);
    if (isJump(e.name)) return inside(e);
    if (!isKink(e.name)) return mapChildren(e, recurse);
    const [a, b = negate(a)] = e.args as [Expr, Expr?];
    const test = e.name === 'abs' ? call('>', a, ZERO) : call(e.name === 'min' ? '<' : '>', a, b);
    return choose(inside(test), recurse(a), recurse(b));
  });
}
