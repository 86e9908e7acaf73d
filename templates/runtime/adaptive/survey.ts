/** The time scales at one state, from a few evaluations of the rates and no Jacobian. */
import type { Problem } from './coordinates.js';

/** The relative size of a nudge whose effect on the rates is measured. */
const NUDGE = 1e-7;

export class Survey {
  private readonly problem: Problem;
  private readonly y: Float64Array;
  /** What each species is measured by: itself, and what it is about to gain. */
  private readonly sizes: Float64Array;
  private readonly nudged: Float64Array;
  private readonly spare: Float64Array;
  readonly rates: Float64Array;
  /** How much each rate changes if all species change by their sizes, and so the size of its terms. */
  readonly responses: Float64Array;
  /** The fastest relative change of a species. */
  pace = 0.5;
  /** The time in which the state changes by its own size, or the time that is left if that is less. */
  moment = 0.5;

  constructor(problem: Problem, y: Float64Array) {
    this.problem = problem;
    this.y = y;
    this.sizes = new Float64Array(y.length);
    this.nudged = new Float64Array(y.length);
    this.spare = new Float64Array(y.length);
    this.rates = new Float64Array(y.length);
    this.responses = new Float64Array(y.length);
  }

  /** Comes first at each state. False if every rate is zero. */
  measure(t: number, left: number): boolean {
    const { y, rates, problem } = this;
    problem.rates(y, rates, t);
    let pace = 0;
    let moves = false;
    for (let i = 0; i < y.length; i++) {
      if (rates[i] !== 0) moves = true;
      if (y[i] !== 0 && !problem.signed[i]) pace = Math.max(pace, Math.abs(rates[i]! / y[i]!));
    }
    this.pace = pace;
    this.moment = Math.min(left, 1 / pace);
    return moves;
  }

  /** About the rate of the fastest mode, which dominates the response to an irregular nudge. */
  fastestRate(t: number): number {
    const { y, rates, sizes, responses, moment } = this;
    for (let i = 0, share = 1; i < y.length; i++, share += share > 0.618 ? -0.618 : 0.382) {
      sizes[i] = Math.abs(y[i]!) + moment * Math.abs(rates[i]!);
      responses[i] = share * sizes[i]!;
    }
    const first = this.rateAlong(responses, responses, t);
    return Math.max(first, this.rateAlong(responses, this.spare, t));
  }

  /** The rate of the modes that make up the present motion. It comes after `fastestRate`. */
  activeRate(t: number): number {
    return this.rateAlong(this.rates, this.spare, t);
  }

  /** Writes the Jacobian times `direction`, scaled to the sizes, into `out`, and gives its length. */
  private rateAlong(direction: Float64Array, out: Float64Array, t: number): number {
    const { y, rates, nudged, problem } = this;
    const length = this.lengthOf(direction);
    if (!(length > 1e-290)) return 0;
    for (let i = 0; i < y.length; i++) {
      const value = y[i]! + (NUDGE / length) * direction[i]!;
      nudged[i] = value >= 0 || problem.signed[i] ? value : y[i]!;
    }
    problem.rates(nudged, out, t);
    for (let i = 0; i < y.length; i++) out[i] = (out[i]! - rates[i]!) * (1 / NUDGE);
    return this.lengthOf(out);
  }

  private lengthOf(vector: Float64Array): number {
    const { sizes } = this;
    let most = 0;
    for (let i = 0; i < sizes.length; i++)
      if (sizes[i]! > 0 && Math.abs(vector[i]!) > most * sizes[i]!)
        most = Math.abs(vector[i]!) / sizes[i]!;
    return most;
  }
}
