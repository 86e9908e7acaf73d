/** What the fields of a spatial model must show, from dense matrices and mathjs. */
import type { FieldExpectations } from '../../templates/runtime/checks/fields.js';
import { growthRate } from '../../templates/runtime/space/dispersion.js';
import { dot, largest, type Matrix, tabulate } from '../../templates/runtime/numerics/matrix.js';
import { evaluate } from '../algebra/evaluate.js';
import { nodesOf } from '../analysis/space.js';
import { waveSquare } from '../analysis/turing.js';
import { parameterValues } from '../model/model.js';
import type { Space } from '../model/space.js';
import type { Plan } from '../schemes/plan.js';
import { extrapolate, type Reference, referenceOf, rounded } from './reference.js';
import { scalesOf } from './scales.js';
import { smoothStretch, typicalState } from './stretch.js';

export function fieldExpectationsOf(plan: Plan, space: Space): FieldExpectations {
  const { model } = plan.system;
  const values = parameterValues(model);
  const diffusion = space.diffusion.map((e) => evaluate(e, values));
  const spectral = space.method === 'spectral';
  const tiny = space.axes.length === 1 ? [5] : [4, 3];
  const reference = referenceOf(model);
  return {
    periodic: space.boundary === 'periodic',
    spectral,
    lengths: space.axes.map(({ from, to }) => rounded(to - from, 15)),
    diffusion: diffusion.map((value) => rounded(value, 15)),
    order: spectral ? 5 : Math.min(2, plan.order),
    tiny,
    solution: tinySolution(plan, space, tiny, diffusion, reference),
    mode: modeOf(plan, space, diffusion, reference),
  };
}

/** The squared wave number as the method sees it on `count` points. */
function resolvedSquare(space: Space, axis: number, waves: number, count: number): number {
  const k2 = waveSquare(space, axis, waves);
  const spacing = (space.axes[axis]!.to - space.axes[axis]!.from) / count;
  return space.method === 'spectral'
    ? k2
    : ((2 * Math.sin((Math.sqrt(k2) * spacing) / 2)) / spacing) ** 2;
}

/** The second derivative along an axis, as a sum over its modes. */
function secondDerivative(space: Space, axis: number, count: number): Matrix {
  const term = (i: number, j: number, k: number): number => {
    if (space.boundary === 'periodic')
      return (
        resolvedSquare(space, axis, Math.min(k, count - k), count) *
        Math.cos((2 * Math.PI * k * (i - j)) / count)
      );
    return (
      2 *
      resolvedSquare(space, axis, k, count) *
      Math.cos((Math.PI * k * (i + 0.5)) / count) *
      Math.cos((Math.PI * k * (j + 0.5)) / count)
    );
  };
  return tabulate(count, (i) =>
    tabulate(count, (j) => -tabulate(count, (k) => term(i, j, k)).reduce((a, b) => a + b) / count),
  );
}

function tinySolution(
  plan: Plan,
  space: Space,
  points: readonly number[],
  diffusion: readonly number[],
  reference: Reference,
): FieldExpectations['solution'] {
  const [nx, ny = 1] = points as [number, number?];
  const cells = nx * ny;
  const nodes = nodesOf(space, points);
  const [across, down = [[0]]] = points.map((count, axis) =>
    secondDerivative(space, axis, count),
  ) as [Matrix, Matrix?];
  const cellsOf = (state: readonly number[]): { state: number[]; position: number[] }[] =>
    tabulate(cells, (cell) => ({
      state: diffusion.map((_, i) => state[i * cells + cell]!),
      position: nodes.map((line, axis) => line[axis === 0 ? cell % nx : Math.floor(cell / nx)]!),
    }));
  const rates = (state: readonly number[], t: number): number[] => {
    const reactions = cellsOf(state).map((cell) => reference.rates(cell.state, t, cell.position));
    return state.map((_, at) => {
      const [i, column, row] = [Math.floor(at / cells), at % nx, Math.floor((at % cells) / nx)];
      const curvature =
        dot(
          across[column]!,
          tabulate(nx, (k) => state[at - column + k]!),
        ) +
        dot(
          down[row]!,
          tabulate(ny, (k) => state[at + (k - row) * nx]!),
        );
      return reactions[at % cells]![i]! + diffusion[i]! * curvature;
    });
  };
  const start = typicalState(plan, scalesOf(plan, reference).sizes).flatMap((value, i) =>
    tabulate(cells, (cell) => rounded(value * (1 + 0.15 * Math.sin(cell * cell + i)), 4)),
  );
  return smoothStretch(plan, reference, {
    rates,
    start,
    cellsOf,
    pace: largest(diffusion) * (largest(across.flat()) + largest(down.flat())),
  });
}

function modeOf(
  { equilibria, system }: Plan,
  space: Space,
  diffusion: readonly number[],
  reference: Reference,
): FieldExpectations['mode'] {
  const interior = equilibria.points.filter(
    ({ point, kind }) =>
      kind !== 'singular' &&
      point.every((value, i) => value > 0 || system.model.species[i]!.signed),
  );
  const equilibrium = interior.find(({ stability }) => stability === 'stable') ?? interior[0];
  if (!equilibrium) return 'There is no uniform equilibrium with every species present.';
  const { point } = equilibrium;
  const J = point.map(() => point.map(() => 0));
  for (const [i, j, slope] of reference.slopes(point, 0)) J[i]![j] = slope;

  // The mode along the first axis that grows fastest, or fades slowest.
  const rates = tabulate(Math.min(40, space.axes[0]!.points >> 1), (k) =>
    rounded(growthRate(J, diffusion, waveSquare(space, 0, k + 1)), 9),
  );
  const waves = rates.indexOf(Math.max(...rates)) + 1;
  const points = 6 * waves + 5;
  const k2 = resolvedSquare(space, 0, waves, points);
  const damped = J.map((row, i) =>
    row.map((slope, j) => (i === j ? slope - k2 * diffusion[i]! : slope)),
  );
  const span = rounded(
    3 /
      (largest(
        damped.map((row, i) => Math.sqrt(largest(row.map((slope, j) => slope * damped[j]![i]!)))),
      ) || 1),
    2,
  );
  const direction = point.map((value, i) => rounded((value || 1) * (1 + 0.3 * Math.sin(3 * i)), 3));
  const size = (amplitudes: readonly number[]): number =>
    Math.hypot(...amplitudes.map((value, i) => value / (Math.abs(point[i]!) || 1)));
  let amplitudes: number[] | undefined = direction;
  for (let k = 0; amplitudes && k < 32; k++)
    amplitudes = extrapolate(
      { rates: (state) => damped.map((row) => dot(row, state)) },
      amplitudes,
      0,
      span / 32,
    );
  if (!amplitudes) return 'The linearised equations could not be solved accurately.';
  return {
    point: point.map((value) => rounded(value)),
    direction,
    waves,
    points,
    span,
    rate: rounded(Math.log(size(amplitudes) / size(direction)) / span, 6),
  };
}
