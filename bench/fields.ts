/** Steps of the spiral-wave model: against C, with and without SIMD, and against the size of the grid. */
import { compile, type CompiledField, loadModel } from '../generator/index.js';
import { agree, commandCost, compiledC, race, report } from './timing.js';

const SPEC = 'spec/spiral-waves.yaml';
const SIZES = [256, 128, 1024];
/** On every grid this step needs one of Heun's sub-steps. */
const H = 0.05;

export function run(): void {
  const c = compiledC();
  const inC = (): ReturnType<NonNullable<typeof c>> => c!('spiral', '4', String(H));
  const runs = [false, true].flatMap((simd) => {
    const module = compile<CompiledField>(loadModel(SPEC), { scheme: { name: 'mprk22', simd } });
    return SIZES.map((n) => {
      const start = Float64Array.from({ length: 2 * n * n }, (_, at) => 0.2 + (at % 17) / 50);
      const [state, stepper] = [start.slice(), module.createStepper({ h: H, points: [n, n] })];
      return { n, state, entrant: () => (state.set(start), stepper.advance(state, 4)) };
    });
  });
  const times = race([...runs.map(({ entrant }) => entrant), ...(c ? [inC] : [])], 10);
  const perCell = runs.map(({ n }, k) => (times[k]! * 1e9) / (4 * n * n));
  const rows = ['JavaScript', 'SIMD'].map((form, k) => {
    const at = k * SIZES.length;
    if (c) agree(`the field in ${form} and in C`, inC().result, runs[at]!.state[1000]!);
    const overC = c ? times[at]! / times.at(-1)! : '-';
    const speedUp = times[0]! / times[at]!;
    return [form, perCell[at]!, overC, speedUp, perCell[at + 2]! / perCell[at + 1]!];
  });
  report('Finite differences with mprk22', [
    ['form', 'ns a cell at 256²', 'over C', 'speed-up', '1024² over 128²'],
    ...rows,
  ]);

  const memory = ['5', '100'].map(
    (until) =>
      commandCost('simulate', SPEC, '--until', until, '--step', String(H), '--every', '5')
        .megabytes,
  );
  report('Peak memory of simulate', [['MB for 100 steps', 'MB for 2,000'], memory]);
}
