import { expect, it } from 'vitest';
import { parseModel } from '../../generator/index.js';
import { compileRun } from '../../generator/run/compile.js';
import { planOf } from '../../generator/schemes/plan.js';
import { model, relativeError } from '../models.js';

/** The fields of the plan and of its system that an adaptive run reads, and where it ends. */
function adaptiveRun(spec, until) {
  const read = new Set();
  const watched = (object) =>
    new Proxy(object, {
      get: (target, key) => (
        read.add(key),
        key === 'system' ? watched(target.system) : target[key]
      ),
    });
  let end;
  compileRun(watched(planOf(spec))).stream({ until, every: until }, (_, y) => (end = [...y]));
  return { read, end };
}

it('an adaptive run asks for no scheme, equilibria, totals or Jacobian', () => {
  const { read, end } = adaptiveRun(
    parseModel({ equations: { x: 'x * (1 - x)' }, initial: { x: 0.5 } }),
    1,
  );
  expect(relativeError(end[0], 1 / (1 + Math.exp(-1)))).toBeLessThan(1e-7);
  expect(read).toContain('rates');
  const costly = ['method', 'program', 'equilibria', 'bound', 'totals', 'slopes', 'jacobian'];
  expect(costly.filter((key) => read.has(key))).toEqual([]);
});

it('a stiff run gets its Jacobian when it needs it', () => {
  // Hairer and Wanner's value for Robertson's problem at t = 40.
  const { read, end } = adaptiveRun(model('robertson'), 40);
  expect(relativeError(end[0], 0.7158270687)).toBeLessThan(1e-6);
  expect(read).toContain('slopes');
});
