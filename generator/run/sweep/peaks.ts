/** The heights of one species' local maxima after the transient. */
import type { CurveVisitor } from '../../../templates/runtime/adaptive/output.js';
import { turningValues } from './arc.js';
import type { Sweep } from './sweep.js';

/** A row keeps the last so many. */
export const MOST_PEAKS = 500;

/** A peak stands out on both sides by so many times the run's precision, so that a solver's ripple makes none. */
const PROMINENCE = { precisions: 100, most: 0.01 };

/** One serves point after point. */
export class Peaks {
  private readonly prominence: number;
  private found: number[] = [];
  private isRising = false;
  /** The highest value of this rise, or the lowest of this fall. */
  private extreme = Infinity;

  constructor(
    private readonly sweep: Sweep,
    private readonly species: number,
  ) {
    this.prominence = Math.min(PROMINENCE.precisions * sweep.precision, PROMINENCE.most);
  }

  clear(): void {
    this.found = [];
    this.isRising = false;
    this.extreme = Infinity;
  }

  /** For fixed steps, whose rows are the scheme's whole orbit. */
  readonly visit = (t: number, state: Float64Array): void => {
    if (t >= this.sweep.transient) this.add(state[this.species]!);
  };

  readonly visitCurve: CurveVisitor = (t, h, curve, logarithmic) => {
    const { species } = this;
    const from = Math.max(0, this.sweep.transient - t);
    if (!(from < h)) return;
    const add = (_: number, value: number): void =>
      this.add(logarithmic[species] ? Math.exp(value) : value);
    add(species, curve.valueOf(species, from));
    turningValues(curve, species, from, h, add);
    add(species, curve.valueOf(species, h));
  };

  heights(): number[] {
    return this.found.slice(-MOST_PEAKS);
  }

  private add(value: number): void {
    const retreat = this.isRising ? this.extreme - value : value - this.extreme;
    if (retreat > this.prominence * Math.abs(this.extreme)) {
      if (this.isRising && this.found.push(this.extreme) > 2 * MOST_PEAKS)
        this.found = this.heights();
      this.isRising = !this.isRising;
    } else if (!(retreat < 0)) return;
    this.extreme = value;
  }
}
