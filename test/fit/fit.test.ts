import { describe, expect, it } from 'vitest';
import { compile, fit, parseModel } from '../../generator/index.js';
import { sampler } from '../../templates/runtime/numerics/random.js';

const sum = (values) => values.reduce((a, b) => a + b, 0);
const range = (length, spacing = 1) => Array.from({ length }, (_, k) => k * spacing);

const growth = parseModel({ parameters: { r: 1 }, equations: { x: 'r * x' } });
const t = range(8);
const x = [2.1, 2.5, 4.0, 4.6, 7.1, 8.4, 12.9, 15.2];

/** Ordinary least squares for a line. */
function line(times, values) {
  const [mean, level] = [sum(times) / times.length, sum(values) / times.length];
  const spread = sum(times.map((each) => (each - mean) ** 2));
  const slope = sum(times.map((each, k) => (each - mean) * values[k])) / spread;
  const squares = sum(values.map((y, k) => (y - level - slope * (times[k] - mean)) ** 2));
  const error = Math.sqrt(squares / (times.length - 2) / spread);
  return { slope, intercept: level - slope * mean, squares, error, mean, spread };
}

describe('against linear regression', () => {
  // Student's t for 6 degrees of freedom.
  const REACH = 2.446912;

  it('growth under lognormal noise is a line in the logarithms', async () => {
    const found = await fit(growth, { data: { t, x }, estimate: ['r', 'x'], profile: true });
    const { slope, intercept, squares, error, mean, spread } = line(t, x.map(Math.log));
    expect(found.estimates.r.value).toBeCloseTo(slope, 7);
    expect(found.estimates.x.value).toBeCloseTo(Math.exp(intercept), 6);
    expect(found.estimates.r.standardError).toBeCloseTo(error, 7);
    expect(found.sumOfSquares).toBeCloseTo(squares, 9);
    expect(found.estimates.r.interval[0]).toBeCloseTo(slope - REACH * error, 5);
    expect(found.estimates.r.interval[1]).toBeCloseTo(slope + REACH * error, 5);
    expect(found.correlations.r.x).toBeCloseTo(-mean / Math.sqrt(spread / 8 + mean ** 2), 6);
    const likelihood = -4 * (Math.log((2 * Math.PI * squares) / 8) + 1) - sum(x.map(Math.log));
    expect(found.aic).toBeCloseTo(6 - 2 * likelihood, 6);
    expect(found).toMatchObject({ converged: true, observations: 8, warnings: [] });
  });

  it('a definition is observed under normal noise, with gaps and repeated times in any order', async () => {
    const model = parseModel({
      parameters: { v: 1 },
      definitions: { total: 'a + b' },
      equations: { a: 'v', b: 0 },
      initial: { b: 0.5 },
    });
    const data = { day: [12, 10, 11, 11, 13, 14], total: [5.2, 2, 3.1, 3.9, null, 7.7] };
    const found = await fit(model, { data, estimate: ['v', 'a'], noise: 'normal' });
    const { slope, intercept, error } = line([2, 0, 1, 1, 4], [5.2, 2, 3.1, 3.9, 7.7]);
    expect(found).toMatchObject({ from: 10, observations: 5 });
    expect(found.estimates.v.value).toBeCloseTo(slope, 6);
    expect(found.estimates.v.standardError).toBeCloseTo(error, 6);
    expect(found.estimates.a.value).toBeCloseTo(intercept - 0.5, 6);
  });
});

describe('under Poisson noise', () => {
  const still = parseModel({ equations: { x: 0 } });
  const options = { estimate: ['x'], noise: 'poisson' };

  it('a constant is the mean, with its exact likelihood', async () => {
    const found = await fit(still, { ...options, data: { t: range(4), x: [3, 0, 2, 3] } });
    expect(found.estimates.x.value).toBeCloseTo(2, 5);
    expect(found.estimates.x.standardError).toBeCloseTo(Math.sqrt(2 / 4), 5);
    expect(found.logLikelihood).toBeCloseTo(8 * Math.log(2) - 8 - Math.log(6 * 2 * 6), 8);
  });

  it('wider scatter gets a warning', async () => {
    const { warnings } = await fit(still, {
      ...options,
      data: { t: range(4), x: [300, 0, 20, 3] },
    });
    expect(warnings.join()).toContain('scatter');
  });
});

it('finds ten cycles from a guess that is off by three times', async () => {
  const spec = {
    parameters: { a: 0.6, b: 0.03, c: 0.8, d: 0.02 },
    equations: { x: '(a - b * y) * x', y: '(d * x - c) * y' },
    initial: { x: 30, y: 6 },
  };
  const { y } = compile(parseModel(spec)).solve({ times: range(101) });
  const { estimates, starts } = await fit(parseModel(spec), {
    data: { t: range(101), ...y },
    estimate: ['a', 'b', 'c', 'd', 'x', 'y'],
    parameters: { a: 1.8, b: 0.01, c: 2.4, d: 0.06 },
    initial: { x: 10, y: 18 },
  });
  for (const [name, value] of Object.entries({ ...spec.parameters, ...spec.initial }))
    expect(estimates[name].value / value).toBeCloseTo(1, 5);
  expect(starts.agreeing).toBeGreaterThan(2);
});

describe('says what the data cannot tell', () => {
  const fitted = (spec, estimate, options) =>
    fit(parseModel(spec), { data: { t, x }, estimate, ...options });
  const { slope, error } = line(t, x.map(Math.log));

  it('two factors of a product, and a parameter with no effect', async () => {
    const spec = { parameters: { a: 1, b: 1, c: 1 }, equations: { x: 'a * b * x', y: '-c * y' } };
    const { estimates, warnings, converged } = await fitted(spec, ['a', 'b', 'c', 'x']);
    expect([converged, ...Object.values(estimates).map((each) => each.standardError)]).toEqual([
      true,
      null,
      null,
      null,
      expect.any(Number),
    ]);
    expect(estimates.a.value * estimates.b.value).toBeCloseTo(slope, 6);
    expect(warnings).toEqual([
      expect.stringContaining('"a" and "b" apart'),
      expect.stringContaining('"c"'),
    ]);
  });

  it('a capacity that the data never near', async () => {
    const spec = { parameters: { r: 1, K: 50 }, equations: { x: 'r * x * (1 - x / K)' } };
    const { estimates, warnings } = await fitted(spec, ['r', 'K', 'x'], { profile: true });
    expect(estimates.K.interval).toEqual([expect.any(Number), null]);
    expect(estimates.r.interval[0]).toBeLessThan(slope - error);
    expect(warnings.join()).toContain('no upper limit');
  });

  it.each([
    [{ parameters: { r: { value: 0.1, range: [0, 0.2] } }, equations: { x: 'r * x' } }, 0.2],
    [{ parameters: { r: 0.3 }, equations: { x: '(0.1 - r) * x' } }, 0],
  ])('a value on its bound', async (spec, value) => {
    const { estimates, warnings, converged } = await fitted(spec, ['r', 'x']);
    expect([converged, estimates.r]).toEqual([
      true,
      expect.objectContaining({ value, onBound: true }),
    ]);
    expect(warnings[0]).toContain('"r" rests on its bound');
  });

  it('an assumption of the proofs that two must meet together', async () => {
    const spec = {
      parameters: { p: 0.2, q: 0.2 },
      equations: { u: 'p', v: 'q', w: '(1 - p - q) * u' },
    };
    const data = { t, u: t.map((each) => 1 + 0.9 * each), v: t.map((each) => 1 + 0.5 * each) };
    const { estimates, warnings } = await fitted(spec, ['p', 'q'], { data, noise: 'normal' });
    expect([estimates.p.value, estimates.q.value]).toEqual([
      expect.closeTo(0.7, 5),
      expect.closeTo(0.3, 5),
    ]);
    expect(warnings.join()).toContain('p + q <= 1');
  });

  it('two minima that fit alike', async () => {
    const spec = { parameters: { a: 1.5 }, equations: { x: '(a - 1)^2 * x' } };
    const { warnings } = await fitted(spec, ['a', 'x'], { starts: 16 });
    expect(warnings.join()).toContain('another minimum fits about as well');
  });

  it('the time of an event, which the data place only between two of their own', async () => {
    const spec = {
      parameters: { s: 3.4, r: 0.2 },
      equations: { x: 'r * x' },
      events: [{ at: ['s'], set: { x: 'x + 5' } }],
    };
    // It has grown as if from 2.5, and yet is not there at 3.
    const late = t.map(
      (each) => Math.exp(0.2 * each) + (each > 3 ? 5 * Math.exp(0.2 * (each - 2.5)) : 0),
    );
    const found = await fitted(spec, ['s', 'r'], { data: { t, x: late } });
    expect([found.converged, found.estimates.s.value]).toEqual([true, expect.closeTo(3, 4)]);
    expect(found.warnings.join()).toContain('corner in "s"');
  });
});

it('rejects trials that blow up, the guess among them', async () => {
  const model = parseModel({ parameters: { r: 0.5 }, equations: { x: 'r * x^2' } });
  const data = { t, x: t.map((each) => 1 / (1 - 0.14 * each)) };
  expect((await fit(model, { data, estimate: ['r'] })).estimates.r.value).toBeCloseTo(0.14, 7);
});

it('gives the reason when no run can meet the data', async () => {
  await expect(fit(growth, { data: { t, x }, estimate: ['r'], initial: { x: 0 } })).rejects.toThrow(
    'At t = 0 the model has x = 0',
  );
});

it('fits all the rows of a series that the search thins', async () => {
  const [times, random] = [range(3000, 0.002), sampler(1)];
  const logarithms = times.map((each) => 0.3 * each + random() - 0.5);
  const data = { t: times, x: logarithms.map(Math.exp) };
  const { estimates } = await fit(growth, { data, estimate: ['r', 'x'] });
  expect(estimates.r.value).toBeCloseTo(line(times, logarithms).slope, 7);
});
