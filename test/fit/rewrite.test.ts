import { expect, it } from 'vitest';
import { parseModel } from '../../generator/index.js';
import { rewrittenSpec } from '../../generator/spec/rewrite.js';
import { configure } from '../../generator/spec/settings.js';

function rewritten(text, parameters, initial = {}) {
  const model = parseModel(text);
  const values = new Map(Object.entries({ ...parameters, ...initial }));
  return rewrittenSpec(model, configure(model, { parameters, initial }), values, 'new.yaml');
}

it.each([
  [
    'comments and a range',
    'parameters:\n  r:   1/2  # rate\n  K: { value: "3", range: [1, 9] }\nequations: { x: r * K }\ninitial:\n    x: 1 # now\n',
    { r: '0.7', K: '4' },
    { x: '2' },
    'parameters:\n  r:   0.7  # rate\n  K: { value: 4, range: [1, 9] }\nequations: { x: r * K }\ninitial:\n    x: 2 # now\n',
  ],
  [
    'no initial values',
    'equations:\n  x: -x # decay\n# The end\n',
    {},
    { x: '2' },
    'equations:\n  x: -x # decay\ninitial: { x: 2 }\n# The end\n',
  ],
  [
    'an empty section',
    'initial:\nequations: { x: -x }\n',
    {},
    { x: '2' },
    'initial: { x: 2 }\nequations: { x: -x }\n',
  ],
  [
    'JSON',
    '{"equations": {"x": "-x", "y": "x"}, "initial": {"y": 1}}',
    {},
    { x: '2' },
    '{"equations": {"x": "-x", "y": "x"}, "initial": {"y": 1, "x": 2}}',
  ],
  [
    'an alias',
    'parameters:\n  a: &same 1\n  b: *same\nequations: { x: a + b }\n',
    { a: '2' },
    {},
    'parameters:\n  a: &same 2\n  b: 1\nequations: { x: a + b }\n',
  ],
  [
    'indices',
    'indices: { i: 2 }\nparameters:\n  a[i]: [1, 2]\n  b[i]: { value: 1, range: [0, 5] }\nequations:\n  x[i]: a[i] + b[i]\n',
    { a_2: '3', b_1: '4' },
    {},
    'indices: { i: 2 }\nparameters:\n  a[i]: [1, 3]\n  b[i]: { value: 1, range: [0, 5] }\n  "b[1]": { value: 4, range: [0, 5] }\nequations:\n  x[i]: a[i] + b[i]\n',
  ],
])('keeps the layout of a spec with %s', (_, text, parameters, initial, expected) => {
  expect(rewritten(text, parameters, initial)).toBe(expected);
});
