import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { compile, parseModel, verify } from '../../generator/index.js';
import { caught, model } from '../models.js';

const options = { transfers: true };

describe.each(['mpe', 'mprk22', 'mprk43', 'mpdec'])('%s with transfers', (name) => {
  const scheme = { name, guard: 'none', ...options };

  it('gives no predator more than its prey lost, at any step and efficiency', () => {
    const module = compile(
      parseModel({
        parameters: { e: 0.3, f: 2 },
        equations: { x: '-x * y', y: 'e * x * y - y * z / (1 + y)', z: 'f * y * z / (1 + y)' },
      }),
      { scheme },
    );
    const power = (min, max) => fc.double({ min, max, noNaN: true }).map((k) => 10 ** k);
    fc.assert(
      fc.property(
        fc.tuple(power(-2, 1), power(-2, 1), power(-2, 5)),
        fc.tuple(power(-3, 3), power(-3, 3), power(-3, 3)),
        ([e, f, h], start) => {
          const state = Float64Array.from(start);
          module.createStepper({ h, parameters: { e, f } }).step(state);
          // The model conserves this total, and no scheme is told so: its weights are parameters.
          const totalOf = ([x, y, z]) => e * x + y + z / f;
          expect(Math.min(...state)).toBeGreaterThanOrEqual(0);
          expect(totalOf(state)).toBeLessThanOrEqual(totalOf(start) * (1 + 1e-11));
        },
      ),
      { seed: 5, numRuns: 60 },
    );
  });

  it('lets water and plants only fall', () => {
    const { water, plants } = compile(model('biomass'), { scheme }).solve({ until: 2, h: 0.25 }).y;
    const totals = [...water].map((value, row) => value + plants[row]);
    expect(totals).toEqual(totals.toSorted((a, b) => b - a));
  });
});

it('without transfers, the same total of 11 rises in one step', () => {
  const { y } = compile(model('biomass'), { scheme: 'mprk22' }).solve({ until: 0.25, h: 0.25 });
  expect(y.water[1] + y.plants[1]).toBeGreaterThan(20);
});

it.each(['hare-lynx', 'hastings-powell'])('transfers keep every check of %s', (name) =>
  expect(verify(model(name), { scheme: 'mprk22', options }).passed).toBe(true),
);

it('a scheme that has no flows refuses transfers', () =>
  expect(caught(() => compile(model('biomass'), { scheme: 'pesn', options })).code).toBe(
    'invalid-option',
  ));
