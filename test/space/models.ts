import { parseModel } from '../../generator/index.js';

export const sumOf = (values) => values.reduce((a, b) => a + b);

/** On a small rectangle, unless `space` says otherwise. */
export const spatial = (equations, space, rest = {}) =>
  parseModel({
    equations,
    space: { domain: { x: [0, 3], y: [0, 2] }, points: [15, 8], ...space },
    ...rest,
  });

export const onLine = (equations, space, initial = {}) =>
  spatial(equations, { domain: { x: [0, 1] }, points: 32, ...space }, { initial });

export const failures = ({ checks }) =>
  checks.filter(({ status }) => status === 'failed').map(({ name }) => name);
