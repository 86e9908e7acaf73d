/** A formula from another format. Unlike an expression, it keeps the shape that its author gave it. */

export type Term = Readonly<
  | { kind: 'number'; value: number }
  | { kind: 'name'; name: string }
  | { kind: 'time' }
  /** A value that the file does not give, or that is not finite. It is an error only where it is needed. */
  | { kind: 'missing'; refuse: () => never }
  /** An operator, function or constant of the spec's syntax. `negate` and `if` are `-a` and `a ? b : c`. */
  | { kind: 'builtin'; name: string; args: readonly Term[] }
  /** A species or a table at the time that is its one argument before now. */
  | { kind: 'past'; name: string; args: readonly Term[] }
  /** A function that the model defines. */
  | { kind: 'call'; name: string; args: readonly Term[] }
>;

export const number = (value: number): Term => ({ kind: 'number', value });
export const named = (name: string): Term => ({ kind: 'name', name });
export const builtin = (name: string, ...args: Term[]): Term => ({ kind: 'builtin', name, args });
export const past = (name: string, lag: Term): Term => ({ kind: 'past', name, args: [lag] });
export const TIME: Term = { kind: 'time' };

export const isNumber = (term: Term, value: number): boolean =>
  term.kind === 'number' && term.value === value;

export const argumentsOf = (term: Term): readonly Term[] => ('args' in term ? term.args : []);

/** An associative operator on any number of operands. With none it is `empty`. */
export function chain(operator: string, operands: readonly Term[], empty: number): Term {
  const args = operands.flatMap((term) =>
    term.kind === 'builtin' && term.name === operator ? term.args : [term],
  );
  return args.length > 1 ? { kind: 'builtin', name: operator, args } : (args[0] ?? number(empty));
}

export const total = (terms: readonly Term[]): Term => chain('+', terms, 0);

export const times = (...factors: Term[]): Term =>
  factors.some((factor) => isNumber(factor, 0))
    ? number(0)
    : chain(
        '*',
        factors.filter((factor) => !isNumber(factor, 1)),
        1,
      );

export const over = (above: Term, below: Term): Term =>
  isNumber(above, 0) || isNumber(below, 1) ? above : builtin('/', above, below);

export const negated = (term: Term): Term =>
  term.kind === 'number' ? number(0 - term.value) : builtin('negate', term);

/** Every part of a term, itself included. A shared part comes once. */
export function partsOf(term: Term): Set<Term> {
  const parts = new Set([term]);
  for (const part of parts) for (const arg of argumentsOf(part)) parts.add(arg);
  return parts;
}

/** The term with each name and each use of time replaced. */
export function withLeaves(term: Term, change: (leaf: Term) => Term): Term {
  return rewritten(term, (part) =>
    'args' in part || part.kind === 'number' ? part : change(part),
  );
}

/** The term with `change` applied to each part, from the inside out. */
export function rewritten(term: Term, change: (part: Term) => Term): Term {
  return change(
    'args' in term ? { ...term, args: term.args.map((arg) => rewritten(arg, change)) } : term,
  );
}

const sizes = new WeakMap<Term, number>();

/** The number of parts, counting a shared one each time it is used. */
export function sizeOf(term: Term): number {
  let size = sizes.get(term);
  if (size === undefined)
    sizes.set(term, (size = argumentsOf(term).reduce((sum, arg) => sum + sizeOf(arg), 1)));
  return size;
}
