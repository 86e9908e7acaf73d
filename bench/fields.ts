/** Steps of the spiral-wave model: against C, and against the size of the grid. */
import { compile, type CompiledField, loadModel } from '../generator/index.js';
import { agree, commandCost, compiledC, race, report } from './timing.js';

export function run(): void {
  const module = compile<CompiledField>(loadModel('spec/spiral-waves.yaml'));
  const c = compiledC();
  const sizes = [256, 128, 1024];
  // On every grid this step needs one of Heun's sub-steps.
  const h = 0.05;
  const starts = sizes.map((n) =>
    Float64Array.from({ length: 2 * n * n }, (_, at) => 0.2 + (at % 17) / 50),
  );
  const states = starts.map((start) => start.slice());
  const inC = (): ReturnType<NonNullable<typeof c>> => c!('spiral', '4', String(h));
  const times = race(
    [
      ...sizes.map((n, k) => {
        const stepper = module.createStepper({ h, points: [n, n] });
        return () => (states[k]!.set(starts[k]!), stepper.advance(states[k]!, 4));
      }),
      ...(c ? [inC] : []),
    ],
    10,
  );
  if (c) agree('the field in C', inC().result, states[0]![1000]!);
  const perCell = sizes.map((n, k) => (times[k]! * 1e9) / (4 * n * n));
  const memory = ['5', '100'].map(
    (until) =>
      commandCost(
        'simulate',
        'spec/segel-jackson.yaml',
        '--until',
        until,
        '--step',
        '0.05',
        '--every',
        '1',
      ).megabytes,
  );
  report('Finite differences with mprk22', [
    ['ns a cell at 256²', 'over C', '1024² over 128²', 'MB for 100 steps', 'MB for 2,000'],
    [perCell[0]!, times[3] ? times[0]! / times[3] : '-', perCell[2]! / perCell[1]!, ...memory],
  ]);
}
