/** The value of a term, for the tables that XPPAUT works out once from a formula. */
import { holds, isComparison, isMathFunction } from '../../algebra/functions.js';
import type { Term } from '../term.js';

const OPERATIONS = new Map<string, (...args: number[]) => number>(
  Object.entries({
    '+': (...args: number[]) => args.reduce((a, b) => a + b),
    '*': (...args: number[]) => args.reduce((a, b) => a * b),
    '/': (a: number, b: number) => a / b,
    '^': Math.pow,
    negate: (a: number) => -a,
    mod: (a: number, b: number) => a - b * Math.floor(a / b),
    if: (test: number, yes: number, no: number) => (test ? yes : no),
    and: (a: number, b: number) => Number(a !== 0 && b !== 0),
    or: (a: number, b: number) => Number(a !== 0 || b !== 0),
    not: (a: number) => Number(a === 0),
    pi: () => Math.PI,
    min: Math.min,
    max: Math.max,
    sqrt: Math.sqrt,
    log10: Math.log10,
  }),
);

/** What a name or a function stands for. */
export type Meaning = (name: string) => {
  readonly formula: Term;
  readonly args?: readonly string[];
};

/** It is NaN for what varies in a run. */
export function valueOfTerm(
  term: Term,
  meaning: Meaning,
  locals: ReadonlyMap<string, number>,
): number {
  if (term.kind === 'number') return term.value;
  if (term.kind === 'name')
    return locals.get(term.name) ?? valueOfTerm(meaning(term.name).formula, meaning, new Map());
  if (term.kind !== 'builtin' && term.kind !== 'call') return NaN;
  const { name } = term;
  const values = term.args.map((arg) => valueOfTerm(arg, meaning, locals));
  if (term.kind === 'call') {
    const { formula, args = [] } = meaning(name);
    return valueOfTerm(formula, meaning, new Map(args.map((arg, k) => [arg, values[k]!])));
  }
  if (isComparison(name)) return Number(holds(name, values[0]! - values[1]!));
  return isMathFunction(name) ? Math[name](values[0]!) : OPERATIONS.get(name)!(...values);
}
