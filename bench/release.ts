/** Steps, batches, `solve` and fields, against the last release. */
import * as current from '../generator/index.js';
import { BASELINE, baselineLibrary, type Library } from './baseline.js';
import { foodWeb } from './subjects/food-web.js';
import { agree, race, report } from './timing.js';

/** Gives an entrant, whose result is a number that it computed. */
type Measure = (library: Library) => () => number;

const LANES = 256;

const modelIn = (library: Library, name: string): current.Model =>
  name.startsWith('web')
    ? library.parseModel(foodWeb(Number(name.slice(3))))
    : library.loadModel(`spec/${name}.yaml`);

const steps =
  (name: string, scheme: string, lanes: number): Measure =>
  (library) => {
    const module = library.compile(modelIn(library, name), { scheme });
    const stepper = module.createStepper({ h: 0.01 });
    const advance = lanes > 1 ? stepper.advanceMany : stepper.advance;
    const start = Float64Array.from(
      [...module.initialState()].flatMap((y) => Array<number>(lanes).fill(y)),
    );
    const state = start.slice();
    const count = Math.ceil(20_000 / start.length);
    return () => (state.set(start), advance(state, count), state[0]!);
  };

const solved =
  (name: string): Measure =>
  (library) => {
    const module = library.compile(modelIn(library, name), { scheme: 'mprk22' });
    return () => module.solve({ until: 10, tolerance: 1e-11 }).y[module.species[0]!]!.at(-1)!;
  };

const field =
  (simd: boolean): Measure =>
  (library) => {
    const settings = { scheme: { name: 'mprk22', simd } };
    const module = library.compile<current.CompiledField>(
      modelIn(library, 'spiral-waves'),
      settings,
    );
    const points = [128, 128];
    const [stepper, start] = [
      module.createStepper({ h: 0.05, points }),
      module.initialState({}, points),
    ];
    const state = start.slice();
    return () => (state.set(start), stepper.advance(state, 2), state[1000]!);
  };

const MEASURES: [string, Measure][] = [
  ...['pesn', 'hoang-ehrhardt', 'mprk22'].flatMap((scheme): [string, Measure][] => [
    [`${scheme}, steps`, steps('rosenzweig-macarthur', scheme, 1)],
    [`${scheme}, a batch`, steps('rosenzweig-macarthur', scheme, LANES)],
  ]),
  ['mprk22, steps of 200 species', steps('web200', 'mprk22', 1)],
  ...['rosenzweig-macarthur', 'omnivory', 'plankton', 'robertson', 'web50', 'web200'].map(
    (name): [string, Measure] => [`solve, ${name}`, solved(name)],
  ),
  ['a field', field(false)],
  ['a field with simd', field(true)],
];

export async function run(): Promise<void> {
  const libraries = [current, await baselineLibrary()];
  const rows = MEASURES.map(([title, measure]) => {
    const entrants = libraries.map(measure);
    agree(title, entrants[0]!(), entrants[1]!());
    const [now, then] = race(entrants, 40) as [number, number];
    return [title, now * 1e6, now / then];
  });
  report('Against the last release', [['measure', 'µs', `time over ${BASELINE}`], ...rows]);
}
