/** The words of a formula, with typeset signs turned into plain ones. */
import { fail } from '../../model/diagnostic.js';
import { placeWithin, type Text } from '../text/document.js';
import { LIMITS } from '../../model/limits.js';
import { canonicalName } from '../../model/names.js';

export interface Token {
  readonly kind: 'number' | 'name' | 'sign';
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

const SUPERSCRIPTS = '⁰¹²³⁴⁵⁶⁷⁸⁹';
// The middle dot may continue a Unicode identifier, but here it multiplies.
const NAME = String.raw`[\p{ID_Start}_](?:(?![·・ⁿ])[\p{ID_Continue}₀-₉])*`;
const WHOLE_NAME = new RegExp(`^${NAME}$`, 'u');

const TOKEN = new RegExp(
  [
    String.raw`(?<space>[\s\u00ad\u200b\u2060\u2061]+)`,
    String.raw`(?<number>(?:\d+\.?\d*|\.\d+)(?:[eE][-+−]?\d+)?)`,
    `(?<raised>⁻?[${SUPERSCRIPTS}]+|ⁿ)`,
    '(?<fraction>[¼-¾⅐-⅞])',
    `(?<name>${NAME})`,
    String.raw`(?<sign>\*\*|[<>=!]=|&&|\|\||[-+*/^()<>?:,![\]{}−–—‐‑×·⋅∙∗\u2062÷∕⁄≤≥⩽⩾≠√])`,
  ].join('|'),
  'uy',
);

const SPELLINGS = new Map(
  Object.entries({
    '^': ['**'],
    '-': [...'−–—‐‑'],
    '*': [...'×·⋅∙∗\u2062'],
    '/': [...'÷∕⁄'],
    '(': [...'[{'],
    ')': [...']}'],
    '<=': [...'≤⩽'],
    '>=': [...'≥⩾'],
    '!=': ['≠'],
    and: ['&&'],
    or: ['||'],
    not: ['!'],
  }).flatMap(([plain, others]) => others.map((other) => [other, plain] as const)),
);

export function isName(text: string): boolean {
  return WHOLE_NAME.test(text);
}

const ANY_TOKEN = /[\p{ID_Continue}.]+|\S/gu;

/** About how many tokens a formula has, without the cost of reading it. */
export function tokenCount({ value }: Text): number {
  let count = 0;
  for (ANY_TOKEN.lastIndex = 0; count <= LIMITS.tokens && ANY_TOKEN.test(value);) count++;
  return count;
}

const ADVICE = new Map([
  ['=', 'compare with ==; a formula is only the right-hand side'],
  ['\\', 'write LaTeX as plain text, such as α * x / (1 + x)'],
  ['|', 'write abs(x)'],
  ['%', 'write 5% as 0.05, and a remainder as mod(a, b)'],
  ...[..."'′’"].map(
    (prime) => [prime, 'a rate cannot use a derivative, nor a name a prime'] as const,
  ),
  ...[...'“”‘„'].map((quote) => [quote, 'use straight quotes, or none'] as const),
]);

export function tokenise(formula: Text): Token[] {
  const tokens: Token[] = [];
  // A displayed equation ends with the punctuation of its sentence.
  const source = formula.value.trimEnd().replace(/(?<=\S\s?)[,;.]$/, '');
  for (let start = 0; start < source.length;) {
    TOKEN.lastIndex = start;
    const match = TOKEN.exec(source);
    if (!match) {
      const character = String.fromCodePoint(source.codePointAt(start)!);
      const advice = ADVICE.get(character) ?? 'remove it';
      fail(
        'syntax',
        `"${character}" has no meaning in a formula`,
        placeWithin(formula, start, start + 1),
        advice,
      );
    }
    const end = start + match[0].length;
    const add = (kind: Token['kind'], text: string): number =>
      tokens.push({ kind, text, start, end });
    const { number, raised, fraction, name, sign } = match.groups!;
    if (number) add('number', number.replace('−', '-'));
    else if (name) add('name', canonicalName(name));
    else if (sign === '√') add('name', 'sqrt');
    else if (sign) add('sign', SPELLINGS.get(sign) ?? sign);
    else if (fraction) {
      if (tokens.at(-1)?.kind === 'number')
        fail(
          'ambiguous-product',
          'this could be a sum or a product',
          placeWithin(formula, start, end),
          'write a decimal',
        );
      const [above, below] = fraction.normalize('NFKC').split('⁄') as [string, string];
      for (const text of ['(', above, '/', below, ')'])
        add(/\d/.test(text) ? 'number' : 'sign', text);
    } else if (raised) {
      add('sign', '^');
      if (raised.startsWith('⁻')) add('sign', '-');
      add(raised === 'ⁿ' ? 'name' : 'number', raised.replace('⁻', '').normalize('NFKC'));
    }
    if (tokens.length > LIMITS.tokens) {
      fail(
        'limit',
        `a formula may have ${LIMITS.tokens} numbers, names and signs`,
        formula.place,
        'move parts of it into definitions',
      );
    }
    start = end;
  }
  return tokens;
}
