/** What must be known of a text with indices before the spec's names are. */
import { fail } from '../../model/diagnostic.js';
import { suggestChoice } from '../../model/suggest.js';
import type { Indices } from '../indices/indices.js';
import type { Text } from '../text/document.js';
import { builtinFunction } from './builtins.js';
import { readFormula } from './formula.js';
import { closingOf } from './time-arguments.js';
import { tokenise } from './tokens.js';

/** The indices in a formula that no `sum` binds, in order. */
export function freeIndices(text: Text, { byName }: Indices): string[] {
  if (byName.size === 0) return [];
  const tokens = tokenise(text);
  /** For each index, the end of the sum over it. */
  const boundUntil = new Map<string, number>();
  const free = new Set<string>();
  tokens.forEach(({ text: word }, i) => {
    if (byName.has(word) && i > (boundUntil.get(word) ?? -1)) free.add(word);
    if (word !== 'sum') return;
    for (
      let at = i + 2;
      byName.has(tokens[at]?.text ?? '') && tokens[at + 1]?.text === ',';
      at += 2
    ) {
      const index = tokens[at]!.text;
      boundUntil.set(index, Math.max(boundUntil.get(index) ?? -1, closingOf(tokens, i + 1)));
    }
  });
  return [...free];
}

/** The name of an entry such as `x[i + 1]`, whose indices are bound. */
export function entryNamed(text: Text, indices: Indices): string {
  const array = tokenise(text)[0]!.text;
  let named = '';
  readFormula(text, {
    indices,
    isDeclared: () => false,
    timedRole: () => undefined,
    isFunction: (name) => builtinFunction(name) !== undefined,
    value(name, place) {
      if (!name.startsWith(`${array}_`))
        fail(
          'invalid-index',
          `"${name}" is not an index`,
          place,
          suggestChoice(name, [...indices.byName.keys()]),
        );
      named = name;
      return { kind: 'leaf', name: '1' };
    },
    apply: (name, args) => ({ kind: 'apply', name: builtinFunction(name)!.name, args }),
  });
  return named;
}
