/** The least, greatest and mean value of each species after the transient, as rows go by. */
import type { Sweep } from './sweep.js';
import { type Rates, Trail } from './trail.js';

/** One serves point after point. */
export class Summary {
  private readonly last: Float64Array;
  private readonly least: Float64Array;
  private readonly greatest: Float64Array;
  private readonly mean: Float64Array;
  /** Fixed steps have none: their rows are the scheme's whole orbit, and are joined by lines. */
  private readonly trail?: Trail;
  private t = 0;

  constructor(
    private readonly sweep: Sweep,
    private readonly rates: Rates,
  ) {
    const size = sweep.species.length;
    this.last = new Float64Array(size);
    this.least = new Float64Array(size);
    this.greatest = new Float64Array(size);
    this.mean = new Float64Array(size);
    if (sweep.step === undefined) this.trail = new Trail(sweep);
  }

  clear(): void {
    this.t = 0;
    this.least.fill(Infinity);
    this.greatest.fill(-Infinity);
    this.mean.fill(0);
    this.trail?.clear();
  }

  readonly visit = (t: number, state: Float64Array): void => {
    const { last, trail } = this;
    const { transient, until } = this.sweep;
    trail?.add(t, state);
    if (t > transient && t > this.t) {
      const from = Math.max(0, (transient - this.t) / (t - this.t));
      const weight = (t - this.t) / (until - transient);
      if (trail) this.addArcs(trail, from, weight);
      else this.addLines(state, from, weight);
    }
    for (let i = 0; i < last.length; i++) last[i] = state[i]!;
    if (t >= transient) for (let i = 0; i < last.length; i++) this.include(i, state[i]!);
    this.t = t;
  };

  /** The final state, then the minimum, maximum and mean of each species in turn. */
  values(): number[] {
    const { last, least, greatest, mean } = this;
    const values: number[] = [];
    for (let i = 0; i < last.length; i++) values.push(last[i]!);
    // Rounding could put the mean of a constant outside its range, and an empty window has none.
    for (let i = 0; i < last.length; i++)
      values.push(least[i]!, greatest[i]!, Math.min(Math.max(mean[i]!, least[i]!), greatest[i]!));
    return values;
  }

  private addLines(state: Float64Array, from: number, weight: number): void {
    for (let i = 0; i < state.length; i++) {
      const first = this.last[i]! + from * (state[i]! - this.last[i]!);
      if (from > 0) this.include(i, first);
      this.mean[i]! += weight * (1 - from) * (first / 2 + state[i]! / 2);
    }
  }

  private addArcs(trail: Trail, from: number, weight: number): void {
    trail.measure(this.rates);
    for (let i = 0; i < this.last.length; i++) {
      const arc = trail.arcOf(i);
      const floor = this.sweep.positive[i] ? 0 : -Infinity;
      if (from > 0) this.include(i, Math.max(arc.at(from), floor));
      this.include(i, Math.max(arc.turningValue(from), floor));
      this.mean[i]! += weight * arc.area(from);
    }
  }

  /** NaN changes nothing. */
  private include(i: number, value: number): void {
    if (value < this.least[i]!) this.least[i] = value;
    if (value > this.greatest[i]!) this.greatest[i] = value;
  }
}
