import { describe, expect, it } from 'vitest';
import { compile, parseModel } from '../../generator/index.js';
import { caught, last, least, model, reference, referenceNames, relativeError } from '../models.js';

const solve = (spec, options) => compile(parseModel(spec)).solve(options);
const fromZero = (rate, until) =>
  last(solve({ equations: { x: rate }, initial: { x: 0 } }, { until }))[0];
const LOTKA = { x: 'x - x y', y: 'x y - y' };

describe('accuracy', () => {
  it.each(referenceNames)('meets SciPy on %s in every species', (name) => {
    const { t, values } = reference[name].state;
    const solution = compile(model(name)).solve({ until: t, tolerance: 1e-9 });
    last(solution).forEach((value, i) =>
      expect(relativeError(value, Object.values(values)[i])).toBeLessThan(1e-6),
    );
    expect(least(solution)).toBeGreaterThanOrEqual(0);
    expect([solution.t[0], solution.t.at(-1)]).toEqual([0, t]);
    expect(solution.t.every((time, k) => k === 0 || time > solution.t[k - 1])).toBe(true);
  });

  it("runs Robertson's problem to 1e11 in few steps", () => {
    // The reference solution of the Test Set for IVP Solvers (Mazzia and Magherini).
    const wanted = [2.083340149701255e-8, 8.333360770334713e-14, 0.999999979166505];
    const solution = compile(model('robertson')).solve({ until: 1e11, tolerance: 1e-6 });
    expect(solution.t.length).toBeLessThan(2000);
    last(solution).forEach((value, i) =>
      expect(relativeError(value, wanted[i])).toBeLessThan(1e-5),
    );
    expect(Math.abs(last(solution).reduce((a, b) => a + b) - 1)).toBeLessThan(1e-12);
  });

  it('has accurate, non-negative rows along a chain that starts empty', () => {
    const stages = Array.from({ length: 12 }, (_, i) => i);
    const spec = {
      equations: Object.fromEntries(stages.map((i) => [`x${i}`, i ? `x${i - 1} - x${i}` : '-x0'])),
      initial: Object.fromEntries(stages.map((i) => [`x${i}`, i ? 0 : 1])),
    };
    const { t, y } = solve(spec, { until: 10, every: 0.25 });
    expect(t).toHaveLength(41);
    t.forEach((time, k) =>
      expect(relativeError(y.x11[k], (Math.exp(-time) * time ** 11) / 39916800)).toBeLessThan(1e-5),
    );
  });

  it('takes steps of order eight on a smooth problem', () => {
    const counts = [1e-6, 1e-13].map((tolerance) => {
      const { t, y } = solve(
        { equations: { x: 'x (1 - x)' }, initial: { x: 1e-6 } },
        { until: 20, tolerance },
      );
      t.forEach((time, k) =>
        expect(relativeError(y.x[k], 1 / (1 + 999999 * Math.exp(-time)))).toBeLessThan(
          30 * tolerance,
        ),
      );
      return t.length;
    });
    expect(counts[1] / counts[0]).toBeLessThan(1.2 * 1e7 ** (1 / 8));
  });

  it('steps signed variables beside positive ones', () => {
    const [u, v, n] = last(
      solve(
        { equations: { u: 'v', v: '-u', n: 'u n' }, signed: ['u', 'v'], initial: { v: 0 } },
        { until: 10 },
      ),
    );
    [u - Math.cos(10), v + Math.sin(10), n - Math.exp(Math.sin(10))].forEach((error) =>
      expect(Math.abs(error)).toBeLessThan(1e-6),
    );
  });

  it('takes long steps through fast decay, stiffness and rest', () => {
    const decay = solve(
      { equations: { x: '-1e6 x', y: 'y (1 - y)' }, initial: { y: 0.1 } },
      { until: 100 },
    );
    expect([decay.t.length < 1000, last(decay)[0]]).toEqual([true, 0]);
    const follower = solve(
      { equations: { x: '1e7 (2 + sin(t) - x) + cos(t)' }, initial: { x: 2 } },
      { until: 10, tolerance: 1e-6 },
    );
    expect(follower.t.length).toBeLessThan(2000);
    expect(last(follower)[0]).toBeCloseTo(2 + Math.sin(10), 5);
    expect(compile(model('rosenzweig-macarthur')).solve({ until: 1e9 }).t.length).toBeLessThan(
      2000,
    );
  });

  it('is offered by plain dopri5 too, which can go negative', () => {
    const module = compile(parseModel({ equations: { x: '-50 x' }, scheme: 'dopri5' }));
    expect(last(module.solve({ until: 0.1 }))[0]).toBeCloseTo(Math.exp(-5), 7);
    expect(least(module.solve({ until: 10, tolerance: 1e-3, every: 0.01 }))).toBeLessThan(0);
  });
});

describe('failures of other solvers', () => {
  it.each([undefined, 'pesn', 'hoang-ehrhardt', 'mprk43', 'mpdec', 'log-rk4'])(
    'an absent species stays absent under %s',
    (scheme) => {
      const h = scheme && 0.5;
      expect(
        compile(model('absent-predator'), { scheme })
          .solve({ until: 1e4, h })
          .y.B2.every((value) => value === 0),
      ).toBe(true);
      const stiff = parseModel({
        equations: { x: '1e5 x (1 - x) - x y', y: 'x y' },
        initial: { x: 0.9, y: 0 },
      });
      expect(
        compile(stiff, { scheme })
          .solve({ until: 10, h })
          .y.y.every((value) => value === 0),
      ).toBe(true);
    },
  );

  it.each(['-sqrt(x)', '-x^0.3', '-40 x + x^1.5', '-x / (1e-9 + x)'])(
    "x' = %s falls to zero with no NaN",
    (rate) => {
      const solution = solve({ equations: { x: rate } }, { until: 30, every: 0.1 });
      expect([least(solution), last(solution)[0]]).toEqual([0, 0]);
    },
  );

  it('steep saturation does not overflow', () => {
    const spec = {
      parameters: { n: 400, K: 1000 },
      equations: { x: '-x', y: 'x^n / (K^n + x^n)' },
      initial: { x: 1e5, y: 0 },
    };
    // The integral of 1 / (1 + exp(n (t - log 100))).
    expect(last(solve(spec, { until: 20 }))[1]).toBeCloseTo(Math.log(100), 6);
  });

  it.each(['ratio-dependent', 'hassell-varley'])('%s is never 0/0', (name) => {
    for (const initial of [{ x: 0, y: 0 }, { x: 0 }, { y: 0 }, {}]) {
      expect(least(compile(model(name)).solve({ until: 5000, initial }))).toBeGreaterThanOrEqual(0);
    }
  });

  it.each([
    ['t >= 400 and t < 400.001 ? 1 : 0', 1000, 0.001],
    ['abs(t - 77) < 1e-4 ? 1 : 0', 1000, 2e-4],
    ['max(0, 1 - 1000 abs(t - 300))', 1000, 0.001],
    ['exp(-((t - 400) / 0.001)^2)', 1000, Math.sqrt(Math.PI) / 1000],
    ['mod(t, 7) < 0.01 ? 1 : 0', 699, 1],
    ['t - floor(t) > 0.5 and t - floor(t) < 0.501 ? 1 : 0', 100, 0.1],
    ['sin(t) > 0.9999 ? 1 : 0', 200 * Math.PI, 200 * Math.acos(0.9999)],
    ['(t - 3) (t - 3.001) < 0 ? 1 : 0', 1000, 0.001],
  ])('the pulse %s is not stepped over', (rate, until, total) => {
    expect(relativeError(fromZero(rate, until), total)).toBeLessThan(1e-6);
  });

  it('a row falls exactly on each jump', () => {
    expect([...compile(model('stocking-pulse')).solve({ until: 100 }).t]).toEqual(
      expect.arrayContaining([40, 40.5]),
    );
  });

  it.each([60, 400])('a cycle from x = %d keeps its invariant through tiny densities', (x) => {
    const { y } = solve(
      { equations: LOTKA, initial: { x } },
      { until: 10 * x, tolerance: 1e-9, every: x / 50 },
    );
    const invariant = (a, b) => a - Math.log(a) + b - Math.log(b);
    y.x.forEach((value, k) =>
      expect(relativeError(invariant(value, y.y[k]), invariant(x, 1))).toBeLessThan(1e-6),
    );
    expect(Math.min(...y.x)).toBeLessThan(Math.exp(-0.8 * x));
  });

  it('a cycle comes back from below the range of floating point', () => {
    const { y } = solve({ equations: LOTKA, initial: { x: 900 } }, { until: 1500 });
    expect(Math.max(...y.x.subarray(y.x.indexOf(0)))).toBeGreaterThan(890);
  });
});

describe('extinction', () => {
  it.each([undefined, 0.01])('ends a falling species and spares a rising one, with h = %s', (h) => {
    const { t, y } = solve(
      { equations: { x: '-x', y: 'y', z: 'x' }, initial: { y: 1e-6, z: 0 }, extinctBelow: 0.01 },
      { until: 8, h, every: 0.1 },
    );
    t.forEach((time, k) => expect(y.x[k] === 0).toBe(time > Math.log(100)));
    expect(relativeError(y.y.at(-1), 1e-6 * Math.exp(8))).toBeLessThan(1e-3);
    expect(y.z.at(-1)).toBeCloseTo(0.99, h ? 3 : 7);
  });
});

describe('runs that cannot go on', () => {
  it.each([undefined, 0.01])(
    'a blow-up names its time and species and keeps its rows, with h = %s',
    (h) => {
      const error = caught(() =>
        solve({ equations: { calm: '-calm', wild: 'wild^2' } }, { until: 5, h }),
      );
      expect(error).toMatchObject({ name: 'SolveError', reason: 'overflow', species: 'wild' });
      expect(Math.abs(error.time - 1)).toBeLessThan(h ? 0.2 : 1e-6);
      expect(error.solution.y.wild.length).toBeGreaterThan(50);
      expect(error.solution.y.wild.every(Number.isFinite)).toBe(true);
    },
  );

  // The last is the time for log(1 + x) to leave every bound, by quadrature.
  it.each([
    ['tan(t)^2', Math.PI / 2],
    ['1 / (0.3 t - 1)^2', 10 / 3],
    ['exp(x)', 1 / Math.E],
    ['x log(1 + x)^2', 1.9936],
  ])("x' = %s blows up, beside a species that it drives", (rate, time) => {
    const error = caught(() =>
      solve({ equations: { y: '1 - y x / (1 + x)', x: rate } }, { until: 9 }),
    );
    expect(error).toMatchObject({ reason: 'overflow', species: 'x' });
    expect(error.time).toBeCloseTo(time, 2);
  });

  it('a singular rate stalls', () => {
    const error = caught(() => solve({ equations: { x: '1 / (2 - x)' } }, { until: 50, every: 1 }));
    expect(error).toMatchObject({ reason: 'stalled', species: 'x' });
    expect(error.time).toBeCloseTo(0.5, 1);
  });

  it.each([
    { initial: { x: -1 } },
    { initial: { x: NaN } },
    { initial: { q: 1 } },
    { until: -1 },
    { every: 0 },
    { tolerance: 0 },
    { h: 1, tolerance: 1e-6 },
  ])('%j is refused', (options) => {
    expect(() => solve({ equations: LOTKA }, { until: 1, ...options })).toThrow(RangeError);
  });
});

describe('fixed steps', () => {
  const module = compile(model('seasonal'));

  it('end exactly, with a shorter last step', () => {
    expect([...module.solve({ until: 0.35, h: 0.1 }).t]).toEqual([0, 0.1, 0.2, 0.3, 0.35]);
    expect([...module.solve({ until: 0, h: 0.1 }).t]).toEqual([0]);
    expect(last(solve({ equations: { x: 2 } }, { until: 0.35, h: 0.1 }))[0]).toBeCloseTo(1.7, 14);
  });

  it('let a dying species reach zero rather than stick at a subnormal number', () => {
    expect(last(solve({ equations: { x: '-x' } }, { until: 1000, h: 0.1, every: 1000 }))).toEqual([
      0,
    ]);
  });

  it('do not depend on the rows that are asked for', () => {
    const [all, some] = [undefined, 0.7].map((every) =>
      last(module.solve({ until: 5, h: 0.25, every })),
    );
    expect(some).toEqual(all);
  });

  it('are the same one by one, in a run and side by side', () => {
    const stepper = module.createStepper({ h: 0.3 });
    const [single, run, many] = [
      Float64Array.of(2, 3),
      Float64Array.of(2, 3),
      Float64Array.of(9, 2, 0, 9, 3, 0),
    ];
    for (let k = 0; k < 20; k++) stepper.step(single, 1 + k * 0.3);
    stepper.advance(run, 20, 1);
    stepper.advanceMany(many, 20, 1);
    expect([[...run], [many[1], many[4]]]).toEqual([[...single], [...single]]);
    expect(() => stepper.advanceMany(new Float64Array(3), 1)).toThrow('2 numbers');
  });
});
