/**
 * XPPAUT's formulas. Its operators bind in three levels, all from the left: `+ - |`, then `* / &`,
 * then `^` with the comparisons. So `2^3^2` is 64, and `a + b < c` is `a + (b < c)`.
 */
import { fail, type Place } from '../../model/diagnostic.js';

/** Some text of a statement. */
export interface Stretch {
  readonly text: string;
  readonly place: Place;
  slice(from: number, to?: number): Stretch;
}

export type Node = { readonly place: Place } & Readonly<
  | { kind: 'number'; value: number }
  /** `name` is in lower case. */
  | { kind: 'name'; name: string; written: string }
  | { kind: 'call'; name: string; written: string; args: readonly Node[] }
  | { kind: 'operator'; name: string; args: readonly Node[]; isBracketed?: boolean }
>;

export const NUMBER = String.raw`(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?`;
const TOKEN = new RegExp(String.raw`${NUMBER}|i'|[a-z_]\w*|\*\*|[<>=!]=|\S`, 'giu');
const LEVELS = [
  ['+', '-', '|'],
  ['*', '/', '&'],
  ['^', '**', '<', '>', '<=', '>=', '==', '!='],
];
/** The words that join the brackets of `if(a)then(b)else(c)` and `sum(a,b)of(c)`. */
const CONTINUATIONS = new Map([
  ['if', ['then', 'else']],
  ['sum', ['of']],
]);

export function finite(text: string, place: Place): number {
  if (!Number.isFinite(Number(text)))
    fail('limit', `${text} is too large for floating point`, place, 'rescale the model');
  return Number(text);
}

export function parseFormula(formula: Stretch): Node {
  const tokens = [...formula.text.matchAll(TOKEN)].map(({ 0: text, index }) =>
    formula.slice(index, index + text.length),
  );
  let at = 0;
  const peek = (): string => tokens[at]?.text.toLowerCase() ?? '';
  const refuse = (advice: string): never => {
    const token = tokens[at];
    const message = token ? `"${token.text}" cannot stand here` : 'the formula stops short';
    fail('syntax', message, (token ?? tokens.at(-1) ?? formula).place, advice);
  };
  const expect = (text: string): void => {
    if (peek() !== text) refuse(`"${text}" was expected`);
    at++;
  };

  function level(depth: number): Node {
    let left = operand(depth);
    while (LEVELS[depth]!.includes(peek())) {
      const { text, place } = tokens[at++]!;
      const name = text === '**' ? '^' : text;
      left = { kind: 'operator', name, args: [left, operand(depth)], place };
    }
    return left;
  }

  function operand(depth: number): Node {
    if (depth === 0) return level(1);
    const word = peek();
    if (!['-', '+', 'not'].includes(word)) return depth === 1 ? level(2) : primary();
    const { place } = tokens[at++]!;
    const inner = operand(depth);
    if (word === '+') return inner;
    return { kind: 'operator', name: word === '-' ? 'negate' : word, args: [inner], place };
  }

  function bracketed(): Node[] {
    expect('(');
    const args = [level(0)];
    while (peek() === ',' && ++at) args.push(level(0));
    expect(')');
    return args;
  }

  function primary(): Node {
    const name = peek();
    if (name === '(') {
      at++;
      const inner = level(0);
      expect(')');
      return inner.kind === 'operator' ? { ...inner, isBracketed: true } : inner;
    }
    if (!/^(\w|\.\d)/.test(name)) refuse('a number, a name or a bracket was expected');
    const { text: written, place } = tokens[at++]!;
    if (/^[\d.]/.test(name)) return { kind: 'number', value: finite(name, place), place };
    if (peek() !== '(') return { kind: 'name', name, written, place };
    const args = bracketed();
    for (const word of CONTINUATIONS.get(name) ?? []) {
      expect(word);
      args.push(...bracketed());
    }
    return { kind: 'call', name, written, args, place };
  }

  const node = level(0);
  if (at < tokens.length) refuse('check the operators and brackets round it');
  return node;
}

const ARITHMETIC = new Map<string, (a: number, b: number) => number>([
  ['+', (a, b) => a + b],
  ['-', (a, b) => a - b],
  ['*', (a, b) => a * b],
  ['/', (a, b) => a / b],
  ['^', (a, b) => a ** b],
  ['negate', (a) => -a],
  ['flr', Math.floor],
  ['abs', Math.abs],
  ['min', Math.min],
  ['max', Math.max],
  ['mod', (a, b) => (a % b) + (a % b < 0 ? b : 0)],
]);

/** The value of plain arithmetic, as in an index, if `valueOf` knows all its names. */
export function arithmetic(
  node: Node,
  valueOf: (name: string) => number | undefined,
): number | undefined {
  if (node.kind === 'number') return node.value;
  if (node.kind === 'name') return valueOf(node.name);
  const values = node.args.map((arg) => arithmetic(arg, valueOf));
  if (values.includes(undefined)) return undefined;
  return ARITHMETIC.get(node.name)?.(...(values as [number, number]));
}
