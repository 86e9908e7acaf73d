import { describe, expect, it } from 'vitest';
import { analyze, compile, verify } from '../../generator/index.js';
import { planOf } from '../../generator/schemes/plan.js';
import { runChecks } from '../../generator/verify/checks.js';
import { meshOf } from '../../templates/runtime/space/grid.js';
import { modesOf } from '../../templates/runtime/numerics/modes.js';
import { valueOf } from '../formulas.js';
import { caught, model, reference, relativeError } from '../models.js';
import { corrupted } from '../sources.js';
import { failures, spatial, sumOf } from './models.js';

describe('the fast transforms', () => {
  const secondDerivative = (values, side) => {
    const { squares, toModes, toCells } = modesOf(
      meshOf({ axes: [{ from: 0, to: 2 * Math.PI, points: values.length, sides: [side, side] }] }),
    );
    const field = Float64Array.from(values);
    toModes(field);
    field.forEach((value, k) => (field[k] = -squares[0][k] * value));
    toCells(field);
    return field;
  };

  it.each([2, 5, 16, 30, 37, 49, 58, 64, 101])(
    'agree with the dense sinc matrix on %d points',
    (n) => {
      const h = (2 * Math.PI) / n;
      const entry = (k) => {
        if (k === 0) return -(Math.PI ** 2) / (3 * h * h) + (n % 2 === 0 ? -1 / 6 : 1 / 12);
        return (
          (-((-1) ** k) * (n % 2 === 0 ? 1 : Math.cos((k * h) / 2))) /
          (2 * Math.sin((k * h) / 2) ** 2)
        );
      };
      const values = Array.from({ length: n }, (_, i) => Math.sin(i * i));
      secondDerivative(values, 'periodic').forEach((value, i) =>
        expect(value).toBeCloseTo(sumOf(values.map((v, j) => entry(Math.abs(i - j)) * v)), 9),
      );
    },
  );

  it.each([3, 12, 31])('differentiate every cosine and sine on %d cells', (n) => {
    for (const [wave, side, first] of [
      [Math.cos, 'neumann', 0],
      [Math.sin, 'dirichlet', 1],
    ])
      for (let k = first; k < n + first; k++) {
        const values = Array.from({ length: n }, (_, i) => wave((Math.PI * k * (i + 0.5)) / n));
        secondDerivative(values, side).forEach((value, i) =>
          expect(value).toBeCloseTo(-((k / 2) ** 2) * values[i], 10),
        );
      }
  });
});

describe('spectral', () => {
  it('meets SciPy on omnivory-2d', () => {
    const { t, values } = reference['omnivory-2d'].field;
    const { y } = compile(model('omnivory-2d')).solve({ until: t });
    for (const [name, { mean, min, max }] of Object.entries(values)) {
      const field = y[name].at(-1);
      [
        sumOf(field) / field.length - mean,
        Math.min(...field) - min,
        Math.max(...field) - max,
      ].forEach((error) => expect(Math.abs(error)).toBeLessThan(1e-7));
    }
  });

  it('takes no more steps on a finer grid', () => {
    const module = compile(model('omnivory-2d'));
    const stepsOn = (n) => {
      let steps = 0;
      module.stream(
        { until: 1, every: 1, tolerance: 1e-6, points: [n, n], progress: () => steps++ },
        () => {},
      );
      return steps;
    };
    expect(stepsOn(72)).toBeLessThanOrEqual(stepsOn(18) + 2);
  });
});

describe('finite differences', () => {
  it.each(['neumann', 'periodic'])(
    'keep a spike non-negative, with its mass, under %s boundaries',
    (boundary) => {
      const module = compile(
        spatial({ u: 0 }, { boundary, points: [45, 22], diffusion: { u: 0.7 } }),
      );
      const limit = 0.5 / (0.7 * (15 ** 2 + 11 ** 2));
      for (const factor of [0.5, 3, 20, 1000, 1e9]) {
        const y = new Float64Array(45 * 22);
        y[47] = 1;
        const stepper = module.createStepper({ h: factor * limit });
        for (let k = 0; k < 200; k++) {
          stepper.step(y);
          expect(Math.min(...y)).toBeGreaterThanOrEqual(0);
        }
        expect(Math.abs(sumOf(y) - 1)).toBeLessThan(1e-13);
      }
    },
  );

  it('take a long step exactly as the stencil would', () => {
    const module = compile(
      spatial({ u: 0 }, { diffusion: { u: 1 } }, { initial: { u: '2 + cos(pi x / 3) cos(pi y)' } }),
    );
    const rate =
      ((2 * Math.sin(Math.PI / 30)) / 0.2) ** 2 + ((2 * Math.sin(Math.PI / 8)) / 0.25) ** 2;
    const { y } = module.solve({ until: 0.4, h: 0.4 });
    y.u[1].forEach((value, cell) =>
      expect(value - 2).toBeCloseTo((y.u[0][cell] - 2) * Math.exp(-0.4 * rate), 13),
    );
  });

  it.each([
    ['finite-difference', undefined],
    ['finite-difference', 0.01],
    ['spectral', undefined],
  ])('%s follows rates that depend on place and time, with h = %s', (method, h) => {
    const { y, grid } = compile(spatial({ u: '(x - y) cos(t) u' }, { method })).solve({
      until: 1,
      h,
    });
    expect([grid.x[0], grid.y[7]]).toEqual([0.1, 1.875]);
    y.u
      .at(-1)
      .forEach((value, cell) =>
        expect(
          relativeError(
            value,
            Math.exp((grid.x[cell % 15] - grid.y[Math.floor(cell / 15)]) * Math.sin(1)),
          ),
        ).toBeLessThan(2e-3),
      );
  });

  it('refuse a source that is negative somewhere in the domain', () => {
    expect(caught(() => analyze(spatial({ u: 'x - 1' }, {}))).code).toBe('not-positive');
    expect(
      analyze(spatial({ u: '1 + ε cos(x)' }, {}, { parameters: { ε: 0.5 } })).assumptions,
    ).toContain('ε <= 1');
  });

  it('do not step over a pulse, and name a blow-up', () => {
    const line = { domain: { x: [0, 1] }, points: 8, diffusion: { u: 1 } };
    expect(
      compile(spatial({ u: 't > 43 and t < 43.01 ? 100 : 0' }, line))
        .solve({ until: 100 })
        .y.u.at(-1)[3],
    ).toBeCloseTo(2, 8);
    expect(
      caught(() => compile(spatial({ v: '-v', u: 'u^2' }, line)).solve({ until: 2 })),
    ).toMatchObject({ reason: 'overflow', species: 'u' });
  });
});

describe('initial fields', () => {
  it('have noise that the seed fixes', () => {
    const start = (seed) => [
      ...compile(
        spatial({ u: 0, v: 0 }, { seed }, { initial: { u: '1 + noise()', v: '1 + noise()' } }),
      ).initialState(),
    ];
    const values = start(4);
    expect(values).toEqual(start(4));
    expect(values).not.toEqual(start(5));
    expect(values.slice(0, 120)).not.toEqual(values.slice(120));
    expect([
      Math.min(...values) < 0.05,
      Math.max(...values) > 1.95,
      Math.abs(sumOf(values) / 240 - 1) < 0.1,
    ]).toEqual([true, true, true]);
  });

  it.each([
    [{ points: [60000, 60000] }, {}, 'limit', 'fewer points'],
    [{ diffusion: { u: -1 } }, {}, 'invalid-value', 'negative'],
    [{}, { initial: { u: 'cos(x)' } }, 'invalid-value', 'at x = 1.7'],
    [{}, { initial: { u: 'u' } }, 'misplaced-name', 'species'],
    [{ boundary: 'open' }, {}, 'invalid-value', 'neumann'],
  ])('%j %j is refused', (space, rest, code, cause) => {
    const error = caught(() => analyze(spatial({ u: 0 }, space, rest)));
    expect([error.code, error.message]).toEqual([code, expect.stringContaining(cause)]);
  });

  it('that a caller gives are checked', () => {
    expect(() => compile(spatial({ u: 0 }, {})).solve({ until: 1, initial: { u: -1 } })).toThrow(
      'not negative',
    );
  });
});

describe('Turing analysis', () => {
  it('finds the band, the fastest mode and the closing point of segel-jackson', () => {
    const [found] = analyze(model('segel-jackson')).turing;
    [2.462251, 13.537749].forEach((end, k) => expect(found.band[k]).toBeCloseTo(end, 6));
    expect(found.fastest).toBeCloseTo(5.9184, 4);
    expect(found.growthRate).toBeCloseTo(0.081633, 6);
    expect(found.criticalRatio).toBeCloseTo(0.035898, 6);
    expect(valueOf(found.criticalRatioFormula, { κ: 0.5, a: 2 })).toBeCloseTo(0.035898, 6);
    for (const [δ, isOpen] of [
      [0.03589, true],
      [0.03591, false],
    ]) {
      expect(found.conditions.every((text) => valueOf(text, { κ: 0.5, a: 2, δ }))).toBe(isOpen);
      expect(analyze(model('segel-jackson'), { parameters: { δ } }).turing).toHaveLength(
        Number(isOpen),
      );
    }
    const inBand = Array.from(
      { length: 900 },
      (_, k) => (Math.PI / 20) ** 2 * ((k % 30) ** 2 + Math.floor(k / 30) ** 2),
    ).filter((k2) => k2 > 2.462251 && k2 < 13.537749);
    expect(found.modeCount).toBe(inBand.length);
  });

  it.each([
    ['mprk22', 0.05],
    ['safe-rk4', 0.025],
  ])('predicts the growth simulated by %s', (scheme, h) => {
    const { y } = compile(model('segel-jackson'), { scheme }).solve({ until: 40, h, every: 10 });
    const amplitude = (field) => Math.max(...field) - Math.min(...field);
    expect(
      relativeError(Math.log(amplitude(y.u[2]) / amplitude(y.u[1])) / 10, 0.071448),
    ).toBeLessThan(0.02);
    // The height of the spots by the explicit midpoint rule on the same grid, with h = 0.002.
    expect(relativeError(Math.max(...y.u[4]), 0.9269)).toBeLessThan(0.02);
  });

  it.each(['omnivory-2d', 'omnivory-2d-sparse'])('finds no band in %s', (name) =>
    expect(analyze(model(name)).turing).toEqual([]),
  );

  it('works for three species, and for an activator that stays put', () => {
    const equations = { u: 'u (1 + 0.5 u) - 2 u v', v: 'u v - v^2' };
    const [three] = analyze(
      spatial({ ...equations, w: 'u - w' }, { diffusion: { u: 0.02, v: 1, w: 3 } }),
    ).turing;
    expect(three.band[1]).toBeCloseTo(13.537749, 6);
    // The determinant 2/3 - k²/3 changes sign at 2.
    expect(analyze(spatial(equations, { diffusion: { v: 1 } })).turing[0].band).toEqual([
      expect.closeTo(2, 9),
      null,
    ]);
  });
});

describe('the checks of fields', () => {
  it.each([
    [{ boundary: 'periodic' }, 'hoang-ehrhardt', 'u (1 - u) - u v'],
    [{ domain: { x: [-1, 1] }, points: 20 }, 'pesn', 'u (1 - u / (2 + x)) - u v'],
    [{ method: 'spectral' }, 'auto', 'u (1 + 0.5 sin(t + y) - u) - u v'],
  ])('pass with %j under %s', (space, scheme, u) => {
    const verification = verify(
      spatial({ u, v: 'u v - 0.5 v' }, { diffusion: { u: 0.1, v: 0.02 }, ...space }, { scheme }),
    );
    expect(failures(verification)).toEqual([]);
    expect(verification.checks.find(({ name }) => name === 'time-order').status).toBe('passed');
  });

  it.each([
    ['this.spreadings(h / 2)', 'this.spreadings(h / 1.8)', 'growth'],
    [
      /this.spread\(halves, 0\);[^]*?this.spread\(halves, 1\);/,
      'reaction.advanceMany(outer, 1, t); this.spread(halves, 0); this.spread(halves, 1);',
      'time-order',
    ],
    ['weight, 1)];', 'weight, 0.999)];', 'mass'],
    ['HEUN_REACH = 0.4', 'HEUN_REACH = 1.5', 'field-positivity'],
    ['(points[k] / lengths[k])', '((points[k] + 1) / lengths[k])', 'space-order'],
  ])('fail when %s is corrupted', (pattern, replacement, check) => {
    const plan = planOf(
      spatial({ u: 'u (1 + 0.5 u) - 2 u v', v: 'u v - v^2' }, { diffusion: { u: 0.02, v: 1 } }),
    );
    expect(failures(runChecks(plan, corrupted(plan, pattern, replacement)))).toContain(check);
  });
});
