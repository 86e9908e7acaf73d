/**
 * The solution between the last two rows of an adaptive run. Its steps are too long for straight
 * lines: a peak that falls inside one would be cut off in its third digit.
 */
import { Arc } from './arc.js';
import type { Sweep } from './sweep.js';

export type Rates = (state: Float64Array, out: Float64Array, t: number) => void;

/** Rows that are kept, enough for a quintic. */
const KEPT = 6;

/** The share of a step over which the change of a rate is measured. */
const NUDGE = 1e-6;

/** A species that changes by more than this share of itself in a step is fitted by its logarithm. */
const STEEP = 0.25;

/** The first two derivatives of the state at one end of a step. */
interface Derivatives {
  readonly slope: Float64Array;
  readonly bend: Float64Array;
}

export class Trail {
  /** Newest first. */
  private readonly times = new Float64Array(KEPT);
  private readonly states: Float64Array[];
  private count = 0;
  private start: Derivatives;
  private end: Derivatives;
  /** The time at which `end` was measured, and the length of that step. */
  private measuredAt = NaN;
  private measuredOver = 0;
  private readonly nudged: Float64Array;
  private readonly places = new Float64Array(KEPT);
  private readonly values = new Float64Array(KEPT);
  private readonly byRates = new Arc();
  private readonly byValues = new Arc();

  constructor(private readonly sweep: Sweep) {
    const vector = (): Float64Array => new Float64Array(sweep.species.length);
    this.states = Array.from({ length: KEPT }, vector);
    this.start = { slope: vector(), bend: vector() };
    this.end = { slope: vector(), bend: vector() };
    this.nudged = vector();
  }

  clear(): void {
    this.count = 0;
    this.measuredAt = NaN;
  }

  add(t: number, state: Float64Array): void {
    const { times, states } = this;
    const row = states[KEPT - 1]!;
    for (let k = KEPT - 1; k > 0; k--) {
      times[k] = times[k - 1]!;
      states[k] = states[k - 1]!;
    }
    for (let i = 0; i < row.length; i++) row[i] = state[i]!;
    times[0] = t;
    states[0] = row;
    this.count = Math.min(this.count + 1, KEPT);
  }

  /** Finds the derivatives that `arcOf` needs for the last step. */
  measure(rates: Rates): void {
    const step = this.times[0]! - this.times[1]!;
    const spare = this.start;
    this.start = this.end;
    this.end = spare;
    // A rate that depends on time may jump at a row, so each step then has its own side of it.
    const isKnown =
      this.sweep.autonomous && this.measuredAt === this.times[1] && step < 20 * this.measuredOver;
    if (!isKnown) this.differentiate(rates, 1, step, this.start);
    this.differentiate(rates, 0, -step, this.end);
    this.measuredAt = this.times[0]!;
    this.measuredOver = step;
  }

  /** The arc is reused by the next call. */
  arcOf(i: number): Arc {
    const { byRates, start, end } = this;
    const step = this.times[0]! - this.times[1]!;
    const y0 = this.states[1]![i]!;
    const y1 = this.states[0]![i]!;
    const s0 = step * start.slope[i]!;
    const s1 = step * end.slope[i]!;
    const b0 = step * step * start.bend[i]!;
    const b1 = step * step * end.bend[i]!;

    const low = Math.min(y0, y1);
    const change = Math.max(Math.abs(y1 - y0), Math.abs(s0), Math.abs(s1));
    const logarithmic = this.sweep.closed[i]! && low >= 0 && change > STEEP * low;
    byRates.logarithmic = logarithmic;
    const r0 = s0 / y0;
    const r1 = s1 / y1;
    if (!logarithmic) byRates.hermite(y0, s0, b0, y1, s1, b1);
    else if (low > 1e-300)
      byRates.hermite(Math.log(y0), r0, b0 / y0 - r0 * r0, Math.log(y1), r1, b1 / y1 - r1 * r1);
    else return this.vanishing(Math.max(y0, y1), y0 > y1 ? r0 : r1, y0 > y1);
    const allowed = (this.sweep.tolerance ?? 1e-8) * (logarithmic ? 1 : Math.abs(y1));
    if (byRates.doubt <= allowed) return byRates;

    // In a stiff stretch a rate magnifies the solver's error, and earlier values are the better guide.
    const byValues = this.fitValues(i, logarithmic);
    return byRates.doubt <= byValues.doubt ? byRates : byValues;
  }

  /** One end is extinct or has underflowed, so follow the growth per capita at the other. */
  private vanishing(density: number, growth: number, isFalling: boolean): Arc {
    const change = (isFalling ? Math.min(growth, 0) : Math.max(growth, 0)) || 0;
    const level = Math.log(density);
    this.byRates.line(isFalling ? level : level - change, isFalling ? level + change : level);
    return this.byRates;
  }

  private fitValues(i: number, logarithmic: boolean): Arc {
    const { times, places, values, byValues, count } = this;
    for (let k = 0; k < count; k++) {
      places[k] = (times[k]! - times[1]!) / (times[0]! - times[1]!);
      values[k] = logarithmic ? Math.log(this.states[k]![i]!) : this.states[k]![i]!;
    }
    byValues.logarithmic = logarithmic;
    byValues.through(places, values, count);
    return byValues;
  }

  /** At a row, looking into the step that lies `reach` from it. */
  private differentiate(rates: Rates, row: number, reach: number, out: Derivatives): void {
    const { nudged } = this;
    const { slope, bend } = out;
    const state = this.states[row]!;
    const t = this.times[row]! * (1 + 4 * Number.EPSILON * Math.sign(reach)) + 1e-16 * reach;
    const nudge = t + NUDGE * reach - t;
    rates(state, slope, t);
    for (let i = 0; i < state.length; i++) nudged[i] = state[i]! + nudge * slope[i]!;
    rates(nudged, bend, t + nudge);
    for (let i = 0; i < state.length; i++) bend[i] = (bend[i]! - slope[i]!) / nudge;
  }
}
