/**
 * The linear system of a closed orbit: a map from each node to the next, and two dense rows, for the
 * nodes and two more unknowns. Multiplying the maps would lose an unstable cycle to rounding, so each
 * node is eliminated with pivots from the two maps that it is in.
 */
import { backSubstitute, clearColumns } from './elimination.js';

/**
 * `maps` has `n` rows of `n + 3` for each node: the next node is those times this node, the two
 * unknowns and 1. Each of the `borders` has an entry for each node's coordinates and for the two
 * unknowns. The first solution makes both borders zero. The second drops the constants of the maps,
 * and makes the last border 1.
 */
export function solveCyclic(
  maps: Float64Array,
  n: number,
  borders: readonly [Float64Array, Float64Array],
): [Float64Array, Float64Array] {
  const count = maps.length / (n * (n + 3));
  // The columns are this node, the next, the first, the two unknowns and the two right sides.
  const [next, first, extra, width] = [n, 2 * n, 3 * n, 3 * n + 4];
  const work = new Float64Array((2 * n + 2) * width);
  const pivots = new Float64Array(count * n * width);
  const load = (row: number, node: number): void => {
    const [own, after] = [
      node === 0 ? first : 0,
      node === 0 ? 0 : node === count - 1 ? first : next,
    ];
    work.fill(0, row * width, (row + n) * width);
    for (let i = 0; i < n; i++) {
      const [at, from] = [(row + i) * width, (node * n + i) * (n + 3)];
      for (let j = 0; j < n; j++) work[at + own + j] = -maps[from + j]!;
      work[at + after + i]! += 1;
      work[at + extra] = -maps[from + n]!;
      work[at + extra + 1] = -maps[from + n + 1]!;
      work[at + extra + 2] = maps[from + n + 2]!;
    }
  };
  const addBorders = (column: number, from: number, length: number): void => {
    for (let b = 0; b < 2; b++)
      for (let j = 0; j < length; j++)
        work[(2 * n + b) * width + column + j]! += borders[b]![from + j]!;
  };

  load(0, 0);
  addBorders(first, 0, n);
  addBorders(extra, count * n, 2);
  work[work.length - 1] = 1;
  for (let node = 1; node < count; node++) {
    load(n, node);
    addBorders(0, node * n, n);
    clearColumns(work, width, n, 2 * n, 2 * n + 2);
    backSubstitute(work, width, n);
    for (let k = 0; k < n * width; k++) pivots[node * n * width + k] = work[k]!;
    for (let at = n * width; at < work.length; at += width)
      for (let j = 0; j < n; j++) {
        work[at + j] = work[at + next + j]!;
        work[at + next + j] = 0;
      }
    work.copyWithin(0, n * width, 2 * n * width);
  }

  const last = new Float64Array((n + 2) * (n + 4));
  for (let i = 0; i < n + 2; i++)
    for (let j = 0; j < n + 4; j++) last[i * (n + 4) + j] = work[(n + i) * width + first + j]!;
  clearColumns(last, n + 4, n + 2, n + 2, n + 2);
  backSubstitute(last, n + 4, n + 2);

  const solution = (side: number): Float64Array => {
    const x = new Float64Array(count * n + 2);
    const known = (j: number): number => last[j * (n + 4) + n + 2 + side]!;
    for (let j = 0; j < n + 2; j++) x[j < n ? j : count * n + j - n] = known(j);
    for (let node = count - 1; node > 0; node--)
      for (let i = 0; i < n; i++) {
        const at = (node * n + i) * width;
        let total = pivots[at + extra + 2 + side]!;
        for (let j = 0; j < n + 2; j++) total -= pivots[at + first + j]! * known(j);
        for (let j = 0; node < count - 1 && j < n; j++)
          total -= pivots[at + next + j]! * x[(node + 1) * n + j]!;
        x[node * n + i] = total;
      }
    return x;
  };
  return [solution(0), solution(1)];
}
