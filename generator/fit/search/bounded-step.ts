/** The least of a quadratic within linear bounds, by the active-set method (Nocedal and Wright 2006, 16.5). */
import {
  dot,
  type Matrix,
  solveLinear,
  tabulate,
} from '../../../templates/runtime/numerics/matrix.js';
import type { Edge } from './region.js';

/** The step `d` that makes `2 gradient · d + d · curvature d` least. The curvature must be positive definite. */
export function boundedStep(
  curvature: Matrix,
  gradient: readonly number[],
  edges: readonly Edge[],
): number[] {
  const p = gradient.length;
  let step = gradient.map(() => 0);
  const active: Edge[] = [];
  for (let round = 0; round < 4 * (p + edges.length); round++) {
    const system = [
      ...curvature.map((row, j) => [...row, ...active.map(({ normal }) => -normal[j]!)]),
      ...active.map(({ normal }) => [...normal, ...active.map(() => 0)]),
    ];
    const sides = tabulate(system.length, (j) => [
      j < p ? -gradient[j]! - dot(curvature[j]!, step) : 0,
    ]);
    const solution = solveLinear(system, sides).flat();
    if (!solution.every(Number.isFinite)) break;
    const move = solution.slice(0, p);
    const rounding = 1e-12 * Math.sqrt(dot(move, move));
    let [share, blocking] = [1, undefined as Edge | undefined];
    for (const edge of edges) {
      const speed = dot(edge.normal, move);
      const reach = Math.max(0, edge.slack + dot(edge.normal, step)) / -speed;
      if (speed < -rounding && reach < share && !active.includes(edge))
        [share, blocking] = [reach, edge];
    }
    step = step.map((each, j) => each + share * move[j]!);
    const forces = solution.slice(p);
    if (blocking) active.push(blocking);
    else if (forces.every((force) => force >= 0)) break;
    else active.splice(forces.indexOf(Math.min(...forces)), 1);
  }
  return step;
}
