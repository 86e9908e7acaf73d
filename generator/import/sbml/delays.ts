/** SBML may delay any formula, and a spec only a species. So the delay is carried down to the species in it. */
import { fail } from '../../model/diagnostic.js';
import {
  named,
  negated,
  number,
  partsOf,
  past,
  rewritten,
  type Term,
  TIME,
  total,
  withLeaves,
} from '../term.js';
import type { Translation } from '../translation.js';

/** The operator that stands for SBML's `delay` until every quantity is known. */
export const DELAY = 'delay';

const isDelay = (term: Term): term is Term & { kind: 'builtin' } =>
  term.kind === 'builtin' && term.name === DELAY;

export function carryDelaysDown(translation: Translation): void {
  const { quantities } = translation;
  const hasDelay = (term?: Term): boolean => term !== undefined && [...partsOf(term)].some(isDelay);
  if (
    !translation.runningTerms().some(hasDelay) &&
    ![...quantities.values()].some(({ formula, start }) => hasDelay(formula) || hasDelay(start))
  )
    return;

  const targets = translation.targets();
  const opening: string[] = [];
  /** The formula of a definition, through `change`. */
  const opened = (name: string, change: (term: Term) => Term): Term => {
    const { formula, start, role, place } = quantities.get(name)!;
    if (opening.includes(name))
      fail(
        'circular-definition',
        `"${name}" is defined in terms of itself`,
        place,
        'break the circle',
      );
    opening.push(name);
    const result = change(role === 'species' ? start! : formula);
    opening.pop();
    return result;
  };
  const earlier = (term: Term, lag: Term): Term => {
    if (term.kind === 'time') return total([TIME, negated(lag)]);
    if (term.kind === 'past') return past(term.name, total([lag, earlier(term.args[0]!, lag)]));
    if ('args' in term) return { ...term, args: term.args.map((arg) => earlier(arg, lag)) };
    if (term.kind !== 'name') return term;
    const quantity = quantities.get(term.name)!;
    if (quantity.role === 'definition') {
      const shifted = opened(term.name, (own) => earlier(carried(own), lag));
      return [...partsOf(shifted)].some(({ kind }) => kind === 'time' || kind === 'past')
        ? shifted
        : term;
    }
    if (quantity.role === 'parameter') {
      if (!targets.has(term.name)) return term;
      // Only a species has a past.
      translation.set({
        ...quantity,
        role: 'species',
        start: quantity.formula,
        formula: number(0),
      });
    }
    return past(term.name, lag);
  };
  const carried = (term: Term): Term =>
    rewritten(term, (part) => (isDelay(part) ? earlier(part.args[0]!, part.args[1]!) : part));

  translation.changeRunningTerms(carried);
  for (const name of [...quantities.keys()]) {
    const { role, formula, start } = quantities.get(name)!;
    const changes =
      role === 'parameter' ? { formula: carried(formula) } : { start: start && carried(start) };
    translation.set({ ...quantities.get(name)!, ...changes });
  }

  // An initial assignment holds at all times up to zero, so one that uses time is a history.
  const beforeStart = (term: Term): Term =>
    withLeaves(
      rewritten(term, (part) =>
        part.kind === 'past'
          ? withLeaves(beforeStart(named(part.name)), (leaf) =>
              leaf.kind === 'time' ? total([TIME, negated(part.args[0]!)]) : leaf,
            )
          : part,
      ),
      (leaf) =>
        leaf.kind === 'name' && quantities.get(leaf.name)!.role !== 'parameter'
          ? opened(leaf.name, beforeStart)
          : leaf,
    );
  for (const name of translation.delayed()) {
    const history = beforeStart(named(name));
    if (partsOf(history).has(TIME)) translation.set({ ...quantities.get(name)!, history });
  }
}
