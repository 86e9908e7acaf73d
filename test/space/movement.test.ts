import { describe, expect, it } from 'vitest';
import { analyze, compile, verify } from '../../generator/index.js';
import { planOf } from '../../generator/schemes/plan.js';
import { runChecks } from '../../generator/verify/checks.js';
import { caught, model } from '../models.js';
import { corrupted } from '../sources.js';
import { failures, onLine, spatial, sumOf } from './models.js';

const { PI, cos, exp, log, sin } = Math;

describe('against closed forms', () => {
  // The mean of exp(cos(πx)) over [0, 1] is the Bessel function I₀(1).
  const gathered = (x) => exp(cos(PI * x)) / 1.2660658777520084;

  it.each([
    [
      'a current',
      { boundary: 'periodic', velocity: { u: { x: '2 t' } } },
      '2 + sin(2 pi x)',
      0.7,
      (x, t) => 2 + sin(2 * PI * (x - t * t)),
    ],
    [
      'a current between walls',
      { diffusion: { u: 1 }, velocity: { u: { x: '-pi sin(pi x)' } } },
      1,
      2,
      gathered,
    ],
    ['taxis', { diffusion: { u: 1 }, taxis: { u: { s: 1 } } }, 1, 2, gathered],
    [
      'diffusion that depends on place',
      { boundary: 'dirichlet', edge: { u: 'x' }, diffusion: { u: '1 + x' } },
      0,
      2,
      (x) => log(1 + x) / log(2),
    ],
    [
      'an edge that changes',
      { boundary: 'dirichlet', edge: { u: 'exp(t + x)' }, diffusion: { u: 1 } },
      'exp(x)',
      0.5,
      (x, t) => exp(t + x),
    ],
    [
      'one lethal side',
      { boundary: { x: ['dirichlet', 'neumann'] }, diffusion: { u: 1 } },
      'sin(pi x / 2)',
      0.3,
      (x, t) => exp((-PI * PI * t) / 4) * sin((PI * x) / 2),
    ],
    [
      'an inlet and an outlet',
      {
        boundary: 'dirichlet',
        edge: { u: 'exp(2 x)' },
        diffusion: { u: 1 },
        velocity: { u: { x: 2 } },
      },
      0,
      2,
      (x) => exp(2 * x),
    ],
  ])('%s is of second order', (_, space, u, until, exact) => {
    const module = compile(onLine({ u: 0, s: 0 }, space, { u, s: '1 + cos(pi x)' }));
    for (const options of [() => ({ tolerance: 1e-8 }), (n) => ({ h: 0.1 / n })]) {
      const [coarse, fine] = [64, 128].map((n) => {
        const { y, grid } = module.solve({ until, every: until, points: [n], ...options(n) });
        return Math.max(...y.u.at(-1).map((value, k) => Math.abs(value - exact(grid.x[k], until))));
      });
      expect(fine).toBeLessThan(1e-3);
      expect(coarse / fine).toBeGreaterThan(3.5);
    }
  });

  it.each([
    ['finite-difference', 0.2, ((2 * sin(PI / 30)) / 0.2) ** 2 + ((2 * sin(PI / 16)) / 0.25) ** 2],
    ['spectral', undefined, (PI / 3) ** 2 + (PI / 2) ** 2],
  ])('%s lets a sine fade between fixed sides', (method, h, rate) => {
    const space = { method, boundary: 'dirichlet', edge: { u: 2 }, diffusion: { u: 5 } };
    const initial = { u: '2 + sin(pi x / 3) sin(pi y / 2)' };
    const { u } = compile(spatial({ u: 0 }, space, { initial })).solve({ until: 0.2, h }).y;
    u.at(-1).forEach((value, cell) =>
      expect(value - 2).toBeCloseTo((u[0][cell] - 2) * exp(-rate), 11),
    );
  });
});

describe('a current', () => {
  it.each(['periodic', 'neumann'])(
    'keeps a spike non-negative, with its mass, at 100 times the explicit limit under %s sides',
    (boundary) => {
      const space = {
        boundary,
        velocity: { u: { x: '3 + sin(pi y)', y: -1 } },
        taxis: { u: { s: 0.5 } },
      };
      const module = compile(
        spatial({ u: 0, s: 0 }, space, { initial: { u: 0, s: '1 + noise()' } }),
      );
      const y = module.initialState();
      y[47] = 1;
      const stepper = module.createStepper({ h: 100 / (4 / 0.2 + 1 / 0.25) });
      for (let k = 0; k < 5; k++) {
        stepper.step(y);
        expect(Math.min(...y)).toBeGreaterThanOrEqual(0);
      }
      expect(y[47]).toBeLessThan(0.5);
      expect(Math.abs(sumOf(y.subarray(0, 120)) - 1)).toBeLessThan(1e-13);
    },
  );

  it('makes no new extremes at a jump', () => {
    const space = { points: 100, boundary: 'periodic', velocity: { u: { x: 1 } } };
    const { u } = compile(onLine({ u: 0 }, space, { u: 'x < 0.3 ? 2 : 1' })).solve({
      until: 1,
      h: 0.1,
    }).y;
    const values = u.flatMap((field) => [...field]);
    expect([Math.min(...values), Math.max(...values)]).toEqual(
      [1, 2].map((end) => expect.closeTo(end, 9)),
    );
  });
});

describe('taxis that collapses', () => {
  const kellerSegel = (mass) =>
    compile(
      spatial(
        { cells: 0, scent: '10 cells - 10 scent' },
        {
          domain: { x: [-2, 2], y: [-2, 2] },
          points: 40,
          diffusion: { cells: 1, scent: 1 },
          taxis: { cells: { scent: 0.1 } },
        },
        {
          initial: { cells: `${mass} * 4 / pi * exp(-4 ((x - 0.25)^2 + (y - 0.05)^2))`, scent: 0 },
        },
      ),
    );

  // The critical mass is 8π inside the domain, and a quarter of that in a corner.
  it('ends with the time and the place', () => {
    const error = caught(() => kellerSegel(100).solve({ until: 100 }));
    expect(error).toMatchObject({ reason: 'overflow', species: 'cells' });
    expect(error.message).toContain('x = 0.25, y = 0.05');
    expect(error.time).toBeLessThan(1);
  });

  it('is not seen under the critical mass', () =>
    expect(kellerSegel(5).solve({ until: 2 }).t.at(-1)).toBe(2));
});

describe('dispersion', () => {
  it('has the band of taxis', () => {
    // The determinant is (k² + 1)² - 6 k².
    const space = { diffusion: { u: 1, s: 1 }, taxis: { u: { s: 6 } } };
    const [{ band }] = analyze(onLine({ u: 'u (1 - u)', s: 'u - s' }, space)).turing;
    expect(band).toEqual([-1, 1].map((sign) => expect.closeTo(2 + sign * Math.sqrt(3), 6)));
  });

  it('has the growth that a current gives to a wave', () => {
    const [{ modes }] = analyze(model('klausmeier')).turing;
    const plants = (1.2 + Math.sqrt(1.2 ** 2 - 4 * 0.45 ** 2)) / 0.9;
    const k = (2 * PI * 5) / 100;
    // The roots of (s - a)(s - d) = bc, where a is complex.
    const [a, turn, d, bc] = [-1 - plants ** 2, 40 * k, 0.45 - k * k, -0.9 * plants ** 2];
    const [re, im] = [(a - d) ** 2 - turn ** 2 + 4 * bc, 2 * (a - d) * turn];
    const growth = (a + d + Math.sqrt((Math.hypot(re, im) + re) / 2)) / 2;
    expect(modes[0].growthRate).toBeCloseTo(growth, 9);
  });

  it('says when the edges leave no uniform state', () => {
    const equations = { u: 'u (1 + 0.5 u) - 2 u v', v: 'u v - v^2' };
    const space = { boundary: 'dirichlet', diffusion: { u: 0.002, v: 0.1 } };
    const lethal = analyze(onLine(equations, space));
    expect([lethal.turing, lethal.notes]).toEqual([
      [],
      [expect.stringContaining('does not apply')],
    ]);
    const [held] = analyze(onLine(equations, { ...space, edge: { u: '2/3', v: '2/3' } })).turing;
    // Of the sines, only k = 2π and 3π lie in the band from 24.6 to 135.4.
    expect(held.modeCount).toBe(2);
  });
});

it.each([
  [{ method: 'spectral', velocity: { u: { x: 1 } } }, 'spectral method cannot have'],
  [{ method: 'spectral', diffusion: { u: '1 + x' } }, 'spectral method cannot have'],
  [{ method: 'spectral', boundary: { x: ['dirichlet', 'neumann'] } }, 'different sides along "x"'],
  [{ boundary: { x: ['periodic', 'neumann'] } }, 'periodic'],
  [{ edge: { u: 1 } }, 'no side to hold on'],
  [{ boundary: 'dirichlet', edge: { u: -1 } }, 'negative'],
  [{ diffusion: { u: 'x - 1' } }, 'negative'],
  [{ velocity: { u: { z: 1 } } }, '"z" is not a coordinate'],
  [{ taxis: { u: { w: 1 } } }, '"w" is not a species'],
])('%j is refused', (space, cause) =>
  expect(caught(() => analyze(spatial({ u: 0 }, space))).message).toContain(cause),
);

describe('the checks of movement', () => {
  const river = (boundary) =>
    onLine(
      { u: 'u (1 - u) - u v', v: 'u v - 0.5 v' },
      {
        boundary,
        diffusion: { u: '0.02 + 0.01 x', v: 0.05 },
        velocity: { u: { x: '0.3 cos(t)' } },
        taxis: { v: { u: 0.1 } },
      },
    );

  it('pass', () => {
    const verification = verify(river({ x: ['dirichlet', 'neumann'] }));
    expect(failures(verification)).toEqual([]);
    expect(verification.checks.find(({ name }) => name === 'movement').status).toBe('passed');
  });

  it.each([
    ['speeds[face] += values', 'speeds[face] -= values', 'movement'],
    ['fluxes[face] += speed *', 'fluxes[face] += 0.8 * speed *', 'movement'],
    ['!isPeriodic && !isFixed[1]', 'false', 'mass'],
  ])('fail when %s is corrupted', (pattern, replacement, check) => {
    const plan = planOf(river('neumann'));
    expect(failures(runChecks(plan, corrupted(plan, pattern, replacement)))).toContain(check);
  });
});
