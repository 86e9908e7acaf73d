/** Fields: a step against C, an adaptive run against the release, an animation, and memory. */
import { readFileSync, writeFileSync } from 'node:fs';
import * as current from '../generator/index.js';
import { BASELINE, baselineLibrary, type Library } from './baseline.js';
import {
  agree,
  commandCost,
  compiledC,
  type OwnTime,
  race,
  report,
  SCRATCH,
  specFile,
} from './timing.js';

const SPEC = 'spec/spiral-waves.yaml';
/** On every grid this step needs one of Heun's sub-steps. */
const H = 0.05;

const VEGETATION = {
  equations: {
    water: '1.1 - water - water * plants^2',
    plants: 'water * plants^2 - 0.45 * plants',
  },
  initial: { water: 0.25, plants: '1.9 + 0.3 * noise()' },
  space: {
    domain: { x: [0, 100], y: [0, 100] },
    boundary: 'periodic',
    diffusion: { water: 100, plants: 1 },
  },
};

function fourSteps(
  name: string,
  n: number,
  simd: boolean = true,
): () => OwnTime & { result: number } {
  const stepper = current
    .compile<current.CompiledField>(current.loadModel(SPEC), { scheme: { name, simd } })
    .createStepper({ h: H, points: [n, n] });
  const start = Float64Array.from({ length: 2 * n * n }, (_, at) => 0.2 + (at % 17) / 50);
  const state = start.slice();
  return () => {
    state.set(start);
    const began = performance.now();
    stepper.advance(state, 4);
    return { seconds: (performance.now() - began) / 1000, result: state[1000]! };
  };
}

function steps(): void {
  const c = compiledC();
  const rows = ['mprk22', 'safe-rk4'].map((name) => {
    const own = fourSteps(name, 256);
    const inC = c ? () => c(`spiral-${name}`, '4', String(H)) : own;
    agree(`the field under ${name} and in C`, inC().result, own().result);
    const [time, plain, small, large, native] = race(
      [own, fourSteps(name, 256, false), fourSteps(name, 128), fourSteps(name, 1024), inC],
      30,
    ) as [number, number, number, number, number];
    return [
      name,
      (time * 1e9) / 4 / 256 ** 2,
      c ? time / native : '-',
      plain / time,
      large / small / 64,
    ];
  });
  report('A step at 256²', [
    ['scheme', 'ns a cell', 'over C', 'gain from SIMD', 'a cell at 1024² over 128²'],
    ...rows,
  ]);
}

function adaptive(release: Library): void {
  const runs = [
    ['vegetation', specFile('vegetation', VEGETATION), 60, 96],
    ['spiral-waves', SPEC, 150, 128],
    ['segel-jackson', 'spec/segel-jackson.yaml', 40, 96],
  ] as const;
  const rows = runs.map(([name, file, until, n]) => {
    const solver = (library: Library, tolerance?: number): (() => Float64Array[]) => {
      const module = library.compile<current.CompiledField>(library.loadModel(file));
      const options = { until, every: until, points: [n, n], tolerance };
      return () => Object.values(module.solve(options).y).map((fields) => fields.at(-1)!);
    };
    const exact = solver(current, 1e-9)();
    const errorOf = (solve: () => Float64Array[]): number =>
      Math.max(
        ...solve().map(
          (field, i) =>
            field.reduce((most, value, at) => Math.max(most, Math.abs(value - exact[i]![at]!)), 0) /
            exact[i]!.reduce((a, b) => Math.max(a, b)),
        ),
      );
    const solvers = [solver(current), solver(release)];
    const [now, before] = race(solvers, 2) as [number, number];
    return [name, now, before / now, ...solvers.map(errorOf)];
  });
  report(`Adaptive runs, against ${BASELINE}`, [
    ['model', 'seconds', 'times as fast', 'error', 'error before'],
    ...rows,
  ]);
}

function animation(): void {
  const file = `${SCRATCH}/spiral.yaml`;
  writeFileSync(file, readFileSync(SPEC, 'utf8').replace('[400, 400]', '256'));
  const run = ['simulate', file, '--until', '100'];
  const [drawn, bare] = [
    commandCost(...run, '--plot', `${SCRATCH}/spiral.gif`),
    commandCost(...run, '--every', '100'),
  ];
  report('An animation of 51 frames at 256²', [
    ['seconds', 'beyond its run'],
    [drawn.seconds, drawn.seconds - bare.seconds],
  ]);
}

export async function run(): Promise<void> {
  steps();
  adaptive(await baselineLibrary());
  animation();
  const memory = [['--step', String(H)], []].flatMap((flags) =>
    ['5', '100'].map(
      (until) =>
        commandCost('simulate', SPEC, '--until', until, '--every', '5', ...flags).megabytes,
    ),
  );
  report('Peak memory of simulate at 400², in MB', [
    ['fixed, to 5', 'to 100', 'adaptive, to 5', 'to 100'],
    memory,
  ]);
}
