/** XPPAUT's `global` flags as events. */
import { fail } from '../../model/diagnostic.js';
import { builtin, negated, number, partsOf, type Term, total, withLeaves } from '../term.js';
import type { ImportedEvent, Translation } from '../translation.js';
import type { Formulas } from './formulas.js';
import { type Declaration, type Global, refuse } from './statements.js';

/** `x - 1 >= 0` reads better as `x >= 1`. */
function comparison(relation: string, gap: Term): Term {
  const terms = gap.kind === 'builtin' && gap.name === '+' ? gap.args : [gap];
  const last = terms.at(-1)!;
  const taken =
    last.kind === 'number'
      ? negated(last)
      : last.kind === 'builtin' && last.name === 'negate'
        ? last.args[0]
        : undefined;
  return taken && terms.length > 1
    ? builtin(relation, total(terms.slice(0, -1)), taken)
    : builtin(relation, gap, number(0));
}

/** XPPAUT sets variables one after another, so that a formula sees those before it, and parameters last. */
export function globalEvent(
  { sign, condition, changes, place }: Global,
  declared: ReadonlyMap<string, Declaration>,
  formulas: Formulas,
  { notes }: Translation,
): ImportedEvent {
  const owner: Declaration = { kind: 'aux', name: 'global', formula: condition, place };
  const gap = formulas.read(condition, owner);
  const isOfTime = [...partsOf(gap)].every(
    (part) => part.kind !== 'name' || declared.get(part.name.toLowerCase())?.kind === 'parameter',
  );
  if (sign === 0 && !isOfTime)
    refuse('a "global" of sign 0 whose condition is not of time alone', place);
  const [set, variables] = [new Map<string, Term>(), new Map<string, Term>()];
  let stop: string | undefined;
  for (const { target, formula } of changes) {
    const key = target.text.toLowerCase();
    const value = withLeaves(
      formulas.read(formula, owner),
      (leaf) => (leaf.kind === 'name' && variables.get(leaf.name)) || leaf,
    );
    const found = declared.get(key);
    if (found?.kind === 'variable') variables.set(found.name, value);
    if (found?.kind === 'variable' || found?.kind === 'parameter') set.set(found.name, value);
    else if (key === 'arret' && value.kind === 'number')
      stop = value.value > 0 ? 'true' : undefined;
    else if (key === 'arret') refuse('an "arret" that is not a number', target.place);
    else if (key === 'out_put' || key === 'no_interp')
      notes.add(`"${key}" in a global is left out: each event is located, and listed in the JSON.`);
    else
      fail(
        'unknown-name',
        `"${target.text}" is not a variable or a parameter`,
        target.place,
        'a global can set only those',
      );
  }
  return {
    when: comparison(sign > 0 ? '>=' : sign < 0 ? '<=' : '==', gap),
    set: [...set],
    flags: { initially: sign === 0 ? 'true' : undefined, stop },
    place,
  };
}
