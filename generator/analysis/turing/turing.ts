/** Turing analysis: which disturbances of a stable uniform equilibrium movement makes grow. */
import {
  growthRate,
  spreadMatrix,
  type UniformMovement,
  waveDirection,
  waveMatrix,
} from '../../../templates/runtime/space/dispersion.js';
import { rowsAt } from '../../../templates/runtime/stability/field.js';
import { largest, tabulate } from '../../../templates/runtime/numerics/matrix.js';
import { evaluate } from '../../algebra/evaluate.js';
import { constant, type Expr } from '../../algebra/expression.js';
import { type Model, parameterValues } from '../../model/model.js';
import { coefficientsOf, hasFixedSide, type Space } from '../../model/space.js';
import type { Equilibrium } from '../equilibria/equilibria.js';
import { fieldOf } from '../field.js';
import { variesIn } from '../space.js';
import type { System } from '../system.js';
import { type Band, bandsOf, modesIn } from './bands.js';
import { criticalRatioOf, type DispersionFormulas, dispersionFormulas } from './relation.js';

export interface Dispersion extends Omit<DispersionFormulas, 'criticalRatio'> {
  readonly equilibrium: Equilibrium;
  readonly bands: readonly Band[];
  /** Pairs of `k²` and the growth rate. */
  readonly curve: readonly (readonly [number, number])[];
  /** There is a band when the activator's coefficient over the inhibitor's is under this. */
  readonly critical?: {
    readonly activator: number;
    readonly ratio: number;
    readonly formula?: Expr;
  };
}

const LISTED_MODES = 200;

/** Why waves on that equilibrium say nothing of the field, if they do not. */
export function turingObstacle(
  { model, names }: System,
  space: Space,
  point: readonly number[],
): string | undefined {
  if (coefficientsOf(space).some((e) => variesIn(space, e)))
    return 'the movement depends on place or time';
  const { diffusion, velocity } = uniformMovementOf(model, space);
  const walled = space.axes.find(
    ({ sides }, axis) => sides[0] !== 'periodic' && velocity?.some((own) => own[axis] !== 0),
  );
  if (walled) return `a current runs into the sides of ${walled.name}, so the modes are no waves`;
  const values = parameterValues(model);
  const off = names.find((_, i) => {
    const edge = space.edge[i]!;
    const gap = variesIn(space, edge) ? NaN : Math.abs(evaluate(edge, values) - point[i]!);
    return hasFixedSide(space) && diffusion[i]! > 0 && !(gap <= 1e-6 * Math.abs(point[i]!));
  });
  return off && `the edges hold ${off} at another value, so the field cannot rest there`;
}

export function uniformMovementOf(
  model: Model,
  { diffusion, velocity, taxis }: Space,
): UniformMovement {
  const values = parameterValues(model);
  const row = (formulas: readonly Expr[]): number[] => formulas.map((e) => evaluate(e, values));
  return { diffusion: row(diffusion), velocity: velocity?.map(row), taxis: taxis?.map(row) };
}

export function dispersionAt(
  system: System,
  space: Space,
  equilibrium: Equilibrium,
  formula?: ReadonlyMap<string, Expr>,
): Dispersion {
  const movement = uniformMovementOf(system.model, space);
  const D = movement.diffusion;
  const J = rowsAt(fieldOf(system).jacobian, equilibrium.point, D.length);
  const spread = spreadMatrix(movement, equilibrium.point);
  const direction = waveDirection(movement);
  const rateOf = (wave: readonly number[]): number =>
    growthRate(waveMatrix(J, spread, wave, movement.velocity));
  const rate = (k2: number): number => rateOf(direction.map((each) => each * Math.sqrt(k2)));
  const pace = largest(J.flat()) || 1;
  // A current matters where a diffusion of its square over the pace would.
  const scales = [...spread.flat(), ...(movement.velocity ?? []).flat().map((v) => (v * v) / pace)];
  const bands = bandsOf(J, scales.map(Math.abs), rate).map((found) => {
    const modes = modesIn(space, found.band, rateOf);
    return { ...found, modes: modes.slice(0, LISTED_MODES), modeCount: modes.length };
  });
  const edge = bands.at(-1)?.band.findLast(Number.isFinite);
  const top = edge ? 1.5 * edge : (4 * pace) / (largest(D) || 1);
  const curve = tabulate(61, (k): [number, number] => [(top * k) / 60, rate((top * k) / 60)]);

  const isPlain = !space.velocity && !space.taxis;
  const activator =
    D.length === 2 && isPlain ? J.findIndex((row, i) => row[i]! > 1e-12 * pace) : -1;
  const slopes = J.map((row) => row.map((slope) => constant(slope)));
  const found =
    activator < 0 ? undefined : { activator, ratio: evaluate(criticalRatioOf(slopes, activator)) };
  const { criticalRatio, ...formulas } = formula
    ? dispersionFormulas(system, space, formula, spread, found?.activator)
    : {};
  return {
    equilibrium,
    bands,
    curve,
    ...formulas,
    critical: found && { ...found, formula: criticalRatio },
  };
}
