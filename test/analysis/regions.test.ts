import { describe, expect, it } from 'vitest';
import { analyze, compile, parseModel } from '../../generator/index.js';
import { caught, last, least, model, relativeError } from '../models.js';

const sirs = (S, I, initial = { S: 0.9, I: 0.1 }) => parseModel({ equations: { S, I }, initial });
const INFECTED = '2 * S * I - 0.5 * I';

describe('a model that is positive inside a region', () => {
  it('runs as it does in SciPy', () => {
    const [S, I] = last(compile(model('reduced-epidemic')).solve({ until: 100, tolerance: 1e-9 }));
    expect(relativeError(S, 98.653215166412)).toBeLessThan(1e-6);
    expect(relativeError(I, 83.824894493398)).toBeLessThan(1e-6);
  });

  it('has its region found however it is written', () => {
    for (const rate of ['0.1 * (1 - S - I) - 2 * S * I', '0.1 - 0.1 * S - 0.1 * I - 2 * S * I'])
      expect(analyze(sirs(rate, INFECTED)).region).toEqual(['S + I <= 1']);
  });

  it('may need one edge to prove another species safe', () => {
    const seir = parseModel({
      parameters: { N: 1000, m: 0.01 },
      equations: {
        S: 'm * N - 0.5 * S * I / N - m * S',
        I: '0.2 * (N - S - I - R) - (0.1 + m) * I',
        R: '0.1 * I - m * R',
      },
      initial: { S: 900, I: 10, R: 0 },
    });
    expect(analyze(seir).region).toEqual(['S + I + R <= N']);
  });

  it.each(['safe-rk4', 'pesn', 'mprk22'])('stays positive under long steps of %s', (scheme) => {
    const module = compile(model('reduced-epidemic'), { scheme });
    expect(least(module.solve({ until: 3000, h: 100 }))).toBeGreaterThanOrEqual(0);
  });

  it('is refused a start outside, in the spec and in the module', () => {
    const outside = sirs('0.1 * (1 - S - I) - 2 * S * I', INFECTED, { S: 0.9, I: 1.5 });
    expect(caught(() => analyze(outside)).message).toContain('positive only where S + I <= 1');
    const { solve } = compile(model('reduced-epidemic'));
    expect(() => solve({ until: 1, initial: { I: 20 } })).toThrow(/S \+ I <= N/);
    expect(() => solve({ until: 1, parameters: { N: 500 } })).toThrow(RangeError);
  });
});

it('a model that leaves every region is still refused', () => {
  const growing = sirs('0.1 * (1 - S - I) - 2 * S * I', '2 * S * I + 0.5 * I');
  expect(caught(() => analyze(growing)).code).toBe('not-positive');
});

it('a saturation in a ratio is accepted, and runs as in SciPy', () => {
  const [aphid, wasp] = last(compile(model('ratio-power')).solve({ until: 10, tolerance: 1e-9 }));
  expect(relativeError(aphid, 96.0779412)).toBeLessThan(1e-6);
  expect(relativeError(wasp, 8.08484742)).toBeLessThan(1e-6);
  const flat = parseModel({ equations: { x: 'x * (1 - x) - x * tanh(y / x)', y: 'x - y' } });
  expect(analyze(flat).scheme.positive).toBe(true);
});

it.each([
  ['t == 10', true],
  ['t > 0 and mod(t, 5) == 0', true],
  ['t >= 10 and t <= 10', true],
  ['floor(t) == 3', false],
  ['t >= 10 and t < 10.1', false],
])('the condition %s is warned of: %s', (condition, isInstant) => {
  const { warnings } = analyze(
    parseModel({ equations: { x: `x * (1 - x) - (${condition} ? x : 0)` } }),
  );
  expect(warnings.some((text) => text.includes('single instants'))).toBe(isInstant);
});
