/** Strang splitting: half the diffusion, the reaction, and the other half. Each part is positive. */
import type { Stencil } from './stencil.js';
import { diffuser } from './diffusion.js';
import type { FieldMethod } from './field-method.js';
import type { Advance } from '../stepping/fixed-steps.js';
import type { Mesh } from './grid.js';

/** `reactionBy` gives the batch step of the reaction scheme, whose `order` this keeps up to two. */
export function splitting(
  mesh: Mesh,
  stencil: Stencil,
  coefficients: readonly number[],
  reactionBy: (h: number) => Advance,
  order: number,
): FieldMethod {
  const { cells } = mesh;
  const diffusionBy = (h: number): ((state: Float64Array) => void) => {
    const diffusers = coefficients.map((coefficient) => diffuser(mesh, stencil, coefficient, h));
    return (state) =>
      diffusers.forEach((diffuse, i) => diffuse(state.subarray(i * cells, (i + 1) * cells)));
  };
  const advanceBy = (h: number): Advance => {
    const [diffuse, react] = [diffusionBy(h / 2), reactionBy(h)];
    return (state, steps, t = 0) => {
      for (let k = 0; k < steps; k++) {
        diffuse(state);
        react(state, 1, t + k * h);
        diffuse(state);
      }
    };
  };
  return {
    advanceBy,
    diffuse: (state, h) => diffusionBy(h)(state),
    // Two half steps beside one whole. Extrapolating them would give up positivity.
    attempt(state, next, error, t, h) {
      next.set(state);
      advanceBy(h / 2)(next, 2, t);
      error.set(state);
      advanceBy(h)(error, 1, t);
      for (let at = 0; at < error.length; at++)
        error[at] = (error[at]! - next[at]!) / (order > 1 ? 3 : 1);
    },
    errorOrder: Math.min(order, 2) + 1,
    // The error of the grid is far larger than that of steps at the usual 1e-8.
    tolerance: 1e-5,
    simd: stencil.simd,
  };
}
