/** The time scales at the start of a step, from a few evaluations of the rates and no Jacobian. */
import { vectors } from '../numerics/vectors.js';
import type { Step } from './step.js';

/** The relative size of a nudge whose effect on the rates is measured. */
const NUDGE = 1e-7;

/** The relative rounding error of a rate's terms, with room to spare. */
const TERM_ROUNDING = 1e-13;

/** The fastest relative change of a population. */
export function paceOf({ z, slope, signed, coordinates }: Step): number {
  let pace = 0;
  for (let i = 0; i < z.length; i++) {
    // A logarithm that falls steadily is a straight line, however steep.
    const size = Math.abs(z[i]!) + (coordinates.logarithmic[i] ? 1 : 0);
    if (size > 0 && !signed[i]) pace = Math.max(pace, Math.abs(slope[i]!) / size);
  }
  return pace;
}

export class Survey {
  private readonly step: Step;
  /** What each variable is measured by: itself, and what it is about to gain. */
  private readonly sizes: Float64Array;
  /** How much each rate changes if all variables change by their sizes, and so the size of its terms. */
  private readonly responses: Float64Array;
  private readonly nudged: Float64Array;
  private readonly spare: Float64Array;

  constructor(step: Step) {
    this.step = step;
    const arrays = vectors(4, step.z.length);
    this.sizes = arrays[0]!;
    this.responses = arrays[1]!;
    this.nudged = arrays[2]!;
    this.spare = arrays[3]!;
  }

  /** About the rate of the fastest mode, which dominates the response to an irregular nudge. */
  fastestRate(moment: number): number {
    const first = this.respond(moment);
    return Math.max(first, this.rateAlong(this.responses, this.spare));
  }

  /** The rate of the modes that make up the present motion. It comes after `fastestRate`. */
  activeRate(): number {
    return this.rateAlong(this.step.slope, this.spare);
  }

  /** How fast one variable decays of itself. */
  decayOf(i: number): number {
    const { z, slope, h } = this.step;
    this.sizes.fill(0)[i] = Math.abs(z[i]!) + h * Math.abs(slope[i]!);
    this.rateAlong(this.sizes, this.spare);
    return Math.max(0, -this.spare[i]! / this.sizes[i]!) || 0;
  }

  /** A signed variable that rests at zero is known only to the rounding of the terms of its rate. */
  raiseFloors(): void {
    const { floors, signed, tolerance, h } = this.step;
    this.respond(h);
    for (let i = 0; i < floors.length; i++)
      if (signed[i])
        floors[i] = (TERM_ROUNDING / tolerance) * Math.abs(this.responses[i]!) * h || 0;
  }

  private respond(moment: number): number {
    const { sizes, responses, step } = this;
    for (let i = 0, share = 1; i < sizes.length; i++, share += share > 0.618 ? -0.618 : 0.382) {
      const gain = step.coordinates.logarithmic[i] ? 0 : moment * Math.abs(step.slope[i]!);
      sizes[i] = step.sizeOf(i) + gain;
      responses[i] = share * sizes[i]!;
    }
    return this.rateAlong(responses, responses);
  }

  /** Writes the Jacobian times `direction`, scaled to the sizes, into `out`, and gives its length. */
  private rateAlong(direction: Float64Array, out: Float64Array): number {
    const { nudged } = this;
    const { z, slope, coordinates, t } = this.step;
    const length = this.lengthOf(direction);
    if (!(length > 1e-290)) return 0;
    for (let i = 0; i < z.length; i++) {
      const value = z[i]! + (NUDGE / length) * direction[i]!;
      nudged[i] = value < 0 && z[i] === 0 && !this.step.signed[i] ? 0 : value;
    }
    if (!coordinates.rates(nudged, out, t)) return 0;
    for (let i = 0; i < z.length; i++) out[i] = (out[i]! - slope[i]!) * (1 / NUDGE);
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
