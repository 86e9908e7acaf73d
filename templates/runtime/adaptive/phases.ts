/** Finding the next time at which a rate jumps or turns. */
import type { Clock } from './problem.js';

/** The last time before a change of phase and the first time after. They are neighbours in floating point. */
export type PhaseChange = readonly [before: number, after: number];

export class Phases {
  private readonly phases: Clock['phases'];
  private readonly before: Float64Array;
  private readonly after: Float64Array;
  /** A change that has been found and not yet passed. */
  private ahead: PhaseChange | undefined = undefined;
  /** The latest change, and the time since the one before it. */
  private latest = 0;
  private gap = 0;

  constructor({ phases, count }: Pick<Clock, 'phases' | 'count'>) {
    this.phases = phases;
    this.before = new Float64Array(count);
    this.after = new Float64Array(count);
  }

  /** Comes before a run that may start at an earlier time. */
  reset(): void {
    this.ahead = undefined;
  }

  /** The first change between the two times. */
  next(from: number, to: number): PhaseChange | undefined {
    const { ahead, latest, gap } = this;
    if (ahead && from <= ahead[0] && ahead[1] <= to) return ahead;
    this.phases(this.after, this.before, from);
    if (!this.differsAt(to)) return undefined;
    // Seasons change at even intervals, so a guess from the last two saves most of the halving.
    const guess = latest > from ? latest : latest + gap;
    for (let round = 0; ; round++) {
      const nudge = 4 * Number.EPSILON * Math.abs(guess);
      const t = round < 2 ? guess + (round === 0 ? -nudge : nudge) : (from + to) / 2;
      if (from < t && t < to) {
        if (this.differsAt(t)) to = t;
        else from = t;
      } else if (round >= 2) break;
    }
    if (to > latest) this.gap = to - latest;
    this.latest = to;
    return (this.ahead = [from, to]);
  }

  private differsAt(t: number): boolean {
    const { before, after } = this;
    this.phases(before, after, t);
    for (let i = 0; i < after.length; i++)
      if (after[i] !== before[i] && !Number.isNaN(after[i])) return true;
    return false;
  }
}

/** Of the two times either side of a jump, the one that was written in the spec is the shorter. */
export function writtenTime([before, after]: PhaseChange): number {
  return String(before).length < String(after).length ? before : after;
}
