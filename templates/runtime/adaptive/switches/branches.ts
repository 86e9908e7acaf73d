/** The rates on given sides of their switches, where the state may be a little beyond those. */
import type { Problem, TimedRoutine } from '../problem.js';
import { Normals } from './normals.js';

/** How far past a switch each of Newton's steps towards it aims, as a share of its gap's terms. */
const PROJECTIONS = [0, 2.3e-16, 1e-14, 1e-10, 1e-6];

/** How far inside its side a gap is. One in a branch that is not taken may be NaN, and its side too. */
export function roomIn(gap: number, side: number, isFloor: boolean): number {
  if (Number.isNaN(side)) return Number.isNaN(gap) ? NaN : -Infinity;
  if (isFloor) return Math.min(gap - side, side + 1 - gap);
  return side === 0 ? -Math.abs(gap) : side * gap;
}

function isAllFinite(values: Float64Array): boolean {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i]!;
  return Number.isFinite(total);
}

/** A branch need not be defined beyond its switch, as `sqrt(x - 1)` is not. It then has its value on the switch. */
export function continuedRates(problem: Problem): TimedRoutine {
  const surfaces = problem.surfaces!;
  return (held, out, t) => {
    surfaces.rates(held, out, t);
    if (isAllFinite(out)) return;
    const inside = held.slice();
    const [gaps, normals] = [new Float64Array(surfaces.kinds.length), new Normals(surfaces)];
    for (const margin of PROJECTIONS) {
      surfaces.gaps(inside, gaps, t);
      normals.measure(inside, t);
      gaps.forEach((gap, k) => {
        const side = inside[out.length + k]!;
        const isFloor = surfaces.kinds[k] === 'floor';
        const edge = !isFloor ? 0 : gap < side ? side : side + 1;
        const shortfall = edge - gap;
        if (roomIn(gap, side, isFloor) < 0)
          normals.shift(
            k,
            inside,
            shortfall + Math.sign(shortfall) * margin * normals.scale(k, inside, t),
          );
      });
      surfaces.rates(inside, out, t);
      if (isAllFinite(out)) return;
    }
    problem.rates(held, out, t);
  };
}
