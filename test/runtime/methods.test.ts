import fc from 'fast-check';
import { lusolve } from 'mathjs';
import { expect, it } from 'vitest';
import { Coordinates } from '../../templates/runtime/adaptive/coordinates.js';
import { dop853 } from '../../templates/runtime/adaptive/methods/dop853.js';
import { dormandPrince } from '../../templates/runtime/adaptive/methods/dormand-prince.js';
import { Linearisation } from '../../templates/runtime/adaptive/methods/linearisation.js';
import { rosenbrock } from '../../templates/runtime/adaptive/methods/rosenbrock.js';
import { Step } from '../../templates/runtime/adaptive/step.js';
import { loopedLu } from '../../templates/runtime/numerics/sparse-lu.js';

function stepOf(problem, state, t, h) {
  const step = new Step(new Coordinates(problem, problem.rates), problem.signed, 0.1);
  Object.assign(step, { t, h, end: t + h, instant: 0 });
  step.z.set(state);
  problem.rates(step.z, step.slope, t);
  return step;
}

// y' = 2 t y² has the solution 1 / (2 - t²).
const exact = (t) => 1 / (2 - t * t);
const RISING = {
  signed: [false],
  closed: [true],
  rates: (y, out, t) => (out[0] = 2 * t * y[0] ** 2),
  slopes: (y, out, t) => (out[0] = 4 * t * y[0]),
  sparseLu: () => loopedLu(1, { rows: [0], columns: [0] }),
  clock: { drift: (y, out) => (out[0] = 2 * y[0] ** 2) },
};

it.each([
  ['dopri5', 6, 5, 0.02, dormandPrince],
  ['Rodas5P', 6, 5, 0.02, (step) => rosenbrock(new Linearisation(RISING, step))],
  ['DOP853', 9, 8, 0.08, () => dop853(1)],
])('%s has local orders %d and, inside a step, %d', (_, order, denseOrder, longer, create) => {
  const [coarse, fine] = [longer, longer / 2].map((h) => {
    const step = stepOf(RISING, [exact(0.8)], 0.8, h);
    const method = create(step);
    method.attempt(step);
    return [
      step.next[0] - exact(0.8 + h),
      method.curve(step).valueOf(0, 0.3 * h) - exact(0.8 + 0.3 * h),
    ];
  });
  expect(Math.log2(Math.abs(coarse[0] / fine[0]))).toBeGreaterThan(order - 0.3);
  expect(Math.log2(Math.abs(coarse[1] / fine[1]))).toBeGreaterThan(denseOrder - 0.3);
});

/** Solves `(shift I - J) x = b` as an implicit step would. */
function solved(J, shift, b) {
  const cells = J.flatMap((row, i) => row.map((_, j) => [i, j]));
  const entries = [
    ...cells.filter(([i, j]) => i === j),
    ...cells.filter(([i, j]) => i !== j && J[i][j]),
  ];
  const problem = {
    signed: b.map(() => true),
    closed: b.map(() => false),
    rates: () => {},
    slopes: (_, out) => out.set(entries.map(([i, j]) => J[i][j])),
    sparseLu: () =>
      loopedLu(b.length, { rows: entries.map(([i]) => i), columns: entries.map(([, j]) => j) }),
  };
  const linear = new Linearisation(
    problem,
    stepOf(
      problem,
      b.map(() => 1),
      0,
      1,
    ),
  );
  const x = Float64Array.from(b);
  if (!linear.prepare(shift)) return undefined;
  linear.solve(x);
  return [...x];
}

it('sparse factors solve as mathjs does', () => {
  const entry = fc.constantFrom(0, 0, 0, 0, 1, -2, 3);
  const matrices = fc
    .integer({ min: 1, max: 12 })
    .chain((n) =>
      fc.array(fc.array(entry, { minLength: n, maxLength: n }), { minLength: n, maxLength: n }),
    );
  fc.assert(
    fc.property(matrices, (J) => {
      const b = J.map((_, i) => i + 1);
      const wanted = lusolve(
        J.map((row, i) => row.map((value, j) => (i === j ? Math.PI : 0) - value)),
        b,
      ).flat();
      expect(solved(J, Math.PI, b)).toEqual(wanted.map((value) => expect.closeTo(value, 7)));
    }),
    { seed: 3, numRuns: 300 },
  );
});

// prettier-ignore
it('a zero on the diagonal is met by exchanging rows, and an infinite slope is refused', () => {
  expect(solved([[2, -1], [-4, 2]], 2, [3, 8])).toEqual([2, 3]);
  expect(solved([[-Infinity, 0], [1, -1]], 2, [3, 8])).toBeUndefined();
});
