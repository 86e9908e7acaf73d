/**
 * A program as a careful person would arrange it: what does not change is worked out before the
 * loop, and what is used twice is worked out once.
 */
import { type Expr, symbol } from '../../algebra/expression.js';
import { childrenOf, mentions, substitute, symbolsOf } from '../../algebra/traverse.js';
import type { Assignment } from '../../schemes/program.js';
import { hoister } from './hoist.js';
import { Namer, type Naming } from './namer.js';
import { share, withReciprocals } from './share.js';

export interface Lowered {
  /** To run once. */
  readonly setup: readonly Assignment[];
  readonly body: readonly Assignment[];
  readonly outputs: readonly Expr[];
}

export interface LowerOptions extends Naming {
  /** The names that change from one run of the body to the next. */
  readonly varying: ReadonlySet<string>;
  /** False for a function that is called afresh each time, where hoisting gains nothing. */
  readonly hoists: boolean;
}

export function lower(
  assignments: readonly Assignment[],
  outputs: readonly Expr[],
  options: LowerOptions,
): Lowered {
  const { varying, hoists } = options;
  const namer = new Namer(options);
  const live = withoutWaste(assignments, outputs);
  if (!hoists) {
    const values = withReciprocals([...valuesOf(live.assignments), ...live.outputs], varying);
    return { setup: [], ...share(live.assignments, values, namer, varying) };
  }

  const changing = new Set(varying);
  for (const { name, value } of live.assignments) if (mentions(value, changing)) changing.add(name);
  const setup = live.assignments.filter(({ name }) => !changing.has(name));
  const moving = live.assignments.filter(({ name }) => changing.has(name));
  const hoisted = new Map(setup.map(({ name, value }) => [value.key, symbol(name)]));
  let user = '';
  const hoist = hoister(changing, (value) => {
    if (!hoisted.has(value.key)) {
      const name = namer.constantName(value, user);
      setup.push({ name, value });
      hoisted.set(value.key, symbol(name));
    }
    return hoisted.get(value.key)!;
  });
  const results = live.outputs.map((value, k) => ({ name: namer.outputName(k), value }));
  const rest = [...moving, ...results].map(({ name, value }) => {
    user = name;
    return hoist(value);
  });
  const shared = share(moving, withReciprocals(rest, changing), namer, changing);
  // Merging like terms can leave a hoisted value unused.
  const used = neededBy([...valuesOf(shared.body), ...shared.outputs], setup);
  return { setup: share(used, valuesOf(used), namer).body, ...shared };
}

const valuesOf = (assignments: readonly Assignment[]): Expr[] =>
  assignments.map(({ value }) => value);

export function usedNames({ setup, body, outputs }: Lowered): Set<string> {
  return new Set(
    [...valuesOf(setup), ...valuesOf(body), ...outputs].flatMap((e) => [...symbolsOf(e)]),
  );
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
