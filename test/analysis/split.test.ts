import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { evaluate } from '../../generator/algebra/evaluate.js';
import { deriveSystem } from '../../generator/analysis/system.js';
import { analyze, compile, parseModel } from '../../generator/index.js';
import { valueOf } from '../formulas.js';
import { caught, model, relativeError } from '../models.js';
import { positiveModels } from '../random-models.js';

const ratesAt = (spec, ...state) => {
  const out = new Float64Array(state.length);
  compile(typeof spec === 'string' ? model(spec) : parseModel(spec)).rhs(
    Float64Array.from(state),
    out,
  );
  return [...out];
};

describe('the split', () => {
  it('follows the terms as written', () => {
    const { production, loss } = analyze(model('rosenzweig-macarthur'));
    expect(production).toEqual({ x: 'b * x', y: 'x * y / (c + x)' });
    expect(loss).toEqual({ x: 'b * x + a * y / (c + x)', y: 'd' });
  });

  it('is non-negative and adds up to the rate, and steps stay non-negative, on random models', () => {
    const density = fc.oneof(
      fc.constant(0),
      fc.integer({ min: -30, max: 20 }).map((k) => 10 ** (k / 10)),
    );
    const schemes = fc.constantFrom('pesn', 'hoang-ehrhardt', 'mprk22', 'nonlaopon-2');
    fc.assert(
      fc.property(
        positiveModels,
        fc.array(density, { minLength: 4, maxLength: 4 }),
        schemes,
        (spec, densities, scheme) => {
          const system = deriveSystem(parseModel(spec));
          const scope = Object.fromEntries(system.names.map((name, i) => [name, densities[i]]));
          const values = new Map([...Object.entries(scope), ['@t', 2]]);
          system.splits.forEach((split, i) => {
            const [inflow, growth, loss] = [split.inflow, split.growth, split.loss].map((e) =>
              evaluate(e, values),
            );
            for (const part of [inflow, growth, loss])
              expect(part >= 0 && part < Infinity).toBe(true);
            const rate = valueOf(spec.equations[`x${i}`], { ...scope, t: 2 });
            if (!Number.isNaN(rate))
              expect(inflow + densities[i] * (growth - loss)).toBeCloseTo(rate, 7);
          });
          const module = compile(system.model, { scheme: { name: scheme, guard: 'none' } });
          for (const h of [0.01, 10, 1e6]) {
            const y = Float64Array.from(Object.values(scope));
            module.createStepper({ h }).advance(y, 3);
            expect(y.every((value) => value >= 0 && value < Infinity)).toBe(true);
          }
        },
      ),
      { seed: 4, numRuns: 40 },
    );
  });

  it('takes the limit of a loss at zero', () => {
    expect(
      valueOf(analyze(model('ivlev')).loss.x, { x: 0, y: 2, r: 1, K: 3, a: 1, k: 0.8 }),
    ).toBeCloseTo(1.6, 14);
  });

  it('lets a species with a square-root loss leave zero, and stay there without an inflow', () => {
    const after = (rate) =>
      compile(
        parseModel({
          equations: { x: rate },
          initial: { x: 0 },
          scheme: { name: 'pesn', guard: 'none' },
        }),
      ).solve({ until: 0.5, h: 0.5 }).y.x[1];
    expect([after('1 - sqrt(x)'), after('-sqrt(x)')]).toEqual([0.5, 0]);
  });
});

describe('a model that can go negative', () => {
  it('is refused with a point that shows it', () => {
    const error = caught(() => analyze(model('constant-harvest')));
    expect(error.code).toBe('not-positive');
    expect(error.message).toContain('at x = 0 the rate of "x" is -H = -0.3');
  });

  it.each(['y - 1', '-y', 'sin(t)', 't > 500 and t < 600 ? -1 : 0', '-1 / x', 'x - exp(-y)'])(
    "such as x' = %s",
    (rate) => {
      expect(caught(() => analyze(parseModel({ equations: { x: rate, y: '-y' } }))).code).toBe(
        'not-positive',
      );
    },
  );

  it('only from far away is refused if it can get there', () => {
    const withY = (y) => parseModel({ equations: { x: '1 - 0.001 * y - x', y } });
    expect(caught(() => analyze(withY('y'))).code).toBe('not-positive');
    expect(analyze(withY('-y')).region).toHaveLength(1);
  });

  it('is accepted as signed', () => {
    const { y } = compile(parseModel({ equations: { x: -1 }, signed: ['x'] })).solve({
      until: 3,
      h: 0.5,
    });
    expect(y.x.at(-1)).toBe(-2);
  });

  it('only for other parameters has them refused at run time', () => {
    const spec = parseModel({ parameters: { p: 0.3 }, equations: { x: '-x', y: 'x - p x' } });
    expect(analyze(spec).assumptions).toContain('p <= 1');
    expect(() => compile(spec).createStepper({ h: 1, parameters: { p: 1.5 } })).toThrow('p <= 1');
    expect(() => compile(model('seasonal')).solve({ until: 1, parameters: { ε: 1.1 } })).toThrow(
      'ε <= 1',
    );
  });

  it('as far as can be proved is not called positive', () => {
    const { scheme, warnings } = analyze(
      parseModel({ equations: { x: 'y - sin(y) - x', y: '1 - y' } }),
    );
    expect(scheme.positive).toBe(false);
    expect(warnings[0]).toContain('not proved');
  });
});

describe('rates in floating point', () => {
  it('are zero, not 0/0, where populations are empty', () => {
    for (const name of ['ratio-dependent', 'hassell-varley', 'gompertz', 'leslie-gower'])
      expect(ratesAt(name, 0, 0).map(Math.abs)).toEqual([0, 0]);
    expect(relativeError(ratesAt('ratio-dependent', 1e-300, 1e-300)[1], 2e-301)).toBeLessThan(
      1e-12,
    );
    expect(
      ratesAt({ equations: { x: '-x * x / (x + y)', y: 'x^2 y / (x^2 + y^2)' } }, 0, 0).map(
        Math.abs,
      ),
    ).toEqual([0, 0]);
  });

  it('have the limit at a removable singularity away from zero', () => {
    expect(ratesAt('gating', -40, 0)[1]).toBeCloseTo(1, 14);
  });

  it('do not cancel in 1 - exp(-x)', () => {
    expect(
      relativeError(ratesAt({ equations: { x: 'exp(-2 x) - 1' } }, 1e-30)[0], -2e-30),
    ).toBeLessThan(1e-14);
  });

  it.each([
    ['y^n / (K^n + y^n)', 1000, 0.5],
    ['y^n / (K^n + y^n)', 1e9, 1],
    ['K^n / (K^n + y^n)', 10, 1],
    ['(y / K)^n / (1 + (y / K)^n)', 1e9, 1],
    ['y^400 / (1000^400 + y^400)', 1000, 0.5],
    ['3 y^2 / (1 + 2 y^2)', 1e200, 1.5],
    ['y^2.5 / (4 + y^2.5)', 1e200, 1],
    ['exp(y) / (1 + exp(y))', 1000, 1],
  ])('do not overflow in %s at %d', (rate, y, value) => {
    expect(
      ratesAt({ parameters: { n: 400, K: 1000 }, equations: { x: rate, y: 0 } }, 1, y)[0],
    ).toBeCloseTo(value, 12);
  });
});

describe('conserved totals', () => {
  it.each([
    ['plankton', [{ N: 1, P: 1, Z: 1 }]],
    ['dimer', [{ M: 1, D: 2 }]],
    ['yield', [{ S: 1, B: 2.5 }]],
    [
      'enzyme',
      [
        { S: 1, C: 1, P: 1 },
        { E: 1, C: 1 },
      ],
    ],
    ['sirs-vaccine', [{ S: 1, I: 1, R: 1 }]],
    ['rosenzweig-macarthur', []],
  ])('of %s', (name, totals) => expect(analyze(model(name)).conserved).toEqual(totals));
});
