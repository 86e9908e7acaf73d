/** A gauge is a formula that fixes the moment of a jump: the gap of a switch or a condition, or an event's time or delay. */
import type { TimedRoutine } from '../adaptive/problem.js';

/** The gaps of the switches come first. */
export interface GaugeLayout {
  readonly count: number;
  /** For each event with a condition, the gaps of that, and any delay. */
  readonly triggered: readonly { readonly gaps: readonly number[]; readonly after?: number }[];
  /** The first of the times of all events. */
  readonly times: number;
}

/** Each routine takes the state, then the sides of the switches, and then the rates. */
export interface GaugePlan extends GaugeLayout {
  /** For each gauge: its value, its speed along the run, its drift in time alone, and its slope by each name. */
  readonly readings: TimedRoutine;
  /** For each switch, the speed of its slope by each name. */
  readonly slides: TimedRoutine;
}

const READING = { value: 0, speed: 1, drift: 2, slopes: 3 };

export class GaugeReader {
  readonly plan: GaugePlan;
  private readonly inputs: Float64Array;
  private readonly readings: Float64Array;
  private readonly speeds: Float64Array;
  private readonly width: number;

  /** For a state of this `size`, with so many `switches` and `names`. */
  constructor(plan: GaugePlan, size: number, switches: number, names: number) {
    this.plan = plan;
    this.width = READING.slopes + names;
    this.inputs = new Float64Array(2 * size + switches);
    this.readings = new Float64Array(plan.count * this.width);
    this.speeds = new Float64Array(switches * names);
  }

  /** `held` has the state and then the sides. */
  read(held: Float64Array, rates: Float64Array, t: number): void {
    this.plan.readings(this.joined(held, rates), this.readings, t);
  }

  /** The array is reused. */
  slideSpeeds(held: Float64Array, rates: Float64Array, t: number): Float64Array {
    this.plan.slides(this.joined(held, rates), this.speeds, t);
    return this.speeds;
  }

  value(gauge: number): number {
    return this.readings[gauge * this.width + READING.value]!;
  }

  speed(gauge: number): number {
    return this.readings[gauge * this.width + READING.speed]!;
  }

  /** By name `k`, along a moment that has this slope by it. */
  slope(gauge: number, k: number, lateness: number = 0): number {
    const at = gauge * this.width;
    const drift = lateness && lateness * this.readings[at + READING.drift]!;
    return this.readings[at + READING.slopes + k]! + drift;
  }

  private joined(held: Float64Array, rates: Float64Array): Float64Array {
    this.inputs.set(held);
    this.inputs.set(rates, held.length);
    return this.inputs;
  }
}
