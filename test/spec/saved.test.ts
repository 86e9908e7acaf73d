import { expect, it } from 'vitest';
import { evaluate } from '../../generator/algebra/evaluate.js';
import { parseModel } from '../../generator/index.js';
import { decode } from '../../generator/spec/text/decode.js';
import { caught } from '../models.js';

const at = new Map(Object.entries({ x: 3, k: 5, flow: 7, '@t': 2 }));
const spec = (line) => `parameters: { k: 5, flow: 7 }\nequations:\n  ${line}\n`;

it.each([
  ['dx(t)/dt: -k x(t)', -15],
  ["x'(t): k x(t) (1 - x(t))", -30],
  ['∂x/∂t: x (t) + k(t)', 16],
  ['d/dt x: x(t + 1)', 9],
  ['x′: 𝑘 𝑥 — 1', 14],
  ['x: k x,', 15],
  ['x: k (x + 1).', 20],
  ['x: ½ x + ﬂow', 8.5],
  ['x: 2 × 10⁻³ x', 0.006],
  ['x:\u00a0k\u2009x', 15],
  ['x: !!str 4', 4],
  ['ｘ: ｋ', 5],
])('%s is read as it is meant', (line, value) => {
  const { species } = parseModel(spec(line));
  expect(species.map(({ name }) => name)).toEqual(['x']);
  expect(evaluate(species[0].rate.value, at)).toBeCloseTo(value, 14);
});

it('x(0) is the initial value of x', () => {
  expect(parseModel(`${spec('x: -x')}initial: { x(0): 4 }`).species[0].initial).toBe(4);
});

it.each([
  ['x: 1½', 'ambiguous-product', 'decimal'],
  ['x: ! x', 'invalid-yaml', 'tag'],
  ['x: \\alpha x', 'syntax', 'LaTeX'],
  ['x: 1 - |x|', 'syntax', 'abs(x)'],
  ['x: “k x”', 'syntax', 'straight quotes'],
  ['x: 1\n```', 'invalid-yaml', 'Markdown'],
  ['x: 5%', 'syntax', '0.05'],
  ['x: [k + 1] x', 'invalid-yaml', 'quotes'],
  ['x: 1\n  dx/dt: 2', 'duplicate-name', 'already'],
  ['x: 1\ninitial: { x: 1, x(0): 2 }', 'duplicate-key', 'twice'],
  ['x: \0\0', 'invalid-yaml', 'not a text file'],
])('%j is refused with its cause', (line, code, cause) => {
  expect(caught(() => parseModel(spec(line)))).toMatchObject({
    code,
    message: expect.stringContaining(cause),
  });
});

it('every wrong name in a formula has its own error', () => {
  const { diagnostics } = caught(() => parseModel(spec('x: "u + exp(v,\n    k) + w"')));
  expect(diagnostics.map(({ code, line, column }) => [code, line, column])).toEqual([
    ['unknown-name', 3, 7],
    ['wrong-arguments', 3, 11],
    ['unknown-name', 3, 15],
    ['unknown-name', 4, 10],
  ]);
});

it('a stray Windows byte does not garble a UTF-8 file', () => {
  expect(decode(Buffer.concat([Buffer.from('α β γ '), Buffer.of(0x96, 0xe9)]))).toBe('α β γ –é');
  expect(decode(Buffer.from('µ: a×µ', 'latin1'))).toBe('µ: a×µ');
});
