/** Random models with totals, exponentials and powers, and a test of what their modules claim. */
import fc from 'fast-check';
import { findEquilibria } from '../generator/analysis/equilibria/equilibria.js';
import { deriveSystem } from '../generator/analysis/system.js';
import { compile, parseModel } from '../generator/index.js';
import { equilibriaOf } from '../generator/verify/expectations.js';
import { attracts, stepsFor } from '../templates/runtime/checks/stability.js';

const response = (x) =>
  fc.constantFrom(
    x,
    `${x}^q`,
    `${x}^1.5`,
    `(1 - exp(-k * ${x}))`,
    `${x} / (k + ${x})`,
    `${x}^q / (k + ${x}^q)`,
    `${x} * exp(-k * ${x})`,
  );
const either = (term) => fc.constantFrom('', term);

const epidemic = fc.tuple(response('x'), either(' * (1 + d * y)')).map(([f, boost]) => ({
  x: `-a * ${f} * y${boost} + c * z`,
  y: `a * ${f} * y${boost} - b * y`,
  z: 'b * y - c * z',
}));
const plankton = fc.tuple(response('x'), response('y')).map(([f, g]) => ({
  x: `-a * ${f} * y + c * y + d * z`,
  y: `a * ${f} * y - b * ${g} * z - c * y`,
  z: `b * ${g} * z - d * z`,
}));
const predation = fc
  .tuple(
    fc.constantFrom(
      'b * x * (1 - x)',
      'b * x * (1 - x^q)',
      'b * (1 - x)',
      'b * x * (1 - x) * (x - c)',
    ),
    response('x'),
    either(' - c * y^2'),
  )
  .map(([growth, f, crowding]) => ({
    x: `${growth} - a * ${f} * y`,
    y: `${f} * y - d * y${crowding}`,
  }));
const chain = fc.tuple(response('x'), response('y')).map(([f, g]) => ({
  x: `b * x * (1 - x) - a * ${f} * y`,
  y: `a * ${f} * y - d * y - ${g} * z`,
  z: `${g} * z - c * z`,
}));

const between = (low, high) =>
  fc
    .noBias(fc.integer({ min: 0, max: 1000 }))
    .map((k) => Number((low * (high / low) ** (k / 1000)).toPrecision(3)));
const parameters = fc.record({
  a: between(0.3, 5),
  b: between(0.1, 4),
  c: between(0.01, 0.4),
  d: between(0.02, 0.5),
  k: between(0.1, 3),
  q: between(1.05, 2.5),
});

/** A spec, and other values of its parameters to give at run time. */
export const trials = (count) =>
  fc.tuple(
    fc.oneof(epidemic, plankton, predation, predation, chain),
    parameters,
    fc.array(parameters, { minLength: count, maxLength: count }),
  );

export const GUARDED = [
  ...['safe-rk4', 'pesn', 'esn-euler', 'wood-kojouharov', 'nonlaopon-1', 'nonlaopon-2'],
  ...['hoang-ehrhardt', 'mpe', 'mprk22', 'mprk43', 'mpdec', 'log-rk4'],
];

/** The module's claims that its own steps refute, and how many runs bore them out. */
export function falseClaims([equations, usual, others], schemes) {
  const initial = Object.fromEntries(Object.keys(equations).map((name) => [name, 0.4]));
  const modelAt = (values) => parseModel({ equations, initial, parameters: values });
  const modules = schemes.flatMap((scheme) => {
    try {
      return [[scheme, compile(modelAt(usual), { scheme })]];
    } catch (error) {
      if (error.code === 'unsuitable-scheme') return [];
      throw error;
    }
  });
  const result = { faults: [], borneOut: 0 };
  for (const values of others) {
    // These are solved for afresh with numbers, and owe nothing to the module's formulas.
    const system = deriveSystem(modelAt(values));
    const found = equilibriaOf(
      { system, equilibria: findEquilibria(system) },
      Object.values(initial),
    );
    const hyperbolic =
      typeof found === 'string' ? [] : found.filter(({ stable }) => stable !== undefined);
    for (const [scheme, module] of modules) {
      const subject = {
        ...module,
        createStepper: ({ h }) => module.createStepper({ h, parameters: values }),
      };
      const costs = {
        stepCost: 1,
        splitRate: scheme === 'log-rk4' ? 20 : 0,
        tolerance: scheme === 'safe-rk4' ? 1e-6 : undefined,
      };
      const { stable: claim } = subject.createStepper({ h: 1e-6 }).guarantees;
      const fault = (text) =>
        result.faults.push(
          `${scheme}, ${claim}: ${text} in ${JSON.stringify([equations, usual, values])}`,
        );
      if ((claim === 'no') !== (hyperbolic.length === 0))
        fault(`${hyperbolic.length} hyperbolic equilibria`);
      for (const resting of hyperbolic)
        for (const h of stepsFor(subject, costs, resting)) {
          const outcome = attracts(subject, costs, resting, h);
          if (outcome === resting.stable) result.borneOut++;
          else if (outcome !== undefined)
            fault(`(${resting.point}) ${outcome ? 'attracts' : 'repels'} at h = ${h}`);
        }
    }
  }
  return result;
}
