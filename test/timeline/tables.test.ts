import { expect, it } from 'vitest';
import { analyze, compile, parseModel } from '../../generator/index.js';
import { caught, last, relativeError } from '../models.js';

const rows = { t: [1, 2, 4], values: [1, 3, 2] };
const summing = (table, rate = 'w') =>
  compile(parseModel({ data: { w: table }, equations: { x: rate }, initial: { x: 0 } }));

it.each([
  ['linear', 'w', 1 + 2 + 5 + 2],
  ['step', 'w', 1 + 1 + 6 + 2],
  ['linear', 'w(t - 0.5)', 1.5 + 2 + 5 + 1],
])('a %s table, as %s, holds its end values', (between, rate, area) => {
  const module = summing({ ...rows, between }, rate);
  for (const h of [undefined, 0.7, 5])
    expect(last(module.solve({ until: 5, h }))[0]).toBeCloseTo(area, 9);
});

it('a smooth table meets its rows and never overshoots', () => {
  const module = summing({ t: [0, 1, 2, 3], values: [0, 0, 1, 1], between: 'smooth' });
  const out = new Float64Array(1);
  const at = (t) => (module.rhs(new Float64Array(1), out, undefined, t), out[0]);
  // With no slope at either end, the middle piece is 3 s² - 2 s³.
  expect([0.5, 1, 1.25, 2, 2.5].map(at)).toEqual([0, 0, 0.15625, 1, 1]);
});

it('a brief spike is not stepped over', () => {
  const module = summing({ t: [500, 500.001, 500.002], values: [0, 1000, 0] });
  for (const h of [undefined, 100])
    expect(last(module.solve({ until: 1000, h }))[0]).toBeCloseTo(1, 8);
});

it('a run takes another table, within what the proofs assume', () => {
  const module = summing(rows);
  const given = (t, values) => module.solve({ until: 2, data: { w: { t, values } } });
  expect(last(given([0, 2], [0, 10]))[0]).toBeCloseTo(10, 9);
  expect(last(module.solve({ until: 2 }))[0]).toBeCloseTo(3, 9);
  expect(() => given([0, 2], [1, -1])).toThrow(RangeError);
  expect(() => given([2, 0], [1, 1])).toThrow(RangeError);
});

it('proofs of sign use its range', () => {
  const spec = (values) =>
    parseModel({ data: { w: { t: [0, 1], values } }, equations: { x: '5 - w - x' } });
  expect(analyze(spec([1, 4])).scheme.positive).toBe(true);
  expect(caught(() => analyze(spec([1, 6]))).code).toBe('not-positive');
});

it.each([
  ['mprk22', 2],
  ['rk4', 4],
])('%s keeps its order of %i through the rows', (scheme, order) => {
  const w = { t: [0.33, 1.21], values: [1, 0.5], between: 'step' };
  const module = compile(parseModel({ data: { w }, equations: { x: '-w x^2' } }), { scheme });
  const [coarse, fine] = [0.1, 0.0125].map((h) =>
    relativeError(last(module.solve({ until: 2, h }))[0], 1 / (1 + 1.21 + 0.5 * 0.79)),
  );
  expect(Math.log2(coarse / fine) / 3).toBeGreaterThan(order - 0.3);
});
