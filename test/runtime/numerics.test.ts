import fc from 'fast-check';
import { det, trace } from 'mathjs';
import { describe, expect, it } from 'vitest';
import { eigenvalues } from '../../templates/runtime/numerics/eigenvalues.js';
import { realRoots } from '../../templates/runtime/numerics/polynomials.js';

const sorted = (values) =>
  values
    .map((pair) => pair.map((part) => Number(part.toFixed(10)) + 0))
    .sort((a, b) => a[0] - b[0] || a[1] - b[1]);

describe('eigenvalues', () => {
  it('of matrices that stall other libraries', () => {
    const half = Math.sqrt(3) / 2;
    expect(
      sorted(
        eigenvalues([
          [0, 1, 0],
          [0, 0, 1],
          [1, 0, 0],
        ]),
      ),
    ).toEqual(
      sorted([
        [1, 0],
        [-0.5, half],
        [-0.5, -half],
      ]),
    );
    expect(
      sorted(
        eigenvalues([
          [0, -1, 0],
          [1, 0, -1],
          [0, 1, 0],
        ]),
      ),
    ).toEqual(
      sorted([
        [0, 0],
        [0, Math.SQRT2],
        [0, -Math.SQRT2],
      ]),
    );
  });

  it('sum to the trace and multiply to the determinant', () => {
    const matrices = fc.integer({ min: 1, max: 8 }).chain((n) =>
      fc.array(fc.array(fc.integer({ min: -2, max: 2 }), { minLength: n, maxLength: n }), {
        minLength: n,
        maxLength: n,
      }),
    );
    fc.assert(
      fc.property(matrices, (a) => {
        const values = eigenvalues(a);
        const [product] = values.reduce(([p, q], [r, s]) => [p * r - q * s, p * s + q * r], [1, 0]);
        expect(values.reduce((total, [real]) => total + real, 0)).toBeCloseTo(trace(a), 9);
        expect(product).toBeCloseTo(det(a), 6);
      }),
      { seed: 2, numRuns: 1500 },
    );
  });
});

it('finds real roots that are decades apart', () => {
  // (x - 1e-6)(x - 1)(x - 1e6)
  const roots = realRoots([-1, 1e6 + 1 + 1e-6, -(1e6 + 1 + 1e-6), 1]);
  expect(roots.map((root) => Number(root.toPrecision(12)))).toEqual([1e-6, 1, 1e6]);
});
