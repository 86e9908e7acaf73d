/** Tells when the firings of one event pile up, so that a run would never get past them. */
import { slackAt } from '../stepping/rows.js';

/** An event chatters if it fires so many times within such a share of the run so far. */
const CHATTER = [
  { firings: 10, share: 1e-10 },
  { firings: 1000, share: 1e-5 },
];

/**
 * So does one whose intervals shrink at an even ratio, like the bounces of a ball, to this share of the
 * first. That is well before rounding hides a bounce and lets the ball through the floor.
 */
const DWINDLING = { share: 1e-5, unevenness: 0.2, leastFirings: 4 };

export class Chatter {
  /** The time between the last two firings. */
  interval = Infinity;
  private readonly start: number;
  private count = 0;
  private last = -Infinity;
  /** Where each count of `CHATTER` began. */
  private readonly marks = CHATTER.map(() => -Infinity);
  private ratio = NaN;
  private series = { firings: 0, first: 0.5 };
  private lateness: number | undefined = undefined;

  constructor(start: number) {
    this.start = start;
  }

  /** How late the next firing is to come. */
  takeLateness(): number {
    const lateness = this.lateness ?? 0;
    if (lateness > 0) this.lateness = 0;
    return lateness;
  }

  /**
   * Counts a firing, and says how the event chatters if it does. Resets to a fixed value pile up where
   * the threshold drifts onto that value, and cease beyond it. So a reset first fires once a little late.
   */
  fault(t: number, isReset: () => boolean): string | undefined {
    if (this.dwindles(t) && !isReset())
      return `the time between its firings has shrunk steadily to ${this.interval.toPrecision(2)}`;
    this.count++;
    for (const [k, { firings, share }] of CHATTER.entries()) {
      if (this.count % firings !== 1) continue;
      const span = t - this.marks[k]!;
      const brief = share * (t - this.start) + slackAt(t, this.start);
      this.marks[k] = t;
      if (span > brief) continue;
      if (k > 0 || this.lateness !== undefined || !isReset())
        return `it has fired ${firings} times within ${span.toPrecision(2)}`;
      this.lateness = brief + Number.MIN_VALUE;
    }
    return undefined;
  }

  private dwindles(t: number): boolean {
    const interval = t - this.last;
    const ratio = interval / this.interval;
    const isEven = ratio < 1 && Math.abs(ratio - this.ratio) < DWINDLING.unevenness * ratio;
    if (isEven) this.series.firings++;
    else this.series = { firings: 3, first: ratio < 1 ? this.interval : interval };
    [this.last, this.interval, this.ratio] = [t, interval, ratio];
    const { firings, first } = this.series;
    return firings >= DWINDLING.leastFirings && interval < DWINDLING.share * first;
  }
}
