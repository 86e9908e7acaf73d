/** What events do to the state and the parameters. */
import type { TimedRoutine } from '../adaptive/problem.js';
import { SolveError } from '../stepping/trajectory.js';
import type { EventRecord } from '../stepping/interface.js';

export interface EventPlan {
  readonly name: string;
  /** Its places among the values of all events start here: first its species, then its parameters. */
  readonly first: number;
  readonly species: readonly number[];
  readonly parameters?: readonly string[];
  readonly stop?: boolean;
}

/** For a run with slopes, which must know how the moment of each event moves. */
export interface Timing {
  /** Comes when the condition of that event turns true, and gives the slopes of the time at which it will fire. */
  triggered(index: number, t: number, y: Float64Array): readonly number[];
  /** One of these two comes before an event fires. */
  fire(lateness: readonly number[], t: number, y: Float64Array): void;
  scheduled(event: { times: number; listed?: number }, t: number, y: Float64Array): void;
}

export interface EffectPlan {
  readonly names: readonly string[];
  readonly signed: readonly boolean[];
  /** Writes `count` numbers: every event's values, delay and priority. */
  readonly values: TimedRoutine;
  readonly count: number;
  /** Lays these over the parameters of the run. Without any, it restores those of the start. */
  readonly change?: (parameters?: Record<string, number>) => void;
  /** In a field, makes `values` those of a cell. */
  readonly moveTo?: (cell: number) => void;
  readonly onEvent?: (event: EventRecord) => void;
}

/** A value that was proved not to be negative, from its condition, may be under zero by this share of its inputs. */
const ROOT_ROUNDING = 1e-12;

export function eventError({ name }: EventPlan, t: number, message: string): SolveError {
  return new SolveError('event', t, name, message);
}

export class Effects {
  /** These count the events that have fired, and the changes of parameters. */
  fired = 0;
  version = 0;
  hasStopped = false;
  timing: Timing | undefined = undefined;
  private readonly plan: EffectPlan;
  private readonly values: Float64Array;
  private readonly cell: Float64Array;
  private hasChanges = false;

  constructor(plan: EffectPlan) {
    this.plan = plan;
    this.values = new Float64Array(plan.count);
    this.cell = new Float64Array(plan.names.length);
  }

  begin(): void {
    this.hasStopped = false;
    if (!this.hasChanges) return;
    this.plan.change!();
    this.hasChanges = false;
    this.version++;
  }

  /** The array is reused. */
  valuesAt(t: number, y: Float64Array): Float64Array {
    this.plan.values(y, this.values, t);
    return this.values;
  }

  /** `kept` are its own values from an earlier time. `y` may hold the cells of a field. */
  fire(event: EventPlan, t: number, y: Float64Array, kept?: readonly number[]): void {
    const { cell, values, plan } = this;
    const { first, species, parameters } = event;
    const cells = y.length / cell.length;
    for (let at = 0; at < cells; at++) {
      for (let i = 0; i < cell.length; i++) cell[i] = y[i * cells + at]!;
      plan.moveTo?.(at);
      if (kept) kept.forEach((value, k) => (values[first + k] = value));
      else plan.values(cell, values, t);
      for (let k = 0; k < species.length; k++) values[first + k] = this.checked(event, k, t);
      for (let k = 0; k < species.length; k++) y[species[k]! * cells + at] = values[first + k]!;
    }
    if (parameters) this.change(event, t);
    this.fired++;
    this.hasStopped ||= event.stop === true;
    plan.onEvent?.({ name: event.name, t, ...(event.stop && { stop: true }) });
  }

  /** Does to a state what the event would, and nothing else. */
  preview({ first, species }: EventPlan, t: number, y: Float64Array): void {
    const values = this.valuesAt(t, y);
    species.forEach((i, k) => (y[i] = values[first + k]!));
  }

  /** Whether firing again would change nothing, as when it sets species to constants. */
  isReset({ first, species, parameters }: EventPlan, t: number, y: Float64Array): boolean {
    const values = this.valuesAt(t, y);
    return !parameters && species.every((i, k) => values[first + k] === y[i]);
  }

  private checked(event: EventPlan, k: number, t: number): number {
    const i = event.species[k]!;
    const value = this.values[event.first + k]!;
    if (value < Infinity && (this.plan.signed[i] ? value > -Infinity : value >= 0)) return value;
    const size = this.cell.reduce((most, each) => Math.max(most, Math.abs(each)), 0);
    if (value < 0 && value >= -ROOT_ROUNDING * size) return 0;
    throw eventError(event, t, `is an event that would set "${this.plan.names[i]}" to ${value}.`);
  }

  private change(event: EventPlan, t: number): void {
    const { first, species, parameters } = event;
    const entries = parameters!.map(
      (name, k) => [name, this.values[first + species.length + k]!] as const,
    );
    this.hasChanges = true;
    this.version++;
    try {
      this.plan.change!(Object.fromEntries(entries));
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      throw eventError(
        event,
        t,
        `is an event that would set a parameter out of bounds. ${error.message}`,
      );
    }
  }
}
