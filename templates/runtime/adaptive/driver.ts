/**
 * The adaptive solver. It tries a classical pair and rejects any step with a negative stage before
 * a rate is evaluated there. Stiff stretches go to a Rosenbrock pair. Behind both is a step that
 * is positive at any size, for the instants that no smooth method can cross.
 */
import {
  Coordinates,
  type EmbeddedMethod,
  type Problem,
  SIGNED_FLOOR,
  TRACE,
  vectors,
} from './coordinates.js';
import { dormandPrince } from './dormand-prince.js';
import { phaseFinder, writtenTime } from './phases.js';
import type { Pilot } from './pilot.js';
import { Progress } from './progress.js';
import { rosenbrock } from './rosenbrock.js';
import { multiple, SolveError, type Visitor } from '../stepping/trajectory.js';

export interface AdaptiveOptions {
  readonly until: number;
  readonly tolerance?: number;
  readonly every?: number;
  readonly pilot?: Pilot;
}

/** Errors are relative down to this density. A falling species with an inflow underflows here. */
const UNDERFLOW = 1e10 * TRACE;

/** A rare species that would be gone within this many instants has run out. No logarithm can follow that. */
const LAST_INSTANTS = 1000;

export const SOLVER_TOLERANCE = 1e-8;

/**
 * The next step is `safety` times the one that would just meet the tolerance, within these factors of
 * the last. A step with no estimate is cut by `blind`, and one may `stretch` to land on the end.
 */
const STEP_CONTROL = { safety: 0.9, least: 0.2, most: 10, blind: 0.5, stretch: 1.01 };

/**
 * The steps that must speak for the other method before it takes over. An implicit step costs the
 * square of the species, so the way there takes one more vote for each `entries` of the Jacobian,
 * and `backOff` times as many after each return. The way back opens by `entriesToReturn` in the same way.
 */
const SWITCHING = { votes: 15, entries: 20, backOff: 1.5, entriesToReturn: 400 };

/** How far a run had come, and how many rows it had delivered, when it was handed over. */
export interface DriverState {
  readonly t: number;
  readonly rows: number;
  /** Whether to go on with the implicit method. */
  readonly isStiff?: boolean;
}

export function adaptiveSteps(
  problem: Problem,
  state: Float64Array,
  options: AdaptiveOptions,
  visit: Visitor,
  from?: DriverState,
): void {
  new AdaptiveRun(problem, state, options, visit).finish(from);
}

export class AdaptiveRun {
  private readonly problem: Problem;
  private readonly options: AdaptiveOptions;
  private readonly visit: Visitor;
  private readonly tolerance: number;
  private readonly coordinates: Coordinates;
  private readonly z: Float64Array;
  private readonly slope: Float64Array;
  private readonly scale: Float64Array;
  private readonly between: Float64Array;
  private readonly row: Float64Array;
  private readonly explicit: EmbeddedMethod;
  private implicit?: EmbeddedMethod;
  private method: EmbeddedMethod;
  private t = 0;
  private rows = 0;
  /** The species with the largest error in the last attempt. */
  private culprit = 0;
  /** The largest relative change of a species in the last attempt. */
  private motion = 0;
  /** How many steps in a row have spoken for the other method, and how many it takes. */
  private votes = 0;
  private patience = 0;

  constructor(problem: Problem, state: Float64Array, options: AdaptiveOptions, visit: Visitor) {
    this.problem = problem;
    this.options = options;
    this.visit = visit;
    this.tolerance = options.tolerance ?? SOLVER_TOLERANCE;
    this.coordinates = new Coordinates(problem, state);
    this.z = state;
    [this.slope, this.scale, this.between, this.row] = vectors(4, state.length) as [
      Float64Array,
      Float64Array,
      Float64Array,
      Float64Array,
    ];
    this.method = this.explicit = dormandPrince(this.coordinates, state.length);
  }

  /**
   * Runs on from the densities in the state, and leaves there those of the time that it returns.
   * That is the end, unless the pilot stops it. Nothing is remembered from an earlier call.
   */
  finish(from?: DriverState): number {
    const { z, slope, coordinates, tolerance } = this;
    const { until, pilot } = this.options;
    coordinates.reset(z, pilot?.floors);
    this.row.set(z);
    this.votes = this.culprit = 0;
    this.patience = SWITCHING.votes + z.length ** 2 / SWITCHING.entries;
    this.method = from?.isStiff ? this.stiffMethod() : this.explicit;
    const nextPhase = this.problem.clock && phaseFinder(this.problem.clock);
    if (from) [this.t, this.rows] = [from.t, from.rows];
    else this.deliver(0, z);
    this.restart();
    const pace = slope.reduce(
      (most, rate, i) =>
        Math.max(most, Math.abs(coordinates.logarithmic[i] ? rate : z[i] ? rate / z[i] : 0)),
      0,
    );
    const span = until - (pilot?.from ?? 0);
    const moment = Math.max(Math.min(span, 1 / pace), 1e-12 * Math.min(span, 1));
    let h = pilot && from?.isStiff ? pilot.firstStep : moment * tolerance ** 0.2;
    const shortest = Math.min(1e-7 * tolerance * moment, pilot?.longestInstant ?? Infinity);

    const progress = new Progress(until, tolerance, z.length);
    for (let grow = STEP_CONTROL.most; this.t < until;) {
      const { t, method } = this;
      const longest = pilot?.longest(method === this.explicit ? 'dopri5' : 'rodas', t, this.row);
      if (longest === 0) break;
      h = Math.min(h, longest ?? h);
      // Errors smaller than a shift in time by an instant do not count, and no step is shorter.
      const instant = Math.max(shortest, 8 * Number.EPSILON * t);
      if (this.exhaust(LAST_INSTANTS * instant)) continue;
      const reach =
        t + STEP_CONTROL.stretch * Math.max(h, instant) >= until ? until : t + Math.max(h, instant);
      const change = nextPhase?.(t, reach);
      const end = change ? change[0] : reach;
      const step = end - t;
      const error =
        step > 0 && method.attempt(z, slope, t, step, end) ? this.errorOf(step, instant) : NaN;
      const factor = STEP_CONTROL.safety * error ** (-1 / method.errorOrder);
      if (progress.hasStalled(t, step <= 4 * instant, error <= 1 ? this.motion : undefined))
        this.stall(step);
      if (error <= 1 && this.accept(end, change)) {
        h = Math.max(change ? h : 0, step * Math.min(grow, factor));
        grow = STEP_CONTROL.most;
        this.weighStiffness(method, step);
      } else if (step > 1.5 * instant) {
        const { safety, least, blind } = STEP_CONTROL;
        h = step * (factor > least ? Math.min(factor, safety) : error > 1 ? least : blind);
        grow = 1;
        if (Number.isNaN(error) && method !== this.explicit) this.vote(true);
      } else {
        this.positiveStep(end, change);
        h = Math.max(step > 0 ? 0 : h, 2 * instant);
      }
    }
    for (let i = 0; i < z.length; i++) z[i] = coordinates.density(z, i);
    return this.t;
  }

  /** The largest error, as a multiple of what each species may have. */
  private errorOf(step: number, instant: number): number {
    const { z, scale, coordinates, problem, tolerance } = this;
    const { next, error } = this.method;
    let worst = (this.motion = 0);
    for (let i = 0; i < z.length; i++) {
      const floor = problem.classical
        ? 1
        : problem.signed[i]
          ? SIGNED_FLOOR * coordinates.peak[i]!
          : 0;
      scale[i] = coordinates.logarithmic[i]
        ? Math.max(1, Math.abs(z[i]!) / 1000)
        : Math.max(Math.abs(z[i]!), Math.abs(next[i]!), floor, UNDERFLOW);
      const ratio =
        Math.abs(error[i]!) /
        (tolerance * scale[i]! + (Math.abs(next[i]! - z[i]!) * instant) / step);
      this.motion = Math.max(this.motion, Math.abs(next[i]! - z[i]!) / scale[i]!);
      if (ratio <= worst) continue;
      this.culprit = i;
      if (Number.isNaN(ratio)) return NaN;
      worst = ratio;
    }
    return worst;
  }

  /** Delivers the rows inside the step and moves on. False if the interpolant is negative at one. */
  private accept(end: number, change?: [number, number]): boolean {
    const { t, method, between, coordinates, problem } = this;
    const { every, until } = this.options;
    const share = problem.extinctBelow ? this.firstExtinction(problem.extinctBelow) : 1;
    const stop = share < 1 ? t + share * (end - t) : end;
    const isInside = (theta: number): boolean => {
      method.interpolate(theta, between);
      return between.every(
        (value, i) => value >= 0 || problem.signed[i] || coordinates.logarithmic[i],
      );
    };
    for (let due; every && (due = multiple(this.rows, every, until)) < stop;) {
      if (!isInside((due - t) / (end - t))) return false;
      this.deliver(due, between);
    }
    if (share < 1 && !isInside(share)) return false;
    this.moveTo(
      share < 1 ? between : method.next,
      stop,
      share < 1 ? undefined : change,
      share < 1 ? undefined : method.rates,
    );
    return true;
  }

  /** The fraction of the step at which a species first falls through `level`. */
  private firstExtinction(level: number): number {
    const { z, between, coordinates, problem } = this;
    const hasFallen = (theta: number): boolean => {
      this.method.interpolate(theta, between);
      return between.some(
        (_, i) =>
          !problem.signed[i] &&
          coordinates.density(z, i) >= level &&
          coordinates.density(between, i) < level,
      );
    };
    let high = [0.25, 0.5, 0.75, 1].find(hasFallen);
    if (high === undefined) return 1;
    for (let gap = 0.125; gap > this.tolerance; gap /= 2) if (hasFallen(high - gap)) high -= gap;
    return high;
  }

  /** Steps to where a stock runs out, if one does `within` that time. */
  private exhaust(within: number): boolean {
    const { z, slope, coordinates } = this;
    for (let i = 0; i < z.length; i++) {
      if (!(coordinates.logarithmic[i] && slope[i]! * within < -1)) continue;
      // A loss that is merely fast stays as it is at a trace, and the species may yet return.
      this.between.set(z);
      this.between[i] = -Infinity;
      if (
        !coordinates.rates(this.between, this.scale, this.t) ||
        !(this.scale[i]! * within < -1e12)
      )
        continue;
      this.positiveStep(Math.min(this.t - 1 / slope[i]!, this.options.until));
      coordinates.extinguish(z, i);
      this.restart();
      return true;
    }
    return false;
  }

  /** Wood and Kojouharov's step, which needs nothing but the rates. */
  private positiveStep(end: number, change?: [number, number]): void {
    const { z, slope, between, coordinates, problem } = this;
    const step = end - this.t;
    z.forEach((y, i) => {
      const move = step && step * slope[i]!;
      between[i] =
        move >= 0 || problem.signed[i] || coordinates.logarithmic[i] || y === 0
          ? y + move
          : y * (y / (y - move));
    });
    const lost = between.findIndex(
      (value, i) =>
        !Number.isFinite(coordinates.density(between, i)) ||
        (value < 0 && !problem.signed[i] && !coordinates.logarithmic[i]),
    );
    if (lost >= 0) {
      const hasGrown =
        Math.abs(coordinates.density(z, lost)) > 1e10 ||
        coordinates.density(between, lost) === Infinity;
      const [trouble, value] = hasGrown
        ? ['blows up: overflow.', Infinity]
        : between[lost]! < 0
          ? ['is driven below zero by the model itself.']
          : ['has a rate that is not a number.', NaN];
      throw new SolveError('overflow', this.t, problem.names[lost]!, trouble, value);
    }
    const { every, until } = this.options;
    for (let due; every && (due = multiple(this.rows, every, until)) < end;) this.deliver(due, z);
    this.moveTo(between, end, change);
  }

  private moveTo(
    next: Float64Array,
    end: number,
    change?: [number, number],
    rates?: Float64Array,
  ): void {
    const { z, coordinates, problem } = this;
    let hasJumped = !rates || change !== undefined;
    for (let i = 0; i < z.length; i++) {
      const falls = next[i]! < z[i]! && !problem.signed[i];
      z[i] = next[i]!;
      if (rates) this.slope[i] = rates[i]!;
      const level = problem.extinctBelow ?? (problem.closed[i] ? 0 : UNDERFLOW);
      if (!falls || level === 0 || coordinates.density(z, i) >= level) continue;
      coordinates.extinguish(z, i);
      hasJumped = true;
    }
    const { every, until } = this.options;
    const before = this.t;
    this.t = change ? change[1] : end;
    if (every) {
      for (let due; this.rows >= 0 && (due = multiple(this.rows, every, until)) <= this.t;)
        this.deliver(due, z);
    } else {
      const time = change && this.t < until ? writtenTime(change) : this.t;
      if (this.t === until || (time > before && time - before > 1e-300)) this.deliver(time, z);
    }
    if (coordinates.review(z) || hasJumped) this.restart();
  }

  private restart(): void {
    this.coordinates.review(this.z);
    this.coordinates.rates(this.z, this.slope, this.t);
  }

  private deliver(t: number, z: Float64Array): void {
    for (let i = 0; i < z.length; i++) this.row[i] = this.coordinates.density(z, i);
    this.rows = t < this.options.until ? this.rows + 1 : -1;
    this.visit(t, this.row);
  }

  /** A step much longer than the fastest mode's time scale is limited by stability, not by error. */
  private weighStiffness(method: EmbeddedMethod, step: number): void {
    if (this.problem.classical) return;
    const product = step * method.fastestRate(this.scale);
    this.vote(
      method === this.explicit
        ? product > 1
        : product < 1 + this.z.length ** 2 / SWITCHING.entriesToReturn,
    );
  }

  private vote(forChange: boolean): void {
    this.votes = forChange ? this.votes + 1 : Math.max(0, this.votes - 2);
    const isExplicit = this.method === this.explicit;
    if (this.votes < (isExplicit ? this.patience : SWITCHING.votes)) return;
    this.votes = 0;
    if (!isExplicit) this.patience *= SWITCHING.backOff;
    this.method = isExplicit ? this.stiffMethod() : this.explicit;
  }

  private stiffMethod(): EmbeddedMethod {
    return (this.implicit ??= rosenbrock(this.coordinates, this.z.length));
  }

  private stall(step: number): never {
    const size = Math.abs(this.coordinates.density(this.z, this.culprit));
    const name = this.problem.names[this.culprit]!;
    if (size > 1e30)
      throw new SolveError('overflow', this.t, name, 'blows up: overflow.', Infinity);
    throw new SolveError(
      'stalled',
      this.t,
      name,
      `needs steps of ${step.toPrecision(2)}, too short to reach the end. Its rate may be singular there, or switch back and forth.`,
    );
  }
}
