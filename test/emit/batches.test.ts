import { afterEach, describe, expect, it, vi } from 'vitest';
import { foodWeb } from '../../bench/subjects/food-web.js';
import { compile, parseModel } from '../../generator/index.js';
import { caught, model } from '../models.js';

const simd = { simd: true };

afterEach(() => vi.unstubAllGlobals());

/** States with zeros, huge values and values that are about to underflow among them. */
const batchOf = (size, count) =>
  Float64Array.from(
    { length: size * count },
    (_, at) => [0, 3e-308, 1e9][(at * at) % 11] ?? 0.1 + Math.abs(Math.sin(at)),
  );

function expectSameAsAdvance(module, count, steps, h = 0.7) {
  const size = module.species.length;
  const stepper = module.createStepper({ h });
  const [batch, expected] = [batchOf(size, count), batchOf(size, count)];
  for (let j = 0; j < count; j++) {
    const state = Float64Array.from({ length: size }, (_, i) => expected[i * count + j]);
    stepper.advance(state, steps, 0.3);
    state.forEach((value, i) => (expected[i * count + j] = value));
  }
  stepper.advanceMany(batch, steps, 0.3);
  expect(batch).toEqual(expected);
  return stepper;
}

const CASES = [
  ['rosenzweig-macarthur', 'pesn'],
  ['rosenzweig-macarthur', 'mprk22'],
  ['seasonal', 'pesn'],
  ['seasonal', 'mprk43'],
  ['square-root-loss', 'mpe'],
  ['holling-1', 'wood-kojouharov'],
  ['threshold-harvest', 'nonlaopon-1'],
  ['stocking-pulse', 'pesn'],
  ['fitzhugh-nagumo', 'rk4'],
  ['scaled-ratio', 'mprk22'],
  ['enzyme', 'mprk22'],
  ['still', 'pesn'],
  ['hare-lynx', 'safe-rk4'],
  ['seasonal', 'safe-rk4'],
  ['enzyme', 'safe-rk4'],
  ['fitzhugh-nagumo', 'safe-rk4'],
  ['holling-1', 'safe-rk4'],
  ['reserved-words', 'pesn'],
];

describe.each([
  ['in JavaScript', {}],
  ['by SIMD', simd],
])('a batch %s', (_, options) => {
  it.each(CASES)('of %s under %s has the bits of one state at a time', (name, scheme) => {
    const module = compile(model(name), { scheme, options });
    for (const [count, steps] of [
      [0, 2],
      [1, 3],
      [6, 0],
      [12, 1],
      [17, 9],
    ])
      expect(expectSameAsAdvance(module, count, steps).simd).toBe(options.simd);
    expectSameAsAdvance(module, 7, 2, 40);
    expectSameAsAdvance(module, 17, 9, 0.01);
  });
});

it('steppers of a large model take turns without mixing their parameters', () => {
  const module = compile(parseModel(foodWeb(60)), { scheme: { name: 'mprk22', guard: 'none' } });
  const stepperOf = (e) => module.createStepper({ h: e, parameters: { e } });
  const alone = [0.3, 0.6].map((e) => {
    const state = module.initialState();
    stepperOf(e).advance(state, 3);
    return state;
  });
  const [steppers, states] = [[0.3, 0.6].map(stepperOf), alone.map(() => module.initialState())];
  for (let k = 0; k < 6; k++) steppers[k % 2].step(states[k % 2]);
  expect(states).toEqual(alone);
  expect(states[0]).not.toEqual(states[1]);
});

describe('the option simd', () => {
  const stepping = () => compile(model('rosenzweig-macarthur'), { scheme: 'pesn', options: simd });

  it('takes more states than its memory holds, for steppers that share it', () => {
    const module = stepping();
    const other = module.createStepper({ h: 3, parameters: { a: 0.5 } });
    other.advanceMany(batchOf(2, 5), 1);
    expectSameAsAdvance(module, 2301, 3);
  });

  it('follows a condition on the parameters alone, and extinction', () => {
    const spec = parseModel({
      parameters: { a: 2 },
      equations: { x: '(a > 1 ? 1 : 3) - x - 9 x y', y: '-4 y' },
      extinctBelow: 0.01,
    });
    expectSameAsAdvance(compile(spec, { scheme: 'pesn', options: simd }), 9, 4);
  });

  it('falls back to JavaScript without WebAssembly', () => {
    const module = stepping();
    vi.stubGlobal('WebAssembly', undefined);
    expect(expectSameAsAdvance(module, 9, 4).simd).toBe(false);
  });

  it.each([
    [() => model('ivlev'), 'pesn', 'calls exp'],
    [() => model('sir'), 'hoang-ehrhardt', 'calls expm1'],
    [() => model('lotka-volterra'), 'log-rk4', 'cuts the step'],
    [() => model('sir'), 'galerkin', 'finite element'],
    [() => parseModel(foodWeb(60)), 'mprk22', 'too large'],
    [() => model('omnivory-2d'), 'pesn', 'spectral'],
  ])('is refused where it cannot gain (%#)', (spec, scheme, reason) => {
    expect(caught(() => compile(spec(), { scheme, options: simd })).message).toContain(reason);
  });
});

describe('a field by SIMD', () => {
  const GRIDS = [
    [2, 7],
    [2, 2],
    [9, 3],
    [13, 6],
    [40, 30],
  ];
  it.each([
    ['neumann', 'u (1 + x / 9 + sin(t) - u) - u v / (1 + y + u)'],
    ['periodic', 'u (1 - u) - (1 - exp(-u)) v'],
  ])('has the bits of JavaScript, with %s boundaries', (boundary, u) => {
    const spec = parseModel({
      equations: { u, v: 'u v - v' },
      space: {
        domain: { x: [0, 3], y: [0, 2] },
        points: [8, 8],
        boundary,
        diffusion: { u: 0.1, v: 2 },
      },
      initial: { u: '1 + sin(x y)', v: 'x > 1 ? 1 : 0' },
    });
    const modules = [{}, simd].map((options) => compile(spec, { scheme: 'mprk22', options }));
    expect(modules[1].createStepper({ h: 1 }).simd).toBe(true);
    for (const points of GRIDS)
      for (const h of [0.002, 0.1, 5]) {
        const [plain, vector] = modules.map((each) => each.solve({ until: 3 * h, h, points }));
        expect(vector.y).toEqual(plain.y);
      }
  });
});
