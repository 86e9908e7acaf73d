import { describe, expect, it } from 'vitest';
import { compile, parseModel, verify } from '../../generator/index.js';
import { planOf } from '../../generator/schemes/plan.js';
import { configure } from '../../generator/spec/settings.js';
import { runChecks } from '../../generator/verify/checks.js';
import { caught } from '../models.js';

const { exp, log } = Math;

const solved = (spec, slopes, until, options) =>
  compile(parseModel(spec)).solve({ times: [until], slopes, ...options });

/** A closed form's slope, by a difference of fourth order. */
function slopeOf(formula, values, name) {
  const nudge = 1e-4 * (Math.abs(values[name]) || 1);
  const at = (k) => formula({ ...values, [name]: values[name] + k * nudge });
  return (8 * (at(1) - at(-1)) - at(2) + at(-2)) / (12 * nudge);
}

// The last entry is the closed form of x at the time before it.
const CLOSED = {
  'logistic growth': [
    { parameters: { r: 0.7, K: 3 }, equations: { x: 'r * x * (1 - x / K)' }, initial: { x: 0.2 } },
    4,
    ({ r, K, x }) => K / (1 + (K / x - 1) * exp(-4 * r)),
  ],
  'a stiff stretch': [
    { parameters: { k: 1e6, d: 0.5 }, equations: { x: 'k * (y - x)', y: '-d * y' } },
    3,
    ({ k, d, y }) => (y * k * exp(-3 * d)) / (k - d),
  ],
  'a jump of the rate': [
    { parameters: { r: 1, s: 0.2, T: 2 }, equations: { x: 'x > T ? s * x : r * x' } },
    3,
    ({ r, s, T, x }) => T * exp(s * (3 - log(T / x) / r)),
  ],
  'a corner': [
    { parameters: { r: 1, T: 2 }, equations: { x: 'r * min(x, T)' } },
    3,
    ({ r, T, x }) => T + r * T * (3 - log(T / x) / r),
  ],
  'a slide, whose catch is counted': [
    {
      parameters: { r: 0.5, h: 3, T: 2 },
      equations: { y: 'r * y - (y > T ? h : 0)', x: 'y > T ? h : 0' },
    },
    4,
    ({ r, T, x, y }) => x + r * T * (4 - log(T / y) / r),
  ],
  'a stock that runs out': [
    { parameters: { h: 0.5 }, equations: { y: 'y > 0 ? -h : 0', x: 'y > 0 ? 3 * h : 0' } },
    4,
    ({ x, y }) => x + 3 * y,
  ],
  'a season': [
    { parameters: { P: 2, w: 0.5, r: 0.3 }, equations: { x: 'mod(t, P) < w ? r * x : 0' } },
    4.2,
    ({ P, w, r, x }) => x * exp(r * (2 * w + 4.2 - 2 * P)),
  ],
  'repeated events': [
    {
      parameters: { d: 0.4, n: 2, P: 1.5, s: 0.3 },
      equations: { x: '-d * x' },
      events: [{ every: 'P', from: 's', set: { x: 'x + n * t' } }],
    },
    4,
    ({ d, n, P, s, x }) =>
      [s, s + P, s + 2 * P].reduce((sum, t) => sum + n * t * exp(d * (t - 4)), x * exp(-4 * d)),
  ],
  'a late event on a condition, which sets a parameter': [
    {
      parameters: { r: 1, T: 2, w: 0.25, f: 0.3 },
      equations: { x: 'r * x' },
      events: [{ when: 'x > T', after: 'w * x', set: { r: 'f * r' } }],
    },
    3,
    ({ r, T, w, f, x }) => T * exp(r * w * T + f * r * (3 - log(T / x) / r - w * T)),
  ],
  'an extinction': [
    { parameters: { d: 1, e: 2 }, extinctBelow: 0.1, equations: { y: '-d * y', x: 'e * y' } },
    5,
    ({ d, e, x, y }) => x + (e * (y - 0.1)) / d,
  ],
  'a table that is read late': [
    {
      parameters: { s: 0.5, r: 2 },
      data: { rain: { t: [0, 10], values: [0, 10] } },
      equations: { x: 'r * rain(t - s)' },
    },
    3,
    ({ s, r, x }) => x + (r * (3 - s) ** 2) / 2,
  ],
  'a delay': [
    { parameters: { r: 0.6, lag: 2 }, equations: { x: 'r * x(t - lag)' } },
    3,
    ({ r, lag, x }) => x * (1 + 3 * r + (r * (3 - lag)) ** 2 / 2),
  ],
  'a species that starts from nothing': [
    { parameters: { r: 0.6 }, equations: { x: 'r * x' }, initial: { x: 0 } },
    3,
    ({ r, x }) => x * exp(3 * r),
  ],
};

it.each(Object.entries(CLOSED))('the slopes through %s are those of its closed form', (_, own) => {
  const [spec, until, formula] = own;
  const { defaults, initial } = compile(parseModel(spec));
  const values = { ...defaults, ...initial };
  const { slopes } = solved(spec, Object.keys(values), until);
  for (const name of Object.keys(values))
    expect(slopes.x[name][0], name).toBeCloseTo(slopeOf(formula, values, name), 6);
});

it('takes in what follows a parameter, unless that is given', () => {
  const spec = {
    parameters: { a: 0.5, b: '2 * a' },
    equations: { x: 'b * x' },
    initial: { x: '4 * a' },
  };
  const slopeWith = (options) => solved(spec, ['a'], 1, options).slopes.x.a[0] / Math.E;
  expect(slopeWith()).toBeCloseTo(4 + 4, 7);
  expect(slopeWith({ parameters: { b: 1 } })).toBeCloseTo(4, 7);
  expect(slopeWith({ initial: { x: 2 } })).toBeCloseTo(4, 7);
  expect(slopeWith({ parameters: { b: 1 }, initial: { x: 2 } })).toBe(0);
});

it('follows a species back from under the range of floating point', () => {
  const spec = { parameters: { a: 400 }, equations: { x: '-a * sin(t) * x' } };
  const { y, slopes } = solved(spec, ['a'], 6.2, { tolerance: 1e-11 });
  expect(y.x[0]).toBeCloseTo(exp(400 * (Math.cos(6.2) - 1)), 6);
  expect(slopes.x.a[0] / y.x[0]).toBeCloseTo(Math.cos(6.2) - 1, 8);
});

it.each([
  [
    { data: { u: { t: [0, 1], values: [1, 2], between: 'step' } }, equations: { x: 'u(t - a)' } },
    'table "u"',
  ],
  [
    { equations: { x: 'x(t - 1)' }, events: [{ name: 'cull', at: ['a'], set: { x: 1 } }] },
    '"cull"',
  ],
  [{ equations: { x: 'x(t - a)' }, history: { x: 0 }, initial: { x: 1 } }, 'history of "x"'],
  [
    { equations: { x: 1 }, events: [{ name: 'up', when: 'floor(x / a) > 2', set: { x: 0 } }] },
    '"up"',
  ],
])('refuses %j by name', (spec, cause) => {
  const { code, message } = caught(() => solved({ parameters: { a: 1 }, ...spec }, ['a'], 1));
  expect([code, message]).toEqual(['unsupported', expect.stringContaining(cause)]);
});

describe('a module that is made with slopes', () => {
  const model = parseModel(CLOSED['repeated events'][0]);
  const module = compile(model, { slopes: ['P', 'x'] });

  it('has just those, and only in an adaptive run', () => {
    expect(Object.keys(module.solve({ until: 1, slopes: ['x'] }).slopes.x)).toEqual(['x']);
    expect(() => module.solve({ until: 1, slopes: ['d'] })).toThrow('no slopes by "d"');
    expect(() => module.solve({ until: 1, h: 0.1, slopes: ['P'] })).toThrow('adaptive');
  });

  it('passes its check, which fails when they are off by a thousandth', () => {
    const settings = { slopes: ['P', 'x'] };
    expect(verify(model, settings).checks.at(-1)).toMatchObject({
      name: 'slopes',
      status: 'passed',
    });
    const stream = (options, visit) =>
      module.stream(options, (t, y) =>
        visit(
          t,
          y.map((value, i) => (i > 0 ? 1.001 * value : value)),
        ),
      );
    const { checks } = runChecks(planOf(configure(model, settings)), { ...module, stream });
    expect(checks.at(-1).status).toBe('failed');
  });
});
