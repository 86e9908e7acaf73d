import { describe, expect, it } from 'vitest';
import { compare, compile, parseModel, verify } from '../../generator/index.js';
import { caught, last, least, model, reference, relativeError } from '../models.js';

const withDegree = (spec, name, degree) =>
  compile(typeof spec === 'string' ? model(spec) : parseModel(spec), { scheme: { name, degree } });

/** Against the adaptive solver, which the tests of SciPy's solutions cover. */
function nodalError(module, until, count) {
  const { y } = module.solve({ until, h: until / count });
  const accurate = module.solve({ until, every: until / count, tolerance: 1e-14 }).y;
  expect(module.species.every((name) => y[name].length === count + 1)).toBe(true);
  return Math.max(
    ...module.species.map((name) =>
      y[name].reduce((most, value, k) => Math.max(most, Math.abs(value - accurate[name][k])), 0),
    ),
  );
}

const LOGISTIC = { equations: { x: '(1 + 0.5 cos(t)) x (1 - x)' }, initial: { x: 0.1 } };
const logistic = (t) => 1 / (1 + 9 * Math.exp(-t - 0.5 * Math.sin(t)));

describe('galerkin', () => {
  it.each([
    ['samardzija', [0.12, 4.6e-5, 2e-8, 1e-9]],
    ['samardzija-b', [0.36, 2.6e-3, 3.5e-6, 3.4e-8]],
  ])('has the independently computed errors on %s', (name, errors) => {
    errors.forEach((error, k) =>
      expect(nodalError(withDegree(name, 'galerkin', k + 1), 8, 800)).toBeLessThan(1.1 * error),
    );
  });

  it.each([
    ['galerkin', 1, 80],
    ['galerkin', 2, 40],
    ['galerkin', 3, 20],
    ['galerkin', 4, 12],
    ['galerkin', 5, 6],
    ['log-galerkin', 2, 40],
  ])('%s of degree %d has twice that order', (name, degree, count) => {
    const module = withDegree(LOGISTIC, name, degree);
    const errorAt = (n) => {
      const { t, y } = module.solve({ until: 6, h: 6 / n });
      return Math.max(...y.x.map((x, k) => Math.abs(x - logistic(t[k]))));
    };
    expect(Math.abs(Math.log2(errorAt(count) / errorAt(2 * count)) - 2 * degree)).toBeLessThan(
      degree > 3 ? 1 : 0.2,
    );
  });

  it('has its polynomial as dense output', () => {
    const { t, y } = withDegree(LOGISTIC, 'galerkin', 5).solve({ until: 3.1, h: 0.5, every: 0.07 });
    expect(t.at(-1)).toBe(3.1);
    y.x.forEach((x, k) => expect(x).toBeCloseTo(logistic(t[k]), 6));
  });

  it('serves a stiff model at long steps, and keeps its total', () => {
    // Robertson's problem at t = 40 (Hairer and Wanner).
    const state = last(withDegree('robertson', 'galerkin', 3).solve({ until: 40, h: 0.05 }));
    expect(relativeError(state[0], 0.7158270687)).toBeLessThan(1e-4);
    expect(Math.abs(state[0] + state[1] + state[2] - 1)).toBeLessThan(1e-12);
  });

  it('can go negative, and on logarithms cannot', () => {
    const run = (name) =>
      withDegree({ equations: { x: '-50 x', y: 'x y' }, initial: { y: 0 } }, name, 1).solve({
        until: 3,
        h: 1,
      });
    expect(least(run('galerkin'))).toBeLessThan(0);
    expect(relativeError(last(run('log-galerkin'))[0], Math.exp(-150))).toBeLessThan(1e-12);
    expect(last(run('log-galerkin'))[1]).toBe(0);
  });

  it('reports an element that has no solution', () => {
    const error = caught(() =>
      withDegree({ equations: { x: 'x^2' } }, 'galerkin', 1).solve({ until: 2, h: 0.3 }),
    );
    expect(error).toMatchObject({
      reason: 'no-convergence',
      species: 'x',
      message: expect.stringMatching(/residual is .*smaller step/),
    });
    expect(error.solution.t.length).toBeGreaterThan(1);
  });
});

describe('feom', () => {
  it.each([
    [1, 3.1e-6],
    [2, 7e-7],
  ])('of degree %d has order two and the independently computed error', (degree, error) => {
    const module = withDegree('rosenzweig-macarthur', 'feom', degree);
    const wanted = Object.values(reference['rosenzweig-macarthur'].state.values);
    const errorAt = (count) =>
      Math.max(
        ...last(module.solve({ until: 20, h: 20 / count })).map((value, i) =>
          Math.abs(value - wanted[i]),
        ),
      );
    expect(relativeError(errorAt(400), error)).toBeLessThan(0.05);
    expect(Math.log2(errorAt(400) / errorAt(800))).toBeCloseTo(2, 1);
  });

  it.each([
    ['samardzija', 1],
    ['samardzija', 2],
    ['samardzija-b', 1],
    ['samardzija-b', 2],
  ])('on %s, of degree %d, is non-negative and converges', (name, degree) => {
    const module = withDegree(name, 'feom', degree);
    for (const count of [200, 800])
      expect(
        least(module.solve({ until: 8, h: 8 / count, every: 8 / count / degree })),
      ).toBeGreaterThanOrEqual(0);
    const errors = [200, 3200, 12800].map((count) => nodalError(module, 8, count));
    expect(errors[2]).toBeLessThan(Math.min(errors[0], errors[1]) / 10);
  });

  it('finds the bounded minimum where that is known', () => {
    // One linear element of x' = -10 x: the residual (23 x₁ + 7) / 6 is least at zero.
    const [x] = last(
      withDegree({ equations: { x: '-10 x' } }, 'feom', 1).solve({ until: 1, h: 1 }),
    );
    expect([x >= 0, x < 1e-3]).toEqual([true, true]);
  });

  it('has no stepper, and says so', () => {
    expect(() => withDegree('plankton', 'feom', 1).createStepper({ h: 1 })).toThrow(
      'whole interval',
    );
  });
});

describe('the residual', () => {
  it("is that of the element's polynomial", () => {
    // For x' = t the linear element has the slope h / 2 on (0, h).
    const { residual } = withDegree({ equations: { x: 't' } }, 'galerkin', 1).solve({
      until: 1,
      h: 1,
      every: 0.25,
    });
    [0.5, 0.25, 0, -0.25, -0.5].forEach((value, k) => expect(residual.x[k]).toBeCloseTo(value, 13));
  });

  it('has a maximum in compare, which falls with the degree as its order', () => {
    const { results } = compare(parseModel(LOGISTIC), {
      until: 6,
      schemes: ['galerkin', 'rk4'],
      steps: [0.2, 0.1],
      options: { degree: 3 },
    });
    expect(Math.log2(results[0].residual / results[1].residual)).toBeCloseTo(3, 0);
    expect(results[2].residual).toBeNull();
  });
});

it.each([
  ['galerkin', 'plankton'],
  ['log-galerkin', 'rosenzweig-macarthur'],
  ['feom', 'rosenzweig-macarthur'],
  ['galerkin', 'seasonal'],
])('%s verifies on %s', (scheme, name) => {
  const { checks } = verify(model(name), { scheme });
  expect(checks.filter(({ status }) => status === 'failed')).toEqual([]);
  expect(checks[4].status).toBe('passed');
});
