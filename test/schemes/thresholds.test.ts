import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { analyze, compile, parseModel } from '../../generator/index.js';
import { valueOf } from '../formulas.js';
import { caught, last, model, relativeError } from '../models.js';
import { foodChains } from '../random-models.js';

const other = { a: 1.5, b: 0.02, d: 0.25 };

describe('thresholds', () => {
  const table = [
    [
      'rosenzweig-macarthur',
      {},
      {
        euler: 0.833333,
        'esn-euler': 0.833333,
        rk2: 3.517215,
        rk4: 8.544731,
        'log-rk4': 8.544731,
        pesn: 1,
        mpe: 1,
        mprk22: 1.730595,
        mprk43: 2.79555,
      },
    ],
    [
      'beddington-deangelis',
      {},
      {
        euler: 0.8,
        rk2: 2.841024,
        rk4: 6.081048,
        pesn: 0.25,
        mprk22: 0.501187,
        mprk43: 0.784691,
        'nonlaopon-1': null,
        'nonlaopon-2': null,
      },
    ],
    [
      'nicholson-bailey',
      {},
      { euler: 1.625094, pesn: null, 'nonlaopon-1': null, 'nonlaopon-2': null },
    ],
    ['nicholson-bailey', other, { euler: 0.0136999, pesn: 0.0138902, 'nonlaopon-2': null }],
    ['general-response', { a: 1.1 }, { 'nonlaopon-2': 0.034188 }],
    ['general-response', { a: 1.5, d: 0.5 }, { 'nonlaopon-2': 0.08, 'nonlaopon-1': 0.4 }],
  ];
  it.each(
    table.flatMap(([name, parameters, row]) =>
      Object.entries(row).map(([scheme, value]) => [name, parameters, scheme, value]),
    ),
  )('%s %j under %s is %s, in the analysis and at run time', (name, parameters, scheme, value) => {
    const found = [
      analyze(model(name), { scheme, parameters }).scheme.threshold ?? Infinity,
      compile(model(name), { scheme }).createStepper({ h: 1, parameters }).guarantees.threshold,
    ];
    for (const threshold of found) {
      if (value === null) expect(threshold).toBe(Infinity);
      else expect(relativeError(threshold, value)).toBeLessThan(4e-6);
    }
  });

  it('have a formula, and name the equilibrium that sets them', () => {
    const { thresholdFormula, thresholdAt, q } = analyze(model('beddington-deangelis')).scheme;
    expect(valueOf(thresholdFormula, { a: 3.1, d: 2, e: 4.7 })).toBeCloseTo(
      (4.7 - 3.1) / (4.7 * 1.1),
      13,
    );
    expect(thresholdAt).toEqual({ x: 5.4, y: 3.2 });
    expect(q).toBeGreaterThan(4);
  });

  /** The growth of the largest mode, from the norm of a high power of the step's Jacobian. */
  function growth(stepper, point) {
    const image = (j, delta) => {
      const y = Float64Array.from(point, (value, i) => (i === j ? value + delta : value));
      stepper.step(y);
      return y;
    };
    let power = point.map((value, j) => {
      const [high, low] = value === 0 ? [1e-12, 0] : [1e-6 * value, -1e-6 * value];
      const below = image(j, low);
      // What a trace does to the species that are present cannot change an eigenvalue.
      return [...image(j, high)].map((y, i) =>
        value === 0 && point[i] !== 0 ? 0 : (y - below[i]) / (high - low),
      );
    });
    let logarithm = 0;
    for (let k = 1; k <= 40; k++) {
      power = power.map((row) =>
        row.map((_, j) => row.reduce((total, value, m) => total + value * power[m][j], 0)),
      );
      const norm = Math.max(...power.flat().map(Math.abs));
      power = power.map((row) => row.map((value) => value / norm));
      logarithm += Math.log(norm) / 2 ** k;
    }
    return logarithm;
  }

  it('are sharp on random food chains', () => {
    const schemes = fc.constantFrom(
      'pesn',
      'euler',
      'rk2',
      'rk4',
      'nonlaopon-1',
      'nonlaopon-2',
      'wood-kojouharov',
      'mprk22',
      'mprk43',
    );
    let finite = 0;
    fc.assert(
      fc.property(foodChains, schemes, (spec, name) => {
        const settings = { scheme: { name, guard: 'none' } };
        const { equilibria, scheme } = analyze(parseModel(spec), settings);
        const module = compile(parseModel(spec), settings);
        const agrees = (h) =>
          equilibria
            .filter(({ eigenvalues }) => eigenvalues.every(([real]) => real !== 0))
            .every(
              ({ values, stability }) =>
                growth(module.createStepper({ h }), Object.values(values)) < 0 ===
                (stability === 'stable'),
            );
        if (scheme.threshold === null) return agrees(1) && agrees(100);
        finite++;
        expect([agrees(0.98 * scheme.threshold), agrees(1.02 * scheme.threshold)]).toEqual([
          true,
          false,
        ]);
      }),
      { seed: 5, numRuns: 60 },
    );
    expect(finite).toBeGreaterThan(25);
  });
});

describe('weights', () => {
  it("are the paper's on its example", () => {
    expect(analyze(model('rosenzweig-macarthur')).scheme).toMatchObject({
      threshold: null,
      q: null,
      weightThresholds: { x: 0.05, y: 1.2 },
      weights: { x: 0.05, y: 1.2 },
    });
  });

  it('bring every start to the equilibrium at any step', () => {
    const module = compile(model('rosenzweig-macarthur'));
    for (const h of [0.1, 3, 1e6]) {
      const starts = Float64Array.from({ length: 40 }, (_, k) => 10 ** Math.sin(k * k));
      module.createStepper({ h }).advanceMany(starts, 20_000);
      starts.forEach((value, k) => expect(value).toBeCloseTo(k < 20 ? 0.25 : 0.46875, 7));
    }
  });

  it('give way to sub-steps where none suffice', () => {
    expect(
      analyze(model('beddington-deangelis'), { scheme: 'hoang-ehrhardt' }).scheme.weightThresholds,
    ).toBeNull();
    const module = compile(model('beddington-deangelis'), { scheme: 'hoang-ehrhardt' });
    expect(module.createStepper({ h: 100 }).substeps).toBeGreaterThan(1);
    expect(last(module.solve({ until: 1000, h: 100 }))[0]).toBeCloseTo(5.4, 6);
  });

  it('exist for a self-limited food chain, by a Lyapunov matrix', () => {
    const spec = parseModel({
      equations: {
        x: 'x (3 - 0.5 x - 2 y)',
        y: 'y (2 x - 0.3 y - 2 z - 0.1)',
        z: 'z (2 y - 0.4 z - 0.2)',
      },
      scheme: 'hoang-ehrhardt',
    });
    const { scheme, equilibria } = analyze(spec);
    expect(scheme.weightThresholds).not.toBeNull();
    const { values } = equilibria.find(({ stability }) => stability === 'stable');
    last(compile(spec).solve({ until: 2e10, h: 1e6, every: 2e10 })).forEach((value, i) =>
      expect(value).toBeCloseTo(Object.values(values)[i], 6),
    );
  });

  it('that are too small are reported with the value needed', () => {
    const settings = { options: { weights: '0,0' } };
    expect(analyze(model('rosenzweig-macarthur'), settings).warnings.join()).toContain(
      'y has 0 and needs 1.2',
    );
    expect(
      compile(model('rosenzweig-macarthur'), settings).createStepper({ h: 1000 }).guarantees.stable,
    ).toBe('no');
  });
});

describe('denominators', () => {
  const withDenominator = (options) => analyze(model('beddington-deangelis'), { options });

  it('with too small a q are reported with the value needed', () => {
    expect(withDenominator({ q: 2 }).warnings.join()).toContain('needs q > 4');
    expect(withDenominator({ q: 4.5 }).warnings).toEqual([]);
    const module = compile(model('beddington-deangelis'), { options: { q: 2 } });
    expect([0.1, 10].map((h) => module.createStepper({ h }).guarantees.stable)).toEqual([
      'proved',
      'no',
    ]);
  });

  it.each([
    ['2 * h', 'slope'],
    ['1 + h', 'at h = 0'],
    ['h + h^1.5', 'second derivative'],
    ['h - h^2', 'positive'],
    ['h / (1 + x h)', 'only h, q'],
  ])('such as %s are refused', (denominator, reason) => {
    const error = caught(() => withDenominator({ denominator }));
    expect([error.code, error.message.includes(reason)]).toEqual(['invalid-denominator', true]);
  });

  it("of the user's own get the q that their bound needs", () => {
    // atan(q h) / q tends to π / (2 q).
    expect(withDenominator({ denominator: 'atan(q h) / q' }).scheme.q).toBeGreaterThan(2 * Math.PI);
    expect(withDenominator({ denominator: 'h / (1 + h)' }).warnings.join()).toContain('too large');
    const module = compile(model('beddington-deangelis'), {
      options: { denominator: 'h / (1 + q h)' },
    });
    expect(last(module.solve({ until: 1e10, h: 1e6, every: 1e10 }))[0]).toBeCloseTo(5.4, 6);
  });

  it('slow the clock by a tenth where (1 - exp(-q h)) / (q h) = 0.9', () => {
    expect(withDenominator({ q: 5 }).scheme.slowsClockAbove).toBeCloseTo(0.21456 / 5, 3);
  });

  it('lower the order that is claimed', () => {
    expect(
      analyze(model('rosenzweig-macarthur'), { scheme: { name: 'mprk43', guard: 'denominator' } })
        .scheme.order,
    ).toBe(2);
  });
});

describe('the guarantee at run time', () => {
  it.each(['pesn', 'hoang-ehrhardt', 'mprk22', 'nonlaopon-2', 'wood-kojouharov'])(
    '%s is right on both sides of a Hopf bifurcation',
    (scheme) => {
      const module = compile(model('rosenzweig-macarthur'), { scheme });
      for (const [c, isStable] of [
        [0.6, false],
        [0.75, true],
      ]) {
        const stepper = module.createStepper({ h: 100, parameters: { c } });
        const [x, y] = [c / 4, (c * (0.8 - 0.2 * c)) / 1.28];
        const state = Float64Array.of(x + 1e-4, y);
        stepper.advance(state, Math.ceil(3e5 / stepper.substeps));
        const distance = Math.hypot(state[0] - x, state[1] - y);
        expect(isStable ? distance < 1e-7 : distance > 1e-3).toBe(true);
        expect(stepper.guarantees.stable).not.toBe('no');
      }
    },
  );

  it('is proved, checked or absent as the model allows', () => {
    const claim = (name, parameters) =>
      compile(model(name), { scheme: 'pesn' }).createStepper({ h: 10, parameters }).guarantees
        .stable;
    expect(
      ['omnivory', 'budworm', 'nicholson-bailey', 'seasonal'].map((name) => claim(name)),
    ).toEqual(['proved', 'proved', 'checked', 'no']);
    expect(claim('rosenzweig-macarthur', { a: 0 })).toBe('checked');
  });

  it.each([
    [{ h: 0 }, 'h must be'],
    [{ h: NaN }, 'h must be'],
    [{ h: '1' }, 'h must be'],
    [{ h: Infinity }, 'h must be'],
    [undefined, 'h must be'],
    [{ h: 1, parameters: { dd: 1 } }, '"dd" is not a parameter'],
    [{ h: 1, parameters: { toString: 1 } }, 'not a parameter'],
    [{ h: 1, parameters: { d: -1 } }, 'd >= 0'],
    [{ h: 1, parameters: { c: 0 } }, 'c > 0'],
    [{ h: 1, parameters: { a: NaN } }, 'finite'],
    [{ h: 1e12 }, 'Take a smaller step'],
  ])('refuses %j', (options, message) => {
    expect(() =>
      compile(model('rosenzweig-macarthur'), { scheme: 'mprk22' }).createStepper(options),
    ).toThrow(message);
  });
});
