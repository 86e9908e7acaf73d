import { describe, expect, it } from 'vitest';
import { STIFF_PROBLEMS } from '../../bench/solvers/stiff-problems.js';
import { compile, parseModel } from '../../generator/index.js';
import { referenceOf } from '../../generator/verify/reference.js';
import { last, least, relativeError } from '../models.js';

const moduleOf = (spec) => compile(parseModel({ scheme: 'pesn', ...spec }));
const named = (count, value) =>
  Object.fromEntries(Array.from({ length: count }, (_, i) => [`x${i}`, value(i)]));

describe('Taylor steps', () => {
  const formulas = [
    ...'exp log sqrt sin cos tan asin acos atan sinh cosh tanh asinh atanh'
      .split(' ')
      .map((f) => `${f}(u)`),
    ...[
      'acosh(1 + u)',
      'u^2.5',
      'u^7',
      'u^u',
      '2^u',
      '1 / (1 + u)^3',
      'u^2 / (u + t)',
      'u log(u) sin(t u)',
    ],
  ];

  // A wrong coefficient would fail the test of each step, and leave the run to a method of order 8.
  it.each([...formulas, '1 - exp(-u)'])('follow %s at order twelve', (formula) => {
    const spec = {
      equations: { u: '0.6 cos(t) u', x: formula },
      initial: { u: 0.4, x: 50 },
      signed: ['x'],
    };
    // Simpson's rule on mathjs' values, with u = 0.4 exp(0.6 sin t).
    const reference = referenceOf(parseModel(spec));
    const parts = 2000;
    let total = 0;
    for (let k = 0; k <= parts; k++) {
      const t = (6 * k) / parts;
      const weight = k === 0 || k === parts ? 1 : k % 2 === 1 ? 4 : 2;
      total += (weight * reference.rates([0.4 * Math.exp(0.6 * Math.sin(t)), 0], t)[1] * 2) / parts;
    }
    const { t, y } = moduleOf(spec).solve({ until: 6, tolerance: 1e-14 });
    expect(y.x.at(-1) - 50).toBeCloseTo(total, 9);
    expect(t.length).toBeLessThan(60);
  });

  it.each([
    ['a high power of time', { x: '21 t^20 - x + t^21' }, { x: 0 }, 2, 2 ** 21],
    ['a far sigmoid', { u: 1, x: '1 / (1 + exp(40 (50 - u)))' }, { u: 0, x: 1 }, 100, 51],
    ['a far bell', { u: 1, x: 'exp(-(u - 50)^2)' }, { u: 0, x: 1 }, 100, 1 + Math.sqrt(Math.PI)],
    ['a root at zero', { u: 1, x: '1.5 sqrt(u)' }, { u: 0, x: 0 }, 4, 8],
  ])('are not misled by %s', (_, equations, initial, until, wanted) => {
    expect(
      relativeError(moduleOf({ equations, initial }).solve({ until }).y.x.at(-1), wanted),
    ).toBeLessThan(1e-6);
  });
});

describe('explicit steps', () => {
  it.each([1, 60])('keep their order on %d seasonal species beside a signed variable', (count) => {
    const module = moduleOf({
      equations: { ...named(count, (i) => `x${i} cos(t) * ${1 + i / 20}`), u: 'sin(t)' },
      signed: ['u'],
      initial: { u: -1 },
    });
    const counts = [1e-8, 1e-13].map((tolerance) => {
      const { t, y } = module.solve({ until: 20, tolerance });
      t.forEach((time, k) => {
        const wanted = Math.exp((1 + (count - 1) / 20) * Math.sin(time));
        expect(relativeError(y[`x${count - 1}`][k], wanted)).toBeLessThan(30 * tolerance);
        expect(Math.abs(y.u[k] + Math.cos(time))).toBeLessThan(30 * tolerance);
      });
      return t.length;
    });
    expect(counts[1] / counts[0]).toBeLessThan(1.2 * 1e5 ** (1 / 8));
  });

  it('give every row of a large model, however dense, and none negative', () => {
    const module = moduleOf({ equations: named(40, (i) => `-${1 + 3 * i} x${i}^1.5`) });
    for (const every of [0.004, 2]) {
      const solution = module.solve({ until: 10, every });
      expect(solution.t).toHaveLength(10 / every + 1);
      solution.t.forEach((time, k) =>
        expect(relativeError(solution.y.x9[k], (1 + 14 * time) ** -2)).toBeLessThan(1e-6),
      );
    }
    expect(least(module.solve({ until: 1e4, tolerance: 0.1 }))).toBeGreaterThan(0);
  });

  it('have right rows in steps that are too long to be stable', () => {
    // The decay keeps the run in logarithms, where it has no series.
    const { t, y } = moduleOf({
      equations: { x: 'x (1 - x) - 0.3 x y', y: 'y (1 - y) - 0.4 x y', z: '-20 z' },
    }).solve({ until: 900, every: 3 });
    y.x.forEach(
      (value, k) => t[k] > 60 && expect(relativeError(value, 0.7 / 0.88)).toBeLessThan(3e-7),
    );
  });

  it('do not step over a smooth pulse on a steady background', () => {
    const module = moduleOf({ equations: { x: '1000 exp(-((t - 400) / 0.001)^2)' } });
    expect(last(module.solve({ until: 1000 }))[0]).toBeCloseTo(1 + Math.sqrt(Math.PI), 6);
  });
});

describe('stiff networks', () => {
  const problem = (name) => STIFF_PROBLEMS.find((each) => each.name === name);

  // The reference solutions of the Test Set for IVP Solvers (Mazzia and Magherini).
  it.each([
    ['HIRES', { y1: 0.7371312573325668e-3, y6: 0.6238968252742796e-2 }],
    ['POLLU', { y1: 0.5646255480022769e-1, y16: 0.4352846369330103e-17 }],
  ])('%s is right at every tolerance, in few steps', (name, wanted) => {
    const { spec, until } = problem(name);
    const module = moduleOf(spec);
    for (const tolerance of [0.1, 1e-3, 1e-6]) {
      const solution = module.solve({ until, tolerance });
      for (const [species, value] of Object.entries(wanted))
        expect(relativeError(solution.y[species].at(-1), value)).toBeLessThan(2 * tolerance);
      expect(least(solution)).toBe(0);
      expect(solution.t.length).toBeLessThan(400);
    }
  });

  it.each([30, 900])('a chain of %d stages passes everything on', (count) => {
    const rate = (i) => `${i % 2 === 0 ? 1 : 1e8} x${i}`;
    const equations = named(count, (i) => `${rate((i + count - 1) % count)} - ${rate(i)}`);
    const solution = moduleOf({ equations, initial: named(count, (i) => 1 + (i % 2)) }).solve({
      until: 50,
    });
    last(solution).forEach((value, i) =>
      expect(relativeError(value, (i % 2 === 0 ? 3 : 3e-8) / (1 + 1e-8))).toBeLessThan(1e-8),
    );
    expect(solution.t.length).toBeLessThan(400);
  });

  it('has right rows inside long steps', () => {
    const { t, y } = moduleOf({
      equations: { x: '1e9 (2 + sin(t) - x) + cos(t)' },
      initial: { x: 2 },
    }).solve({ until: 20, every: 0.05 });
    t.forEach((time, k) => expect(y.x[k]).toBeCloseTo(2 + Math.sin(time), 6));
  });
});

describe('no false stall', () => {
  it.each([1e17, 1e40, 1e200])('a decay at the rate %d', (k) => {
    const [host, toxin] = last(
      moduleOf({
        equations: { host: '1 - host', toxin: `host - ${k} toxin` },
        initial: { host: 2, toxin: 0 },
      }).solve({ until: 100 }),
    );
    expect(relativeError(host, 1)).toBeLessThan(1e-7);
    expect(relativeError(toxin, 1 / k)).toBeLessThan(1e-7);
  });

  it('a fast decay that starts late, and an inflow in molecules', () => {
    const equations = { x: '1 - (t > 5 ? 1e20 : 1) x', n: '6e23', m: 'n' };
    const { y } = moduleOf({ equations, initial: { n: 0, m: 0 } }).solve({ until: 10 });
    expect([y.x.at(-1) * 1e20, y.m.at(-1) / 3e25]).toEqual([
      expect.closeTo(1, 7),
      expect.closeTo(1, 7),
    ]);
  });

  it.each([
    { gap: 1, level: 0 },
    { gap: 0, level: 0 },
    { gap: 0, level: 1 + 1e-15 },
  ])('a signed variable that settles at zero from %j', (initial) => {
    const { t, y } = moduleOf({
      equations: { gap: '100 (0.5 (1 - gap - level) - gap)', level: '100 (1 - gap - level)' },
      signed: ['gap', 'level'],
      initial,
    }).solve({ until: 100 });
    expect([y.gap.at(-1), y.level.at(-1)]).toEqual([expect.closeTo(0, 10), expect.closeTo(1, 10)]);
    expect(t.length).toBeLessThan(500);
  });
});
