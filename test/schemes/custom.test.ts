import { expect, it } from 'vitest';
import { analyze, compile, parseModel, verify } from '../../generator/index.js';
import { caught, last, model, relativeError } from '../models.js';

const custom = (equations, rates, options = {}) =>
  parseModel({ equations, scheme: { name: 'custom', rates, ...options } });
const oneStep = (spec, h) => last(compile(spec).solve({ until: h, h }));

it('nonlaopon-2, typed out, gives the same steps and threshold', () => {
  const scheme = {
    name: 'custom',
    rates: { s: 's - a g r (2 next(s) - s)', r: 'g (2 next(s) r - s next(r)) - d next(r)' },
  };
  const [own, builtIn] = [scheme, 'nonlaopon-2'].map((choice) =>
    last(compile(model('general-response'), { scheme: choice }).solve({ until: 8, h: 0.4 })),
  );
  own.forEach((value, i) => expect(relativeError(value, builtIn[i])).toBeLessThan(1e-13));
  const found = analyze(model('general-response'), { scheme, parameters: { a: 1.1 } }).scheme;
  expect(found).toMatchObject({ order: 1, positive: true });
  expect(found.threshold).toBeCloseTo(0.034188, 6);
  expect(verify(model('general-response'), { scheme }).passed).toBe(true);
});

it('is refuted with a point where it is not positive', () => {
  const { scheme, warnings } = analyze(custom({ x: 'x - x^2' }, { x: 'next(x) - x^2' }));
  expect(scheme.positive).toBe(false);
  expect(warnings[0]).toMatch(/not positive: from x = .* it gives x = -/);
});

it('is refused where it is not consistent', () => {
  expect(caught(() => analyze(custom({ x: 'x - x^2' }, { x: 'x - 2 x next(x)' }))).code).toBe(
    'inconsistent-scheme',
  );
});

it("has order two derived for Kahan's scheme", () => {
  const kahan = custom({ x: 'x - x^2' }, { x: '(x + next(x)) / 2 - x next(x)' });
  expect(analyze(kahan).scheme.order).toBe(2);
  expect(
    verify(kahan, { initial: { x: 0.1 } }).checks.find(({ name }) => name === 'order').observed,
  ).toBeCloseTo(2, 1);
});

it('solves species in the order that they need, together, or as a quadratic', () => {
  const none = { guard: 'none' };
  expect(oneStep(custom({ x: 'y', y: '-y' }, { x: 'next(y)', y: '-next(y)' }, none), 1)).toEqual([
    1.5, 0.5,
  ]);
  // Backward Euler: 2 x - 2 y = 1 and 3 y - x = 1.
  const exchange = custom(
    { x: '2 y - x', y: 'x - 2 y' },
    { x: '2 next(y) - next(x)', y: 'next(x) - 2 next(y)' },
    none,
  );
  expect(oneStep(exchange, 1)).toEqual([1.25, 0.75]);
  expect(analyze(exchange).scheme).toMatchObject({
    positive: true,
    conserves: [{ x: 1, y: 1 }],
    threshold: null,
  });
  expect(oneStep(custom({ x: '-x^2' }, { x: '-next(x)^2' }, none), 1)[0]).toBeCloseTo(
    (Math.sqrt(5) - 1) / 2,
    15,
  );
  expect(caught(() => analyze(custom({ x: '-x^3' }, { x: '-next(x)^3' }))).code).toBe(
    'unsuitable-scheme',
  );
});
