/** The words of a formula, with typeset signs turned into plain ones. */
import { fail } from './diagnostic.js';
import { placeWithin, type Text } from './document.js';
import { LIMITS } from './limits.js';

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
    String.raw`(?<space>[\s\u200b\u2061]+)`,
    String.raw`(?<number>(?:\d+\.?\d*|\.\d+)(?:[eE][-+−]?\d+)?)`,
    `(?<raised>⁻?[${SUPERSCRIPTS}]+|ⁿ)`,
    `(?<name>${NAME})`,
    String.raw`(?<sign>\*\*|[<>=!]=|&&|\|\||[-+*/^()<>?:,![\]{}−–‐×·⋅∙∗\u2062÷∕⁄≤≥≠√])`,
  ].join('|'),
  'uy',
);

const SPELLINGS = new Map(
  Object.entries({
    '^': ['**'],
    '-': [...'−–‐'],
    '*': [...'×·⋅∙∗\u2062'],
    '/': [...'÷∕⁄'],
    '(': [...'[{'],
    ')': [...']}'],
    '<=': ['≤'],
    '>=': ['≥'],
    '!=': ['≠'],
    and: ['&&'],
    or: ['||'],
    not: ['!'],
  }).flatMap(([plain, others]) => others.map((other) => [other, plain] as const)),
);

/**
 * Two spellings that look alike are one name: composed or decomposed accents, the micro sign and
 * mu, and the italic letters that come with a formula copied from a PDF.
 */
export function canonicalName(name: string): string {
  return name
    .normalize('NFC')
    .replace(/[µℎ\u{1d400}-\u{1d7ff}]/gu, (letter) => letter.normalize('NFKC'));
}

export function isName(text: string): boolean {
  return WHOLE_NAME.test(text);
}

export function tokenise(formula: Text): Token[] {
  const tokens: Token[] = [];
  const source = formula.value;
  for (let start = 0; start < source.length;) {
    TOKEN.lastIndex = start;
    const match = TOKEN.exec(source);
    if (!match) {
      const character = String.fromCodePoint(source.codePointAt(start)!);
      const advice =
        character === '=' ? 'compare with ==; a formula is only the right-hand side' : 'remove it';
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
    const { number, raised, name, sign } = match.groups!;
    if (number) add('number', number.replace('−', '-'));
    else if (name) add('name', canonicalName(name));
    else if (sign === '√') add('name', 'sqrt');
    else if (sign) add('sign', SPELLINGS.get(sign) ?? sign);
    else if (raised) {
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
