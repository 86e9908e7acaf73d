/** Strang splitting: half the movement, the reaction, and the other half. Each part is positive. */
import type { Advance } from '../stepping/fixed-steps.js';
import { Diffuser, type Spreading, spreadingOf } from './diffusion.js';
import type { FieldCourse, FieldMethod, FieldStep } from './field-method.js';
import type { FieldProblem } from './field-problem.js';
import { type Mesh, positionsOf } from './grid.js';
import type { Stencil } from './stencil.js';
import { Tiles } from './tiles.js';
import { Unsplit } from './unsplit.js';

/** The error of the grid is far larger than that of steps at the usual 1e-8. */
export const FIELD_TOLERANCE = 1e-5;

/** In evaluations of all the rates: a scheme's step, one of Heun's, a term of the exponential, and a step of the solver in one cell. */
const SPLIT_COST = { reaction: 3, heun: 0.5, term: 0.15, solver: 60 };

export function finiteDifferences(mesh: Mesh, problem: FieldProblem): FieldMethod {
  const splitting = new Splitting(mesh, problem);
  const { carrier } = problem;
  return {
    advanceBy: (h) => splitting.stepperBy(h).advance,
    diffuse: (state, h, t = 0) => splitting.diffuse(state, h, t),
    course(tolerance) {
      const unsplit = new Unsplit(mesh, problem, tolerance);
      const { state, next, error, moved } = unsplit;
      return { state, next, error, moved, steps: [...unsplit.steps, doubling(splitting, unsplit)] };
    },
    tolerance: FIELD_TOLERANCE,
    positive: problem.signed.map((is) => !is && (problem.isPositive || !!problem.rates)),
    watch: carrier?.watch,
    simd: splitting.stencil.simd,
  };
}

/** Two half steps beside one whole. Extrapolating them would give up positivity. */
function doubling(
  splitting: Splitting,
  { state, next, error }: Omit<FieldCourse, 'steps'>,
): FieldStep {
  const { problem, mesh } = splitting;
  const order = Math.min(problem.order, 2);
  let handed = { h: 1, cost: 0 };
  return {
    errorOrder: order + 1,
    attempt(t, h) {
      const [half, whole] = [splitting.stepperBy(h / 2), splitting.stepperBy(h)];
      next.set(state);
      half.advance(next, 2, t);
      error.set(state);
      whole.advance(error, 1, t);
      const share = 1 / (2 ** order - 1);
      for (let at = 0; at < error.length; at++) error[at] = (error[at]! - next[at]!) * share;
      handed = {
        h,
        cost: (SPLIT_COST.solver * (half.solverSteps() + whole.solverSteps())) / mesh.cells,
      };
    },
    cost: (h) =>
      2 * splitting.costOf(h / 2) + splitting.costOf(h) + handed.cost * Math.min(1, h / handed.h),
  };
}

class Splitting {
  readonly mesh: Mesh;
  readonly problem: FieldProblem;
  readonly stencil: Stencil;
  private readonly diffuser: Diffuser;
  private readonly tiles: Tiles | undefined;
  private readonly coefficients: readonly number[];
  private readonly positions: Float64Array[] | undefined;
  /** The fields are in the first between steps, and in the second for the reaction. */
  private readonly places: readonly [number, number];
  private readonly fields: readonly Float64Array[];

  constructor(mesh: Mesh, problem: FieldProblem) {
    const { diffusion, carrier, isPlaced } = problem;
    const size = diffusion.length * mesh.cells;
    const [own, tiled] = [Diffuser.room(mesh), Tiles.room(mesh, diffusion.length)];
    const stencil = (this.stencil = problem.stencil(
      2 * size + own[0] + tiled[0],
      2 + own[1] + tiled[1],
    ));
    this.mesh = mesh;
    this.problem = problem;
    this.coefficients = diffusion.map((value, i) => (carrier?.carries[i] ? 0 : value));
    this.positions = isPlaced ? mesh.axes.map((_, axis) => positionsOf(mesh, axis)) : undefined;
    this.places = [stencil.reserve(size), stencil.reserve(size)];
    this.fields = this.places.map((place) => stencil.memory.subarray(place, place + size));
    this.diffuser = new Diffuser(mesh, stencil);
    this.tiles =
      tiled[0] > 0 && !carrier
        ? new Tiles(mesh, stencil, this.diffuser, diffusion.length, isPlaced ? 2 : 0)
        : undefined;
  }

  stepperBy(h: number): { advance: Advance; solverSteps(): number } {
    const { problem } = this;
    const { carrier } = problem;
    const [outer, inner] = this.fields as [Float64Array, Float64Array];
    const halves = this.spreadings(h / 2);
    const tiles = halves.every(({ steps }) => steps <= 1) ? this.tiles : undefined;
    const heun = halves.map((half) => half.heun);
    const reaction = problem.reactionBy(h, tiles?.positions ?? this.positions);
    const step = (t: number): void => {
      if (tiles) return tiles.step(this.places[0], heun, reaction.advanceMany, t);
      this.spread(halves, 0);
      carrier?.move(inner, t, h / 2);
      reaction.advanceMany(inner, 1, t);
      carrier?.move(inner, t + h / 2, h / 2);
      this.spread(halves, 1);
    };
    return {
      advance(state, steps, t = 0) {
        outer.set(state);
        for (let k = 0; k < steps; k++) step(t + k * h);
        state.set(outer);
      },
      solverSteps: () => reaction.solverSteps ?? 0,
    };
  }

  diffuse(state: Float64Array, h: number, t: number): void {
    const { carrier } = this.problem;
    const [outer, inner] = this.fields as [Float64Array, Float64Array];
    const parts = this.spreadings(carrier ? h / 2 : h);
    outer.set(state);
    this.spread(parts, 0);
    carrier?.move(inner, t, h);
    if (carrier) this.spread(parts, 1);
    state.set(carrier ? outer : inner);
  }

  /** Of one split step, besides what it hands to the solver. */
  costOf(h: number): number {
    const { mesh, coefficients } = this;
    const carried = this.problem.carrier?.paces;
    const halves = coefficients.map((coefficient) => {
      const reach =
        (coefficient * h * mesh.cells ** (2 / mesh.axes.length)) / (2 * mesh.lengths[0] ** 2);
      return Math.min(
        SPLIT_COST.heun * Math.ceil(5 * reach),
        SPLIT_COST.term * (20 + 24 * Math.sqrt(reach)),
      );
    });
    const spreading = (2 * halves.reduce((a, b) => a + b)) / halves.length;
    return (
      SPLIT_COST.reaction +
      spreading +
      (carried ? 4 + 1.5 * h * (carried.diffusion + carried.drift) : 0)
    );
  }

  private spreadings(h: number): Spreading[] {
    return this.coefficients.map((coefficient) => spreadingOf(this.mesh, coefficient, h));
  }

  /** From one of the two places to the other. */
  private spread(parts: readonly Spreading[], from: number): void {
    const { places, mesh } = this;
    parts.forEach((part, i) =>
      this.diffuser.spread(
        part,
        places[from]! + i * mesh.cells,
        places[1 - from]! + i * mesh.cells,
      ),
    );
  }
}
