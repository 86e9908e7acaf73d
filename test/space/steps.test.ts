import { describe, expect, it } from 'vitest';
import { compile } from '../../generator/index.js';
import { planOf } from '../../generator/schemes/plan.js';
import { corrupted } from '../sources.js';
import { onLine, spatial } from './models.js';

describe('the tuned path', () => {
  const equations = { u: 'u (1 - u / (2 + x + y)) - u v', v: 'u v - 0.5 v' };
  const initial = { u: '1 + noise()', v: '1 + noise()' };

  it.each(['neumann', 'periodic'])(
    'gives the bits of three plain passes under %s sides',
    (boundary) => {
      const space = {
        domain: { x: [0, 40], y: [0, 30] },
        boundary,
        diffusion: { u: 0.02, v: 0.01 },
      };
      const tuned = compile(spatial(equations, space, { initial }));
      const plan = planOf(
        spatial(equations, space, { initial, scheme: { name: 'auto', simd: false } }),
      );
      const plain = corrupted(plan, 'tiled[0] > 0', 'false');
      expect([tuned, plain].map((module) => module.createStepper({ h: 1 }).simd)).toEqual([
        true,
        undefined,
      ]);
      const grids = [2, 3, 4, 5, 6, 7, 8, 9].map((n) => [n, 5]);
      for (const points of [...grids, [201, 171], [402, 77]]) {
        const runs = [{ h: 0.02, until: 0.04 }, ...(points[1] > 5 ? [] : [{ until: 1 }])];
        for (const run of runs) {
          const [a, b] = [tuned, plain].map((module) =>
            module.solve({ ...run, points }).y.u.at(-1),
          );
          expect(a.findIndex((value, at) => value !== b[at])).toBe(-1);
        }
      }
    },
  );
});

describe('adaptive steps', () => {
  /** The same stencil on a ring, by short classical Runge-Kutta steps. */
  function byRungeKutta(start, reaction, diffusion, until, steps) {
    const n = start[0].length;
    const rates = (y) =>
      y.map((field, i) =>
        field.map(
          (value, k) =>
            reaction(y[0][k], y[1][k])[i] +
            diffusion[i] * n * n * (field[(k + 1) % n] + field[(k + n - 1) % n] - 2 * value),
        ),
      );
    const h = until / steps;
    const moved = (y, rate, by) =>
      y.map((field, i) => field.map((value, k) => value + by * rate[i][k]));
    let y = start;
    for (let k = 0; k < steps; k++) {
      const a = rates(y);
      const b = rates(moved(y, a, h / 2));
      const c = rates(moved(y, b, h / 2));
      const d = rates(moved(y, c, h));
      y = [a, b, b, c, c, d].reduce((sum, rate) => moved(sum, rate, h / 6), y);
    }
    return y;
  }

  it.each([
    ['slow diffusion', [1e-4, 1e-4], 1],
    ['stiff diffusion', [1e-3, 0.5], 1],
    ['a stiff reaction', [1e-3, 1e-3], 500],
  ])('follow %s, and stay positive', (_, diffusion, speed) => {
    const module = compile(
      onLine(
        { u: 'u (1 - u) - 2 u v', v: `${speed} (u^2 - v)` },
        { points: 24, boundary: 'periodic', diffusion: { u: diffusion[0], v: diffusion[1] } },
        { u: 'x < 0.4 ? 1 : 0', v: 0 },
      ),
    );
    let least = 0;
    const progress = (_t, fields) => (least = Math.min(least, ...fields));
    const { u, v } = module.solve({ until: 3, progress }).y;
    const reaction = (a, b) => [a * (1 - a) - 2 * a * b, speed * (a * a - b)];
    const [exact] = byRungeKutta([[...u[0]], [...v[0]]], reaction, diffusion, 3, 2000);
    u.at(-1).forEach((value, k) => expect(Math.abs(value - exact[k])).toBeLessThan(1e-4));
    expect(least).toBe(0);
  });
});
