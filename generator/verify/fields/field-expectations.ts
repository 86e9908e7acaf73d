/** What the fields of a spatial model must show, from dense matrices and mathjs. */
import type { FieldExpectations } from '../../../templates/runtime/checks/fields.js';
import {
  growthRate,
  lowestMode,
  spreadMatrix,
  waveMatrix,
  waveNumber,
} from '../../../templates/runtime/space/dispersion.js';
import { dot, largest, type Matrix, tabulate } from '../../../templates/runtime/numerics/matrix.js';
import { evaluate } from '../../algebra/evaluate.js';
import { nodesOf, onlyDiffuses } from '../../analysis/space.js';
import { turingObstacle, uniformMovementOf } from '../../analysis/turing/turing.js';
import { sharedValues } from '../../model/model.js';
import { hasFixedSide, type Space } from '../../model/space.js';
import type { Plan } from '../../schemes/plan.js';
import { extrapolate, type Reference, referenceOf, rounded } from '../reference.js';
import { movementExpectations } from './movement-expectations.js';
import { plainMovement } from './plain-fluxes.js';
import { scalesOf } from '../scales.js';
import { smoothStretch, typicalState } from '../stretch.js';

export function fieldExpectationsOf(plan: Plan, space: Space): FieldExpectations {
  const { model } = plan.system;
  // A coefficient that varies has no one value, and counts as none.
  const diffusion = uniformMovementOf(model, space).diffusion.map((value) => value || 0);
  const spectral = space.method === 'spectral';
  const tiny = space.axes.length === 1 ? [5] : [4, 3];
  const reference = referenceOf(model);
  return {
    periodic: space.axes.map(({ sides }) => sides[0] === 'periodic'),
    hasFixedSide: hasFixedSide(space),
    movement: onlyDiffuses(space) ? undefined : movementExpectations(plan, space, reference),
    spectral,
    lengths: space.axes.map(({ from, to }) => rounded(to - from, 15)),
    diffusion: diffusion.map((value) => rounded(value, 15)),
    order: spectral ? 5 : Math.min(2, plan.order),
    tiny,
    solution: tinySolution(plan, space, tiny, diffusion, reference),
    mode: modeOf(plan, space, reference),
  };
}

/** The squared wave number as the method sees it on `count` points. */
function resolvedSquare(space: Space, axis: number, waves: number, count: number): number {
  const k2 = waveNumber(space.axes[axis]!, waves) ** 2;
  const spacing = (space.axes[axis]!.to - space.axes[axis]!.from) / count;
  return space.method === 'spectral'
    ? k2
    : ((2 * Math.sin((Math.sqrt(k2) * spacing) / 2)) / spacing) ** 2;
}

/** The second derivative along an axis, as a sum over its modes. */
function secondDerivative(space: Space, axis: number, count: number): Matrix {
  const { sides } = space.axes[axis]!;
  const term = (i: number, j: number, k: number): number => {
    if (sides[0] === 'periodic')
      return (
        resolvedSquare(space, axis, Math.min(k, count - k), count) *
        Math.cos((2 * Math.PI * k * (i - j)) / count)
      );
    const waves = k + lowestMode({ sides });
    const shape = (cell: number): number =>
      (sides[0] === 'dirichlet' ? Math.sin : Math.cos)((Math.PI * waves * (cell + 0.5)) / count);
    return (
      (waves === count ? 1 : 2) * resolvedSquare(space, axis, waves, count) * shape(i) * shape(j)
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
  const { model } = plan.system;
  const isSpectral = space.method === 'spectral';
  const moving =
    isSpectral || onlyDiffuses(space) ? undefined : plainMovement(model, space, points);
  const edges = space.edge.map((e) => evaluate(e, sharedValues(model)));
  const rates = (given: readonly number[], t: number): number[] => {
    const moved = moving?.(given, t);
    const state = given.map((value, at) => value - edges[Math.floor(at / cells)]!);
    const reactions = cellsOf(given).map((cell) => reference.rates(cell.state, t, cell.position));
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
      return reactions[at % cells]![i]! + (moved?.[at] ?? diffusion[i]! * curvature);
    });
  };
  const start = typicalState(plan, scalesOf(plan, reference).sizes).flatMap((value, i) =>
    tabulate(cells, (cell) => rounded(value * (1 + 0.15 * Math.sin(cell * cell + i)), 4)),
  );
  return smoothStretch(plan, reference, {
    rates,
    start,
    cellsOf,
    pace: Math.max(
      largest(diffusion) * (largest(across.flat()) + largest(down.flat())),
      largest(moving?.(start, 0).map((rate, at) => rate / start[at]!) ?? []),
    ),
  });
}

function modeOf(
  { equilibria, system }: Plan,
  space: Space,
  reference: Reference,
): FieldExpectations['mode'] {
  if (hasFixedSide(space) || space.velocity || turingObstacle(system, space, []))
    return 'A wave keeps no place and shape in this field. The check "movement" covers its terms.';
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

  const spread = spreadMatrix(uniformMovementOf(system.model, space), point);
  // The mode along the first axis that grows fastest, or fades slowest.
  const rates = tabulate(Math.min(40, space.axes[0]!.points >> 1), (k) =>
    rounded(growthRate(waveMatrix(J, spread, [waveNumber(space.axes[0]!, k + 1)])), 9),
  );
  const waves = rates.indexOf(Math.max(...rates)) + 1;
  const points = 6 * waves + 5;
  const k2 = resolvedSquare(space, 0, waves, points);
  const damped = waveMatrix(J, spread, [Math.sqrt(k2)]);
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
