import { expect, it } from 'vitest';
import { parseModel, verify } from '../../generator/index.js';
import { model } from '../models.js';

it.each([
  ['closing-season', 'mprk22'],
  ['lagged-table', 'auto'],
  ['lagged-table', 'mprk43'],
  ['culled-field', 'auto'],
])('%s verifies under %s', (name, scheme) => {
  const { checks } = verify(model(name), { scheme });
  expect(checks.filter(({ status }) => status === 'failed')).toEqual([]);
  expect(checks.find((check) => check.name === 'positivity').status).toBe('passed');
});

it('a long chain that starts empty is checked at sizes that do not underflow', () => {
  const { checks } = verify(
    parseModel({
      indices: { i: 120 },
      equations: { 'x[i]': '(i > 1 ? 0.001 * x[i - 1] : 0) - x[i] / (1 + x[i])' },
      initial: { 'x[i]': 0, 'x[1]': 1 },
    }),
  );
  const statusOf = (name) => checks.find((check) => check.name === name).status;
  expect(['jacobian', 'positivity'].map(statusOf)).toEqual(['passed', 'passed']);
});
