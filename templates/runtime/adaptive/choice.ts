/** Which method takes the next step. */
import type { StepControl } from './control.js';
import { dop853 } from './methods/dop853.js';
import { Linearisation } from './methods/linearisation.js';
import { rosenbrock } from './methods/rosenbrock.js';
import { Taylor } from './methods/taylor.js';
import type { Pilot } from './pilot.js';
import type { SolverProblem } from './solver-problem.js';
import type { Method, Step } from './step.js';
import { paceOf, Survey } from './survey.js';
import type { Switches } from './switches/switches.js';

/** How many of the fastest mode's time scales each explicit method covers in the time of an implicit step. */
const IMPLICIT_PRICE = { taylor: 16, pair: 8 };

/** Times the fifth root of the tolerance, this is about an implicit step as a share of the motion's time scale. */
const IMPLICIT_REACH = 3;

/** The implicit method must have this many steps' worth to save, to pay for its set-up. */
const WORTH_STARTING = 3;

/** The fastest mode is part of the motion unless it is this many times as fast. */
const STIFFNESS = 20;

/**
 * Surveys come at growing intervals up to `longest`. After `patience` strained steps the implicit
 * method is tried whatever they say, and it is judged after `trial` attempts and from then on.
 */
const SURVEYS = { longest: 16, patience: 60, trial: 12 };

/** A series that fails so many times in a row gives way to the pair. */
const SERIES_FAILURES = 3;

export class Choice {
  isStiff = false;
  readonly taylor: Taylor | undefined;
  private readonly problem: SolverProblem;
  private readonly step: Step;
  private readonly switches: Switches | undefined;
  private pair: Method | undefined = undefined;
  private implicit: { method: ReturnType<typeof rosenbrock>; linear: Linearisation } | undefined =
    undefined;
  private madeSurvey: Survey | undefined = undefined;
  private attempts = 0;
  /** The attempts at which the series may be tried again and the next survey may be made. */
  private seriesFrom = 0;
  private surveyFrom = 0;
  /** These double each time that the wait was in vain. */
  private seriesWait = 1;
  private surveyWait = 1;
  private patience = 0;
  private strained = 0;

  constructor(problem: SolverProblem, step: Step, switches?: Switches) {
    const { series } = problem;
    this.problem = problem;
    this.step = step;
    this.switches = switches;
    const held: typeof series =
      series && switches && ((y, terms, glide) => series(switches.withSides(y), terms, glide));
    this.taylor = series && new Taylor(held ?? series, step);
  }

  reset(): void {
    this.isStiff = false;
    this.implicit?.method.reset();
    this.attempts = this.seriesFrom = this.surveyFrom = this.strained = 0;
    this.seriesWait = this.surveyWait = 1;
    this.patience = SURVEYS.patience;
  }

  survey(): Survey {
    return (this.madeSurvey ??= new Survey(this.step));
  }

  method(): Method {
    if (this.isStiff) return this.implicit!.method;
    const isPlain = this.step.coordinates.logarithms === 0 && !this.switches?.isSliding();
    if (this.taylor && isPlain && this.attempts >= this.seriesFrom) return this.taylor;
    return (this.pair ??= this.problem.pair?.(this.step) ?? dop853(this.step.z.length));
  }

  /** Whether the attempt that has just failed was no test of its length, so that another method should have it. */
  passesOver(method: Method, failures: number): boolean {
    if (method === this.taylor && (this.taylor.hasDeclined || failures >= SERIES_FAILURES)) {
      this.seriesFrom = this.attempts + this.seriesWait;
      this.seriesWait = Math.min(2 * this.seriesWait, 1024);
      return true;
    }
    if (!this.isStiff || this.implicit!.linear.isFinite()) return false;
    this.leaveImplicit();
    return true;
  }

  /** Comes after each attempt, with `left` of the run to go. It may propose another step. */
  weigh(isStrained: boolean, control: StepControl, left: number, pilot?: Pilot): void {
    this.strained = isStrained ? this.strained + 1 : Math.max(0, this.strained - 1);
    if (++this.attempts < this.surveyFrom || this.problem.pair) return;
    if (!this.isStiff && !isStrained && control.failures < 2) return;
    const price = this.taylor ? IMPLICIT_PRICE.taylor : IMPLICIT_PRICE.pair;
    const pace = paceOf(this.step);
    const fastest = this.survey().fastestRate(Math.min(left, 1 / pace));
    this.surveyFrom = this.attempts + this.surveyWait;
    this.surveyWait = Math.min(2 * this.surveyWait, SURVEYS.longest);
    if (this.isStiff) {
      if (control.h * fastest < price / 2) this.leaveImplicit();
    } else if (fastest * left > WORTH_STARTING * price) {
      const first = this.firstImplicitStep(pace, fastest, price, pilot);
      if (first > 0 || this.strained > this.patience)
        this.enterImplicit(control, first || price / fastest);
    }
  }

  /** It is zero unless the motion is slow enough beside the fastest mode for an implicit step to pay. */
  private firstImplicitStep(pace: number, fastest: number, price: number, pilot?: Pilot): number {
    const { tolerance, coordinates, z } = this.step;
    const usual = (IMPLICIT_REACH * tolerance ** 0.2) / pace;
    if (!(usual * fastest > price)) return 0;
    // The fastest mode must be no part of the motion, or a part that is too small to be followed.
    const active = Math.max(pace, this.survey().activeRate());
    if (fastest < STIFFNESS * active && (active / fastest) * (pace / fastest) > 100 * tolerance)
      return 0;
    // Far longer than the motion's own time scale, a step could damp its growth and show no error.
    return pilot?.knowsLimits(coordinates.sampled(z))
      ? usual
      : Math.min(usual, Math.max(10 / active, price / fastest));
  }

  private enterImplicit(control: StepControl, h: number): void {
    if (!this.implicit) {
      const linear = new Linearisation(this.problem, this.step, this.switches);
      this.implicit = { linear, method: rosenbrock(linear) };
    }
    this.isStiff = true;
    this.surveyFrom = this.attempts + SURVEYS.trial;
    this.surveyWait = SURVEYS.longest;
    control.h = h;
    control.failures = 0;
  }

  private leaveImplicit(): void {
    this.isStiff = false;
    this.strained = 0;
    this.surveyFrom = this.attempts + this.patience / 2;
    this.patience *= 1.5;
  }
}
