/**
 * Spectral collocation, stepped by the Dormand-Prince pair under an integrating factor. Diffusion
 * is then exact, so a fine grid does not shorten the steps. It is not positive.
 */
import type { TimedRoutine } from '../adaptive/problem.js';
import { vectors } from '../numerics/vectors.js';
import { DORMAND_PRINCE, ERROR_WEIGHTS, STAGE_TIMES } from '../adaptive/methods/dormand-prince.js';
import type { FieldMethod } from './field-method.js';
import type { Mesh } from './grid.js';
import { modesOf } from '../numerics/modes.js';

/** `reaction` gives the rates in every cell. `edges` are the values on the sides that fix one. */
export function spectral(
  mesh: Mesh,
  coefficients: readonly number[],
  reaction: TimedRoutine,
  edges: readonly number[] = [],
): FieldMethod {
  const [nx, ny] = mesh.points;
  const { squares, toModes, toCells } = modesOf(mesh);
  const [start, ...k] = vectors(8, coefficients.length * mesh.cells) as [
    Float64Array,
    ...Float64Array[],
  ];
  const times = [0, ...STAGE_TIMES, 1, 1];
  const across = new Float64Array(nx);

  /** The sines are zero on the sides, so they hold a field less its value there. */
  const shift = (fields: Float64Array, sign: number): void =>
    edges.forEach((edge, i) => {
      for (let at = i * mesh.cells; at < (i + 1) * mesh.cells; at++) fields[at]! += sign * edge;
    });
  /** Lets the modes in `sum` decay for the time `span`, and then adds `weight` times `term`. */
  const decay = (sum: Float64Array, span: number, term: Float64Array, weight: number): void => {
    coefficients.forEach((coefficient, species) => {
      for (let i = 0; i < nx; i++) across[i] = Math.exp(-coefficient * span * squares[0][i]!);
      for (let j = 0, at = species * mesh.cells; j < ny; j++) {
        const down = Math.exp(-coefficient * span * squares[1][j]!);
        for (let i = 0; i < nx; i++, at++)
          sum[at] = down * across[i]! * sum[at]! + weight * term[at]!;
      }
    });
  };
  /** Carries `sum` through the stages, gathering their slopes, up to the time of `stage`. */
  const gather = (
    sum: Float64Array,
    weights: readonly number[],
    stage: number,
    h: number,
  ): void => {
    weights.forEach((weight, j) =>
      decay(sum, h * (times[j]! - times[Math.max(0, j - 1)]!), k[j]!, h * weight),
    );
    decay(sum, h * (times[stage]! - times[weights.length - 1]!), sum, 0);
    toCells(sum);
  };
  const step = (state: Float64Array, t: number, h: number): void => {
    start.set(state);
    shift(start, -1);
    toModes(start);
    DORMAND_PRINCE.forEach((weights, s) => {
      reaction(state, k[s]!, t + h * times[s]!);
      toModes(k[s]!);
      state.set(start);
      gather(state, weights, s + 1, h);
      shift(state, 1);
    });
  };
  return {
    advanceBy:
      (h) =>
      (state, steps, t = 0) => {
        for (let n = 0; n < steps; n++) step(state, t + n * h, h);
      },
    diffuse(state, h) {
      shift(state, -1);
      toModes(state);
      decay(state, h, state, 0);
      toCells(state);
      shift(state, 1);
    },
    course() {
      const [state, next, error] = vectors(3, start.length) as [
        Float64Array,
        Float64Array,
        Float64Array,
      ];
      const attempt = (t: number, h: number): void => {
        next.set(state);
        step(next, t, h);
        reaction(next, k[6]!, t + h);
        toModes(k[6]!);
        gather(error.fill(0), ERROR_WEIGHTS, 6, h);
      };
      return { state, next, error, steps: [{ errorOrder: 5, attempt, cost: () => 1 }] };
    },
    positive: coefficients.map(() => false),
    tolerance: 1e-8,
  };
}
