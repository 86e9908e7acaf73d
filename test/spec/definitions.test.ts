import { describe, expect, it } from 'vitest';
import { analyze, compile, parseModel, verify } from '../../generator/index.js';
import { identityOf, isSameModel } from '../../generator/run/sweep/identity.js';
import { valueOf } from '../formulas.js';
import { last, relativeError } from '../models.js';

const nested = (depth, level = (u) => `(${u} + ${u}^2) / (1.5 + ${u})`) =>
  parseModel({
    definitions: Object.fromEntries(
      Array.from({ length: depth + 1 }, (_, k) => [
        `u${k}`,
        k ? level(`u${k - 1}`) : 'frog / (1 + frog)',
      ]),
    ),
    equations: { frog: `1 + u${depth} - frog` },
    initial: { frog: 8 },
  });

/** The rate by a plain loop, and its slope by differences of that. */
function byHand(depth, level, frog) {
  const rate = (y) => 1 + Array.from({ length: depth }).reduce(level, y / (1 + y)) - y;
  return [rate(frog), (rate(frog + 1e-5) - rate(frog - 1e-5)) / 2e-5];
}

describe('nested definitions', () => {
  it('run as in SciPy', () => {
    const [frog] = last(compile(nested(10)).solve({ until: 1, tolerance: 1e-10 }));
    expect(relativeError(frog, 3.59456293)).toBeLessThan(1e-8);
  });

  it.each([
    ['fractions', (u) => `(${u} + ${u}^2) / (1.02 + ${u})`, (u) => (u + u ** 2) / (1.02 + u)],
    [
      'conditions',
      (u) => `${u} > 0.5 ? ${u} / 1.5 : 1.1 * ${u}`,
      (u) => (u > 0.5 ? u / 1.5 : 1.1 * u),
    ],
  ])('of %s cost no more than their text, thirty deep', (_, text, level) => {
    const { rhs, jacobian } = compile(nested(30, text));
    const [rate, slope] = [new Float64Array(1), new Float64Array(1)];
    rhs(Float64Array.of(2), rate);
    jacobian(Float64Array.of(2), slope);
    const wanted = byHand(30, level, 2);
    expect(relativeError(rate[0], wanted[0])).toBeLessThan(1e-12);
    expect(relativeError(slope[0], wanted[1])).toBeLessThan(1e-7);
  });

  it('are verified against a reference that shares them too', () => {
    const { checks } = verify(nested(20), { scheme: 'pesn' });
    expect(checks.slice(0, 2).map(({ status }) => status)).toEqual(['passed', 'passed']);
  });

  it('are shown by name once they are too large to write out', () => {
    expect(analyze(nested(2)).where).toEqual({});
    const { where, equations, jacobian } = analyze(nested(12));
    expect(equations.frog).toBe('1 + u12 - frog');
    const scope = { frog: 2 };
    for (const [name, formula] of Object.entries(where)) scope[name] = valueOf(formula, scope);
    const [, slope] = byHand(12, (u) => (u + u ** 2) / (1.5 + u), 2);
    expect(relativeError(valueOf(jacobian[0][0], scope), slope)).toBeLessThan(1e-7);
  });

  it("tell one sweep's model from another's", () => {
    const [one, other] = [nested(20), nested(20, (u) => `(${u} + ${u}^2) / (1.6 + ${u})`)].map(
      identityOf,
    );
    expect([isSameModel(one, identityOf(nested(20))), isSameModel(one, other)]).toEqual([
      true,
      false,
    ]);
  });
});

it('definitions that differ only in a number are each given their own value', () => {
  const { rhs } = compile(
    parseModel({ definitions: { a: '2 x y', b: '3 x y' }, equations: { x: '-a', y: 'b - y' } }),
  );
  const out = new Float64Array(2);
  rhs(Float64Array.of(5, 7), out);
  expect([...out]).toEqual([-70, 98]);
});
