/** Models with known values, and seeded data from them. */
import { evaluate } from '../../generator/algebra/evaluate.js';
import { compile, type FitOptions, type Model, parseModel } from '../../generator/index.js';
import { tabulate } from '../../templates/runtime/numerics/matrix.js';
import { sampler } from '../../templates/runtime/numerics/random.js';

export interface Study {
  readonly spec: object;
  readonly estimate: readonly string[];
  readonly observed: readonly string[];
  readonly until: number;
  readonly rows: number;
  readonly noise: NonNullable<FitOptions['noise']>;
  readonly sigma: number;
}

export const STUDIES = {
  'lotka-volterra': {
    spec: {
      parameters: { a: 0.55, b: 0.028, c: 0.8, d: 0.024 },
      equations: { x: '(a - b * y) * x', y: '(d * x - c) * y' },
      initial: { x: 34, y: 6 },
    },
    estimate: ['a', 'b', 'c', 'd', 'x', 'y'],
    observed: ['x', 'y'],
    until: 60,
    rows: 61,
    noise: 'lognormal',
    sigma: 0.25,
  },
  'limit cycle': {
    spec: {
      parameters: { r: 1, K: 4, a: 1, h: 0.8, e: 0.6, d: 0.3 },
      definitions: { eaten: 'a * x * y / (1 + a * h * x)' },
      equations: { x: 'r * x * (1 - x / K) - eaten', y: 'e * eaten - d * y' },
      initial: { x: 1, y: 0.3 },
    },
    estimate: ['r', 'K', 'a', 'h', 'e', 'd'],
    observed: ['x', 'y'],
    until: 100,
    rows: 51,
    noise: 'lognormal',
    sigma: 0.15,
  },
  'prey alone counted': {
    spec: {
      parameters: { r: 1, K: 4, a: 1, h: 0.8, e: 0.6, d: 0.3 },
      definitions: { eaten: 'a * x * y / (1 + a * h * x)' },
      equations: { x: 'r * x * (1 - x / K) - eaten', y: 'e * eaten - d * y' },
      initial: { x: 1, y: 0.3 },
    },
    estimate: ['r', 'K', 'e', 'd', 'y'],
    observed: ['x'],
    until: 80,
    rows: 81,
    noise: 'normal',
    sigma: 0.15,
  },
  epidemic: {
    spec: {
      parameters: { b: 0.5, g: 0.2, N: 5000 },
      definitions: { cases: 'b * S * I / N' },
      equations: { S: '-cases', I: 'cases - g * I' },
      initial: { S: 'N', I: 10 },
    },
    estimate: ['b', 'g', 'I'],
    observed: ['cases'],
    until: 50,
    rows: 51,
    noise: 'poisson',
    sigma: NaN,
  },
} satisfies Record<string, Study>;

function normalFrom(random: () => number): number {
  return Math.sqrt(-2 * Math.log(random())) * Math.cos(2 * Math.PI * random());
}

/** It counts the arrivals of a process of rate one. */
function poissonFrom(random: () => number, mean: number): number {
  let count = 0;
  for (let t = -Math.log(random()); t < mean; t -= Math.log(random())) count++;
  return count;
}

/** The model, its true values, and a maker of data sets. */
export function synthetic(study: Study): {
  model: Model;
  truth: Readonly<Record<string, number>>;
  dataOf(seed: number): Record<string, number[]>;
} {
  const { spec, observed, until, rows, noise, sigma } = study;
  const model = parseModel(spec);
  const module = compile(model);
  const t = tabulate(rows, (k) => (until * k) / (rows - 1));
  const { y } = module.solve({ times: t, tolerance: 1e-12 });
  const truth = { ...module.defaults, ...module.initial };
  const meansOf = (name: string): number[] =>
    y[name]
      ? [...y[name]]
      : t.map((_, row) =>
          evaluate(
            model.definitions.find((each) => each.name === name)!.value,
            new Map([
              ...Object.entries(truth),
              ...module.species.map((each) => [each, y[each]![row]!] as const),
            ]),
          ),
        );
  const means = observed.map(meansOf);
  return {
    model,
    truth,
    dataOf(seed) {
      const random = sampler(seed);
      const drawn = (mean: number): number => {
        if (noise === 'poisson') return poissonFrom(random, mean);
        const error = sigma * normalFrom(random);
        return noise === 'normal' ? mean + error : mean * Math.exp(error);
      };
      return { t, ...Object.fromEntries(observed.map((name, s) => [name, means[s]!.map(drawn)])) };
    },
  };
}
