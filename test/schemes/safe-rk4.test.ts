import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { foodWeb } from '../../bench/subjects/food-web.js';
import { analyze, compile, parseModel } from '../../generator/index.js';
import { reachOf } from '../../templates/runtime/stability/step-limits.js';
import { caught, last, least, model, relativeError } from '../models.js';
import { foodChains } from '../random-models.js';

const endOf = (spec, until, h) =>
  last(compile(typeof spec === 'string' ? model(spec) : parseModel(spec)).solve({ until, h }));

describe('auto', () => {
  it.each([
    [{}, 'safe-rk4'],
    [{ simd: true }, 'safe-rk4'],
    [{ tolerance: 1e-9 }, 'safe-rk4'],
    [{ guard: 'none' }, 'mprk22'],
    [{ guard: 'denominator', q: 3 }, 'mprk22'],
    [{ guard: 'weights' }, 'hoang-ehrhardt'],
    [{ transfers: true }, 'mprk22'],
  ])('with the options %j is %s', (options, name) =>
    expect(analyze(model('hare-lynx'), { options }).scheme.name).toBe(name),
  );
});

describe('a run in long steps', () => {
  // The values are SciPy's, or closed forms.
  it.each([
    ['hare-lynx', 200, 2, [0.100192736085, 1.03779394452], 1e-3],
    ['neutral-cycle', 1000, 0.1, [7.75283, 8.23556], 0.01],
    ['neutral-cycle', 1000, 5, [7.75283, 8.23556], 0.01],
    ['one-species', 5000, 50, [100 * Math.log(40)], 1e-6],
    ['short-pulse', 20, 0.1, [67.37102], 1e-5],
    ['short-pulse', 20, 20, [67.37102], 1e-5],
    ['sliding', 50, 5, [30.63158, 33.9828], 1e-3],
    ['settles-at-zero', 100, 10, [0, 1], 1e-8],
    ['fast-decay', 100, 10, [1, 1e-17], 1e-5],
  ])('of %s to t = %d with h = %d is right', (name, until, h, expected, allowed) =>
    endOf(name, until, h).forEach((value, i) =>
      expect(relativeError(value, expected[i])).toBeLessThan(allowed),
    ),
  );

  it('follows a stiff model', () => {
    // The reference solution of the Test Set for IVP Solvers (Mazzia and Magherini).
    const state = [2.083340149701255e-8, 8.333360770334713e-14, 0.999999979166505];
    endOf('robertson', 1e11, 1e10).forEach((value, i) =>
      expect(relativeError(value, state[i])).toBeLessThan(1e-4),
    );
  });

  it('lets a total that can only fall only fall', () => {
    const { water, plants } = compile(model('biomass')).solve({ until: 2, h: 0.25 }).y;
    const totals = [...water].map((value, row) => value + plants[row]);
    expect(totals).toEqual(totals.toSorted((a, b) => b - a));
  });

  it('stops a flow when its stock is gone, and keeps the total', () => {
    const [S, I, R, V] = endOf('stock-runs-out', 365, 7);
    expect(S).toBe(0);
    expect(relativeError(V, 560881.93)).toBeLessThan(1e-4);
    expect(relativeError(I + R + V, 1e6)).toBeLessThan(1e-12);
  });

  it('keeps both totals of an enzyme', () => {
    const module = compile(model('enzyme'));
    const [start, state] = [module.initialState(), module.initialState()];
    module.createStepper({ h: 3 }).advance(state, 200);
    const { conserved, species } = analyze(model('enzyme'));
    const totalOf = (weights, y) =>
      species.reduce((total, name, i) => total + (weights[name] ?? 0) * y[i], 0);
    expect(conserved).toHaveLength(2);
    for (const weights of conserved)
      expect(relativeError(totalOf(weights, state), totalOf(weights, start))).toBeLessThan(1e-12);
  });

  it('keeps a field bounded', () => {
    const { y } = compile(model('vegetation')).solve({ until: 15, h: 0.25, every: 15 });
    // Water and plants together gain at most the rain.
    expect(y.plants.at(-1).every((value) => value >= 0 && value < 20)).toBe(true);
  });

  it('ends a species at extinctBelow, though it would be back by the end of the step', () => {
    const spec = { equations: { x: '-10 * cos(t) * x' }, initial: { x: 1 } };
    expect(endOf(spec, Math.PI, Math.PI)[0]).toBeCloseTo(1, 4);
    expect(endOf({ ...spec, extinctBelow: 1e-3 }, Math.PI, Math.PI)).toEqual([0]);
  });

  it.each([
    ['time', { x: '1 + cos(t)' }, 20 + Math.sin(20)],
    ['a species that keeps time', { x: '1 + cos(age)', age: '1' }, 20 + Math.sin(20)],
    ['a narrow peak', { x: 'exp(-((t - 13.3) / 0.01)^2)' }, 0.01 * Math.sqrt(Math.PI)],
  ])('sees a rate that depends only on %s', (_, equations, gain) => {
    const initial = Object.fromEntries(Object.keys(equations).map((name) => [name, 0]));
    const [x] = endOf({ equations, initial: { ...initial, x: 1 } }, 20, 2);
    expect(relativeError(x, 1 + gain)).toBeLessThan(1e-5);
  });

  it('of any food chain is positive, and within 1% of a run in steps of mprk43', () =>
    fc.assert(
      fc.property(foodChains, fc.constantFrom(0.1, 1, 10), (spec, h) => {
        const options = { until: 20, every: 10 };
        const run = compile(parseModel(spec)).solve({ ...options, h });
        const truth = compile(parseModel(spec), {
          scheme: { name: 'mprk43', guard: 'none' },
        }).solve({ ...options, h: 1e-3 });
        expect(least(run)).toBeGreaterThan(0);
        for (const [name, values] of Object.entries(truth.y))
          expect(Math.abs(run.y[name][2] - values[2])).toBeLessThan(0.01 * Math.max(...values));
      }),
      { seed: 13, numRuns: 5 },
    ));
});

describe('one step', () => {
  it('that passes its check is that of rk4', () => {
    const [kept, plain] = ['safe-rk4', 'rk4'].map((scheme) => {
      const module = compile(model('hare-lynx'), { scheme });
      const [state, stepper] = [module.initialState(), module.createStepper({ h: 0.01 })];
      stepper.advance(state, 500);
      return { state, stepper };
    });
    expect(kept.stepper.solverSteps).toBe(0);
    kept.state.forEach((value, i) => expect(value).toBeCloseTo(plain.state[i], 12));
  });

  it.each([
    ['hare-lynx', model('hare-lynx')],
    ['seasonal', model('seasonal')],
    ['robertson', model('robertson')],
    ['a web of 200', parseModel(foodWeb(200))],
  ])('of %s depends on the state and the time alone', (_, spec) => {
    const module = compile(spec);
    for (const h of [0.003, 0.125, 2]) {
      const [whole, parts] = [module.initialState(), module.initialState()];
      module.createStepper({ h }).advance(whole, 8, 1);
      for (let k = 0; k < 8; k++) module.createStepper({ h }).step(parts, 1 + k * h);
      expect(parts).toEqual(whole);
    }
  });

  it('that would take absurdly long is refused, and leaves the state alone', () => {
    const module = compile(model('neutral-cycle'));
    const state = module.initialState();
    expect(caught(() => module.createStepper({ h: 1e9 }).step(state)).message).toMatch(
      /sub-steps.*smaller step/,
    );
    expect(state).toEqual(module.initialState());
  });

  it('from a negative population is refused', () => {
    const stepper = compile(model('hare-lynx')).createStepper({ h: 0.01 });
    expect(caught(() => stepper.step(Float64Array.of(-1, 1))).message).toContain('hare');
  });
});

describe('beside an equilibrium', () => {
  // The lynx rest where hare / (1 + hare) = m, and that point is stable for K under 7/3.
  const distanceAfter = (K, h) => {
    const rest = [2 / 3, (5 / 3) * (1 - 2 / (3 * K))];
    const state = Float64Array.of(rest[0] + 1e-10, rest[1]);
    const stepper = compile(model('hare-lynx')).createStepper({ h, parameters: { K } });
    stepper.advance(state, Math.ceil(2000 / h));
    return Math.hypot(state[0] - rest[0], state[1] - rest[1]);
  };

  it.each([0.5, 6, 500])('a disturbance under the tolerance dies or grows, with h = %d', (h) => {
    expect(distanceAfter(2.2, h)).toBeLessThan(1e-11);
    expect(distanceAfter(2.5, h)).toBeGreaterThan(1e-5);
  });

  it('an implicit step does not damp a slow escape', () => {
    const spec = {
      equations: { x: 'x * (x - 1) * (2 - x)', y: '1e6 * (x - y)' },
      initial: { x: 1 + 1e-11, y: 1 },
    };
    expect(endOf(spec, 100, 100)[0]).toBeCloseTo(2, 6);
  });

  // Hairer and Wanner, Solving Ordinary Differential Equations II, section IV.2.
  it.each([
    ['rk4', [1, 1, 1 / 2, 1 / 6, 1 / 24], [0.1, 0.7, 1.3, 1.57]],
    ['dopri5', [1, 1, 1 / 2, 1 / 6, 1 / 24, 1 / 120, 1 / 600], [0.1, 1.57, 1.572, 1.7, 2.3, 3.14]],
  ])('the longest step of %s treats each mode as the model does', (method, factors, angles) => {
    for (const angle of angles) {
      const mode = [Math.cos(angle), Math.sin(angle)];
      const [x, y] = mode.map((part) => part * reachOf(method, mode));
      const factor = factors.reduceRight(([a, b], c) => [a * x - b * y + c, a * y + b * x], [0, 0]);
      expect(Math.hypot(...factor) > 1).toBe(x > 0);
    }
  });
});
