import { describe, expect, it } from 'vitest';
import { analyze, compile, parseModel } from '../../generator/index.js';
import { last, least, relativeError } from '../models.js';

const moduleOf = (spec) => compile(parseModel({ scheme: 'pesn', ...spec }));
const named = (count, value) =>
  Object.fromEntries(Array.from({ length: count }, (_, i) => [`x${i}`, value(i)]));

describe('extinctBelow', () => {
  it('leaves a run that stays clear of it unchanged', () => {
    const equations = { x: 'x (1 - y)', y: 'y (x - 2)', z: '-z' };
    const [plain, watched] = [{}, { extinctBelow: 1e-6 }].map((extra) =>
      moduleOf({ equations, initial: { z: 0 }, ...extra }).solve({ until: 50 }),
    );
    expect(watched).toEqual(plain);
  });

  // Before it dies out, x = exp(t^2 - 6.2 t), which is least at t = 3.1.
  it.each([1e-4, 1e-8])(
    'is met in a trough between two steps, at a tolerance of %d',
    (tolerance) => {
      const endOf = (share) =>
        moduleOf({
          equations: { x: 'x (u - 6.2)', u: 2 },
          initial: { x: 1, u: 0 },
          extinctBelow: share * Math.exp(-(3.1 ** 2)),
        }).solve({ until: 6.2, every: 6.2, tolerance }).y.x[1];
      expect(endOf(1.1)).toBe(0);
      expect(endOf(0.9)).toBeCloseTo(1, 2);
    },
  );
});

describe('switches of time', () => {
  it.each([
    ['a harvest that starts after 7', 1, 't > 7 ? -1 : 0.5', 0.5],
    ['a harvest that starts at 7', 1, 't >= 7 ? -1 : 0.5', 0.5],
    ['a harvest that starts at the end', 1, 't >= 10 ? -1 : 0.5', 5],
    ['a harvest from just after the start', 1, 't > 0 ? -1 : 9', -10],
    ['closed seasons', 1, 't / 0.4 - floor(t / 0.4) < 0.25 ? 3 : -0.8', 1.5],
    ['closed seasons in a large model', 12, 't - floor(t) < 0.3 ? 2 : -1', -1],
    ['a ramp', 1, 'min(t / 3, 1) - 1', -1.5],
  ])('cost no order: %s', (_, count, growth, total) => {
    const module = moduleOf({ equations: named(count, (i) => `x${i} * (${growth})`) });
    for (const every of [undefined, 0.5]) {
      const { t, y } = module.solve({ until: 10, tolerance: 1e-12, every });
      expect(relativeError(y.x0.at(-1), Math.exp(total))).toBeLessThan(1e-10);
      expect(t.every((time, k) => k === 0 || time > t[k - 1])).toBe(true);
      expect(t.at(-1)).toBe(10);
      // A fifth-order pair takes over 300 steps on those that jump.
      expect(t.length).toBeLessThan(every ? 22 : 150);
    }
  });
});

describe('switches of the state', () => {
  const CIRCLE = { signed: ['u', 'v'], initial: { u: 1, v: 0, x: 1 } };
  const round = (x) => ({ ...CIRCLE, equations: { u: '-v', v: 'u', x } });

  it.each([
    ['a cap', { equations: { x: 'min(x, 1)' }, initial: { x: 0.01 } }, 9, 10 - Math.log(100)],
    ['a jump', { equations: { x: 'x < 2 ? 1 : 3' } }, 4, 11],
    ['a staircase', { equations: { x: 'floor(x)' } }, 1 + 1 / 2 + 1 / 3 + 1 / 8, 4.5],
    ['ten corners', round('abs(u)'), 10 * Math.PI, 21],
    ['ten jumps', round('u > 0.5 ? 1 : 0'), 10 * Math.PI, 1 + (10 * Math.PI) / 3],
    ['a moving level', { equations: { x: 'x > t ? 0.5 : -x' } }, 3, 2 / Math.E],
    ['a start on one', { equations: { x: 'x > 0 ? 2 : 1' }, initial: { x: 0 } }, 3, 6],
  ])('are crossed within the tolerance: %s', (_, spec, until, wanted) => {
    const module = moduleOf(spec);
    for (const tolerance of [1e-5, 1e-8, 1e-11]) {
      const { t, y } = module.solve({ until, tolerance });
      expect(relativeError(y.x.at(-1), wanted)).toBeLessThan(50 * tolerance);
      expect(t.length).toBeLessThan(600);
      expect(t.every((time, k) => k === 0 || time > t[k - 1])).toBe(true);
    }
  });

  it('leave a root that is cut off at zero with a slope of zero, so a stiff run keeps its long steps', () => {
    const module = moduleOf({
      equations: { x: '-sqrt(max(x - 1, 0))', y: '1e8 (x - y)' },
      initial: { x: 5 },
    });
    const slopes = new Float64Array(4);
    module.jacobian(Float64Array.of(0.5, 1), slopes);
    expect([...slopes]).toEqual([expect.closeTo(0), 0, 1e8, -1e8]);
    // x = 1 + (2 - t / 2)^2 until t = 4.
    const { t, y } = module.solve({ until: 100 });
    expect(y.y.at(-1)).toBeCloseTo(1, 7);
    expect(t.length).toBeLessThan(300);
  });

  it('cost little when the state runs along one', () => {
    const { t, y } = moduleOf({
      equations: { x: 'min(3 x, y) (1 - x) / 3', y: 'min(3 x, y) (1 - y / 3)' },
      initial: { x: 0.1, y: 0.3 },
    }).solve({ until: 10 });
    expect(relativeError(y.x.at(-1), 1 / (1 + 9 * Math.exp(-10)))).toBeLessThan(1e-7);
    expect(t.length).toBeLessThan(300);
  });
});

describe('sliding and exhaustion', () => {
  const PEST = {
    parameters: { r: 1, K: 100, a: 0.02, e: 0.5, m: 0.3, q: 0.9, ET: 40 },
    equations: {
      pest: 'r * pest * (1 - pest / K) - a * pest * enemy - (pest > ET ? q * pest : 0)',
      enemy: 'e * a * pest * enemy - m * enemy',
    },
    initial: { pest: 10, enemy: 1 },
  };
  const DOSES = {
    parameters: { beta: 0.2, gamma: 0.075, N: 1e6, doses: 5000 },
    definitions: { given: 'S > 0 ? doses : 0' },
    equations: {
      S: '-beta * S * I / N - given',
      I: 'beta * S * I / N - gamma * I',
      R: 'gamma * I',
      V: 'given',
    },
    initial: { S: 999000, I: 1000, R: 0, V: 0 },
  };
  const runs = [{}, { tolerance: 1e-11 }, { h: 0.5 }];
  const solved = (spec, options) => compile(parseModel(spec)).solve(options);

  // Filippov's solution, with SciPy. The pest stays at 40 from t = 1.83454 to 37.19558.
  it.each(runs)('a harvest above a threshold holds the pest there, with %j', (options) => {
    const solution = solved(PEST, { until: 50, ...options });
    expect(relativeError(last(solution)[0], 30.63158)).toBeLessThan(1e-5);
    expect(relativeError(last(solution)[1], 33.9828)).toBeLessThan(1e-5);
    expect(solution.t.length).toBeLessThan(150);
    const held = solution.y.pest.filter((_, k) => solution.t[k] > 1.84 && solution.t[k] < 37.19);
    expect(held.length).toBeGreaterThan(3);
    for (const value of held) expect(value).toBeCloseTo(40, 9);
  });

  // SciPy. Nobody is left to dose from t = 112.17639.
  it.each(runs)('doses stop when nobody is left, with %j', (options) => {
    const solution = solved(DOSES, { until: 365, ...options });
    const [S, I, R, V] = last(solution);
    expect([S, least(solution)]).toEqual([0, 0]);
    expect(relativeError(V, 560881.93)).toBeLessThan(1e-6);
    expect(relativeError(I + R + V, 1e6)).toBeLessThan(1e-12);
  });

  it.each([
    ['a level that draws from both sides', { x: 'x > 2 ? -x : 1' }, { x: 1 }, 50, 2],
    [
      'an empty stock passes on what comes in',
      { s: '1 - (s > 0 ? 3 : 0)', x: 's > 0 ? 3 : 0' },
      { s: 2, x: 0 },
      10,
      12,
    ],
    // The stock is empty from t = 4 - √14 to 4, where its inflow passes the demand.
    ['and fills again', { x: 't - (x > 0 ? 4 : 0)' }, { x: 1 }, 6, 2],
    ['a level that moves', { x: 'x > 1 + t / 2 ? -1 : 2' }, { x: 0 }, 8, 5],
    ['a sum of species', { y: 'x + y > 3 ? -2 y : 1', x: '-x' }, { y: 1, x: 1 }, 5, Math.exp(-5)],
    ['a stair', { x: '2.5 - floor(x)' }, { x: 0 }, 20, 3],
    ['a stiff follower', { y: 'y > 2 ? -y : 1', x: '1e7 (y - x)' }, { y: 1, x: 1 }, 1000, 2],
    [
      'two stocks in a row',
      { a: '1 - (a > 0 ? 5 : 0)', b: '(a > 0 ? 5 : 0) - (b > 0 ? 3 : 0)', x: 'b > 0 ? 3 : 0' },
      { a: 2, b: 1, x: 0 },
      10,
      13,
    ],
    [
      'one switch written twice',
      { y: '1 - (y > 2 ? 3 : 0)', x: 'y / 2 <= 1 ? 0 : 3' },
      { y: 1, x: 0 },
      5,
      4,
    ],
    [
      'a stair on a threshold',
      { y: '1 - (y > 2 ? 3 : 0)', x: 'floor(y / 2)' },
      { y: 1, x: 0 },
      4,
      1,
    ],
    [
      'a root that is undefined below its switch',
      { y: '1 - (y > 2 ? 3 + sqrt(y - 2) : 0)', x: 'y' },
      { y: 1, x: 0 },
      4,
      7.5,
    ],
    [
      'an empty stock beside such a root',
      {
        y: 'y > 0 ? -1 : 0',
        s: '1 - (s > 0 ? 3 : 0)',
        x: '(s > 0 ? 3 : 0) + 1.5 sqrt(max(y - 8, 0))',
      },
      { y: 9, s: 0, x: 0 },
      4,
      5,
    ],
  ])('%s', (_, equations, initial, until, wanted) => {
    const solution = moduleOf({ equations, initial }).solve({ until });
    expect(relativeError(solution.y.x.at(-1), wanted)).toBeLessThan(1e-6);
    expect(least(solution)).toBeGreaterThanOrEqual(0);
    expect(solution.t.length).toBeLessThan(300);
  });

  it('takes two thresholds that are equal for one', () => {
    const { y } = moduleOf({
      parameters: { a: 2, b: 2 },
      equations: { y: '1 - (y > a ? 3 : 0)', x: 'y < b ? 0 : 1' },
      initial: { y: 1, x: 0 },
    }).solve({ until: 4 });
    expect(y.x.at(-1)).toBeCloseTo(1, 7);
  });

  it('finds the stair on a threshold that the solution has crossed before', () => {
    // Euler's steps of 1e-5 come to rest on both switches too.
    const [x, y] = last(
      moduleOf({
        equations: {
          x: '0.9 x - 0.3 x floor(2 y) - 0.3 x^2 - (x > 0 ? 0.5 : 0)',
          y: '(x^2 >= 0.7 ? 1.6 : 0) - 1.4 y^2 / (1 + y) - 0.3 y^2 - (y > 0.5 ? 3 y : 0)',
        },
        initial: { x: 0.9, y: 1.1 },
      }).solve({ until: 8 }),
    );
    expect([x, y]).toEqual([expect.closeTo(Math.sqrt(0.7), 7), expect.closeTo(0.5, 7)]);
  });

  it('slides in a model that is too large for a series', () => {
    const equations = named(
      80,
      (i) => `x${i} (1 - x${i} / 9) - (x${i} > ${1 + i / 40} ? 2 x${i} : 0)`,
    );
    const solution = moduleOf({ equations, initial: named(80, () => 0.5) }).solve({ until: 20 });
    last(solution).forEach((value, i) => expect(value).toBeCloseTo(1 + i / 40, 9));
  });

  it('lists a resting point on a switch, with the stability of the motion along it', () => {
    const onSwitch = (spec) => analyze(parseModel(spec)).equilibria.filter((each) => each.switch);
    // With too little food at 20 the enemy dies out, at the rate m - e a ET.
    const [rest, ...others] = onSwitch({ ...PEST, parameters: { ...PEST.parameters, ET: 20 } });
    expect(others).toEqual([]);
    expect(rest).toMatchObject({ switch: 'pest - ET = 0', stability: 'stable', kind: 'node' });
    expect([rest.values.pest, rest.values.enemy, ...rest.eigenvalues.flat()]).toEqual(
      [20, 0, -0.1, 0].map((value) => expect.closeTo(value, 9)),
    );
    expect(onSwitch(PEST)).toMatchObject([{ stability: 'unstable' }]);
    expect(onSwitch({ equations: { x: 'x > 2 ? 1 : -x' } })).toMatchObject([
      { stability: 'unstable' },
    ]);
    expect(onSwitch({ equations: { x: 'x > 2 ? 1 : 3' } })).toEqual([]);
    const stock = { equations: { s: '1 - (s > 0 ? 3 : 0)', x: '(s > 0 ? 3 : 0) - x / 2' } };
    expect(onSwitch(stock)).toMatchObject([
      { values: { s: 0, x: expect.closeTo(2, 9) }, stability: 'stable' },
    ]);
  });
});
