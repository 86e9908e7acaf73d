/** The movement of a field by central differences with no limiter, cell by cell. It shares nothing with the runtime's. */
import { tabulate } from '../../../templates/runtime/numerics/matrix.js';
import { evaluate } from '../../algebra/evaluate.js';
import { type Expr, TIME_NAME, ZERO } from '../../algebra/expression.js';
import { type Model, parameterValues } from '../../model/model.js';
import type { Space } from '../../model/space.js';

export function plainMovement(
  model: Model,
  { axes, diffusion, edge, velocity, taxis }: Space,
  points: readonly number[],
): (state: readonly number[], t: number) => number[] {
  const values = parameterValues(model);
  const cells = points.reduce((a, b) => a * b);
  const spacings = axes.map(({ from, to }, k) => (to - from) / points[k]!);
  const isPeriodic = axes.map(({ sides }) => sides[0] === 'periodic');

  /** What leaves a cell on the side `way` of an axis. */
  const outflow = (
    state: readonly number[],
    i: number,
    index: readonly number[],
    axis: number,
    way: number,
  ): number => {
    const [count, spacing] = [points[axis]!, spacings[axis]!];
    const isOuter = !isPeriodic[axis] && index[axis] === (way > 0 ? count - 1 : 0);
    if (isOuter && axes[axis]!.sides[(way + 1) / 2] === 'neumann') return 0;
    axes.forEach(({ name, from }, k) => {
      const along = index[k]! + (isPeriodic[k] ? 0 : 0.5) + (k === axis ? way / 2 : 0);
      values.set(name, from + spacings[k]! * (along < 0 ? along + points[k]! : along));
    });
    const here = (e: Expr = ZERO): number => evaluate(e, values);
    const valueOf = (j: number, shift: number): number => {
      const [column, row = 0] = index.with(axis, (index[axis]! + way * shift + count) % count);
      return state[j * cells + column! + row * points[0]!]!;
    };
    const rise = (j: number): number => {
      if (!isOuter) return (valueOf(j, 1) - valueOf(j, 0)) / spacing;
      return diffusion[j]!.key === ZERO.key
        ? (valueOf(j, 0) - valueOf(j, -1)) / spacing
        : (here(edge[j]) - valueOf(j, 0)) / (spacing / 2);
    };
    const speed = (taxis?.[i] ?? []).reduce(
      (total, e, j) => total + here(e) * rise(j),
      way * here(velocity?.[i]![axis]),
    );
    const beyond = isOuter ? 2 * valueOf(i, 0) - valueOf(i, -1) : valueOf(i, 1);
    const carried = isOuter && speed < 0 ? here(edge[i]) : (valueOf(i, 0) + beyond) / 2;
    return speed * carried - here(diffusion[i]) * rise(i);
  };
  return (state, t) => {
    values.set(TIME_NAME, t);
    return tabulate(state.length, (at) => {
      const [i, cell] = [Math.floor(at / cells), at % cells];
      const index = [cell % points[0]!, Math.floor(cell / points[0]!)].slice(0, axes.length);
      return spacings.reduce(
        (total, spacing, axis) =>
          total -
          (outflow(state, i, index, axis, -1) + outflow(state, i, index, axis, 1)) / spacing,
        0,
      );
    });
  };
}
