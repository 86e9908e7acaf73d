import { expect, it } from 'vitest';
import { longRunOf } from '../../generator/dynamics/long-run.js';
import { parseModel } from '../../generator/index.js';
import { planOf } from '../../generator/schemes/plan.js';

function longRun(equations, rest = {}) {
  const plan = planOf(parseModel({ equations, ...rest }));
  return longRunOf(plan, plan.equilibria.points);
}
const signed = (equations) => longRun(equations, { signed: Object.keys(equations) });
const circle = (x, y, ω) => ({
  [x]: `${x} - ${ω} ${y} - ${x} (${x}^2 + ${y}^2)`,
  [y]: `${ω} ${x} + ${y} - ${y} (${x}^2 + ${y}^2)`,
});

it('a cycle has its period, extremes and multipliers', () => {
  const found = signed({ ...circle('x', 'y', 4), z: 'x - z' });
  const reach = [1, 1, 1 / Math.sqrt(17)];
  expect(found).toMatchObject({
    kind: 'cycle',
    period: expect.closeTo(Math.PI / 2, 9),
    max: reach.map((value) => expect.closeTo(value, 7)),
    multipliers: [1, Math.exp(-Math.PI / 2), Math.exp(-Math.PI)].map((m) => [
      expect.closeTo(m, 7),
      0,
    ]),
  });
});

it('a competitor that loses on the cycle falls by its extra death rate', () => {
  const { period, multipliers, max } = longRun({
    x: 'x (1 - x / 3) - x (y + z) / (1 + x)',
    y: 'y (x / (1 + x) - 0.4)',
    z: 'z (x / (1 + x) - 0.45)',
  });
  expect([max[2], multipliers[1][0]]).toEqual([0, expect.closeTo(Math.exp(-0.05 * period), 7)]);
});

it('a neutral cycle is the one through the start', () => {
  expect(longRun({ x: 'x (1 - y)', y: 'y (x - 1)' }, { initial: { x: 3, y: 1 } })).toMatchObject({
    kind: 'cycle',
    max: [expect.closeTo(3, 6), expect.closeTo(3, 6)],
    multipliers: [
      [1, 0],
      [1, 0],
    ],
  });
});

it.each([
  [2.33, 'equilibrium'],
  [2.34, 'cycle'],
])('beside a Hopf point at 7/3, %s gives %s', (K, kind) => {
  expect(longRun({ x: `x (1 - x / ${K}) - x y / (1 + x)`, y: 'y (x / (1 + x) - 0.4)' }).kind).toBe(
    kind,
  );
});

it("chaos has Lorenz's exponent of 0.9056", () => {
  expect(signed({ x: '10 (y - x)', y: '28 x - y - x z', z: 'x y - 8 z / 3' })).toMatchObject({
    kind: 'chaos',
    lyapunov: expect.closeTo(0.9056, 1),
  });
});

it('a torus and a heteroclinic cycle are unknown', () => {
  expect(signed({ ...circle('x', 'y', 1), ...circle('u', 'v', 'sqrt(2)') }).kind).toBe('unknown');
  const rivals = {
    x: 'x (1 - x - 0.8 y - 1.3 z)',
    y: 'y (1 - 1.3 x - y - 0.8 z)',
    z: 'z (1 - 0.8 x - 1.3 y - z)',
  };
  expect(longRun(rivals, { initial: { x: 0.2 } }).kind).toBe('unknown');
});

it.each(['x', '1', 'x^2'])("x' = %s is unbounded", (x) => {
  expect(longRun({ x }).kind).toBe('unbounded');
});

it('an epidemic ends at its final size', () => {
  const { state } = longRun(
    { S: '-2 S I', I: '2 S I - I', R: 'I' },
    { initial: { S: 0.9, I: 0.1, R: 0 } },
  );
  expect(state[0]).toBeCloseTo(0.9 * Math.exp(-2 * (1 - state[0])), 8);
});
