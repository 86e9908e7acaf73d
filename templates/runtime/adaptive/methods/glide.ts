/**
 * A run of Taylor steps in which nothing happens but rows. The model's `series` takes them in one loop, with
 * the state in registers, and stops with the coefficients of the first step that needs the driver.
 */
import type { Curve } from '../curve.js';
import type { Output } from '../output.js';
import type { Pilot } from '../pilot.js';
import type { Step } from '../step.js';

export const TAYLOR_ORDER = 12;

/**
 * As multiples of the tolerance: the last term, and the most that the one before it may be. A term
 * is about a fifth of the one before, so the first that is left out is well within the tolerance.
 */
export const LAST_TERMS = { last: 0.3, before: 5 };

/** A looser tolerance would take steps to where the series barely converges, and they would fail their test. */
const LOOSEST_SERIES = 1e-5;

/**
 * A mode at the edge of stability has a fifth term of 20 times its last, where a step that its error
 * limits has one of thousands.
 */
const STRAINED_FIFTH = 100;

/** A series gives its own step, which may be at most this many times the last. */
export const TAYLOR_GROWTH = 10;

/**
 * `terms` holds the coefficients at the point that was reached, one species after another. The step
 * from there `failed` its error test, or the glide is `done`.
 */
export type GlideEnd = 'terms' | 'failed' | 'done';

export type Series = (state: Float64Array, terms: number[], glide: Glide) => GlideEnd;

/** A `Series` before it is given its parameters and its cell. */
export type SeriesOfState<P> = (
  state: Float64Array,
  terms: number[],
  glide: Glide,
  parameters: P,
  position?: Float64Array,
) => GlideEnd;

const floatBits = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(12));

/** The leading bits of a number are its logarithm to within 0.09, here in units of 2^-20. */
function roughLog2(value: number): number {
  floatBits.setFloat64(0, value, true);
  return floatBits.getInt32(4, true);
}

/** The inverse, to within 3%. The next step waits for this, and `Math.pow` would take a third of its time. */
function roughExp2(logarithm: number): number {
  floatBits.setInt32(8, 8 * logarithm + 0x3f7a7800, true);
  return floatBits.getFloat32(8, true);
}

export class Glide {
  /** The point that has been reached. Its state and rates are the step's `next` and `rates`. */
  t = 0.5;
  taken = 0;
  readonly next: Float64Array;
  readonly rates: Float64Array;
  /** The step from there, the length that its series allows, and whether stability may have limited that. */
  h = 0.5;
  end = 0.5;
  own = 0.5;
  isStrained = false;
  /** The time at which conditions on time alone are judged. */
  inside = 0.5;
  /** Of the gaps of the events' conditions. */
  sides: Float64Array | undefined = undefined;
  /** The time to land on. */
  stop = 0.5;
  output: Output | undefined = undefined;
  most = 0;
  longest = 0.5;
  /** A step that is shorter than this, or longer than the pilot allows, is left to the driver. */
  shortest = 0.5;
  pilot: Pilot | undefined = undefined;
  /** So is one that takes a falling species under this. */
  low = 0.5;
  /** What a step times the error of the slope at its end may be, relative to a species' sizes at both ends. */
  allowance = 0.5;
  private carried: number;
  private readonly step: Step;
  private readonly curve: Curve;
  private readonly lastLog: number;
  private readonly beforeLog: number;

  constructor(step: Step, curve: Curve) {
    this.curve = curve;
    this.step = step;
    this.carried = step.next.length;
    this.next = step.next;
    this.rates = step.rates;
    this.allowance = ((TAYLOR_ORDER + 1) / 2) * step.tolerance;
    const aim = Math.min(step.tolerance, LOOSEST_SERIES);
    this.lastLog = roughLog2(LAST_TERMS.last * aim);
    this.beforeLog = roughLog2(LAST_TERMS.before * aim);
  }

  /** What the error of a signed variable is relative to. */
  sizeOf(i: number, value: number): number {
    const { peak } = this.step.coordinates;
    if (Math.abs(value) > peak[i]!) peak[i] = Math.abs(value);
    return this.step.signedSize(i, value);
  }

  /**
   * Gives the step from the sums of the coefficients of orders 5, 11 and 12, each relative to its species,
   * and from a bound on its reciprocal.
   */
  propose(fifth: number, before: number, last: number, steepness: number): number {
    const byLast = ((this.lastLog - roughLog2(last)) / TAYLOR_ORDER) | 0;
    const byBefore = ((this.beforeLog - roughLog2(before)) / (TAYLOR_ORDER - 1)) | 0;
    let own = roughExp2(byLast < byBefore ? byLast : byBefore);
    if (own * steepness > 1) own = 1 / steepness;
    if (!(before + last < Infinity)) own = NaN;
    const { t, longest, stop } = this;
    const reach = t + (own < longest ? own : longest);
    const end = (this.end = reach < stop ? reach : stop);
    const h = (this.h = end - t);
    const cube = h * h * h;
    this.own = own;
    this.isStrained = fifth < STRAINED_FIFTH * last * cube * cube * h;
    return h;
  }

  /** False if the driver must take that step. */
  isQuiet(): boolean {
    const { pilot, h } = this;
    if (!(this.own > this.shortest && this.most > 0) || this.isStrained) return false;
    if (pilot === undefined || h <= pilot.trusted) return true;
    return h <= pilot.longest('taylor', this.taken > 0 ? this.next : this.step.z);
  }

  /** Whether `terms` must hold the coefficients of a quiet step. */
  isWanted(): boolean {
    return this.output !== undefined && this.output.wants(this);
  }

  /** Comes when that step has passed its test. False if it is negative at a row. */
  deliver(): boolean {
    return !this.isWanted() || this.output!.inside(this, this.curve, this.step.coordinates);
  }

  /** Takes the variables from `first` on, which the series does not hold itself, to the end of the step. */
  carry(first: number): void {
    const { curve, next, h } = this;
    this.carried = first;
    for (let i = first; i < next.length; i++) next[i] = curve.valueOf(i, h);
  }

  /** Comes at the end of a glide, and gives those variables their rates. */
  finish(outcome: GlideEnd): void {
    const { curve, rates } = this;
    for (let i = this.carried; i < rates.length; i++)
      rates[i] = curve.slopeOf(i, outcome === 'done' ? this.h : 0);
  }

  /** Comes when `next` holds the end of the step. True if the glide is done. */
  arrive(): boolean {
    this.t = this.end;
    const grown = TAYLOR_GROWTH * this.h;
    if (this.t < this.stop || grown > this.longest) this.longest = grown;
    if (++this.taken === this.most || this.t === this.stop) return true;
    if (this.output?.times.isEachStep)
      this.output.reached(this.t, this.next, this.step.coordinates);
    return false;
  }
}
