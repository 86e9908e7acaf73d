import { describe, expect, it } from 'vitest';
import { compile, parseModel } from '../../generator/index.js';
import {
  DORMAND_PRINCE,
  dormandPrince,
  ERROR_WEIGHTS,
} from '../../templates/runtime/adaptive/dormand-prince.js';
import { last, least, relativeError } from '../models.js';

const moduleOf = (spec) => compile(parseModel({ scheme: 'pesn', ...spec }));
const named = (count, value) =>
  Object.fromEntries(Array.from({ length: count }, (_, i) => [`x${i}`, value(i)]));

describe('the eighth-order pair', () => {
  it.each([1, 12])('keeps its order on %d seasonal species beside a signed variable', (count) => {
    const module = moduleOf({
      equations: { ...named(count, (i) => `x${i} cos(t) * ${1 + i / 4}`), u: 'sin(t)' },
      signed: ['u'],
      initial: { u: -1 },
    });
    const counts = [1e-8, 1e-13].map((tolerance) => {
      const { t, y } = module.solve({ until: 20, tolerance });
      t.forEach((time, k) => {
        const wanted = Math.exp((1 + (count - 1) / 4) * Math.sin(time));
        expect(relativeError(y[`x${count - 1}`][k], wanted)).toBeLessThan(30 * tolerance);
        expect(Math.abs(y.u[k] + Math.cos(time))).toBeLessThan(30 * tolerance);
      });
      return t.length;
    });
    expect(counts[1] / counts[0]).toBeLessThan(1.2 * 1e5 ** (1 / 8));
  });

  it('gives every row of a large model, however dense, and none negative', () => {
    const module = moduleOf({ equations: named(10, (i) => `-${1 + 3 * i} x${i}^1.5`) });
    for (const every of [0.004, 2]) {
      const solution = module.solve({ until: 10, every });
      expect(solution.t).toHaveLength(10 / every + 1);
      solution.t.forEach((time, k) =>
        expect(relativeError(solution.y.x9[k], (1 + 14 * time) ** -2)).toBeLessThan(1e-6),
      );
    }
    expect(least(module.solve({ until: 1e4, tolerance: 0.1 }))).toBeGreaterThan(0);
  });

  it('does not step over a smooth pulse on a steady background', () => {
    const module = moduleOf({ equations: { x: '1000 exp(-((t - 400) / 0.001)^2)' } });
    expect(last(module.solve({ until: 1000 }))[0]).toBeCloseTo(1 + Math.sqrt(Math.PI), 6);
  });
});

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

  it('cost little when the state runs along one', () => {
    const { t, y } = moduleOf({
      equations: { x: 'min(3 x, y) (1 - x) / 3', y: 'min(3 x, y) (1 - y / 3)' },
      initial: { x: 0.1, y: 0.3 },
    }).solve({ until: 10 });
    expect(relativeError(y.x.at(-1), 1 / (1 + 9 * Math.exp(-10)))).toBeLessThan(1e-7);
    expect(t.length).toBeLessThan(300);
  });
});

it('the written-out pair of order five is the tableau that the other methods read', () => {
  // With unit vectors for slopes, each stage is a row of the tableau.
  const stages = [];
  const rates = (z, out) => (stages.push([...z]), (out.fill(0)[stages.length] = 1), true);
  const pair = dormandPrince({ rates }, 7);
  pair.attempt(new Float64Array(7), Float64Array.of(1, 0, 0, 0, 0, 0, 0), 0, 1, 1);
  expect(stages.map((stage, s) => stage.slice(0, s + 1))).toEqual(DORMAND_PRINCE);
  expect([...pair.error]).toEqual(ERROR_WEIGHTS);
});
