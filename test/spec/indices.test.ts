import { expect, it } from 'vitest';
import { moduleSource } from '../../generator/emit/module.js';
import { compile, parseModel } from '../../generator/index.js';
import { planOf } from '../../generator/schemes/plan.js';
import { valuesOf } from '../import/files.js';
import { caught, last } from '../models.js';

const valuesIn = (spec) => valuesOf({ model: parseModel(spec) });

it('a ring wraps, sums and takes particular entries', () => {
  expect(
    valuesIn({
      indices: { i: { size: 3, wrap: true }, j: 3 },
      parameters: { 'K[i]': [10, 20, 30], 'A[i, j]': '10 i + j' },
      equations: { 'x[i]': 'K[i] x[i + 1] + sum(j, A[i, j] x[j])' },
      initial: { 'x[1]': 5, 'x[i]': 'i' },
    }),
  ).toMatchObject({ A_2_3: 23, x_1: 5, x_2: 2, "x_3'": 30 * 5 + 31 * 5 + 32 * 2 + 33 * 3 });
});

it('a chain may name what is past its end in a branch that is not taken', () => {
  expect(
    valuesIn({ indices: { k: 3 }, equations: { 'n[k]': '(k > 1 ? 3 n[k - 1] : 7) - n[k]' } }),
  ).toMatchObject({ "n_1'": 6, "n_2'": 2 });
});

it('named indices work in interactions', () => {
  expect(
    valuesIn({
      indices: { p: ['north', 'south'] },
      parameters: { 'r[p]': [2, 3] },
      interactions: [
        { grows: 'hare[p]', rate: 'r[p]' },
        { predator: 'lynx', prey: 'hare[p]', attack: 1, handling: 0.5 },
      ],
    }),
  ).toMatchObject({ "hare_north'": 2 - 1 / 2, "hare_south'": 3 - 1 / 2, "lynx'": 1 });
});

it('after a name with no indices, brackets still group', () => {
  expect(valuesIn({ indices: { i: 2 }, equations: { y: 'y [1 + 2]' } })["y'"]).toBe(3);
});

it.each([
  ['x[i]: x[i + 1]', 'invalid-index', /i = 3/],
  ['x[i]: x[j]', 'invalid-index', /"j"/],
  ['x[i]: x[i, i]', 'invalid-index', /"x"/],
  ['x[i]: x[i / 2]', 'invalid-index', /i = 1/],
])('%s is refused at the line as written', (line, code, message) => {
  const error = caught(() => parseModel(`indices: { i: 3, j: 3 }\nequations:\n  ${line}`));
  expect(error.diagnostics[0]).toMatchObject({ code, line: 3 });
  expect(error.message).toMatch(message);
});

const ring = (size) =>
  parseModel({
    indices: { i: { size, wrap: true } },
    parameters: { k: 1, 'c[i]': 'k (1 + i)' },
    equations: { 'x[i]': 'x[i - 1] - x[i]', 'y[i]': '-c[i] y[i] / 100' },
    initial: { 'x[i]': 0, 'x[1]': 1, 'y[i]': 'c[i]' },
    events: [{ when: 'y[i] > 1e6', set: { 'y[i]': 1 } }],
  });

it('a long ring is solved by code that does not grow with it', () => {
  const [short, long] = [110, 220].map((size) => moduleSource(planOf(ring(size))).text.length);
  expect(long / short).toBeLessThan(1.15);
  const { y } = compile(ring(110)).solve({ until: 2, h: 0.05, parameters: { k: 2, c_7: 50 } });
  // What is passed on has Poisson's distribution.
  expect(last({ y: [y.x_4, y.y_7, y.y_9] })).toEqual(
    [(8 / 6) * Math.exp(-2), 50 / Math.E, 20 * Math.exp(-0.4)].map((v) => expect.closeTo(v, 5)),
  );
});
