/** Slopes against a plain solve and against differences, a fit from a cold start, and its time as the rows grow. */
import { writeFileSync } from 'node:fs';
import { compile, type CompiledModel, parseModel } from '../generator/index.js';
import { STUDIES, synthetic } from './subjects/synthetic.js';
import { commandCost, race, report, specFile } from './timing.js';

const MODELS = {
  'lotka-volterra': { spec: STUDIES['lotka-volterra'].spec, until: 100 },
  'limit cycle': { spec: STUDIES['limit cycle'].spec, until: 200 },
  'food chain': {
    spec: {
      parameters: { a: 5, b: 2.2, c: 0.1, k: 2, d: 0.4, m: 0.01 },
      definitions: { f: 'a * x * y / (1 + b * x)', g: 'c * y * z / (1 + k * y)' },
      equations: { x: 'x * (1 - x) - f', y: 'f - g - d * y', z: 'g - m * z' },
      initial: { x: 0.8, y: 0.2, z: 8 },
    },
    until: 400,
  },
  stiff: {
    spec: {
      parameters: { a: 0.04, b: 3e7, c: 1e4 },
      equations: { x: 'c * y * z - a * x', y: 'a * x - b * y^2 - c * y * z', z: 'b * y^2' },
      initial: { x: 1, y: 1e-6, z: 1e-3 },
    },
    until: 1e4,
  },
};

type Slopes = number[][];

/** Central differences, with the nudge that suits the tolerance. */
function differences(
  module: CompiledModel,
  names: string[],
  until: number,
  tolerance: number,
): Slopes {
  return names.flatMap((name) => {
    const value = module.defaults[name] ?? module.initial[name]!;
    const nudge = (value * Math.cbrt(tolerance)) / 30;
    const [above, below] = [value + nudge, value - nudge].map((each) => {
      const given = { [name in module.defaults ? 'parameters' : 'initial']: { [name]: each } };
      return module.solve({ until, every: until / 20, tolerance, ...given }).y;
    });
    return module.species.map((each) =>
      [...above![each]!].map((high, row) => (high - below![each]![row]!) / (2 * nudge)),
    );
  });
}

function slopeRow(
  name: string,
  { spec, until }: { spec: object; until: number },
): (string | number)[] {
  const module = compile(parseModel(spec));
  const names = [...Object.keys(module.defaults), ...module.species].slice(0, 6);
  const sloped = compile(parseModel(spec), { slopes: names });
  const options = { until, every: until / 20 };
  const slopesAt = (tolerance?: number): Slopes => {
    const { slopes } = sloped.solve({ ...options, slopes: names, tolerance });
    return names.flatMap((by) => module.species.map((each) => [...slopes![each]![by]!]));
  };
  const exact = slopesAt(1e-13);
  const errorOf = (found: Slopes): number =>
    Math.max(
      ...exact.map((column, k) => {
        const gaps = column.map((slope, row) => Math.abs(slope - found[k]![row]!));
        return Math.max(...gaps) / Math.max(...column.map(Math.abs));
      }),
    );
  const error = errorOf(slopesAt());
  const tolerance =
    [1e-6, 1e-7, 1e-8, 1e-9, 1e-10, 1e-11, 1e-12, 1e-13].find(
      (each) => errorOf(differences(module, names, until, each)) <= error,
    ) ?? 1e-13;
  const [plain, withSlopes, byDifferences] = race([
    () => module.solve(options),
    () => sloped.solve({ ...options, slopes: names }),
    () => differences(module, names, until, tolerance),
  ]) as [number, number, number];
  const theirs = errorOf(differences(module, names, until, tolerance));
  return [
    name,
    withSlopes / plain,
    withSlopes / byDifferences,
    error.toExponential(0),
    theirs.toExponential(0),
  ];
}

function fitSeconds(rows: number, until: number): number {
  const study = { ...STUDIES['lotka-volterra'], rows, until };
  const { t, x, y } = synthetic(study).dataOf(1);
  const guess = { parameters: { a: 1, b: 0.05, c: 1, d: 0.05 }, initial: { x: 10, y: 10 } };
  const spec = specFile('guess', { ...study.spec, ...guess });
  const data = `${spec}.csv`;
  writeFileSync(data, `t,x,y\n${t!.map((each, k) => `${each},${x![k]},${y![k]}\n`).join('')}`);
  return race(
    [() => commandCost('fit', spec, data, '--estimate', study.estimate.join())],
    3,
    1e-6,
  )[0]!;
}

export function run(): void {
  report('Slopes by six names', [
    ['model', 'over a plain solve', 'over differences', 'error', 'error of differences'],
    ...Object.entries(MODELS).map(([name, model]) => slopeRow(name, model)),
  ]);
  report('fit, six estimates from a cold start', [
    ['rows', 'seconds'],
    ['21', fitSeconds(21, 20)],
    ...[1000, 10_000, 100_000].map((rows) => [String(rows), fitSeconds(rows, 100)]),
  ]);
}
