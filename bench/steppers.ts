/** Fixed steps: against loops tuned by hand and against C, in batches, and on large models. */
import { compile, loadModel, parseModel } from '../generator/index.js';
import { foodWeb } from './subjects/food-web.js';
import * as hand from './subjects/hand.js';
import { agree, compiledC, race, report } from './timing.js';

const STEPS = 100_000;
/** Short enough that the run is still on its way to the equilibrium at the end. */
const H = 2e-4;

export function run(): void {
  const model = loadModel('spec/rosenzweig-macarthur.yaml');
  const c = compiledC();
  const loops = [
    ['pesn', hand.pesn],
    ['hoang-ehrhardt', hand.hoangEhrhardt],
    ['mprk22', hand.mprk22],
  ] as const;
  const rows = loops.map(([name, loop]) => {
    const scheme = name === 'pesn' ? { name, guard: 'none' } : name;
    const module = compile(model, { scheme });
    // That scheme calls expm1, so it has no vector form.
    const simd = name !== 'hoang-ehrhardt';
    const vector = compile(model, { scheme, options: { simd } }).createStepper({ h: H });
    // A sweep makes many steppers, which keeps the compiler from specialising on one.
    for (let k = 1; k < 50; k++)
      module.createStepper({ h: H * k }).advance(module.initialState(), 1000);
    const stepper = module.createStepper({ h: H });
    const [own, byHand, dying, batch, vectorBatch] = [
      new Float64Array(2),
      new Float64Array(2),
      new Float64Array(2),
      new Float64Array(512),
      new Float64Array(512),
    ];
    const inC = (): ReturnType<NonNullable<typeof c>> => c!(name, String(STEPS), String(H));
    const doomed = module.createStepper({ h: 0.1, parameters: { d: 0.9 } });
    const times = race(
      [
        () => (own.set([1, 0.3]), stepper.advance(own, STEPS)),
        () => (byHand.set([1, 0.3]), loop(byHand, STEPS, H, { a: 2, b: 1, c: 1, d: 0.2 })),
        () => stepper.advanceMany(batch.fill(1, 0, 256).fill(0.3, 256), STEPS / 250),
        () => vector.advanceMany(vectorBatch.fill(1, 0, 256).fill(0.3, 256), STEPS / 250),
        () => (dying.set([1, 1e-300]), doomed.advance(dying, STEPS)),
        ...(c ? [inC] : []),
      ],
      25,
    ).map((seconds) => (seconds * 1e9) / STEPS);
    const [ours, handTime, batchTime, vectorTime, dyingTime, cTime] = times;
    agree(`${name} by SIMD`, vectorBatch[0]!, batch[0]!);
    agree(`${name} by hand`, byHand[0]!, own[0]!);
    if (c) agree(`${name} in C`, inC().result, own[0]!);

    let k = 0;
    const [setUp] = race([
      () => module.createStepper({ h: 1, parameters: { c: 1 + (k++ % 100) / 1000 } }),
    ]);
    return [
      name,
      ours!,
      ours! / handTime!,
      cTime ? ours! / cTime : '-',
      // A batch takes 256 × 400 steps, to the others' 100,000.
      handTime! / (batchTime! / 1.024),
      simd ? batchTime! / vectorTime! : '-',
      dyingTime! / ours!,
      setUp! * 1e6,
    ];
  });
  report('Fixed steps of rosenzweig-macarthur', [
    [
      'scheme',
      'ns a step',
      'over hand',
      'over C',
      'batch speed-up',
      'SIMD speed-up',
      'dying over usual',
      'createStepper µs',
    ],
    ...rows,
  ]);

  const sizes = [10, 20, 50, 100, 200];
  const times = race(
    sizes.map((size) => {
      const module = compile(parseModel(foodWeb(size)), { scheme: 'mprk22' });
      const [stepper, start, state] = [
        module.createStepper({ h: 0.01 }),
        module.initialState(),
        module.initialState(),
      ];
      return () => (state.set(start), stepper.advance(state, 100));
    }),
  );
  report('A step of mprk22 on a sparse food web', [
    ['species', 'µs a step', 'over 20 species'],
    ...sizes.map((size, k) => [size, times[k]! * 1e4, times[k]! / times[1]!]),
  ]);
}
