/** The statements of an ODE file: continued lines are joined, comments dropped and arrays written out. */
import { fail, type Place, type Source } from '../../model/diagnostic.js';
import { LIMITS } from '../../model/limits.js';
import { arithmetic, parseFormula, type Stretch } from './syntax.js';

const RANGE = /\[\s*(-?\d+)\s*\.\.\s*(-?\d+)\s*\]/;
const MOST_STATEMENTS = 10 * LIMITS.species;

/** `text` lines up with `place` in the file, unless an array index has been written into it. */
function stretch(text: string, place: Place, isAligned: boolean): Stretch {
  return {
    text,
    place,
    slice(from, to = text.length) {
      const within = { ...place, start: place.start + from, end: place.start + to };
      return stretch(text.slice(from, to), isAligned ? within : place, isAligned);
    },
  };
}

function* linesOf(source: Source): Generator<Stretch> {
  for (const { 0: written, index } of source.text.matchAll(/(?:\\[ \t]*\n|[^\n])+/g)) {
    // A backslash continues a comment too.
    const joined = written.replace(/\\[ \t]*\n/g, (gap) => ' '.repeat(gap.length)).trimStart();
    const start = index + written.length - joined.length;
    if (/^#include\s+\S+\s*$/.test(joined)) {
      const place = { source, start, end: start + joined.length };
      fail('unsupported', '#include is not supported', place, 'paste the other file in');
    }
    if (/^[#"]/.test(joined)) continue;
    // Inside the braces of an integral, # is a convolution.
    const text = joined.replace(/^([^#{]*)#.*/s, '$1').trimEnd();
    if (text) yield stretch(text, { source, start, end: start + text.length }, true);
  }
}

function withIndex({ text, place }: Stretch, j?: number): Stretch {
  const written = text
    .replace(RANGE, '[j]')
    .replace(/\[([^[\]]*)\]/g, (_, formula: string, at: number, whole: string) => {
      const value = arithmetic(parseFormula(stretch(formula, place, false)), (name) =>
        name === 'j' ? j : undefined,
      );
      if (value === undefined || !Number.isInteger(value))
        fail('syntax', `[${formula}] is not an index`, place, 'write [j], [j+1], [j-1] or [j*2]');
      return value < 0 && !/[\w=]/.test(whole[at - 1] ?? '') ? `(${value})` : String(value);
    });
  return stretch(written, place, false);
}

export function statementsOf(source: Source): Stretch[] {
  const statements: Stretch[] = [];
  const repeat = (lines: readonly Stretch[], range: RegExpExecArray, place: Place): void => {
    const [first, last] = [Number(range[1]), Number(range[2])];
    const count = Math.abs(last - first) + 1;
    if (!(statements.length + count * Math.max(1, lines.length) <= MOST_STATEMENTS))
      fail('limit', `the arrays make over ${MOST_STATEMENTS} statements`, place, 'shorten them');
    for (let k = 0; k < count; k++)
      statements.push(...lines.map((line) => withIndex(line, Math.min(first, last) + k)));
  };
  let block: { lines: Stretch[]; range: RegExpExecArray; place: Place } | undefined;
  for (const line of linesOf(source)) {
    const { text, place } = line;
    if (/^d(o|on|one\w*)?$/i.test(text) || /^done\s+[^\s=(']/i.test(text)) break;
    const range = RANGE.exec(text);
    if (text.startsWith('%')) {
      if (block) repeat(block.lines, block.range, block.place);
      block = range ? { lines: [], range, place } : undefined;
    } else if (block) block.lines.push(line);
    else if (range) repeat([line], range, place);
    else statements.push(/\[\s*\d+\s*\]/.test(text) ? withIndex(line) : line);
  }
  if (block)
    fail('syntax', 'this block is never closed', block.place, 'end it with a line of just %');
  return statements;
}
