/** In a spec a declared name hides a built-in one. This finds a way to write both. */
import { builtinFunction } from '../spec/formulas/builtins.js';
import type { Spelling } from './print.js';
import { named, number, partsOf, type Term, withLeaves } from './term.js';
import { type Quantity, termsOfEvent, type Translation } from './translation.js';

const SYNONYMS = new Map([
  ['pi', 'π'],
  ['log', 'ln'],
  ['and', '&&'],
  ['or', '||'],
  ['not', '!'],
  ...['sin', 'cos', 'tan', 'sinh', 'cosh', 'tanh'].map((f) => [`a${f}`, `arc${f}`] as const),
]);

const termsOf = ({ formula, start, history }: Spelt): Term[] => [
  formula,
  start ?? formula,
  history ?? formula,
];

/** What has formulas to be spelt. */
export type Spelt = Pick<Quantity, 'formula' | 'start' | 'history' | 'args'>;

function allTerms({ quantities, events }: Translation): Term[] {
  return [...[...quantities.values()].flatMap(termsOf), ...events.flatMap(termsOfEvent)];
}

function builtinsIn(terms: readonly Term[]): string[] {
  const words = new Set<string>();
  for (const part of [...new Set(terms)].flatMap((term) => [...partsOf(term)])) {
    if (part.kind === 'time' || part.kind === 'past') words.add('t');
    else if (part.kind === 'builtin') words.add(part.name);
  }
  return [...words].filter((word) => word === 't' || SYNONYMS.has(word) || builtinFunction(word));
}

/** Time becomes a variable where `t` means something else, or where a spec would have no equation. */
export function addClock(translation: Translation): void {
  // A delay is written with the spec's own t, so the other must give way.
  const isHidden =
    translation.quantities.has('t') &&
    translation.delayed().size === 0 &&
    builtinsIn(allTerms(translation)).includes('t');
  if (!isHidden && translation.withRole('species').length > 0) return;
  const name = translation.fresh('time');
  if (isHidden) {
    const onClock = (leaf: Term): Term => (leaf.kind === 'time' ? named(name) : leaf);
    translation.changeRunningTerms((term) => withLeaves(term, onClock));
  }
  const { place } = translation;
  translation.set({ name, role: 'species', formula: number(1), start: number(0), place });
  translation.notes.add(
    isHidden
      ? `The model has a "t" of its own, so the variable "${name}" keeps the time.`
      : `Nothing in the model has a rate of change, so its one equation is the clock "${name}".`,
  );
}

/** The spelling inside each quantity's formulas. A name is changed only as a last resort. */
export function spellings(translation: Translation): (quantity: Spelt) => Spelling {
  const { quantities, notes } = translation;
  const builtin = (name: string): string => {
    const synonym = SYNONYMS.get(name);
    return quantities.has(name) && synonym && !quantities.has(synonym) ? synonym : name;
  };
  const used = new Set(builtinsIn(allTerms(translation)).map(builtin));
  const renamed = new Map(
    [...used].filter((name) => quantities.has(name)).map((n) => [n, translation.fresh(`${n}_`)]),
  );
  for (const [name, other] of renamed)
    notes.add(`"${name}" is called "${other}", because the model also uses the built-in ${name}.`);

  return (quantity) => {
    const { args = [], formula } = quantity;
    const needed = new Set([
      ...builtinsIn(termsOf(quantity)).map(builtin),
      ...[...partsOf(formula)].flatMap((part) => (part.kind === 'call' ? [part.name] : [])),
    ]);
    const local = new Map(
      args.map((arg) => {
        let name = arg;
        while (needed.has(name) || (name !== arg && (args.includes(name) || quantities.has(name))))
          name += '_';
        return [arg, name];
      }),
    );
    return {
      builtin,
      declared: (name, isCall) =>
        (isCall ? undefined : local.get(name)) ?? renamed.get(name) ?? name,
    };
  };
}
