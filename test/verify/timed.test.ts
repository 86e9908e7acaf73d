import { expect, it } from 'vitest';
import { verify } from '../../generator/index.js';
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
