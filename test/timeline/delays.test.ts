import { expect, it } from 'vitest';
import { analyze, compile, parseModel } from '../../generator/index.js';
import { caught, last, least, model, relativeError } from '../models.js';

const feedback = compile(
  parseModel({ parameters: { lag: 1 }, equations: { x: '-x(t - lag)' }, signed: ['x'] }),
);

/** Its solution by the method of steps, from a history of 1. */
function exact(t, lag) {
  let [total, factorial] = [1, 1];
  for (let k = 1; (k - 1) * lag < t && k < 40; k++)
    total += ((k - 1) * lag - t) ** k / (factorial *= k);
  return total;
}

it.each([
  [1, undefined],
  [1, 0.07],
  [1, 5],
  [0.003, undefined],
  [0.003, 0.5],
  [0, undefined],
  [0, 0.1],
])('a lag of %s is followed with h = %s', (lag, h) => {
  const [x] = last(feedback.solve({ until: 5, h, parameters: { lag } }));
  expect(relativeError(x, exact(5, lag))).toBeLessThan(h ? 2e-5 : 1e-6);
});

it('the default keeps order 4', () => {
  const [coarse, fine] = [0.09, 0.0225].map((h) =>
    Math.abs(last(feedback.solve({ until: 9, h }))[0] - exact(9, 1)),
  );
  expect(Math.log2(coarse / fine) / 2).toBeGreaterThan(3.7);
});

it('a history may use time, and gives the start at any time', () => {
  const module = compile(parseModel({ equations: { x: 'e x(t - 1)' }, history: { x: 'exp(t)' } }));
  for (const from of [0, 2])
    expect(last(module.solve({ from, until: 4 }))[0] / Math.exp(4)).toBeCloseTo(1, 6);
});

it('a jump comes back a lag later', () => {
  const module = compile(
    parseModel({
      equations: { x: 0, seen: 'x(t - 1)' },
      initial: { x: 1, seen: 0 },
      events: [{ at: 0.45, set: { x: 3 } }],
    }),
  );
  for (const h of [undefined, 0.2])
    expect(last(module.solve({ until: 2, h }))[1]).toBeCloseTo(1.45 + 3 * 0.55, 10);
});

it.each(['safe-rk4', 'mprk22', 'pesn'])(
  'under %s a past that plunges is never negative',
  (scheme) => {
    const spec = { equations: { x: '-40 x', y: 'sqrt(x(t - 0.3)) - y' }, initial: { y: 0 } };
    const solution = compile(parseModel(spec), { scheme }).solve({ until: 6, h: 0.25 });
    expect(least(solution)).toBe(0);
    expect(last(solution)[1]).toBeGreaterThan(0);
  },
);

it('a stepper keeps a past for each state, until it is reset', () => {
  const stepper = feedback.createStepper({ h: 0.05 });
  const [y, pair] = [Float64Array.of(1), Float64Array.of(1, 2)];
  for (let k = 0; k < 60; k++) stepper.step(y);
  stepper.advanceMany(pair, 60);
  expect([...y, ...pair]).toEqual([1, 1, 2].map((c) => expect.closeTo(c * exact(3, 1), 6)));
  expect(() => stepper.step(y, 0)).toThrow(/reset/);
  stepper.reset();
  y[0] = 1;
  stepper.advance(y, 40);
  expect(y[0]).toBeCloseTo(exact(2, 1), 6);
});

it("Hutchinson's equation turns unstable where r τ = π / 2", () => {
  const hutchinson = parseModel({
    parameters: { r: 2, τ: 0.5 },
    equations: { x: 'r x (1 - x(t - τ))' },
  });
  const at = (τ) => analyze(hutchinson, { parameters: { τ } }).equilibria.at(-1);
  expect([0.78, 0.79].map((τ) => at(τ).stability)).toEqual(['stable', 'unstable']);
  expect(at(0.5).criticalDelay.τ).toBeCloseTo(Math.PI / 4, 7);
});

it('the critical delay of two species is that of their characteristic equation', () => {
  // λ² + 0.6 λ + 0.08 + (0.24 - 0.4 λ) exp(-λ τ) = 0, with λ = i ω.
  const ω = Math.sqrt(-0.02 + Math.sqrt(0.0004 + 0.0512));
  const phase = Math.atan2(-0.4 * ω, 0.24) - Math.atan2(-0.6 * ω, ω * ω - 0.08);
  expect(analyze(model('gestation')).equilibria.at(-1).criticalDelay.tau).toBeCloseTo(phase / ω, 6);
});

it.each([
  [{ equations: { x: '-x x(t - x)' } }, /depends on the state/],
  [{ parameters: { lag: -1 }, equations: { x: '-x x(t - lag)' } }, /future|negative/],
  [{ equations: { u: '-u u(t - 1)' }, space: { domain: { x: [0, 1] } } }, /delay/],
  [{ equations: { x: '-x(t - 1)' } }, /negative/],
  [{ equations: { x: '-x x(t - 1)' }, history: { x: '1 + 2 t' } }, /negative|is -/],
])('%j is refused', (spec, message) => {
  expect(caught(() => compile(parseModel(spec)).solve({ until: 1 })).message).toMatch(message);
});
