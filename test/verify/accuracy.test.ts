import { expect, it } from 'vitest';
import { parseModel, verify } from '../../generator/index.js';
import { compilePlan } from '../../generator/run/compile.js';
import { planOf } from '../../generator/schemes/plan.js';
import { expectationsOf } from '../../generator/verify/expectations.js';
import { checkAccuracy } from '../../templates/runtime/checks/accuracy.js';
import { model } from '../models.js';
import { corrupted } from '../sources.js';

it.each(['hare-lynx', 'neutral-cycle', 'one-species', 'plankton', 'seasonal'])(
  'on %s the default passes, and fails once its error test is cut out',
  (name) => {
    const plan = planOf(model(name));
    const unchecked = corrupted(plan, /\w+Error\d* <= /g, '0 <= ');
    const expected = expectationsOf(plan);
    const statusOf = (module) => checkAccuracy(module, expected).status;
    expect([compilePlan(plan), unchecked].map(statusOf)).toEqual(['passed', 'failed']);
  },
);

it("a named scheme's longest accurate step is found", () => {
  // Implicit Euler on a decay is off by at most h / (2 e), which is 1% at h = 0.054.
  const decay = parseModel({ equations: { x: '-x' }, initial: { x: 1 } });
  const { checks } = verify(decay, { scheme: 'patankar-euler' });
  const { observed } = checks.find(({ name }) => name === 'accuracy');
  expect(observed).toBeGreaterThan(0.054 / 1.6);
  expect(observed).toBeLessThan(0.058);
});
