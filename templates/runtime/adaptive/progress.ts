/** Telling when an adaptive run will never reach its end. */
import { SolveError } from '../stepping/trajectory.js';
import { blowUp } from './instants.js';
import type { Step } from './step.js';

/** The pace is judged over this many attempts. */
const WINDOW = 100_000;

/** No run may need more attempts than this, at the pace that it has kept for so many windows. */
const MOST_ATTEMPTS = { inAll: 2e9, windows: 10 };

/**
 * The attempts in a row that may take next to no time. A fast decay through the whole range of
 * floating point takes thousands, and species that start from zero are born one after another.
 */
const MOST_INSTANTS = { base: 10_000, perSpecies: 50 };

/** A run that stalls with a species over this has met a blow-up. */
const VAST = 1e30;

export class Progress {
  private readonly names: readonly string[];
  private attempts = 0;
  private instants = 0;
  private slowWindows = 0;
  private since = 0.5;

  constructor(names: readonly string[]) {
    this.names = names;
  }

  reset(t: number): void {
    this.attempts = this.instants = this.slowWindows = 0;
    this.since = t;
  }

  /** Comes after some `attempts`, and throws if the run has stalled. It `hasMoved` if it got on by more than an instant. */
  check(step: Step, until: number, attempts: number, hasMoved: boolean): void {
    const { t } = step;
    this.instants = hasMoved ? 0 : this.instants + 1;
    if (this.instants > MOST_INSTANTS.base + MOST_INSTANTS.perSpecies * this.names.length)
      this.stall(step);
    if ((this.attempts += attempts) < WINDOW) return;
    const remaining = (WINDOW * (until - t)) / (t - this.since);
    this.slowWindows = remaining > MOST_ATTEMPTS.inAll ? this.slowWindows + 1 : 0;
    if (this.slowWindows >= MOST_ATTEMPTS.windows) this.stall(step);
    this.attempts = 0;
    this.since = t;
  }

  private stall({ coordinates, z, culprit, t, h }: Step): never {
    // What overflows first is often the rate of another species.
    const sizes = this.names.map((_, i) => Math.abs(coordinates.density(z, i)));
    const vast = sizes.findIndex((size) => size > VAST);
    if (vast >= 0) throw blowUp(t, this.names[vast]!);
    throw new SolveError(
      'stalled',
      t,
      this.names[culprit]!,
      `needs steps of ${h.toPrecision(2)}, too short to reach the end. Its rate may be singular there, or switch ever faster.`,
    );
  }
}
