/** The default scheme: a kept step against plain RK4, long steps against the solver, and mprk22 at equal error. */
import { readdirSync } from 'node:fs';
import {
  compile,
  type CompiledModel,
  loadModel,
  type Model,
  type Solution,
} from '../generator/index.js';
import { foodWeb } from './subjects/food-web.js';
import { modelOf } from './solvers/equal-error.js';
import { PROBLEMS } from './solvers/problems.js';
import { agree, race, report, warmUp } from './timing.js';

const LANES = 256;
const ROWS = 20;

function keptSteps(name: string, model: Model): (string | number)[] {
  const size = model.species.length;
  // Short enough that every step is kept, and that the run is still moving at its end.
  const [h, steps] = [2e-4, Math.max(8, Math.ceil(200 / size))];
  const entrants = ['safe-rk4', 'rk4'].map((scheme) => {
    const module = compile(model, { scheme });
    // A sweep makes many steppers, which keeps the compiler from specialising on one.
    for (let k = 1; k < 50; k++) {
      const other = module.createStepper({ h: h * k });
      other.advance(module.initialState(), steps);
      other.advanceMany(module.initialState(), steps);
    }
    const [stepper, start] = [module.createStepper({ h }), module.initialState()];
    const starts = Float64Array.from({ length: size * LANES }, (_, at) => start[(at / LANES) | 0]!);
    const [state, batch] = [start.slice(), starts.slice()];
    return {
      state,
      alone: () => (state.set(start), stepper.advance(state, steps * LANES)),
      together: () => (batch.set(starts), stepper.advanceMany(batch, steps)),
    };
  });
  const [alone, together, plainAlone, plainTogether] = race(
    entrants.flatMap(({ alone, together }) => [alone, together]),
    25,
  ).map((seconds) => (seconds * 1e9) / (steps * LANES)) as [number, number, number, number];
  agree(`${name} by rk4`, entrants[1]!.state[0]!, entrants[0]!.state[0]!);
  return [name, alone, alone / plainAlone, together, together / plainTogether];
}

function longSteps(name: string, model: Model, until: number): (string | number)[] {
  const module = compile(model, { scheme: 'safe-rk4' });
  warmUp(() => [
    module.solve({ until, h: until / ROWS }),
    module.solve({ until, tolerance: 1e-6 }),
  ]);
  const ratios = [ROWS, 5 * ROWS].flatMap((steps) => {
    const h = until / steps;
    const [stepped, solved, free] = race([
      () => module.solve({ until, h }),
      () => module.solve({ until, every: h, tolerance: 1e-6 }),
      () => module.solve({ until, tolerance: 1e-6 }),
    ]) as [number, number, number];
    return [stepped * 1e6, stepped / solved, stepped / free];
  });
  return [name, ...ratios];
}

/** The largest error in any row, as a share of its species' peak. */
function errorOf({ y }: Solution, truth: Solution): number {
  return Math.max(
    ...Object.entries(truth.y).flatMap(([name, values]) => {
      const peak = Math.max(...values.map(Math.abs));
      return [...values].map((value, row) => Math.abs(y[name]![row]! - value) / peak);
    }),
  );
}

function atEqualError(name: string, model: Model, until: number): (string | number)[] {
  const [ours, theirs] = ['safe-rk4', 'mprk22'].map((scheme) => compile(model, { scheme })) as [
    CompiledModel,
    CompiledModel,
  ];
  const every = until / ROWS;
  const truth = ours.solve({ until, every, tolerance: 1e-12 });
  const run = (module: CompiledModel, steps: number): Solution =>
    module.solve({ until, every, h: every / steps });
  const fewestSteps = (error: number): number => {
    let steps = 1;
    while (!(errorOf(run(theirs, steps), truth) <= error)) steps = Math.ceil(1.1 * steps);
    return steps;
  };
  const error = errorOf(run(ours, 1), truth);
  const [equal, rough] = [fewestSteps(Math.max(error, 1e-8)), fewestSteps(1e-3)];
  const [own, atEqual, atRough] = race(
    [() => run(ours, 1), () => run(theirs, equal), () => run(theirs, rough)],
    5,
  ) as [number, number, number];
  return [name, error, own * 1e6, atEqual / own, atRough / own];
}

export function run(): void {
  const named = (...names: string[]): typeof PROBLEMS =>
    PROBLEMS.filter(({ name }) => names.includes(name));
  report('A kept step of safe-rk4, over one of rk4', [
    ['model', 'ns alone', 'over rk4', `ns in a batch of ${LANES}`, 'over rk4'],
    ...[
      ...named('rosenzweig-macarthur', 'omnivory', 'plankton', 'seasonal', 'capped intake'),
      ...[20, 200].map((size) => ({ name: `web of ${size}`, spec: foodWeb(size) })),
    ].map(({ name, spec }) => keptSteps(name, modelOf(spec))),
  ]);
  report(
    'A run in long steps, over the adaptive solver at 1e-6 with the same rows and with its own',
    [
      ['model', '20 steps, µs', 'same', 'own', '100 steps, µs', 'same', 'own'],
      ...PROBLEMS.map(({ name, spec, until }) => longSteps(name, modelOf(spec), until)),
    ],
  );
  const gallery = readdirSync('spec')
    .filter((file) => file.endsWith('.yaml'))
    .map((file) => loadModel(`spec/${file}`))
    .filter(({ space }) => !space);
  report(`The gallery to t = 20 in ${ROWS} steps, and the time of mprk22 over that`, [
    ['model', 'error', 'µs', 'mprk22 at that error', 'mprk22 at 1e-3'],
    ...gallery.map((model) => atEqualError(model.name, model, 20)),
  ]);
}
