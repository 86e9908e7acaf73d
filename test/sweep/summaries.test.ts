import { describe, expect, it } from 'vitest';
import { parseModel } from '../../generator/index.js';
import { compilePlan } from '../../generator/run/compile.js';
import { pointAt, spanOf, valueAt } from '../../generator/run/sweep/grid.js';
import { failureIn, isRowOf, rowMaker } from '../../generator/run/sweep/rows.js';
import { sweepOf } from '../../generator/run/sweep/sweep.js';
import { planOf } from '../../generator/schemes/plan.js';
import { caught, relativeError } from '../models.js';

const at = (name, value) => ({ name, from: value, to: value, count: 1 });

/** Gives the first row of a sweep of the spec, by column. The module is compiled once. */
function runner(spec, vary) {
  const plan = planOf(parseModel(spec));
  const [module, base] = [compilePlan(plan), sweepOf(plan, { vary, until: 1 })];
  return (settings) => {
    const sweep = { ...base, ...settings };
    const line = rowMaker(sweep, module)(0);
    expect(isRowOf(sweep, 0, line)).toBe(true);
    const fields = line.split(',');
    const numbers = Object.fromEntries(sweep.columns.map((name, i) => [name, Number(fields[i])]));
    return { ...numbers, failure: failureIn(sweep, line) };
  };
}

function expectClose(row, expected, tolerance) {
  for (const [name, value] of Object.entries(expected))
    expect(relativeError(row[name], value), name).toBeLessThan(tolerance);
}

describe('the grid', () => {
  const values = (range) => Array.from({ length: range.count }, (_, k) => valueAt(range, k));

  it('has the values that a person would write', () => {
    expect(values({ from: 0, to: 0.6, count: 7 })).toEqual([0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6]);
    expect(values({ from: 0.2, to: -0.1, count: 4 })).toEqual([0.2, 0.1, 0, -0.1]);
    expect(values({ from: 1e-3, to: 10, count: 5, log: true })).toEqual([1e-3, 0.01, 0.1, 1, 10]);
    expect(values({ from: 3, to: 9, count: 1 })).toEqual([3]);
  });

  it('changes its last axis fastest, and is tiled by its shards', () => {
    const axes = [
      { from: 1, to: 2, count: 2 },
      { from: 10, to: 30, count: 3 },
    ];
    expect([0, 1, 3, 5].map((k) => pointAt(axes, k).join())).toEqual([
      '1,10',
      '1,20',
      '2,10',
      '2,30',
    ]);
    for (const count of [1, 4, 9]) {
      const spans = Array.from({ length: count }, (_, k) => spanOf(axes, { index: k + 1, count }));
      expect([...spans.map(({ first }) => first), 6]).toEqual([0, ...spans.map(({ end }) => end)]);
    }
  });
});

describe('summaries under adaptive steps', () => {
  it('find the extremes and the means of a Lotka-Volterra cycle', () => {
    const run = runner({ equations: { x: 'x - x*y', y: 'x*y - y' } }, [at('x', 4)]);
    // x - ln x + y - ln y is conserved, so both turn at 4 and at the other root of u - ln u.
    let low = 0;
    for (let k = 0; k < 100; k++) low = 4 * Math.exp(low - 4);
    const row = run({ until: 30, transient: 10 });
    expectClose(row, { x_min: low, x_max: 4, y_min: low, y_max: 4 }, 1e-6);
    // (ln y)' = x - 1 and (ln x)' = 1 - y give the means from the final state.
    const whole = run({ until: 30, transient: 0 });
    const means = { x_mean: 1 + Math.log(whole.y) / 30, y_mean: 1 - Math.log(whole.x / 4) / 30 };
    expectClose(whole, means, 1e-6);
  });

  it('follow a stiff variable, whose rate is mostly error', () => {
    const k = 1e6;
    const run = runner({ parameters: { k }, equations: { x: 'k * (2 + sin(t) - x)' } }, [
      at('k', k),
    ]);
    // After the first instants x = 2 + sin(t - 1/k), to within 1/k².
    const mean = 2 + (Math.cos(1 - 1 / k) - Math.cos(7 - 1 / k)) / 6;
    expectClose(run({ until: 7, transient: 1 }), { x_min: 1, x_max: 3, x_mean: mean }, 1e-5);
  });

  it('cross a pulse, and a decay that takes a few huge steps', () => {
    const equations = { x: '(t > 5 and t < 7 ? 2 : 0) - x', y: '-y' };
    const run = runner({ equations }, [at('x', 0)]);
    const peak = 2 * (1 - Math.exp(-2));
    const pulse = { x_min: 0, x_max: peak, x_mean: (4 - peak * Math.exp(-3)) / 8 };
    expectClose(run({ until: 10, transient: 2 }), pulse, 1e-6);
    const decay = { y_min: Math.exp(-200), y_max: Math.exp(-100), y_mean: Math.exp(-100) / 100 };
    expectClose(run({ until: 200, transient: 100 }), decay, 1e-5);
    const underflow = { y_min: 0, y_max: Math.exp(-500), y_mean: Math.exp(-500) / 500 };
    expectClose(run({ until: 1000, transient: 500 }), underflow, 1e-5);
  });
});

describe('rows', () => {
  const spec = { parameters: { a: 1, b: '2 * a' }, equations: { x: 'b * x^2' }, scheme: 'euler' };
  const axis = (name, role, value) => [{ ...at(name, value), role }];
  const run = runner(spec, [at('a', 0.5)]);

  it('join fixed steps by lines, with a parameter that follows the varied one', () => {
    // Euler's steps of 1 on x' = x² are 1, 2, 6, 42. The window starts half way from 2 to 6.
    const expected = { x: 42, x_min: 4, x_max: 42, x_mean: (0.5 * 5 + 24) / 1.5 };
    expectClose(run({ until: 3, transient: 1.5, step: 1 }), expected, 1e-14);
  });

  it('give the final state for an empty window', () => {
    expectClose(run({ until: 0.5, transient: 0.5 }), { x_min: 2, x_max: 2, x_mean: 2 }, 1e-7);
    expectClose(run({ until: 0, transient: 0 }), { x: 1, x_min: 1, x_mean: 1 }, 1e-15);
  });

  it('say why a point failed', () => {
    const [, time] = /^overflow: At t = ([\d.]+), "x"/.exec(run({ until: 2 }).failure);
    expect(Number(time)).toBeCloseTo(1, 5);
    expect(run({ axes: axis('a', 'parameter', -1) }).failure).toMatch(/^refused: .*a >= 0/);
    expect(run({ axes: axis('x', 'initial', -1) }).failure).toMatch(/^refused: .*not negative/);
  });

  it('have a column name of their own for everything', () => {
    const plan = planOf(parseModel({ equations: { x: '-x', x_min: '-x_min', status: '-status' } }));
    const { columns } = sweepOf(plan, { vary: [at('x', 1)], until: 1 });
    expect(columns.slice(0, 6)).toEqual(['x_initial', 'x', 'x_min', 'status', 'x_min_', 'x_max']);
    expect(columns.at(-1)).toBe('status_');
  });

  it('are refused for names and settings that make no sense', () => {
    const refusal = (model, options) =>
      caught(() =>
        sweepOf(planOf(parseModel(model)), { vary: [at('x', 1)], until: 1, ...options }),
      );
    expect(refusal(spec, { vary: [at('aa', 1)] }).code).toBe('unknown-name');
    expect(refusal(spec, { vary: [at('a', 1), at('a', 2)] }).message).toContain('varied twice');
    expect(refusal(spec, { transient: 2 }).message).toContain('longer than the run');
    expect(refusal(spec, { tolerance: 1e-20 }).message).toContain('tolerance must be');
  });
});
