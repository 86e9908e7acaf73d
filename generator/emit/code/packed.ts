/** Long lists of numbers as strings, which a compiler, a formatter and a browser read far quicker than arrays. */
import { runtimeName } from '../template.js';
import { wrap } from '../wrap.js';
import { literal } from './text.js';

/** A list of more numbers than this is packed. */
const LONGEST_LIST = 40;

/** A stretch that goes on evenly is one word if it is this long. Its period is looked for up to `longestPeriod`. */
const STRETCH = { shortest: 12, longestPeriod: 24 };

function linesOf(numbers: readonly number[], wordOf: (value: number) => string): string {
  const words: string[] = [];
  for (let at = 0; at < numbers.length;) {
    let best = { period: 0, count: STRETCH.shortest - 1 };
    for (let period = 1; period <= STRETCH.longestPeriod && 2 * period <= at; period++) {
      let end = at;
      while (numbers[end] === 2 * numbers[end - period]! - numbers[end - 2 * period]!) end++;
      if (end - at > best.count) best = { period, count: end - at };
    }
    words.push(best.period > 0 ? `~${best.period}:${best.count}` : wordOf(numbers[at]!));
    at += best.period > 0 ? best.count : 1;
  }
  return literal(wrap(words.join(' '), 88));
}

export const packed = (numbers: readonly number[]): string =>
  linesOf(numbers, (value) => value.toString(36));

export function wholeList(numbers: readonly number[]): string {
  return numbers.length > LONGEST_LIST
    ? `/* @__PURE__ */ ${runtimeName('unpack')}(${packed(numbers)})`
    : literal(numbers);
}

export function decimalList(numbers: readonly number[]): string {
  return numbers.length > LONGEST_LIST
    ? `/* @__PURE__ */ ${runtimeName('unpackDecimals')}(${linesOf(numbers, String)})`
    : literal(numbers);
}

/** The same, where an array is needed. */
export function decimalArray(numbers: readonly number[]): string {
  return numbers.length > LONGEST_LIST ? `[...${decimalList(numbers)}]` : literal(numbers);
}
