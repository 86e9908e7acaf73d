/** The nearest minimum, by the method of Levenberg and Marquardt with Nielsen's (1999) rule for the damping. */
import { dot, largest, type Matrix } from '../../../templates/runtime/numerics/matrix.js';
import { NOISE } from '../noise.js';
import { boundedStep } from './bounded-step.js';
import type { Effort, Misfit, Trials, Window } from './misfit.js';
import type { Edge, Region } from './region.js';

export interface Goal extends Effort {
  readonly mostTrials: number;
  /** It has converged when a step promises less than this many variances of one observation. */
  readonly promise: number;
  /** A pull towards a point, as of a prior with this standard deviation in each coordinate. */
  readonly pull?: { readonly centre: readonly number[]; readonly width: number };
}

export interface Minimum {
  readonly point: readonly number[];
  readonly misfit: Misfit;
  readonly converged: boolean;
  /** Whether no step gained what the slopes promised. */
  readonly isStalled?: boolean;
  /** An unknown in which the cost has a jump or a corner here. */
  readonly corner?: number;
}

/** In each coordinate, so a factor of 4.5 in a value. */
const LONGEST_STEP = 1.5;

/** The first damping, and the least, as shares of the largest curvature. `flat` is in variances, and ends a walk over a plateau. */
const DAMPING = { first: 1e-3, least: 1e-15, flat: 1e-4 };

/** Where no step gains, as at a corner or in the solver's own noise, a promise of under this many variances is convergence. */
const STALLED_PROMISE = 1e-3;

/** A step that ends this near a bound, as a share of its length, was meant to end on it. */
const ON_BOUND = 1e-9;

/** The cost that the solver's own error would give to data that a model meets exactly. */
export function costOfRounding({ task }: Trials, { series }: Window, tolerance: number): number {
  const { weight } = NOISE[task.noise];
  let total = 0;
  for (const { values } of series) for (const y of values) total += (y * weight(Math.abs(y))) ** 2;
  return total * (100 * tolerance) ** 2;
}

export function descend(
  trials: Trials,
  region: Region,
  window: Window,
  start: readonly number[],
  goal: Goal,
): Minimum | undefined {
  const first = trials.misfit(region.valuesAt(start), window, goal);
  if (!first) return undefined;
  const floor = costOfRounding(trials, window, goal.tolerance);
  let [point, misfit] = [start, first];
  let [damping, growth] = [NaN, 2];
  for (let count = 0; count < goal.mostTrials; count++) {
    const variance = (misfit.cost + floor) / window.count;
    const model = new Quadratic(region, point, misfit, goal.pull, variance);
    const least = DAMPING.flat * variance + DAMPING.least * model.steepest;
    const { promise } = model.step(least);
    if (promise <= goal.promise * variance || misfit.cost <= floor / 1e4)
      return { point, misfit, converged: true };

    damping = Math.max(least, Number.isNaN(damping) ? DAMPING.first * model.steepest : damping);
    const step = model.step(damping);
    if (!(step.promise > 1e-3 * goal.promise * variance) && growth > 2)
      return {
        point,
        misfit,
        converged: promise <= STALLED_PROMISE * variance + floor,
        isStalled: true,
      };
    const next = region.inside(step.end);
    const allowed = next ? misfit.cost + model.penaltyAt(point) - model.penaltyAt(next) : NaN;
    const trial = next && trials.misfit(region.valuesAt(next), window, goal, allowed);
    if (trial && trial.cost < allowed) {
      const share = (allowed - trial.cost) / step.promise;
      damping *= Math.max(1 / 5, 1 - (2 * share - 1) ** 3);
      [point, misfit, growth] = [next, trial, 2];
    } else {
      damping *= growth;
      growth *= 2;
    }
  }
  return { point, misfit, converged: false };
}

/** So many times may a descent be freed from a corner. */
const MOST_CORNERS = 5;

/**
 * The cost jumps where an event passes the time of an observation, and a descent stalls against that.
 * It then holds each unknown in turn, until one lets the others settle.
 */
export function descendPastCorners(...args: Parameters<typeof descend>): Minimum | undefined {
  const [trials, region, window, , goal] = args;
  let found = descend(...args);
  for (let round = 0; found?.isStalled && !found.converged && round < MOST_CORNERS; round++) {
    const { point } = found;
    let held: Minimum | undefined;
    const corner = point.findIndex(
      (_, k) => (held = descend(trials, region.holding(k, point), window, point, goal))?.converged,
    );
    if (!held?.converged) break;
    found = descend(trials, region, window, held.point, goal) ?? held;
    const gain = held.misfit.cost - found.misfit.cost;
    if (!found.converged && gain * window.count <= STALLED_PROMISE * held.misfit.cost)
      return { ...found, converged: true, corner };
  }
  return found;
}

/** The cost near a point, in the coordinates of the region. */
class Quadratic {
  readonly steepest: number;
  private readonly gradient: number[];
  private readonly curvature: Matrix;
  private readonly edges: Edge[];
  private readonly stiffness: number;

  constructor(
    private readonly region: Region,
    private readonly point: readonly number[],
    { gradient, information }: Misfit,
    private readonly pull: Goal['pull'],
    variance: number,
  ) {
    const stretch = region.stretchAt(point).map((each, k) => (this.isHeld(k) ? 0 : each));
    const stiffness = (this.stiffness = pull ? variance / pull.width ** 2 : 0);
    this.gradient = gradient.map(
      (slope, k) => slope * stretch[k]! + (pull ? stiffness * (point[k]! - pull.centre[k]!) : 0),
    );
    this.curvature = information.map((row, j) =>
      row.map((entry, k) => entry * stretch[j]! * stretch[k]! + (j === k ? stiffness : 0)),
    );
    this.steepest = largest(this.curvature.map((row, k) => row[k]!));
    const side = (k: number, sign: number, room: number): Edge => ({
      slack: Math.min(room, LONGEST_STEP),
      normal: point.map((_, j) => (j === k ? sign : 0)),
    });
    this.edges = [
      ...point.flatMap((u, k) =>
        this.isHeld(k) ? [] : [side(k, 1, u - region.low[k]!), side(k, -1, region.high[k]! - u)],
      ),
      ...region.edgesAt(point),
    ];
  }

  penaltyAt(point: readonly number[]): number {
    const away = this.pull?.centre.map((u, k) => point[k]! - u) ?? [];
    return this.stiffness * dot(away, away);
  }

  /** Where a damped step ends, and by how much it should lower the cost. */
  step(damping: number): { end: number[]; promise: number } {
    const { curvature, gradient, region } = this;
    const scale = this.steepest + damping || 1;
    const step = boundedStep(
      curvature.map((row, j) => row.map((entry, k) => (entry + (j === k ? damping : 0)) / scale)),
      gradient.map((slope) => slope / scale),
      this.edges,
    );
    const near = ON_BOUND * largest(step);
    const end = this.point.map((u, k) => {
      const bounds = [region.low[k]!, region.high[k]!];
      return bounds.find((bound) => Math.abs(u + step[k]! - bound) <= near) ?? u + step[k]!;
    });
    const bend = curvature.map((row) => dot(row, step));
    return { end, promise: -2 * dot(gradient, step) - dot(bend, step) };
  }

  private isHeld(k: number): boolean {
    return this.region.low[k] === this.region.high[k];
  }
}
