/**
 * The adaptive solver across one fixed step that failed its check. It remembers nothing from one
 * step to the next, so the result depends on the state and the time alone.
 */
import { Driver } from '../adaptive/driver.js';
import type { Output } from '../adaptive/output.js';
import type { Pilot } from '../adaptive/pilot.js';
import type { SolverProblem } from '../adaptive/solver-problem.js';
import type { Matrix } from '../numerics/matrix.js';
import { limitNear, type MethodName, type Neighbourhood } from '../stability/step-limits.js';
import { checkState } from './arguments.js';
import { restoreTotals } from './totals.js';
import { SolveError } from './trajectory.js';

export interface CrossingOptions {
  readonly problem: SolverProblem;
  readonly h: number;
  readonly tolerance: number;
  /** The weights of each total that a step must keep. */
  readonly totals: Matrix;
}

/** The least positive number with full precision. Arithmetic under it is many times slower. */
export const LEAST_NORMAL = 2.2250738585072014e-308;

/** After each so many attempts, a step is refused if at that pace it would need too many. */
const JUDGING_WINDOW = 100_000;
const mostAttempts = (size: number): number => Math.max(1e6, 2e7 / size);

export class Crossing implements Pilot {
  /** The attempts of every crossing so far. */
  total = 0;
  readonly trusted: number;
  private readonly options: CrossingOptions;
  private readonly neighbourhoods: readonly Neighbourhood[];
  private readonly driver: Driver;
  /** A state is beside an equilibrium within this share of it. Further out, error control sees the gap. */
  private readonly radius: number;
  private readonly start: Float64Array;
  private readonly y: Float64Array;
  private until = 0.5;
  private attempts = 0;
  private judgedAttempts = 0;
  private judgedAt = 0.5;

  constructor(options: CrossingOptions, neighbourhoods: readonly Neighbourhood[]) {
    const { problem, tolerance } = options;
    this.options = options;
    this.neighbourhoods = neighbourhoods;
    this.trusted = neighbourhoods.reduce((h, { longest }) => Math.min(h, longest.taylor), Infinity);
    this.driver = new Driver(problem, tolerance, this);
    this.radius = Math.max(1e-3, 100 * tolerance);
    this.start = new Float64Array(problem.names.length);
    this.y = new Float64Array(problem.names.length);
  }

  /** One step of the state whose species stand `stride` apart from `at`. A refusal leaves it as it was. */
  cross(
    states: Float64Array,
    at: number,
    stride: number,
    t: number,
    end?: number,
    output?: Output,
  ): void {
    const { start, y } = this;
    const { problem, totals, h } = this.options;
    const { signed, names } = problem;
    let isFinite = true;
    let isAllowed = true;
    for (let i = 0; i < y.length; i++) {
      const value = (start[i] = y[i] = states[at + i * stride]!);
      if (!Number.isFinite(value)) isFinite = false;
      else if (value < 0 && !signed[i]) isAllowed = false;
    }
    if (!isFinite) y.fill(NaN);
    else if (!isAllowed) checkState([...y], names, signed);
    else {
      try {
        this.attempts = this.judgedAttempts = 0;
        this.judgedAt = problem.clock || end !== undefined ? t : 0;
        this.until = end ?? this.judgedAt + h;
        const reached = this.driver.glideOnly(y, this.judgedAt, this.until);
        if (reached < this.until) this.driver.run(y, reached, this.until, output);
        if (totals.length > 0) restoreTotals(totals, start, y);
      } catch (error) {
        // As under any scheme, an overflow is a value that is not finite, and spoils no other state.
        if (!(error instanceof SolveError && error.value !== undefined)) throw error;
        y[names.indexOf(error.species)] = error.value;
      }
    }
    for (let i = 0; i < y.length; i++, at += stride) {
      const value = y[i]!;
      const hasUnderflowed = value < LEAST_NORMAL && value > 0 && value < start[i]!;
      states[at] = hasUnderflowed && !signed[i] ? 0 : value;
    }
  }

  /** Where the last crossing ended. It is short of its end if an event stopped it. */
  reached(): number {
    return this.driver.step.t;
  }

  count(attempts: number, t: number): void {
    this.total += attempts;
    if ((this.attempts += attempts) >= this.judgedAttempts + JUDGING_WINDOW) this.judge(t);
  }

  longest(method: MethodName, state: Float64Array): number {
    return limitNear(this.neighbourhoods, state, this.radius, method) ?? Infinity;
  }

  knowsLimits(state: Float64Array): boolean {
    return limitNear(this.neighbourhoods, state, this.radius, 'rodas') !== undefined;
  }

  private judge(t: number): void {
    const needed = this.attempts + (JUDGING_WINDOW * (this.until - t)) / (t - this.judgedAt);
    this.judgedAt = t;
    this.judgedAttempts = this.attempts;
    if (needed < mostAttempts(this.y.length)) return;
    throw new RangeError(
      `A step of h = ${this.options.h} from this state would need about ${needed.toPrecision(1)} sub-steps to stay accurate. ` +
        'Take a smaller step, or name a scheme such as pesn, whose long steps are positive but not accurate.',
    );
  }
}
