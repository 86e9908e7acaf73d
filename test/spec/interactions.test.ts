import { describe, expect, it } from 'vitest';
import { evaluate } from '../../generator/algebra/evaluate.js';
import { analyze, compile, parseModel, verify } from '../../generator/index.js';
import { KINDS } from '../../generator/spec/interactions/laws.js';
import { referenceOf } from '../../generator/verify/reference.js';
import { caught, last, relativeError } from '../models.js';

const parameters = { r: 1.1, K: 4, A: 0.5, a: 0.9, Th: 0.4, c: 0.3, e: 0.6, m: 0.35 };
const logistic = { grows: 'x', law: 'logistic', rate: 'r', capacity: 'K' };
const disc = { attack: 'a', handling: 'Th' };

const alone = (interaction, x) => ({ interactions: [interaction], equations: { x } });
const growth = (keys, x) => alone({ ...logistic, ...keys }, x);
const beside = (interaction, term) => ({
  interactions: [logistic, interaction],
  equations: { x: `r x (1 - x / K) ${term}` },
});
/** `intake` is the textbook's functional response: prey eaten by one predator in unit time. */
const response = (keys, intake) => ({
  interactions: [
    logistic,
    { predator: 'y', prey: 'x', efficiency: 'e', ...keys },
    { dies: 'y', rate: 'm' },
  ],
  equations: { x: `r x (1 - x / K) - (${intake}) * y`, y: `e * (${intake}) * y - m y` },
});

const CASES = {
  exponential: alone({ grows: 'x', law: 'exponential', rate: 'r' }, 'r x'),
  logistic: growth({}, 'r x - r x^2 / K'),
  'theta-logistic': growth({ law: 'theta-logistic', theta: 1.5 }, 'r x (1 - x^1.5 / K^1.5)'),
  gompertz: growth({ law: 'gompertz' }, '-r x ln(x / K)'),
  'strong-allee': growth({ law: 'strong-allee', threshold: 'A' }, 'r x (K - x) (x - A) / (K A)'),
  'weak-allee': growth({ law: 'weak-allee', threshold: 'A' }, 'r x^2 (1 - x / K) / (x + A)'),
  'holling-1': response({ response: 'holling-1', attack: 'a' }, 'a x'),
  'holling-2': response({ response: 'holling-2', ...disc }, 'a x / (1 + a Th x)'),
  'holling-3': response({ response: 'holling-3', ...disc }, 'a x^2 / (1 + a Th x^2)'),
  'holling-4': response(
    { response: 'holling-4', ...disc, inhibition: 'c' },
    'a x / (1 + a Th x + c x^2)',
  ),
  'beddington-deangelis': response(
    { response: 'beddington-deangelis', ...disc, interference: 'c' },
    'a x / (1 + a Th x + c y)',
  ),
  'crowley-martin': response(
    { response: 'crowley-martin', ...disc, interference: 'c' },
    'a x / (1 + a Th x + c y + a Th c x y)',
  ),
  ivlev: response({ response: 'ivlev', ...disc }, '(1 - exp(-a Th x)) / Th'),
  'hassell-varley': response(
    { response: 'hassell-varley', ...disc, interference: 'c' },
    'a x / (y^c + a Th x)',
  ),
  'ratio-dependent': response(
    { response: 'ratio-dependent', attack: 'a', handling: 0.4 },
    'a x / (y + 0.4 a x)',
  ),
  'nicholson-bailey': response(
    { response: 'nicholson-bailey', attack: 'a', interference: 'c' },
    'a x exp(-c y)',
  ),
  linear: beside({ dies: 'x', rate: 'm' }, '- m x'),
  quadratic: beside({ dies: 'x', law: 'quadratic', rate: 'm' }, '- m x x'),
  'lotka-volterra': {
    interactions: [
      logistic,
      { grows: 'y', rate: 1, capacity: 2 },
      { competes: 'x', with: 'y', rate: 'c' },
    ],
    equations: { x: 'r x (1 - x / K) - c x y', y: 'y (1 - y / 2)' },
  },
  proportional: beside({ harvested: 'x', rate: 'c' }, '- c x'),
  saturating: beside({ harvested: 'x', rate: 'c', half: 'A' }, '- c x / (A + x)'),
  constant: beside({ immigrates: 'x', rate: 'c' }, '+ c'),
};

const failures = (model) => verify(model).checks.filter(({ status }) => status === 'failed');

/** Classical Runge-Kutta on the typed equations as mathjs evaluates them: no code of ours is generated. */
function integrate(model, until, steps) {
  const { rates } = referenceOf(model);
  const h = until / steps;
  let y = model.species.map(({ initial }) => initial);
  const ahead = (slope, by) =>
    rates(
      y.map((value, i) => value + by * slope[i]),
      0,
    );
  for (let k = 0; k < steps; k++) {
    const k1 = rates(y, 0);
    const k2 = ahead(k1, h / 2);
    const k3 = ahead(k2, h / 2);
    const k4 = ahead(k3, h);
    y = y.map((value, i) => value + (h / 6) * (k1[i] + 2 * k2[i] + 2 * k3[i] + k4[i]));
  }
  return y;
}

function expectSameRun({ interactions, equations }) {
  const model = parseModel({ parameters, interactions });
  const expected = integrate(parseModel({ parameters, equations }), 3, 200);
  const errors = last(compile(model).solve({ until: 3, tolerance: 1e-10 })).map((value, i) =>
    relativeError(value, expected[i]),
  );
  expect(errors).toHaveLength(expected.length);
  expect(Math.max(...errors)).toBeLessThan(1e-7);
  expect(failures(model)).toEqual([]);
}

function ratesAt(spec, values) {
  const model = parseModel(spec);
  const scope = new Map(Object.entries(values));
  return Object.fromEntries(
    model.species.map(({ name, rate }) => [name, evaluate(rate.value, scope)]),
  );
}

describe('each law', () => {
  const laws = Object.values(KINDS).flatMap(({ laws }) => Object.keys(laws));
  it.each(laws)('%s runs as its equations do, and verifies', (law) => expectSameRun(CASES[law]));
});

describe('a predator with several prey', () => {
  const prey = [logistic, { ...logistic, grows: 'z' }];
  const equations = (onX, onZ) => ({
    x: `r x (1 - x / K) - ${onX}`,
    z: `r z (1 - z / K) - ${onZ}`,
    y: `${onX} + ${onZ} - m y`,
  });
  const dies = { dies: 'y', rate: 'm' };

  it('shares its handling time over separate entries', () => {
    const eats = [
      { predator: 'y', prey: 'x', ...disc },
      { predator: 'y', prey: 'z', response: 'holling-3', attack: 'c', handling: 2 },
    ];
    const busy = '(1 + a Th x + 2 c z^2)';
    expectSameRun({
      interactions: [...prey, ...eats, dies],
      equations: equations(`a x y / ${busy}`, `c z^2 y / ${busy}`),
    });
  });

  it('divides an Ivlev ration between them', () => {
    const eats = {
      predator: 'y',
      prey: ['x', 'z'],
      response: 'ivlev',
      attack: ['a', 'c'],
      handling: 'Th',
    };
    const ration = 'y (1 - exp(-Th (a x + c z))) / (Th (a x + c z))';
    const at = { ...parameters, x: 1.5, y: 4, z: 0.25 };
    const rates = ratesAt({ parameters, interactions: [...prey, eats, dies] }, at);
    const expected = ratesAt(
      { parameters, equations: equations(`a x ${ration}`, `c z ${ration}`) },
      at,
    );
    for (const name of 'xyz') expect(rates[name]).toBeCloseTo(expected[name], 13);
  });

  it('spends all its time searching or handling, whatever the responses', () => {
    const interactions = [
      { predator: 'y', prey: 'x', attack: 2, handling: 3 },
      { predator: 'y', prey: 'z', response: 'ratio-dependent', attack: 5, handling: 7 },
    ];
    const rates = ratesAt({ interactions }, { x: 1.5, y: 4, z: 0.25 });
    const [onX, onZ] = [-rates.x / 4, -rates.z / 4];
    const searching = onX / (2 * 1.5);
    expect(onZ / ((5 * 0.25) / 4)).toBeCloseTo(searching, 14);
    expect(searching + 3 * onX + 7 * onZ).toBeCloseTo(1, 14);
  });

  it('takes values by name, and shares nothing with another predator', () => {
    const interactions = [
      {
        predator: 'y',
        prey: ['x', 'z'],
        attack: { z: 3, x: 2 },
        handling: 1,
        efficiency: [0.5, 0],
      },
      { predator: 'w', prey: 'x', attack: 2, handling: 1 },
    ];
    const rates = ratesAt({ interactions }, { x: 1, y: 1, z: 1, w: 1 });
    const expected = { y: 1 / 6, x: -1, z: -1 / 2, w: 2 / 3 };
    expect(Object.keys(rates)).toEqual(Object.keys(expected));
    for (const name in expected) expect(rates[name]).toBeCloseTo(expected[name], 14);
  });
});

describe('interactions', () => {
  it('add to equations, whose species come first, and keep a value whole', () => {
    const spec = {
      definitions: { season: '1 + t' },
      interactions: [
        { grows: 'x', rate: 'season + 1' },
        { dies: 'y', rate: '3 - 1' },
      ],
      equations: { y: '5' },
    };
    expect(Object.entries(ratesAt(spec, { x: 3, y: 2, '@t': 1 }))).toEqual([
      ['y', 1],
      ['x', 9],
    ]);
  });

  it("are not captured by the spec's names", () => {
    const spec = {
      parameters: { log: 2, rate: 3, capacity: 5, N: 7 },
      interactions: [{ grows: 'P', law: 'gompertz', rate: 'capacity', capacity: 'N log' }],
    };
    expect(ratesAt(spec, { P: 2, log: 2, capacity: 5, N: 7 }).P).toBeCloseTo(10 * Math.log(7), 13);
  });

  it('give the textbook equilibrium, also with other settings', () => {
    const { interactions } = response({ Response: 'Holling Type II', ...disc }, '');
    const { equilibria } = analyze(parseModel({ parameters, interactions }), {
      parameters: { m: 0.5 },
    });
    const { a, e, Th } = parameters;
    expect(equilibria.find(({ values }) => values.y > 0).values.x).toBeCloseTo(
      0.5 / (a * (e - 0.5 * Th)),
      10,
    );
  });

  it.each([
    ['{ grows: x, law: logistc, rate: 1 }', 'unknown-law', '"logistic"'],
    ['{ grows: x, law: logistic, rate: 1 }', 'missing-key', '"capacity"'],
    ['{ grows: x, law: logistic, rate: 1, capcity: 1 }', 'unknown-key', '"capacity"'],
    ['{ grows: x, rate: 1, capacity: 2, threshold: 1 }', 'missing-key', 'strong-allee, weak-allee'],
    ['{ grows: x, dies: x, rate: 1 }', 'duplicate-key', 'both'],
    ['{ harvest: x, rate: 1 }', 'missing-key', '"harvested"'],
    ['{ predator: y, attack: 1 }', 'missing-key', '"prey"'],
    [
      '{ predator: y, prey: x, response: holling-1, attack: 1, handling: 1 }',
      'unknown-key',
      'no "handling"',
    ],
    ['{ predator: y, prey: [x, z], attack: [1] }', 'invalid-value', 'each of x, z'],
    ['{ predator: y, prey: [x, x], attack: 1 }', 'duplicate-name', 'twice'],
    ['{ dies: lnyx, rate: 1 }', 'unknown-name', '"lynx"'],
    ['{ grows: Lynx, rate: 1 }', 'unknown-name', '"lynx"'],
    ['{ dies: k, rate: 1 }', 'duplicate-name', 'already a species'],
    ['{ dies: x, rate: kk }', 'unknown-name', '"kk"'],
    ['{ dies: x, rate: 0,5 }', 'decimal-comma', 'decimal point'],
    ['grows x', 'wrong-type', 'name: value'],
  ])('refuse %s', (entry, code, advice) => {
    const text = `interactions:\n  - { grows: lynx, rate: k }\n  - ${entry}\nparameters: { k: 1 }`;
    const { diagnostics } = caught(() => parseModel(text));
    expect(diagnostics).toMatchObject([{ code, text: expect.stringContaining(advice) }]);
    expect(diagnostics[0].line).toBeGreaterThan(2);
  });
});
