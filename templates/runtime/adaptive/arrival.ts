/**
 * What follows a step that has passed its test. Whatever interrupts the solution is a root on the
 * step's curve: the step ends there, and the next starts afresh.
 */
import type { Choice } from './choice.js';
import { LEAST_PLAIN, RARE } from './coordinates.js';
import { Extinction } from './extinction.js';
import type { Output } from './output.js';
import type { PhaseChange } from './phases.js';
import type { Companion, Interruptions, SolverProblem } from './solver-problem.js';
import { type Method, type Step, UNDERFLOW } from './step.js';
import type { Switches } from './switches/switches.js';

export class Arrival {
  output: Output | undefined = undefined;
  /** A species that falls under this density is looked at. */
  readonly low: number;
  readonly interruptions: Interruptions | undefined;
  readonly companion: Companion | undefined;
  private readonly problem: SolverProblem;
  private readonly step: Step;
  private readonly choice: Choice;
  private readonly switches: Switches | undefined;
  private readonly extinction: Extinction | undefined;

  constructor(problem: SolverProblem, step: Step, choice: Choice, switches?: Switches) {
    const { extinctBelow } = problem;
    this.problem = problem;
    this.step = step;
    this.choice = choice;
    this.switches = switches;
    this.interruptions = problem.interruptions?.(step);
    this.companion = problem.companion?.(step, switches);
    this.low = Math.max(extinctBelow ?? 0, LEAST_PLAIN);
    this.extinction = extinctBelow ? new Extinction(extinctBelow, step) : undefined;
  }

  /** Delivers what lies inside the step, and moves to its end or its first root. False if its curve is negative. */
  accept(method: Method, change?: PhaseChange): boolean {
    const { step, output, switches, extinction, interruptions } = this;
    const isNearExtinction = extinction?.isNear() ?? false;
    const isWanted = output?.wants(step);
    const isFollowed = interruptions?.needsCurves;
    if (!isWanted && !switches && !isNearExtinction && !isFollowed)
      return this.moveOn(change, true);
    const curve = method.curve(step);
    if (!curve) return false;
    // A condition may read the past of this very step.
    if (isFollowed && !interruptions.draft(curve, step.h, step.end)) return false;
    const toEvent = isFollowed ? interruptions.first(curve) : Infinity;
    const toSwitch = switches ? switches.first(step, curve) : Infinity;
    const toExtinction = isNearExtinction ? extinction!.first(curve) : Infinity;
    const root = Math.min(toSwitch, toExtinction, toEvent);
    if (root === Infinity && !isWanted) return this.moveOn(change, true);
    const h = Math.min(root, step.h);
    const end = h < step.h ? Math.min(step.t + h, step.end) : step.end;
    if (h < step.h) curve.at(h, step.next);
    if (!step.coordinates.admits(step.next)) return false;
    if (isFollowed && h < step.h && !interruptions.draft(curve, h, end)) return false;
    if (isWanted && !output!.inside({ t: step.t, h, end }, curve, step.coordinates)) return false;
    if (root === Infinity) return this.moveOn(change, true);

    const hasDied = root === toExtinction;
    if (hasDied) for (const i of extinction!.fallen()) step.coordinates.assign(step.next, i, 0);
    const passed = end === step.end ? change : undefined;
    step.end = end;
    const cause = hasDied ? 'jump' : root === toSwitch ? 'switch' : undefined;
    return this.moveOn(passed, false, cause, root === toEvent);
  }

  /** Makes the end of the step the start of the next. It `hasRates` if the method left those there. */
  moveOn(
    change: PhaseChange | undefined,
    hasRates: boolean,
    cause?: 'jump' | 'switch',
    isAtEvent: boolean = false,
  ): true {
    const { step, switches, problem, low } = this;
    const { z, slope, next, rates, coordinates, signed } = step;
    const { peak, logarithmic } = coordinates;
    const rare = this.choice.isStiff ? RARE : 0;
    const isPlain = coordinates.logarithms === 0;
    let isLow = !isPlain;
    this.companion?.before();
    for (let i = 0; i < z.length; i++) {
      const value = next[i]!;
      const falls = value < z[i]!;
      const isDensity = isPlain || !logarithmic[i];
      z[i] = value;
      slope[i] = rates[i]!;
      if (isDensity && Math.abs(value) > peak[i]!) peak[i] = Math.abs(value);
      if (!falls || (isDensity && value >= low && value >= rare * peak[i]!) || signed[i]) continue;
      isLow = true;
      const level = problem.extinctBelow ?? (problem.closed[i] ? 0 : UNDERFLOW);
      if (level === 0 || coordinates.density(z, i) >= level) continue;
      coordinates.assign(z, i, 0);
      cause = 'jump';
    }
    step.version++;
    step.t = change ? change[1] : step.end;
    if (this.interruptions?.arrive(isAtEvent, cause !== undefined || change !== undefined))
      cause = 'jump';
    if (cause === 'jump') switches?.reset(step);
    else if (cause || change) switches?.settle(step, cause === 'switch');
    if (cause || change) this.companion?.after();
    this.output?.reached(step.t, z, coordinates, change);
    if (!hasRates || cause || change || (isLow && this.review())) this.restart();
    return true;
  }

  /** Comes before an attempt. True if an event has come first. */
  leave(): boolean {
    if (!this.interruptions?.leave()) return false;
    this.switches?.reset(this.step);
    this.companion?.after();
    this.restart();
    return true;
  }

  private review(): boolean {
    const { coordinates, z } = this.step;
    return coordinates.review(z, this.choice.isStiff || coordinates.logarithms > 0);
  }

  restart(): void {
    const { step } = this;
    this.review();
    step.coordinates.rates(step.z, step.slope, step.t);
    step.version++;
  }
}
