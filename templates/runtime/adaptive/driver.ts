/**
 * The adaptive solver. A method attempts a step, estimates its error and interpolates inside it. The
 * driver alone knows of rows, switches, events, delays and the choice of method.
 */
import { RowTimes, type Span } from '../stepping/rows.js';
import type { Visitor } from '../stepping/trajectory.js';
import { Arrival } from './arrival.js';
import { Choice } from './choice.js';
import { StepControl } from './control.js';
import { Coordinates } from './coordinates.js';
import { positiveStep, refusePole, runningOut, timeLeft } from './instants.js';
import type { Taylor } from './methods/taylor.js';
import { type CurveVisitor, Output } from './output.js';
import { type PhaseChange, Phases } from './phases.js';
import type { Pilot } from './pilot.js';
import { Progress } from './progress.js';
import type { Interruptions, SolverProblem } from './solver-problem.js';
import { type Method, Step } from './step.js';
import { paceOf } from './survey.js';
import type { Switches } from './switches/switches.js';

export interface AdaptiveOptions {
  readonly tolerance?: number;
  readonly visitCurve?: CurveVisitor;
  /** Is told of the steps as they are attempted, and may throw to end the run. */
  readonly onSteps?: (attempts: number) => void;
}

export const SOLVER_TOLERANCE = 1e-8;

/**
 * An instant is a share of the tolerance times the first time scale, and at least a few roundings of
 * the time. For a species that decays within one, it is a share of that species' own time scale.
 */
const INSTANT = { ofTolerance: 1e-7, ofTime: 8 * Number.EPSILON, ofDecay: 1e-3 };

/** A stock that would be gone within this many instants has run out. */
const LAST_INSTANTS = 1000;

/** A step may grow by this factor to land on the end. */
const LANDING = 1.01;

/** Times the eighth root of the tolerance, this is the first step as a share of the first time scale. */
const FIRST_STEP = 7;

/** The progress of a run is looked at after at most this many steps. */
const LONGEST_GLIDE = 1000;

export function adaptiveSteps(
  problem: SolverProblem,
  state: Float64Array,
  span: Span,
  { tolerance = SOLVER_TOLERANCE, visitCurve, onSteps }: AdaptiveOptions,
  visit: Visitor,
): void {
  const output = new Output(new RowTimes(span), state.length, visit, visitCurve);
  const driver = new Driver(problem, tolerance);
  driver.onSteps = onSteps;
  driver.run(state, span.from, span.until, output);
  const { t, z, coordinates } = driver.step;
  if (t < span.until) output.stop(t, z, coordinates);
  driver.step.release();
}

export class Driver {
  readonly step: Step;
  onSteps: AdaptiveOptions['onSteps'] = undefined;
  private readonly problem: SolverProblem;
  private readonly pilot: Pilot | undefined;
  private readonly control = new StepControl();
  private readonly choice: Choice;
  private readonly progress: Progress;
  private readonly phases: Phases | undefined;
  private readonly switches: Switches | undefined;
  private readonly arrival: Arrival;
  private readonly interruptions: Interruptions | undefined;
  private from = 0.5;
  private until = 0.5;
  private shortest = 0.5;
  /** Whether the pilot shortened the last proposal. */
  private isHeldBack = false;
  /** The fastest decay that has been met since the steps were last longer than instants. */
  private decay = 0.5;

  constructor(problem: SolverProblem, tolerance: number, pilot?: Pilot) {
    const { clock, signed, names } = problem;
    this.problem = problem;
    this.pilot = pilot;
    this.switches = problem.switches?.(problem);
    const coordinates = new Coordinates(problem, this.switches?.rates ?? problem.rates);
    this.step = new Step(coordinates, signed, tolerance);
    this.choice = new Choice(problem, this.step, this.switches);
    this.arrival = new Arrival(problem, this.step, this.choice, this.switches);
    this.interruptions = this.arrival.interruptions;
    if (this.choice.taylor) {
      this.choice.taylor.glide.sides = this.interruptions?.sides;
      this.choice.taylor.glide.pilot = pilot;
      this.choice.taylor.glide.low = this.arrival.low;
    }
    this.progress = new Progress(names);
    this.phases = clock && new Phases(clock);
  }

  /** Takes the densities in `state` from one time to the other. Nothing is remembered from an earlier run. */
  run(state: Float64Array, from: number, until: number, output?: Output): void {
    const { step } = this;
    this.arrival.output = output;
    this.from = from;
    this.until = until;
    this.start(state, from);
    while (step.t < until && !this.interruptions?.hasStopped()) this.advance();
    for (let i = 0; i < state.length; i++) state[i] = step.coordinates.density(step.z, i);
  }

  /**
   * Takes `state` as far as it glides, and gives the time reached. That is often the whole of a
   * stepper's step, for less than `run` takes to start.
   */
  glideOnly(state: Float64Array, from: number, until: number): number {
    const { step } = this;
    const { taylor } = this.choice;
    if (!taylor || this.interruptions) return from;
    this.load(state, from);
    const change = this.phases?.next(from, until);
    const { glide } = taylor;
    glide.stop = change ? change[0] : until;
    glide.longest = 2 * (step.h = glide.stop - from);
    glide.shortest = Math.max(
      step.h / LONGEST_GLIDE,
      LAST_INSTANTS * INSTANT.ofTime * Math.abs(from),
    );
    glide.most = LONGEST_GLIDE;
    if (!(step.h > glide.shortest) || taylor.glideFrom(step) === 0) return from;
    this.pilot?.count(glide.taken, glide.t);
    for (let i = 0; i < state.length; i++) state[i] = step.next[i]!;
    return change && glide.t === glide.stop ? change[1] : glide.t;
  }

  private load(state: Float64Array, from: number): void {
    const { step } = this;
    for (let i = 0; i < state.length; i++) {
      step.z[i] = state[i]!;
      step.floors[i] = 0;
    }
    step.t = from;
    step.culprit = 0;
    // The version after this one may be that of a glide's end.
    step.version += 2;
    step.coordinates.reset(state);
    this.phases?.reset();
    this.switches?.reset(step);
  }

  private start(state: Float64Array, from: number): void {
    const { step, control, choice } = this;
    const span = this.until - from;
    this.load(state, from);
    this.problem.scale?.(step);
    this.arrival.companion?.after();
    choice.reset();
    this.progress.reset(from);
    this.arrival.output?.reached(from, step.z, step.coordinates);
    this.arrival.restart();
    const moment = Math.max(Math.min(span, 1 / paceOf(step)), 1e-12 * Math.min(span, 1));
    this.shortest = INSTANT.ofTolerance * step.tolerance * moment;
    this.decay = control.failures = 0;
    const usual = FIRST_STEP * moment * Math.sqrt(Math.sqrt(Math.sqrt(step.tolerance)));
    // A series gives its own step, and one step of a stepper is often short enough to take whole.
    const isWhole = choice.taylor ? this.pilot || !this.phases : this.pilot && moment === span;
    control.h = isWhole ? span : this.pilot ? span / Math.ceil(span / usual) : usual / 4;
  }

  /** Makes one attempt. */
  private advance(): void {
    const { step, control, choice, until, interruptions } = this;
    if (this.arrival.leave()) return;
    const { t } = step;
    const instant = Math.max(this.shortest, INSTANT.ofTime * Math.abs(t));
    const within = LAST_INSTANTS * instant;
    if ((control.failures > 0 || control.h < within) && this.exhaust(within)) return;
    if (control.h > within) this.decay = 0;
    step.instant = this.decay > 0 ? Math.min(instant, INSTANT.ofDecay / this.decay) : instant;

    const method = choice.method();
    const change = this.propose(method);
    if (
      method === choice.taylor &&
      control.failures === 0 &&
      this.glide(choice.taylor, within, change)
    )
      return;
    const proposed = step.end;
    const isCut = change !== undefined || proposed === interruptions?.limit();
    const error = step.h > 0 ? (interruptions?.attempt(method) ?? method.attempt(step)) : NaN;
    const isWhole = step.end === proposed;
    const isStrained = error <= 1 && ((isWhole && this.isHeldBack) || method.isStrained());
    if (error <= 1 && this.arrival.accept(method, isWhole ? change : undefined))
      control.accept(step, method, error, isWhole && isCut);
    else if (step.h === 0) this.leap(change);
    else if (!choice.passesOver(method, control.failures)) this.retreat(method, error, change);
    this.count(1, step.t - t > 4 * instant);
    if (step.t === until) return;
    const wasStiff = choice.isStiff;
    choice.weigh(isStrained, control, until - step.t, this.pilot);
    if (choice.isStiff && !wasStiff) this.arrival.restart();
  }

  /** Takes the steps in which nothing happens, from the one that is proposed. False if there are none. */
  private glide(taylor: Taylor, shortest: number, change?: PhaseChange): boolean {
    const { step, control } = this;
    const { glide } = taylor;
    if (this.isHeldBack || !(step.h > shortest)) return false;
    glide.stop = this.phases ? step.end : this.stop();
    glide.output = this.arrival.output;
    glide.most = LONGEST_GLIDE;
    glide.longest = Math.max(control.h, step.h);
    glide.shortest = shortest;
    const taken = taylor.glideFrom(step);
    if (taken === 0) return false;
    const isCut = change !== undefined && glide.t === glide.stop;
    control.h = glide.longest;
    step.end = glide.t;
    this.arrival.moveOn(isCut ? change : undefined, true);
    this.count(taken, true);
    return true;
  }

  /** The time that no step may pass. */
  private stop(): number {
    return this.interruptions ? Math.min(this.until, this.interruptions.limit()) : this.until;
  }

  private count(attempts: number, hasMoved: boolean): void {
    this.onSteps?.(attempts);
    this.pilot?.count(attempts, this.step.t);
    this.progress.check(this.step, this.until, attempts, hasMoved);
  }

  /** Sets the length and the end of the step, which stops short of any change of phase. */
  private propose(method: Method): PhaseChange | undefined {
    const { step, pilot } = this;
    const { t, coordinates } = step;
    const until = this.stop();
    const longest = pilot ? pilot.longest(method.name, coordinates.sampled(step.z)) : Infinity;
    this.isHeldBack = longest < Math.min(this.control.h, until - t);
    const wanted = Math.min(this.control.h, longest);
    const h = Math.max(this.interruptions?.trim(wanted) ?? wanted, step.instant);
    const reach = t + LANDING * h >= until ? until : t + h;
    const change = this.phases?.next(t, reach);
    step.end = change ? change[0] : reach;
    // A fast decay may need steps that are too short to change the time.
    step.h = !change && reach < until && h < INSTANT.ofTime * Math.abs(t) ? h : step.end - t;
    return change;
  }

  /** After a failed attempt, shortens the step, or crosses an instant that cannot be shortened. */
  private retreat(method: Method, error: number, change?: PhaseChange): void {
    const { step, control, choice } = this;
    if (step.signed[step.culprit] && !this.problem.pair) choice.survey().raiseFloors();
    if (step.h > 1.5 * step.instant) return control.reject(step, method, error);
    const decay = choice.survey().decayOf(step.culprit);
    if (decay * step.instant > 2 * INSTANT.ofDecay && decay < 1e280) {
      this.decay = decay;
      control.reject(step, method, error);
    } else {
      this.leap(change);
      control.h = 2 * step.instant;
    }
  }

  private leap(change?: PhaseChange): void {
    // A side that is held against the state would take an empty stock below zero.
    if (this.switches && this.step.h > 0) {
      this.switches.reset(this.step);
      this.arrival.restart();
    }
    if (this.step.t - this.from > LAST_INSTANTS * this.step.h)
      refusePole(this.step, this.problem.names);
    positiveStep(this.step, this.problem.names);
    this.arrival.moveOn(change, false, this.step.h > 0 ? 'jump' : undefined);
  }

  /** Steps to where a stock runs out, if one does `within` that time. */
  private exhaust(within: number): boolean {
    const { step } = this;
    const stock = runningOut(step, within);
    if (stock < 0 || step.t + timeLeft(step, stock) > this.stop()) return false;
    step.h = timeLeft(step, stock);
    step.end = step.t + step.h;
    positiveStep(step, this.problem.names);
    step.coordinates.assign(step.next, stock, 0);
    this.control.h = Math.max(this.control.h, within);
    this.control.failures = 0;
    return this.arrival.moveOn(undefined, false, 'jump');
  }
}
