import { describe, expect, it } from 'vitest';
import { compile, parseModel } from '../../generator/index.js';
import { last, model, relativeError } from '../models.js';

const GROWTH = { equations: { y: '0.1 t y' }, initial: { y: 2 } };
const exact = (from, t) => 2 * Math.exp((t * t - from * from) / 20);

describe.each([
  ['adaptive steps', {}, {}],
  ['fixed steps', {}, { h: 0.01 }],
  ['a named scheme', { scheme: 'rk4' }, { h: 0.01 }],
  ['galerkin', { scheme: 'galerkin' }, { h: 0.02 }],
  ['feom', { scheme: 'feom' }, { h: 0.002 }],
  ['adaptive fields', { space: { domain: { x: [0, 1] }, points: [4], diffusion: { y: 1 } } }, {}],
  [
    'fields in fixed steps',
    { space: { domain: { x: [0, 1] }, points: [4], diffusion: { y: 1 } } },
    { h: 0.01 },
  ],
])('from and times, in %s', (_, extra, options) => {
  const module = compile(parseModel({ ...GROWTH, ...extra }));

  it.each([
    [{ from: 3, times: [3, 3.505, 3.505, 7] }, [3, 3.505, 3.505, 7]],
    [{ from: -2, times: [-1, 0] }, [-1, 0]],
    [{ from: -0.2, until: 0.15, every: 0.1 }, [-0.2, -0.1, 0, 0.1, 0.15]],
    [{ from: 5, until: 5 }, [5]],
  ])('%j', (span, wanted) => {
    const { t, y } = module.solve({ ...span, ...options });
    expect([...t]).toEqual(wanted);
    wanted.forEach((time, k) =>
      expect(relativeError(y.y[k][0] ?? y.y[k], exact(span.from, time))).toBeLessThan(1e-4),
    );
  });
});

it.each([
  [{ times: [] }, 'at least one'],
  [{ times: [2, 1] }, '1 comes after 2'],
  [{ from: 3, times: [2] }, 'before the start'],
  [{ times: [1, NaN] }, 'finite'],
  [{ times: [1], every: 1 }, 'not both'],
  [{ times: [1], until: 2 }, 'last of times'],
  [{ from: 3, until: 2 }, 'no earlier than 3'],
  [{ from: Infinity, until: 2 }, 'from must be'],
])('%j is refused', (options, words) => {
  expect(() => compile(parseModel(GROWTH)).solve(options)).toThrow(words);
});

describe.each(['rosenzweig-macarthur', 'robertson', 'seasonal'])('the rows of %s', (name) => {
  const module = compile(model(name));

  it('do not change its steps', () => {
    const [own, ...others] = [undefined, 30, 0.01].map((every) =>
      last(module.solve({ until: 30, every })),
    );
    expect(others).toEqual([own, own]);
  });

  it('are the same from solve and from a stream whose visitor starts other runs', () => {
    const { t, y } = module.solve({ until: 30, every: 0.25 });
    const rows = [];
    module.stream({ until: 30, every: 0.25 }, (time, state) => {
      module.solve({ until: 3, every: 1 });
      rows.push([time, ...state]);
    });
    expect(rows).toEqual(
      [...t].map((time, k) => [time, ...module.species.map((each) => y[each][k])]),
    );
  });
});

it('gathers more rows than one block holds', () => {
  const { t, y } = compile(parseModel({ equations: { x: '-x' } })).solve({ until: 6, every: 1e-5 });
  expect([t.length, y.x.length, t[550_000]]).toEqual([600_001, 600_001, 5.5]);
  expect(relativeError(y.x[550_000], Math.exp(-5.5))).toBeLessThan(1e-7);
});
