import { beforeEach, describe, expect, it, vi } from 'vitest';
import { parseModel } from '../../generator/index.js';
import { configure } from '../../generator/spec/settings.js';
import { compilePlan } from '../../generator/run/compile.js';
import { planOf } from '../../generator/schemes/plan.js';
import { diagramOf } from '../../templates/page/bifurcations.js';
import { followBranches } from '../../templates/page/branches.js';
import { measureConvergence, observedOrder } from '../../templates/page/convergence.js';
import { dispersionCurve } from '../../templates/page/dispersion-curve.js';
import { followedEquilibria, searchedEquilibria } from '../../templates/page/equilibria.js';
import { livePoints } from '../../templates/page/live-field.js';
import { accurateRun, steppedRun } from '../../templates/page/runs.js';
import { model } from '../models.js';

/** What the page's code is given, with modules compiled in memory. */
function pageModel(spec, schemes = [], totals = []) {
  const own = planOf(spec);
  const plans = [own, ...schemes.map((scheme) => planOf(configure(spec, { scheme }), own))];
  const methods = plans.map((plan) => ({ cost: 50, module: compilePlan(plan) }));
  const { module } = methods[0];
  const at = (parameters = {}, clock = {}) => ({
    parameters: module.resolveParameters(parameters),
    start: [...module.initialState()],
    h: 1,
    until: 100,
    ...clock,
  });
  const page = {
    species: own.system.names,
    signed: spec.species.map(({ signed }) => signed),
    studied: true,
    seeds: own.equilibria.points.map(({ point }) => [...point]),
    totals: () => totals,
    edges: () => [],
    methods,
  };
  const diagram = (name, min, max) => {
    const branches = [...followBranches(page, { min, max }, (value) => at({ [name]: value }))];
    return diagramOf(page, { min, max }, branches.at(-1));
  };
  return { page, at, diagram };
}

const prey = pageModel(model('rosenzweig-macarthur'), ['euler']);

describe('equilibria at other parameters', () => {
  it('follows the interior one to its closed form', () => {
    const [a, c, d] = [2, 0.5, 0.1];
    const x = (c * d) / (1 - d);
    const rests = followedEquilibria(prey.page, prey.at({ c, d }), []);
    const found = searchedEquilibria(prey.page, prey.at({ c, d }), rests);
    expect(found.map(({ kind }) => kind)).toEqual(['saddle', 'saddle', 'unstable focus']);
    expect(found[2].point[0]).toBeCloseTo(x, 9);
    expect(found[2].point[1]).toBeCloseTo(((1 - x) * (c + x)) / a, 9);
  });

  it('drops one that has left the orthant', () => {
    const rests = followedEquilibria(prey.page, prey.at({ d: 0.55 }), []);
    expect(rests.map(({ point, kind }) => [point, kind])).toEqual([
      [[0, 0], 'saddle'],
      [[1, 0], 'stable node'],
    ]);
  });

  it('keeps a conserved total', () => {
    const spec = 'parameters: { k: 1 }\nequations: { A: B - k * A, B: k * A - B }';
    const { page, at } = pageModel(parseModel(spec), [], [[1, 1]]);
    const [rest, ...others] = followedEquilibria(page, at({ k: 3 }), []);
    expect(others).toEqual([]);
    expect(rest.point[0]).toBeCloseTo(0.5, 10);
    expect(rest.spectrum).toEqual([[expect.closeTo(-4, 10), 0]]);
  });
});

describe('the one-parameter diagram', () => {
  it('keeps to x = 0, 1 and K where the last two cross', () => {
    const allee = pageModel(
      parseModel('parameters: { K: 3 }\nequations: { x: x (1 - x / K) (x - 1) }'),
    );
    for (const stretch of allee.diagram('K', 0.1, 10).stretches) {
      const heights = stretch.map(({ point: [x] }) => x);
      const jumps = heights.slice(1).map((x, k) => Math.abs(x - heights[k]));
      // No branch is steeper than x = K, and samples are 0.041 apart.
      expect(Math.max(...jumps)).toBeLessThan(0.1);
    }
  });

  it('finds the Hopf point c = (1 - d) / (1 + d) and the invasion at c = (1 - d) / d', () => {
    const { changes } = prey.diagram('c', 0.1, 6);
    expect(changes.map(({ kind }) => kind)).toEqual(['Hopf', undefined]);
    expect(changes[0].value).toBeCloseTo(2 / 3, 2);
    expect(changes[1].value).toBeCloseTo(4, 2);
  });

  it('joins the two branches of a harvested stock at the fold H = 1 / 4', () => {
    const spec = 'parameters: { H: 0.1 }\nsigned: [x]\nequations: { x: x * (1 - x) - H }';
    const { changes, stretches } = pageModel(parseModel(spec)).diagram('H', 0, 0.26);
    expect(changes).toEqual([
      { kind: 'fold', value: expect.closeTo(0.25, 2), point: [expect.closeTo(0.5, 6)] },
    ]);
    expect(stretches.map(([first]) => first.stability).sort()).toEqual(['stable', 'unstable']);
    expect(stretches[0].at(-1).point).toEqual(stretches[1].at(-1).point);
  });
});

describe('runs', () => {
  const [own, euler] = prey.page.methods;
  // The clock is only a backstop. Stopping it makes these results the same on a busy machine.
  beforeEach(() => {
    const clock = vi.spyOn(performance, 'now').mockReturnValue(0);
    return () => clock.mockRestore();
  });

  it("are the module's own steps", () => {
    const { values, trouble } = steppedRun(prey.page, own, prey.at());
    expect(trouble).toBeUndefined();
    expect(values[1]).toEqual([...own.module.solve({ until: 100, h: 1 }).y.y]);
  });

  it('tell of overflow, and keep the finite rows', () => {
    const { values, trouble } = steppedRun(prey.page, euler, prey.at({}, { h: 9, until: 900 }));
    expect(trouble).toMatch(/overflowed/);
    expect(values.flat().every(Number.isFinite)).toBe(true);
  });

  it('stop short of a billion steps', () => {
    const { times, trouble } = steppedRun(prey.page, euler, prey.at({}, { h: 1e-7 }));
    expect(times).toHaveLength(20_001);
    expect(trouble).toMatch(/needs 10⁹ steps/);
  });

  it('fill in the long steps of the adaptive solver', () => {
    const { times } = accurateRun(prey.page, prey.at());
    expect(Math.max(...times.slice(1).map((t, k) => t - times[k]))).toBeLessThan(0.34);
  });

  it('converge at the orders of their schemes', () => {
    const { errors } = [...measureConvergence(prey.page, prey.at())].at(-1);
    expect(errors.map(observedOrder)).toEqual([expect.closeTo(2, 1), expect.closeTo(1, 1)]);
  });
});

describe('space', () => {
  it('has the Turing band between the roots of det(J - k² D)', () => {
    const J = [
      [1 / 3, -4 / 3],
      [2 / 3, -2 / 3],
    ];
    const space = { axes: [{ from: 0, to: 10, sides: ['neumann', 'neumann'] }] };
    const curveAt = (diffusion) =>
      dispersionCurve({ jacobian: J, point: [1, 1] }, { diffusion }, space);
    const { band, modes } = curveAt([0.02, 1]);
    const root = (sign) => Math.sqrt((0.32 + sign * Math.sqrt(0.32 ** 2 - 0.16 / 3)) / 0.04);
    expect([band.from, band.to]).toEqual([root(-1), root(1)].map((k) => expect.closeTo(k, 2)));
    expect(modes[3][0]).toBeCloseTo(0.3 * Math.PI, 12);
    expect(curveAt([1, 1]).band).toBeUndefined();
  });

  it('coarsens only a large grid, and keeps its shape', () => {
    expect(livePoints([{ points: 128 }, { points: 128 }])).toEqual([128, 128]);
    expect(livePoints([{ points: 800 }, { points: 200 }])).toEqual([400, 100]);
  });
});
