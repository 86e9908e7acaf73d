import { expect, it } from 'vitest';
import { parseModel } from '../../generator/index.js';
import { WHOLE } from '../../generator/run/sweep/grid.js';
import { instantiate } from '../../generator/run/module.js';
import { difference, recordOf } from '../../generator/run/sweep/record.js';
import { isRowOf, rowMaker } from '../../generator/run/sweep/rows.js';
import { sweepOf } from '../../generator/run/sweep/sweep.js';
import { planOf } from '../../generator/schemes/plan.js';
import { caught } from '../models.js';

const sweepFor = (spec, options) =>
  sweepOf(planOf(parseModel({ parameters: { a: 1 }, ...spec })), {
    vary: [{ name: 'a', from: 1, to: 1, count: 1 }],
    peaks: 'x',
    ...options,
  });

function peaksOf(spec, options) {
  const sweep = sweepFor(spec, options);
  const row = rowMaker(sweep, instantiate(sweep.code))(0);
  expect(isRowOf(sweep, 0, row)).toBe(true);
  return row.split(',')[sweep.columns.indexOf('x_peaks')].split(' ').filter(Boolean).map(Number);
}

const near = (values, digits) => values.map((value) => expect.closeTo(value, digits));

// x = exp(cos(2t) + cos(t) - 2), whose maxima at multiples of π take turns at 1 and exp(-2).
const DOUBLED = { equations: { x: '-a x (2 sin(2 t) + sin(t))' } };

it.each([
  [{}, 6],
  [{ step: 0.002 }, 4],
])('finds the peaks of a doubled cycle with %j', (options, digits) =>
  expect(peaksOf(DOUBLED, { until: 16, transient: 4, ...options })).toEqual(
    near([1, Math.exp(-2), 1, Math.exp(-2)], digits),
  ),
);

it('finds the height before each cull', () => {
  const spec = { equations: { x: 'a x' }, events: [{ every: 1, set: { x: 'x / 2' } }] };
  expect(peaksOf(spec, { until: 3.5, transient: 1.5 })).toEqual(
    near([Math.exp(2) / 2, Math.exp(3) / 4], 6),
  );
});

it('finds none at rest', () => {
  const equations = { x: 'x (a - x) - x y', y: '2 x y - y' };
  expect(peaksOf({ equations }, { until: 2000 })).toEqual([]);
});

it('keeps the last 500', () => {
  const peaks = peaksOf({ equations: { x: 'a x cos(t)' } }, { until: 7000, transient: 0 });
  expect(peaks).toEqual(near(Array(500).fill(Math.E), 3));
});

it('needs a species, and does not resume a file without them', () => {
  expect(caught(() => sweepFor(DOUBLED, { until: 1, peaks: 'a' })).code).toBe('unknown-name');
  const [bare, peaked] = [undefined, 'x'].map((peaks) =>
    recordOf(sweepFor(DOUBLED, { until: 1, peaks }), WHOLE),
  );
  expect(difference(bare, peaked)).toContain('--peaks was not given and is now x');
});
