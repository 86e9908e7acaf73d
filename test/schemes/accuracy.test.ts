import { describe, expect, it } from 'vitest';
import { analyze, compile, parseModel, verify } from '../../generator/index.js';
import { CATALOGUE } from '../../generator/schemes/catalogue.js';
import { last, least, model, reference, referenceNames, relativeError } from '../models.js';

// At its loosest tolerance, safe-rk4 keeps every step of these smooth runs.
const unguarded = (name, options = {}) => ({
  scheme: { name, ...(name === 'safe-rk4' ? { tolerance: 0.1 } : { guard: 'none' }), ...options },
});

describe('the error table of Hoang and Ehrhardt', () => {
  const example = { parameters: { a: 1, b: 2, c: 0.5, d: 6 }, initial: { x: 5, y: 2 } };
  it.each([
    [
      { name: 'hoang-ehrhardt', guard: 'none' },
      [9.45e-3, 2.2895e-3, 2.3298e-5, 2.3397e-7, 2.3407e-9],
    ],
    [{ name: 'pesn', guard: 'none' }, [8.3674e-2, 3.428e-2, 2.7502e-3, 2.6864e-4, 2.6801e-5]],
    [{ name: 'wood-kojouharov', q: 3.1 }, [1.1736e-1, 4.7397e-2, 3.2951e-3, 3.1364e-4, 3.1205e-5]],
  ])('%j', (scheme, errors) => {
    const module = compile(model('rosenzweig-macarthur'), { ...example, scheme });
    [0.2, 0.1, 0.01, 0.001, 0.0001].forEach((h, k) => {
      const [x, y] = last(module.solve({ until: 1, h }));
      expect(
        relativeError(
          Math.abs(x - 1.0988866353235296) + Math.abs(y - 0.010508659760766419),
          errors[k],
        ),
      ).toBeLessThan(1e-4);
    });
  });
});

describe('states computed independently', () => {
  it.each([
    ['rosenzweig-macarthur', 'mprk22', 20, 0.1, [0.3749154733823111, 0.4525959779914888]],
    ['rosenzweig-macarthur', 'mprk43', 20, 0.1, [0.3720199093377317, 0.4551778534369612]],
    ['rosenzweig-macarthur', 'mpdec', 20, 0.1, [0.3717832728580545, 0.4553926576027396]],
    ['rosenzweig-macarthur', 'log-rk4', 20, 0.1, [0.3717592439524786, 0.455415468164144]],
    ['plankton', 'mprk22', 10, 0.5, [2.1662970822942174, 0.035464368024143975, 2.7982385496816384]],
  ])('%s under %s', (name, scheme, until, h, state) => {
    last(compile(model(name), unguarded(scheme)).solve({ until, h })).forEach((value, i) =>
      expect(value).toBeCloseTo(state[i], 12),
    );
  });

  it("Nonlaopon's (8) and (9)", () => {
    const [s, r, a, d, h] = [7.5, 5, 0.75, 2.25, 0.4];
    const g = 4 / (1 + s + r);
    const s8 = ((1 + 2 * h) * s) / (1 + h * (1 + a * r * g));
    const s9 = ((1 + h + a * h * r * g) * s) / (1 + 2 * a * r * h * g);
    const wanted = {
      'nonlaopon-1': [s8, ((1 + h * (d + s8 * g)) * r) / (1 + 2 * d * h)],
      'nonlaopon-2': [s9, ((1 + 2 * h * s9 * g) * r) / (1 + h * d + h * s * g)],
    };
    for (const [scheme, state] of Object.entries(wanted)) {
      last(compile(model('general-response'), { scheme }).solve({ until: h, h })).forEach(
        (value, i) => expect(value).toBeCloseTo(state[i], 13),
      );
    }
  });
});

describe.each([
  ['pesn', 1],
  ['hoang-ehrhardt', 2],
])('%s', (scheme, order) => {
  it.each(referenceNames)('is non-negative at any step on %s, and converges to SciPy', (name) => {
    const module = compile(model(name), { scheme });
    for (const h of [1e-3, 0.1, 10, 1e3, 1e6]) {
      try {
        expect(least(module.solve({ until: (h > 1e3 ? 2 : 30) * h, h }))).toBeGreaterThanOrEqual(0);
      } catch (error) {
        expect([name, error.reason]).toEqual(['samardzija', 'overflow']);
      }
    }
    const { t, values } = reference[name].state;
    const errorAt = (steps) =>
      Math.max(
        ...last(module.solve({ until: t, h: t / steps, every: t })).map((value, i) =>
          Math.abs(value - Object.values(values)[i]),
        ),
      );
    const steps = order === 1 ? 1e6 : 2e5;
    expect(errorAt(steps)).toBeLessThan(Math.max(errorAt(steps / 10) / 5, 1e-11));
    expect(errorAt(steps)).toBeLessThan(order === 1 ? 5e-3 : 1e-5);
  });

  it.each(['rosenzweig-macarthur', 'beddington-deangelis', 'omnivory'])(
    `has order ${order} through the peaks of %s`,
    (name) => {
      const module = compile(model(name), { scheme });
      const { t, values } = reference[name].state;
      const points = Array.from({ length: 24 }, (_, k) => {
        const steps = Math.round(4000 * 1.2 ** k);
        const state = last(module.solve({ until: t, h: t / steps, every: t }));
        return [
          Math.log(steps),
          Math.log(
            state.reduce(
              (total, value, i) => total + Math.abs(value - Object.values(values)[i]),
              0,
            ),
          ),
        ];
      });
      const [mx, my] = [0, 1].map(
        (axis) => points.reduce((total, point) => total + point[axis], 0) / points.length,
      );
      const slope =
        points.reduce((total, [x, y]) => total + (x - mx) * (y - my), 0) /
        points.reduce((total, [x]) => total + (x - mx) ** 2, 0);
      expect(Math.abs(-slope - order)).toBeLessThan(0.15);
    },
  );
});

describe('orders', () => {
  const schemes = [
    ...CATALOGUE.filter(
      ({ name }) => !['custom', 'mpdec', 'feom'].includes(name) && !name.endsWith('galerkin'),
    ).map(({ name, order }) => [{ name }, order]),
    ...[2, 3, 4, 5, 6, 7, 8].map((order) => [{ name: 'mpdec', order }, order]),
  ];
  // Theta-logistic growth at the rate 1 + ε cos(t) has a closed form.
  const exact = (t, epsilon) => (1 + 99 * Math.exp(-2 * (t + epsilon * Math.sin(t)))) ** -0.5;
  const logistic = (epsilon) =>
    parseModel({ equations: { x: `(1 + ${epsilon} cos(t)) x (1 - x^2)` }, initial: { x: 0.1 } });

  it.each(schemes)('%j has order %d, with and without seasons', (scheme, order) => {
    for (const epsilon of [0, 0.5]) {
      const module = compile(logistic(epsilon), unguarded(scheme.name, scheme));
      const errorAt = (steps) => {
        const { t, y } = module.solve({ until: 6, h: 6 / steps });
        return y.x.reduce((most, x, k) => Math.max(most, Math.abs(x - exact(t[k], epsilon))), 0);
      };
      const steps = [0, 600, 400, 200, 100, 120, 80, 80, 50][order];
      const observed = Math.log2(errorAt(steps) / errorAt(2 * steps));
      expect(observed).toBeGreaterThan(order * 0.88);
      expect(observed).toBeLessThan(order + 1.1);
    }
  });
});

describe('identities', () => {
  const path = (name, scheme, options) =>
    Object.values(
      compile(model(name), unguarded(scheme, options)).solve({ until: 5, h: 0.5 }).y,
    ).flatMap((values) => [...values]);
  const expectSame = (a, b) =>
    a.forEach((value, k) => expect(relativeError(value, b[k])).toBeLessThan(1e-13));

  it.each(['plankton', 'awkward-names', 'robertson'])('mpdec of order 2 is mprk22 on %s', (name) =>
    expectSame(path(name, 'mpdec', { order: 2 }), path(name, 'mprk22')),
  );
  it.each(['omnivory', 'awkward-names'])(
    'mpe is patankar-euler on %s, which has no flows',
    (name) => expectSame(path(name, 'mpe'), path(name, 'patankar-euler')),
  );
});

describe('conservation', () => {
  it.each([
    ['plankton', [1, 1, 1]],
    ['robertson', [1, 1, 1]],
    ['dimer', [1, 2]],
    ['yield', [1, 2.5]],
    ['sirs-vaccine', [1, 1, 1]],
  ])('%s keeps its total to 1e-12', (name, weights) => {
    const total = (state) => state.reduce((sum, value, i) => sum + weights[i] * value, 0);
    for (const scheme of [
      { name: 'mpe' },
      { name: 'mprk22' },
      { name: 'mprk43' },
      { name: 'mpdec', order: 5 },
    ]) {
      for (const guard of ['none', 'substep']) {
        const module = compile(model(name), { scheme: { ...scheme, guard } });
        for (const h of [1e-3, 1, 1e3, 1e6]) {
          const [y, stepper] = [module.initialState(), module.createStepper({ h })];
          stepper.advance(y, stepper.substeps > 100 ? 1 : 100);
          expect(Math.min(...y)).toBeGreaterThanOrEqual(0);
          expect(relativeError(total(y), total(module.initialState()))).toBeLessThan(1e-12);
        }
      }
    }
  });

  it('holds for a flow whose direction changes', () => {
    const spec = parseModel({
      equations: { x: 'sin(t) x y - 0.1 x + 0.2 y', y: '-sin(t) x y + 0.1 x - 0.2 y' },
    });
    expect(
      verify(spec, { scheme: 'mprk22' })
        .checks.filter(({ status }) => status === 'passed')
        .map(({ name }) => name),
    ).toEqual(['jacobian', 'positivity', 'order', 'conservation', 'accuracy']);
  });

  it('is claimed only for the sum when one process draws on two totals', () => {
    const { scheme, warnings } = analyze(model('enzyme'), { scheme: 'mprk22' });
    expect(scheme.conserves).toEqual([{ S: 1, E: 1, C: 2, P: 1 }]);
    expect(warnings.join()).toContain('Not every conserved total');
  });
});

it('auto with a guard takes a positive scheme of order two that keeps totals, and says why', () => {
  const { scheme } = analyze(model('plankton'), { options: { guard: 'substep' } });
  expect(scheme).toMatchObject({
    name: 'mprk22',
    order: 2,
    positive: true,
    conserves: [{ N: 1, P: 1, Z: 1 }],
  });
  expect(scheme.reason).toContain('cheapest');
  expect(analyze(model('plankton'), { options: { order: 5 } }).scheme).toMatchObject({
    name: 'mpdec',
    order: 5,
  });
});

it('log-rk4 splits a long step far from equilibrium, and keeps zero at zero', () => {
  const module = compile(model('rosenzweig-macarthur'), unguarded('log-rk4'));
  const [x, y] = last(module.solve({ until: 1000, h: 1000, initial: { x: 1e-9, y: 0 } }));
  expect([Math.abs(x - 1) < 0.5, y]).toEqual([true, 0]);
});
