/** Names for intermediate values, made from what they hold: `phiB`, `overCPlusX`. */
import { coefficientOf, type Expr, numberOf } from '../../algebra/expression.js';
import { addedFirst, asFraction } from '../../algebra/print.js';
import { isPastSource, isSignal, partsOfSignal } from '../../algebra/signal.js';

/** A longer name is a formula without its brackets, and harder to read than the formula. */
const LONGEST = { words: 5, letters: 24 };
const NUMBERS = new Map([
  [0.25, 'quarter'],
  [0.5, 'half'],
  [1, 'one'],
  [2, 'two'],
  [3, 'three'],
  [4, 'four'],
]);
const POWERS = new Map([
  [2, 'squared'],
  [3, 'cubed'],
]);

/** The words of an internal name such as `@x:Rate`, `dx/da` or `@phiB#3`, run together. */
export function stem(name: string): string {
  return camel(name.replace(/^@|#\d+$/g, '').split(/[:/]/));
}

function camel(words: readonly string[]): string {
  return words
    .map((word, i) => (i === 0 ? word : word.replace(/^[a-z]/, (letter) => letter.toUpperCase())))
    .join('');
}

export function describe(e: Expr): string | undefined {
  const words = e.size < 16 ? wordsOf(e) : [undefined];
  if (!words.every((word) => word !== undefined)) return undefined;
  const name = camel(words);
  return words.length <= LONGEST.words && name.length <= LONGEST.letters ? name : undefined;
}

function wordsOf(e: Expr): (string | undefined)[] {
  switch (e.kind) {
    case 'number':
      return [NUMBERS.get(Math.abs(e.value.toNumber()))];
    case 'symbol':
      return [stem(e.name)];
    case 'sum':
      return addedFirst(e.terms).flatMap((term, i) => [
        ...(coefficientOf(term).sign < 0 ? ['minus'] : i > 0 ? ['plus'] : []),
        ...wordsOf(term),
      ]);
    case 'call':
      if (e.name === 'group') return wordsOf(e.args[0]!);
      if (isSignal(e)) {
        const { owner, source } = partsOfSignal(e);
        return [
          owner,
          ...(isPastSource(source) ? ['delayed'] : []),
          ...(e.name === 'signal' ? [] : ['slope']),
        ];
      }
      if (e.name === 'quotient') return [...wordsOf(e.args[0]!), 'share'];
      return e.args.length < 2 ? [e.name, ...e.args.flatMap(wordsOf)] : [undefined];
    default: {
      if (e.kind === 'power' && coefficientOf(e.exponent).sign > 0) {
        const word = POWERS.get(numberOf(e.exponent) ?? 0);
        return [...wordsOf(e.base), ...(word ? [word] : ['to', ...wordsOf(e.exponent)])];
      }
      const { above, below } = asFraction(e);
      const top = above.filter((factor) => numberOf(factor) !== 1).flatMap(wordsOf);
      return below.length > 0 ? [...top, 'over', ...below.flatMap(wordsOf)] : top;
    }
  }
}
