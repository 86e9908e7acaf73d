/** Where a rate is zero in a plane, by marching squares. */
import { tabulate } from '../../runtime/numerics/matrix.js';
import { GAP, type Point } from './curves.js';

const CELLS = 48;

/** The grid starts just inside the square, since on an axis a species' own rate is often zero. */
const node = (k: number): number => Math.max(k / CELLS, 1e-9);

/** The zeros of `rate` in the unit square, as short lines with a gap after each. */
export function zeroLines(rate: (u: number, v: number) => number): Point[] {
  const values = tabulate(CELLS + 1, (i) => tabulate(CELLS + 1, (j) => rate(node(i), node(j))));
  const isAbove = (i: number, j: number): number => (values[i]![j]! > 0 ? 1 : 0);
  const crossing = (i: number, j: number, k: number, l: number): Point | undefined => {
    const [first, second] = [values[i]![j]!, values[k]![l]!];
    if (first > 0 === second > 0 || Number.isNaN(first + second)) return undefined;
    let [near, far, value] = [0, 1, first];
    let point = GAP;
    for (let halving = 0; halving < 10; halving++) {
      const share = (near + far) / 2;
      point = [node(i) + (node(k) - node(i)) * share, node(j) + (node(l) - node(j)) * share];
      value = rate(point[0], point[1]);
      if (value > 0 === first > 0) near = share;
      else far = share;
    }
    // The sign changes at a pole too, but there the rate grows as the halving closes in.
    return Math.abs(value) <= Math.max(Math.abs(first), Math.abs(second)) ? point : undefined;
  };

  const lines: Point[] = [];
  for (let i = 0; i < CELLS; i++) {
    for (let j = 0; j < CELLS; j++) {
      const above = isAbove(i, j) + isAbove(i + 1, j) + isAbove(i, j + 1) + isAbove(i + 1, j + 1);
      if (above % 4 === 0) continue;
      const ends = [
        crossing(i, j, i + 1, j),
        crossing(i + 1, j, i + 1, j + 1),
        crossing(i, j + 1, i + 1, j + 1),
        crossing(i, j, i, j + 1),
      ].filter((end) => end !== undefined);
      for (let k = 1; k < ends.length; k += 2) lines.push(ends[k - 1]!, ends[k]!, GAP);
    }
  }
  const samples = [0.13, 0.41, 0.87];
  if (samples.every((v) => rate(0, v) === 0)) lines.push([0, 0], [0, 1], GAP);
  if (samples.every((u) => rate(u, 0) === 0)) lines.push([0, 0], [1, 0], GAP);
  return lines;
}
