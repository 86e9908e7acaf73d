import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { analyze, compile, generate, parseModel } from '../../generator/index.js';
import { falseClaims, GUARDED, trials } from '../claims.js';
import { last, least, model, relativeError } from '../models.js';

it('no claim of a random model is refuted by its own steps', () => {
  let borneOut = 0;
  fc.assert(
    fc.property(
      trials(1),
      fc.shuffledSubarray(GUARDED, { minLength: 4, maxLength: 4 }),
      (trial, schemes) => {
        const result = falseClaims(trial, schemes);
        expect(result.faults).toEqual([]);
        borneOut += result.borneOut;
      },
    ),
    { seed: 14, numRuns: 6, endOnFailure: true },
  );
  expect(borneOut).toBeGreaterThan(200);
});

it('a module keeps an interior point that a total and a power hide', () => {
  // From the eigenvalues of I + diag(h / (1 + h G)) J at (0.342, 0.0598, 0.598).
  const { threshold } = compile(model('lost-equilibrium')).createStepper({ h: 1 }).guarantees;
  expect(relativeError(threshold, 160.207)).toBeLessThan(1e-5);
});

describe('hoang-ehrhardt', () => {
  const distance = (options, h) => {
    const { y } = compile(model('unstable-attracts'), options).solve({
      until: 20000,
      h,
      every: 1000,
    });
    return Math.max(...y.x.slice(-5).map((x) => Math.abs(x - 0.03 / 0.95)));
  };

  it.each([1, 2, 5])('leaves an unstable focus at h = %d, and only with its guard', (h) => {
    expect(distance({}, h)).toBeGreaterThan(1e-3);
    expect(distance({ options: { guard: 'none' } }, h)).toBeLessThan(1e-9);
  });

  it('does not call that proved', () => {
    expect(analyze(model('unstable-attracts')).scheme.stable).toBe('checked');
  });
});

it.each([
  [
    'hoang-ehrhardt beside a slow mode that hides a spiral',
    'hoang-ehrhardt',
    { a: 3.37, b: 0.287, c: 0.0302, d: 0.0914, k: 0.858 },
  ],
  [
    'esn-euler where a rate is undefined below zero',
    'esn-euler',
    { a: 0.899, b: 0.175, c: 0.0127, d: 0.454, k: 0.291 },
  ],
])('the claim holds for %s', (_, scheme, values) => {
  const equations = {
    x: 'b * x * (1 - x) - a * (1 - exp(-k * x)) * y',
    y: 'a * (1 - exp(-k * x)) * y - d * y - y^1.5 * z',
    z: 'y^1.5 * z - c * z',
  };
  const { faults, borneOut } = falseClaims([equations, values, [values]], [scheme]);
  expect(faults).toEqual([]);
  expect(borneOut).toBeGreaterThan(10);
});

it('hoang-ehrhardt finds a window of instability that is two percent wide', () => {
  const equations = {
    x: '-a * x * y + c * y + d * z',
    y: 'a * x * y - b * (1 - exp(-k * y)) * z - c * y',
    z: 'b * (1 - exp(-k * y)) * z - d * z',
  };
  const values = { a: 2.11, b: 1.56, c: 0.0696, d: 0.0603, k: 0.426 };
  const { faults, borneOut } = falseClaims([equations, values, [values]], ['hoang-ehrhardt']);
  expect(faults).toEqual([]);
  expect(borneOut).toBeGreaterThan(10);
});

it('nonlaopon is guarded where a total that it does not keep lets an eigenvalue pass 1', () => {
  const equations = {
    x: '-a * x * exp(-k * x) * y + c * y + d * z',
    y: 'a * x * exp(-k * x) * y - b * y^q / (k + y^q) * z - c * y',
    z: 'b * y^q / (k + y^q) * z - d * z',
  };
  const values = { a: 1.84, b: 2.98, c: 0.0143, d: 0.0579, k: 2.31, q: 1.29 };
  const { faults, borneOut } = falseClaims([equations, values, [values]], ['nonlaopon-1']);
  expect(faults).toEqual([]);
  expect(borneOut).toBeGreaterThan(10);
});

// Where the determinant of the step's Jacobian passes one, in 80-digit arithmetic.
it.each([
  [0.667, 0.0255926],
  [0.666666667, 2.50006e-5],
  [0.666666666667, 7.9057e-7],
])('a sampled threshold is right near a Hopf point, at c = %d', (c, wanted) => {
  const { scheme } = analyze(model('rosenzweig-macarthur'), {
    scheme: 'mprk22',
    parameters: { c },
  });
  expect(relativeError(scheme.threshold, wanted)).toBeLessThan(0.01);
});

it('nothing is claimed without a hyperbolic equilibrium', () => {
  const neutral = model('always-exists');
  expect(analyze(neutral, { scheme: 'pesn' }).scheme.stable).toBe('no');
  expect(compile(neutral, { scheme: 'pesn' }).createStepper({ h: 1 }).guarantees.stable).toBe('no');
  expect(JSON.stringify(analyze(neutral))).not.toContain('0 > 0');
});

it('positivity is not claimed of signed variables', async () => {
  const signed = parseModel({ equations: { u: 'v', v: '-u - v' }, signed: ['u', 'v'] });
  expect(analyze(signed).scheme.positive).toBe(false);
  expect((await generate(signed))[0].text).toContain('Positivity: Not claimed');
});

it.each(['safe-rk4', 'pesn', 'mprk22', 'mpdec'])(
  'a share that rounds below zero, as 1 - 0.9 - 0.1 does, keeps %s positive',
  (scheme) => {
    const shares = parseModel({
      parameters: { p: 0.9, q: 0.1 },
      equations: { S: '-S', A: 'p * S', B: 'q * S', C: '(1 - p - q) * S' },
      initial: { S: 1, A: 0, B: 0, C: 0 },
    });
    const run = compile(shares, { scheme }).solve({ until: 1, h: 0.1 });
    expect(least(run)).toBe(0);
    expect(last(run)[3]).toBe(0);
  },
);
