/**
 * Following a solution along a switch, where the rates on both sides point at it and no smooth
 * method can advance. Short Euler steps cross back and forth, and so mix the two sides as Filippov's
 * solution does. A step ends where a stock runs out, which keeps signs and linear totals exactly.
 */
import { type Problem, vectors } from './coordinates.js';
import { phaseFinder } from './phases.js';
import { SolveError } from '../stepping/trajectory.js';

/** Euler's step as a share of the model's time scale, which is also about its relative error. */
const SLIDING_SHARE = 1e-4;
/** The share of itself by which a species may change in a step, however great the jump in its rate. */
const LARGEST_MOVE = 2e-3;
/** Rates may vary in time, which the Jacobian does not show, so a leg has at least this many steps. */
const FEWEST_SLIDING_STEPS = 1000;
/** The time scale is measured again after this many. */
const STEPS_TO_A_SURVEY = 100;

export class Slider {
  private readonly problem: Problem;
  private readonly rates: Float64Array;
  private readonly jacobian: Float64Array;

  constructor(problem: Problem) {
    const n = problem.names.length;
    this.problem = problem;
    [this.rates] = vectors(1, n) as [Float64Array];
    [this.jacobian] = vectors(1, n * n) as [Float64Array];
  }

  /** The length of a step from `y`, within a leg of length `span`. */
  stepAt(y: Float64Array, t: number, span: number): number {
    const { problem, rates, jacobian } = this;
    const n = y.length;
    problem.rates(y, rates, t);
    problem.jacobian(y, jacobian, t);
    const most = span / FEWEST_SLIDING_STEPS;
    let square = 0;
    for (let i = 0; i < n; i++) {
      // A loss such as sqrt(x) has no bound on its slope as it runs out, but a step ends there anyway.
      const isRunningOut =
        y[i]! < -10 * most * rates[i]! && y[i]! * jacobian[i * n + i]! > 0.99 * rates[i]!;
      for (let j = 0; j <= i && !isRunningOut; j++) {
        const product = Math.abs(jacobian[i * n + j]! * jacobian[j * n + i]!);
        if (product > square && product < Infinity) square = product;
      }
    }
    const longest = Math.min(most, SLIDING_SHARE / Math.sqrt(square));
    let step = longest;
    for (let i = 0; i < n; i++) {
      const lifetime = Math.abs(y[i]! / rates[i]!);
      // A species within a few steps of zero has no size for its change to be small beside.
      if (lifetime > 10 * longest) step = Math.min(step, LARGEST_MOVE * lifetime);
    }
    return step;
  }

  /** Takes `y` from `t` by at most `steps` steps towards `until`, and gives the time reached. */
  slide(y: Float64Array, t: number, until: number, steps: number): number {
    const { problem, rates } = this;
    const { signed, extinctBelow = 0 } = problem;
    const change = problem.clock && phaseFinder(problem.clock)(t, until);
    const end = change ? change[0] : until;
    const span = end - t;
    for (let k = 0, usual = 0; k < steps && t < end; k++) {
      if (k % STEPS_TO_A_SURVEY === 0) usual = this.stepAt(y, t, span);
      // The last steps shrink, so that the leg ends much nearer to the switch than the usual step would.
      let step = Math.min(usual, Math.max(usual / 1000, (end - t) / 16), end - t);
      let exhausted = -1;
      problem.rates(y, rates, t + step / 2);
      for (let i = 0; i < y.length; i++) {
        if (signed[i] || !(y[i]! + step * rates[i]! < 0)) continue;
        if (y[i] === 0)
          throw new SolveError(
            'stalled',
            t,
            problem.names[i]!,
            'is driven below zero by the model itself.',
          );
        // Rounded down, so that no other species that runs out with it can pass zero.
        step = (y[i]! / -rates[i]!) * (1 - 2 * Number.EPSILON);
        exhausted = i;
      }
      for (let i = 0; i < y.length; i++) {
        y[i]! += step * rates[i]!;
        if (i === exhausted || (!signed[i] && rates[i]! < 0 && y[i]! < extinctBelow)) y[i] = 0;
      }
      t = step < end - t ? t + step : end;
    }
    return change && t === end ? change[1] : t;
  }
}
