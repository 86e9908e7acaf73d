import { beforeEach, describe, expect, it, vi } from 'vitest';
import { parseModel } from '../../generator/index.js';
import { configure } from '../../generator/spec/settings.js';
import { compilePlan } from '../../generator/run/compile.js';
import { planOf } from '../../generator/schemes/plan.js';
import { diagramAlong } from '../../templates/page/live/diagram.js';
import { measureConvergence, observedOrder } from '../../templates/page/live/convergence.js';
import { dispersionCurve } from '../../templates/page/live/dispersion-curve.js';
import {
  followedEquilibria,
  restsAt,
  searchedEquilibria,
} from '../../templates/page/live/equilibria.js';
import { LiveField, livePoints } from '../../templates/page/live/live-field.js';
import { steppedRun } from '../../templates/page/live/runs.js';
import { compareSchemes } from '../../templates/page/live/comparison.js';
import { solutionOf } from '../../templates/page/live/solution.js';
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
  const diagram = (name, min, max, parameters = {}) =>
    diagramAlong(page, {
      range: { name, min, max, step: (max - min) / 100 },
      given: { parameters, starts: [] },
    });
  return { page, at, diagram };
}

const prey = pageModel(model('rosenzweig-macarthur'), ['euler']);

describe('equilibria at other parameters', () => {
  it('follows the interior one to its closed form', () => {
    const [a, c, d] = [2, 0.5, 0.1];
    const x = (c * d) / (1 - d);
    const at = prey.at({ c, d });
    const found = followedEquilibria(prey.page, at, []);
    expect(restsAt(prey.page, at, searchedEquilibria(prey.page, at))).toHaveLength(3);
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

describe('the diagram along a slider', () => {
  it('has the Hopf point c = (1 - d) / (1 + d) and the invasion at c = (1 - d) / d, for the other sliders', () => {
    const { points, branches } = prey.diagram('c', 0.1, 6, { d: 0.25 });
    expect(points.map(({ kind, at }) => [kind, at])).toEqual([
      ['hopf', expect.closeTo(0.6, 7)],
      ['transcritical', expect.closeTo(3, 7)],
    ]);
    expect(branches.filter(({ kind }) => kind === 'cycle')).toHaveLength(1);
  });

  it('has the fold of dry land at rain = 2 m, and no plants before it', () => {
    const spec =
      'parameters: { rain: 1.1, m: 0.45 }\nequations: { w: rain - w - w p^2, p: w p^2 - m p }';
    const { points, branches } = pageModel(parseModel(spec)).diagram('rain', 0, 4);
    expect(points.map(({ kind, at }) => [kind, at])).toEqual([['fold', expect.closeTo(0.9, 7)]]);
    const green = branches.flatMap(({ rows }) => rows).filter(({ values }) => values.p > 0);
    for (const { at, values } of green) expect(0.45 * (values.p + 1 / values.p)).toBeCloseTo(at, 6);
    expect(green.filter(({ stable, values }) => stable && values.p < 0.999)).toEqual([]);
  });

  it('keeps to the part of the range that the module takes', () => {
    expect(prey.diagram('c', -1, 1)).toMatchObject({ from: expect.closeTo(0.02, 9), to: 1 });
    expect(prey.diagram('c', -2, -1)).toBeUndefined();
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
    const { times } = solutionOf(prey.page, prey.at());
    expect(Math.max(...times.slice(1).map((t, k) => t - times[k]))).toBeLessThan(0.34);
  });

  it('of Euler on x′ = −x miss by e⁻¹ − (1 − h)^(1/h), which is largest at t = 1', () => {
    const { page, at } = pageModel(parseModel('equations: { x: -x }\ninitial: { x: 1 }'), [
      'euler',
    ]);
    const { errors } = compareSchemes(page, at({}, { h: 0.1, until: 5 }));
    expect(errors[0].error).toBeLessThan(1e-6);
    expect(errors[0].closeUntil).toBeUndefined();
    // The gap is 0.0087 at t = 0.2, and 0.0118 at t = 0.3.
    expect(errors[1]).toEqual({
      error: expect.closeTo(Math.exp(-1) - 0.9 ** 10, 8),
      closeUntil: 0.2,
      until: 5,
    });
  });

  it('have a row on each side of an event', () => {
    const { page, at } = pageModel(
      parseModel(
        'equations: { x: x }\ninitial: { x: 1 }\nevents: [{ when: x > 2, set: { x: 1 } }]',
      ),
    );
    const { jumps, times, values } = solutionOf(page, at({}, { until: 2 }));
    expect([...jumps].map((k) => [times[k], values[0][k - 1], values[0][k]])).toEqual(
      [1, 2].map((n) => [n * Math.LN2, 2, 1].map((value) => expect.closeTo(value, 4))),
    );
  });

  it('converge at the orders of their schemes', () => {
    const { errors } = measureConvergence(prey.page, prey.at());
    expect(errors.map(observedOrder)).toEqual([expect.closeTo(2, 1), expect.closeTo(1, 1)]);
  });
});

describe('space', () => {
  it('has the Turing band between the roots of det(J - k² D)', () => {
    const J = [
      [1 / 3, -4 / 3],
      [2 / 3, -2 / 3],
    ];
    const space = [{ from: 0, to: 10, sides: ['neumann', 'neumann'] }];
    const curveAt = (diffusion) =>
      dispersionCurve({ jacobian: J, point: [1, 1] }, { diffusion }, space);
    const { band, modes } = curveAt([0.02, 1]);
    const root = (sign) => Math.sqrt((0.32 + sign * Math.sqrt(0.32 ** 2 - 0.16 / 3)) / 0.04);
    expect([band.from, band.to]).toEqual([root(-1), root(1)].map((k) => expect.closeTo(k, 2)));
    expect(modes[3][0]).toBeCloseTo(0.3 * Math.PI, 12);
    expect(curveAt([1, 1]).band).toBeUndefined();
  });

  it('is brushed only under the brush, and never out of its region', () => {
    const brushed = (dab) => {
      const field = new LiveField({ initialState: () => new Float64Array(20).fill(0.4) }, [10], 1);
      field.adopt({ h: 1, parameters: {} });
      field.dab({ species: 1, centre: [0.25], radii: [0.1], edges: [], ...dab });
      return [...field.fieldOf(0), ...field.fieldOf(1)];
    };
    const level = new Array(20).fill(0.4);
    expect(brushed({ level: 0.9 })).toEqual(level.with(12, 0.9));
    expect(brushed({ level: 0 })).toEqual(level.with(12, 0));
    expect(brushed({ level: 0.9, edges: [[-1, -1, 1]] })).toEqual(level);
  });

  it('stops before a step that would freeze the page, and takes one that is only longer', () => {
    let clock = 0;
    const spy = vi.spyOn(performance, 'now').mockImplementation(() => clock);
    const module = {
      initialState: () => new Float64Array(4),
      createStepper: ({ h, parameters: { speed } }) => ({
        substeps: 1,
        advance: () => (clock += 1 + h * speed),
      }),
    };
    const field = new LiveField(module, [4], 1, { h: 1, parameters: { speed: 0 } });
    const stepAt = (h, speed) => {
      field.adopt({ h, parameters: { speed } });
      field.advance(field.t + h, () => true);
      return [field.t, field.trouble];
    };
    expect(stepAt(1, 1e9)).toEqual([0, expect.stringContaining('too long')]);
    expect(clock).toBeLessThan(2500);
    expect(stepAt(100, 2)).toEqual([100, undefined]);
    spy.mockRestore();
  });

  it('coarsens only a large grid, and keeps its shape', () => {
    expect(livePoints([{ points: 128 }, { points: 128 }])).toEqual([128, 128]);
    expect(livePoints([{ points: 800 }, { points: 200 }])).toEqual([400, 100]);
  });
});
