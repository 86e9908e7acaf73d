/**
 * The adaptive solver across one fixed step that failed its check. It remembers nothing from one
 * step to the next, so the result depends on the state and the time alone.
 */
import { AdaptiveRun } from './driver.js';
import { checkState } from '../stepping/arguments.js';
import type { Problem } from './coordinates.js';
import type { Matrix } from '../numerics/matrix.js';
import { phaseFinder } from './phases.js';
import type { Pilot, PairWork } from './pilot.js';
import { Slider } from './sliding.js';
import { eighthRoot, type Pair, dop853, pairWork } from './dop853.js';
import { limitNear, type MethodName, type Neighbourhood } from '../stability/step-limits.js';
import { Survey } from './survey.js';
import { restoreTotals } from './totals.js';
import { SolveError } from '../stepping/trajectory.js';

export interface CrossingOptions<P> {
  readonly problem: Problem;
  /** DOP853 for the model, where it has one. */
  readonly pair?: Pair<P>;
  readonly parameters: P;
  readonly h: number;
  readonly tolerance: number;
  /** Whether a rate jumps with the state, so that a solution can slide. */
  readonly jumps: boolean;
  /** The weights of each total that a step must keep. */
  readonly totals: Matrix;
}

/** The least positive number with full precision. Arithmetic under it is many times slower. */
export const LEAST_NORMAL = 2.2250738585072014e-308;

/** After each so many attempts, a step is refused if at that pace it would need too many. */
const JUDGING_WINDOW = 100_000;
const mostAttempts = (size: number): number => Math.max(1e6, 2e7 / size);

/** The solver's progress is compared with that of sliding over this many attempts. */
const SLIDING_WINDOW = 200;
const SLIDES_TO_AN_ATTEMPT = 10;
/** The sliding steps before the solver is tried again. They double each time that it fails. */
const SLIDING_BURST = { first: 2000, most: 32_000 };

/** Times the root of the tolerance that a method's order gives, these are about its usual `h λ`. */
const FIRST_STEP = { explicit: 9, implicit: 6 };

/** A state is stiff where its fastest mode is this many times as fast as its motion. */
const STIFFNESS = 20;

/** The relative rounding error of a rate's terms, with room to spare. */
const TERM_ROUNDING = 1e-13;

/** How many of the fastest time scales explicit steps cover in the time of an implicit one. */
const implicitPrice = (size: number): number => 40 + (size * size) / 2;

/** The longest step, up to `most`, that divides `span` evenly. */
const evenStep = (span: number, most: number): number =>
  span <= most ? span : span / Math.ceil(span / most);

const ignoreRow = (): void => undefined;

export class Crossing<P> implements Pilot {
  private readonly options: CrossingOptions<P>;
  private readonly neighbourhoods: readonly Neighbourhood[];
  private readonly run: { until: number; tolerance: number; extinctBelow?: number; pilot: Pilot };
  /** A state is beside an equilibrium within this share of it. Further out, error control sees the gap. */
  private readonly radius: number;
  private readonly start: Float64Array;
  private readonly y: Float64Array;
  private readonly survey: Survey;
  /** The first step of the eighth-order pair, as a share of the state's time scale. */
  private readonly explicitReach: number;
  private general?: AdaptiveRun;
  private slider?: Slider;
  private readonly judged = { t: 0.5, attempts: 0 };
  private attempts = 0;
  private windowStart = 0;
  private nextSurvey = 0;
  private slides = false;
  readonly floors: Float64Array;
  readonly work: PairWork;
  /** The attempts of every crossing so far. */
  total = 0;
  from = 0;
  firstStep = 0;
  longestInstant = Infinity;

  constructor(options: CrossingOptions<P>, neighbourhoods: readonly Neighbourhood[]) {
    const { problem, tolerance } = options;
    const n = problem.names.length;
    this.options = options;
    this.neighbourhoods = neighbourhoods;
    this.run = { until: 0.5, tolerance, extinctBelow: problem.extinctBelow, pilot: this };
    this.radius = Math.max(1e-3, 100 * tolerance);
    this.start = new Float64Array(n);
    this.y = new Float64Array(n);
    this.floors = new Float64Array(n);
    this.survey = new Survey(problem, this.y);
    this.explicitReach = FIRST_STEP.explicit * eighthRoot(tolerance);
    this.work = pairWork(n);
  }

  /** One step of the state whose species stand `stride` apart from `at`. A refusal leaves it as it was. */
  cross(states: Float64Array, at: number, stride: number, t: number): void {
    const { start, y } = this;
    const { problem, totals } = this.options;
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
        this.solve(t);
        if (totals.length > 0) restoreTotals(totals, start, y);
      } catch (error) {
        // As under any scheme, an overflow is a value that is not finite, and spoils no other state.
        if (!(error instanceof SolveError && error.value !== undefined)) throw error;
        y.set(start);
        y[names.indexOf(error.species)] = error.value;
      }
    }
    for (let i = 0; i < y.length; i++, at += stride) {
      const value = y[i]!;
      const hasUnderflowed = value < LEAST_NORMAL && value > 0 && value < start[i]!;
      states[at] = hasUnderflowed && !signed[i] ? 0 : value;
    }
  }

  private solve(time: number): void {
    const { y, run, survey } = this;
    const { problem, pair, parameters, h } = this.options;
    const { clock } = problem;
    let t = (this.from = this.windowStart = this.judged.t = clock ? time : 0);
    this.attempts = this.judged.attempts = 0;
    this.slides = false;
    run.until = t + h;
    if (!survey.measure(t, h) && !clock) return;
    if (pair) {
      // Most crossings are over in a step or two, and need no survey of their time scales.
      this.nextSurvey = 3;
      this.firstStep = evenStep(h, this.explicitReach / survey.pace);
      const timing = clock && { nextPhase: phaseFinder(clock), rates: problem.rates };
      const reached = dop853(pair, parameters, y, survey.rates, run, ignoreRow, timing);
      if (!reached) return;
      t = reached.t;
    }
    for (let burst = SLIDING_BURST.first; t < run.until;) {
      if (this.slides) {
        t = this.windowStart = this.slider!.slide(y, t, run.until, burst);
        this.slides = false;
        this.count(burst / SLIDES_TO_AN_ATTEMPT, t);
        burst = Math.min(2 * burst, SLIDING_BURST.most);
        continue;
      }
      this.general ??= new AdaptiveRun(problem, y, run, ignoreRow);
      t = this.general.finish({ t, rows: 1, isStiff: this.isStiffAt(t) });
    }
  }

  /** Whether to go on from the present state by implicit steps. If so, it sets the first. */
  private isStiffAt(t: number): boolean {
    const { y, survey, floors } = this;
    const { problem, tolerance } = this.options;
    const left = this.run.until - t;
    survey.measure(t, left);
    const { pace, moment } = survey;
    const fastest = survey.fastestRate(t);
    this.longestInstant = 1e-3 / fastest;
    // A signed variable that settles at zero is known only to the rounding of the terms of its rate.
    for (let i = 0; i < y.length; i++)
      if (problem.signed[i])
        floors[i] = (TERM_ROUNDING / tolerance) * Math.abs(survey.responses[i]!) * moment || 0;

    if (!(fastest * left > implicitPrice(y.length) && fastest > STIFFNESS * pace)) return false;
    // The fastest mode must be no part of the motion, or a part that is too small to be followed.
    const active = Math.max(pace, survey.activeRate(t));
    if (fastest < STIFFNESS * active && active * pace > 100 * tolerance * fastest ** 2)
      return false;
    // Far longer than the motion's own time scale, a step could damp its growth and show no error.
    const isLimited = limitNear(this.neighbourhoods, y, this.radius, 'rodas') !== undefined;
    const usual = (FIRST_STEP.implicit * Math.sqrt(Math.sqrt(tolerance))) / pace;
    this.firstStep = evenStep(left, isLimited ? usual : Math.min(usual, 10 / active));
    return true;
  }

  longest(method: MethodName, t: number, state: Float64Array): number {
    const { jumps, problem, h } = this.options;
    this.count(1, t);
    if (jumps && this.attempts % SLIDING_WINDOW === 0) {
      const step = (this.slider ??= new Slider(problem)).stepAt(state, t, h);
      this.slides = t - this.windowStart < SLIDES_TO_AN_ATTEMPT * SLIDING_WINDOW * step;
      this.windowStart = t;
      if (this.slides) return 0;
    }
    const hasStumbled = this.attempts === 2 && t === this.from;
    if (method === 'dop853' && (hasStumbled || this.attempts >= this.nextSurvey)) {
      this.nextSurvey *= 2;
      if (this.isStiffAt(t) || this.floors.some((floor, i) => Math.abs(state[i]!) < floor))
        return 0;
    }
    return limitNear(this.neighbourhoods, state, this.radius, method) ?? Infinity;
  }

  private count(attempts: number, t: number): void {
    const { h } = this.options;
    this.attempts += attempts;
    this.total += attempts;
    const { judged } = this;
    if (this.attempts < judged.attempts + JUDGING_WINDOW) return;
    const pace = (t - judged.t) / (this.attempts - judged.attempts);
    const needed = this.attempts + (this.run.until - t) / pace;
    [judged.t, judged.attempts] = [t, this.attempts];
    if (needed < mostAttempts(this.y.length)) return;
    throw new RangeError(
      `A step of h = ${h} from this state would need about ${needed.toPrecision(1)} sub-steps to stay accurate. ` +
        'Take a smaller step, or name a scheme such as pesn, whose long steps are positive but not accurate.',
    );
  }
}
