/** Telling when an adaptive run will never reach its end. */

/** The pace is judged over this many attempts. */
const WINDOW = 100_000;

/** No run may need more attempts than this, at the pace that it has kept for a million. */
const MOST_ATTEMPTS = 2e9;

export class Progress {
  private readonly until: number;
  private readonly tolerance: number;
  private readonly mostInstants: number;
  private attempts = 0;
  private instants = 0;
  private slowWindows = 0;
  private since = 0;
  private rejections = 0;
  private motion = 0;

  constructor(until: number, tolerance: number, size: number) {
    this.until = until;
    this.tolerance = tolerance;
    // Species that start from zero along a chain are born one instant after another.
    this.mostInstants = 2000 + 50 * size;
  }

  /** Records an attempt from time `t`. `motion` is its relative change, or absent if it failed. */
  hasStalled(t: number, isInstant: boolean, motion?: number): boolean {
    if (isInstant) this.instants++;
    else if (motion !== undefined) this.instants = 0;
    if (motion === undefined) this.rejections++;
    else this.motion += motion;
    if (++this.attempts % WINDOW !== 0) return this.instants > this.mostInstants;

    const remaining = (WINDOW * (this.until - t)) / (t - this.since);
    // On a switch that it crosses back and forth, the state moves by about the tolerance each step.
    const chatters =
      this.rejections > 0.1 * WINDOW && this.motion < WINDOW * Math.min(1e-3, 300 * this.tolerance);
    this.slowWindows = remaining > MOST_ATTEMPTS ? this.slowWindows + 1 : 0;
    [this.since, this.rejections, this.motion] = [t, 0, 0];
    return this.slowWindows >= 10 || (chatters && remaining > 30 * WINDOW);
  }
}
