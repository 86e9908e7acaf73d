/** Whether a split step lets the fastest pattern grow as the equations do. No run shows that, once a step has flattened it. */
import { largest, type Matrix } from '../../templates/runtime/numerics/matrix.js';
import { eigenvalues } from '../../templates/runtime/numerics/eigenvalues.js';
import { spreadMatrix, waveMatrix, waveNumber } from '../../templates/runtime/space/dispersion.js';
import { rowsAt } from '../../templates/runtime/stability/field.js';
import { modulus } from '../../templates/runtime/stability/sites.js';
import { exponential, matrixProduct } from '../../templates/continuation/dense.js';
import { fieldOf } from '../analysis/field.js';
import { dispersionAt, turingObstacle, uniformMovementOf } from '../analysis/turing/turing.js';
import type { Plan } from './plan.js';

/** The share by which the rate of growth may be off, and that at which a step is advised. */
const MISJUDGED = { warned: 0.2, advised: 0.02 };

/** Past this many species the matrices cost more than a warning is worth. */
const MOST_SPECIES = 12;

const flow = (matrix: Matrix, time: number): Matrix =>
  exponential(matrix.map((row) => row.map((entry) => entry * time)));

export interface Misjudgement {
  /** The rates of the fastest mode, in the equations and under the step. */
  readonly growth: number;
  readonly stepped: number;
  readonly advised: number;
}

export function misjudgedPattern(
  { system, equilibria }: Plan,
  h: number,
): Misjudgement | undefined {
  const { model, names } = system;
  const { space } = model;
  if (space?.method !== 'finite-difference' || names.length > MOST_SPECIES) return undefined;
  for (const equilibrium of equilibria.points) {
    const { point, stability } = equilibrium;
    if (stability !== 'stable' || turingObstacle(system, space, point)) continue;
    const [mode] = dispersionAt(system, space, equilibrium)
      .bands.flatMap(({ modes }) => modes)
      .sort((a, b) => b.growthRate - a.growthRate);
    if (!mode) continue;
    const movement = uniformMovementOf(model, space);
    const jacobian = rowsAt(fieldOf(system).jacobian, point, names.length);
    const wave = space.axes.map((axis, k) => waveNumber(axis, mode.index[k]!));
    const spread = spreadMatrix(movement, point);
    const reacting = waveMatrix(
      jacobian,
      spread,
      wave.map(() => 0),
      movement.velocity,
    );
    const moving = waveMatrix(
      jacobian.map((row) => row.map(() => 0)),
      spread,
      wave,
      movement.velocity,
    );
    const steppedBy = (size: number): number =>
      Math.log(
        largest(eigenvalues(matrixProduct(flow(moving, size), flow(reacting, size))).map(modulus)),
      ) / size;
    const errorAt = (size: number): number => Math.abs(steppedBy(size) / mode.growthRate - 1);
    if (errorAt(h) <= MISJUDGED.warned) continue;
    let advised = h;
    while (!(errorAt(advised) <= MISJUDGED.advised) && advised > 1e-9 * h) advised /= Math.SQRT2;
    return { growth: mode.growthRate, stepped: steppedBy(h), advised };
  }
  return undefined;
}
