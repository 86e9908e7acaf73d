/** Taxis can draw a finite mass into one point. On a grid that is no overflow, but a spike one cell wide. */
import { SolveError } from '../../stepping/trajectory.js';
import { peakIn } from '../adaptive-fields.js';
import { cellText, foldedCell, type Mesh } from '../grid.js';

/** A spike is so many times the peak at the start and the mean now, and falls to the share `rim` within two cells. */
const SPIKE = { growth: 3, overMean: 8, rim: 0.05 };

/** Gives a function that throws when the species, which starts as in `start`, has collapsed. */
export function collapseWatch(
  mesh: Mesh,
  name: string,
  species: number,
  start: Float64Array,
): (t: number, state: Float64Array) => void {
  const { cells, points, periodic, axes } = mesh;
  const first = species * cells;
  const least = SPIKE.growth * start[peakIn(start, first, cells)]!;
  let wasSmooth = false;
  return (t, state) => {
    const cell = peakIn(state, first, cells) - first;
    const peak = state[first + cell]!;
    const [i, j] = [cell % points[0], Math.floor(cell / points[0])];
    const isSharp = axes.every((_, axis) =>
      [-2, 2].every((shift) => {
        const own = axis === 0 ? i : j;
        const other = foldedCell(own + shift, points[axis]!, periodic[axis]!);
        const beside = first + cell + (other - own) * (axis === 0 ? 1 : points[0]);
        return Math.abs(other - own) < 2 || state[beside]! < SPIKE.rim * peak;
      }),
    );
    wasSmooth ||= !isSharp;
    if (!isSharp || !(peak > least) || (!wasSmooth && least === 0)) return;
    const mean = state.subarray(first, first + cells).reduce((a, b) => a + b) / cells;
    if (peak > SPIKE.overMean * mean)
      throw new SolveError(
        'overflow',
        t,
        name,
        `blows up at ${cellText(mesh, cell)}: taxis has drawn it into one cell. If the true spike has a width, more points will show it.`,
      );
  };
}
