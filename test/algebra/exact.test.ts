import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Budget } from '../../generator/algebra/budget.js';
import { derivative } from '../../generator/algebra/derivative.js';
import { evaluate } from '../../generator/algebra/evaluate.js';
import { NON_NEGATIVE, POSITIVE } from '../../generator/algebra/interval.js';
import { limitAtZero } from '../../generator/algebra/limit.js';
import { quadraticRoots, shortestDerivative } from '../../generator/algebra/nerdamer.js';
import { print } from '../../generator/algebra/print.js';
import { Rational } from '../../generator/algebra/rational.js';
import { provedEqual, tidy } from '../../generator/algebra/polynomials/ring.js';
import { exactRealRoots } from '../../generator/algebra/polynomials/roots.js';
import { Signs } from '../../generator/algebra/sign.js';
import { expression, valueOf } from '../formulas.js';

const scope = { x: 0.7, y: 1.3, a: 2, b: 3, c: 5, d: 7 };
const values = new Map(Object.entries(scope));
const signs = new Signs((name) => ('abcd'.includes(name) ? POSITIVE : NON_NEGATIVE));

const { formula } = fc.letrec((tie) => ({
  formula: fc.oneof(
    { maxDepth: 4, depthSize: 'small' },
    fc.constantFrom('x', 'y', 'a', 'b', '2', '0.25', '(1/3)'),
    fc
      .tuple(tie('formula'), fc.constantFrom('+', '-', '*'), tie('formula'))
      .map((parts) => `(${parts.join(' ')})`),
    fc.tuple(tie('formula'), tie('formula')).map(([p, q]) => `(${p} / (1 + ${q}^2))`),
    fc
      .tuple(fc.constantFrom('sin', 'tanh', 'atan', 'abs', '-'), tie('formula'))
      .map(([f, p]) => `(${f}(${p}))`),
    tie('formula').map((p) => `exp(-${p}^2)`),
  ),
}));
const seeded = { seed: 1, numRuns: 150 };

describe('expressions', () => {
  it('keep numbers exact', () => {
    expect(print(expression('0.1 + 0.2'))).toBe('0.3');
    expect(print(expression('1e-20 * x * y'))).toBe('1e-20 * x * y');
    expect(Rational.parse('1e-320').toNumber()).toBe(1e-320);
  });

  it('have the value that mathjs gives their text, before and after printing and tidying', () => {
    fc.assert(
      fc.property(formula, (text) => {
        const [e, wanted] = [expression(text), valueOf(text, scope)];
        for (const got of [
          evaluate(e, values),
          valueOf(print(e), scope),
          evaluate(tidy(e, { growth: 10 }), values),
        ])
          expect(got).toBeCloseTo(wanted, 8);
      }),
      seeded,
    );
  });

  it('stay inside the range that is proved for them', () => {
    fc.assert(
      fc.property(formula, (text) => {
        const { low, high } = signs.range(expression(text));
        expect(valueOf(text, scope)).toBeGreaterThanOrEqual(low - 1e-12);
        expect(valueOf(text, scope)).toBeLessThanOrEqual(high + 1e-12);
      }),
      seeded,
    );
  });

  it('have derivatives that match differences', () => {
    fc.assert(
      fc.property(formula, (text) => {
        const slope =
          (valueOf(text, { ...scope, x: 0.7 + 1e-6 }) -
            valueOf(text, { ...scope, x: 0.7 - 1e-6 })) /
          2e-6;
        for (const by of [derivative, shortestDerivative])
          expect(evaluate(by(expression(text), 'x'), values)).toBeCloseTo(slope, 5);
      }),
      seeded,
    );
  });

  it("take nerdamer's derivative where it is shorter", () => {
    const e = expression('x * (x + a) + x * y');
    expect(shortestDerivative(e, 'x').size).toBeLessThanOrEqual(derivative(e, 'x').size);
    expect(provedEqual(shortestDerivative(e, 'x'), expression('2 x + a + y'))).toBe(true);
  });
});

describe('signs', () => {
  it.each([
    '1 - exp(-a * x)',
    '(x - a)^2',
    '1 + 0.5 * sin(y)',
    '1 + cos(y)',
    'x > a ? x - a : 0',
    'log(1 + x)',
    '1 - tanh(x)',
  ])('prove %s >= 0', (text) => {
    expect(signs.isNonNegative(expression(text))).toBe(true);
  });

  it.each([
    '1 - x',
    '1 + a * sin(y)',
    '(x - a)^3',
    'log(x)',
    '1 + 1.0000001 * cos(y)',
    'x < a ? x - a : 0',
  ])('do not prove %s >= 0', (text) => {
    expect(signs.isNonNegative(expression(text))).toBe(false);
  });
});

describe('limits at zero', () => {
  it.each([
    ['(1 - exp(-a * x)) / x', 2],
    ['(1 - cos(x)) / x^2', 0.5],
    ['(x - sin(x)) / x^3', 1 / 6],
    ['x * log(a / x)', 0],
    ['min(a * x, b) / x', 2],
    ['log(1 + b * x) / tanh(a * x)', 1.5],
    ['exp(-a / x) / x^2', 0],
  ])('of %s', (text, limit) => {
    expect(evaluate(limitAtZero(expression(text), 'x', signs), values)).toBeCloseTo(limit, 14);
  });

  it('can be infinite', () =>
    expect(limitAtZero(expression('sqrt(x) / x'), 'x', signs)).toBe('infinite'));
});

describe('polynomials', () => {
  it('factor and cancel', () => {
    expect(
      print(tidy(expression('x * y / (c + x) - x^2 * y / (c + x)^2'), { order: ['c', 'x', 'y'] })),
    ).toBe('c * x * y / (c + x)^2');
    expect(print(tidy(expression('(a^2 - b^2) / (a + b)')))).toBe('a - b');
    expect(provedEqual(expression('(x + y)^2'), expression('x^2 + y^2'))).toBe(false);
  });

  it('isolate repeated, close and irrational roots', () => {
    const roots = (...coefficients) =>
      exactRealRoots(
        coefficients.map((c) => Rational.parse(String(c))),
        new Budget(1e7),
      );
    // (x - 1)² (x² - 2)
    expect(roots(-2, 4, -1, -2, 1).map(({ value, exact }) => [value.toNumber(), exact])).toEqual([
      [-Math.SQRT2, false],
      [1, true],
      [Math.SQRT2, false],
    ]);
    // (x - 1)(x - 1 - 1e-25)
    expect(roots('1.0000000000000000000000001', '-2.0000000000000000000000001', 1)).toHaveLength(2);
    expect(roots(1, 0, 1)).toEqual([]);
  });

  it('get quadratic roots from nerdamer', () => {
    const roots = quadraticRoots(['-d', 'b', 'a'].map(expression)).map((root) =>
      evaluate(root, values),
    );
    expect(roots[0]).toBeCloseTo((-3 + Math.sqrt(65)) / 4, 14);
    expect(roots[1]).toBeCloseTo((-3 - Math.sqrt(65)) / 4, 14);
  });
});
