/** What a reader makes of a file: the entries of a spec, each with its place in that file. */
import { fail, type Place } from '../model/diagnostic.js';
import { LIMITS } from '../model/limits.js';
import { partsOf, sizeOf, type Term } from './term.js';

export interface Quantity {
  readonly name: string;
  readonly role: 'parameter' | 'definition' | 'species';
  /** The value, or for a species its rate. */
  readonly formula: Term;
  readonly place: Place;
  /** The initial value of a species, or of a definition where the file gives it outright. */
  readonly start?: Term;
  /** The value of a species before the start, where that is not its initial value. */
  readonly history?: Term;
  /** The arguments of a function. */
  readonly args?: readonly string[];
  readonly unit?: string;
  readonly description?: string;
}

export interface ImportedEvent {
  readonly name?: string;
  readonly description?: string;
  readonly when: Term;
  readonly after?: Term;
  readonly priority?: Term;
  readonly set: readonly (readonly [name: string, value: Term])[];
  /** The other keys of an event, where they are not as usual. */
  readonly flags: Readonly<Partial<Record<'persistent' | 'initially' | 'values' | 'stop', string>>>;
  readonly place: Place;
}

export interface ImportedTable {
  readonly name: string;
  readonly times: readonly number[];
  readonly values: readonly number[];
  readonly isStepped: boolean;
  readonly place: Place;
}

export function termsOfEvent({ when, after, priority, set }: ImportedEvent): Term[] {
  return [when, after, priority, ...set.map(([, value]) => value)].filter(
    (term) => term !== undefined,
  );
}

export class Translation {
  readonly quantities = new Map<string, Quantity>();
  events: ImportedEvent[] = [];
  readonly tables: ImportedTable[] = [];
  /** Whether a parameter that is worked out from others follows them when an event changes them, as in a spec. */
  followsEvents = true;
  /** What a user should know about the result, one sentence each. */
  readonly notes = new Set<string>();
  description?: string;
  /** The length of run that the file asks for. */
  until?: number;
  private readonly taken = new Set<string>();

  constructor(
    readonly format: string,
    /** Stands for the file as a whole. */
    readonly place: Place,
  ) {}

  /** Keeps a name of the file's own from being given to anything that we add. */
  reserve(name: string): void {
    this.taken.add(name);
  }

  /** An unused name, as near to `wanted` as may be. */
  fresh(wanted: string): string {
    let name = wanted;
    for (let k = 2; this.taken.has(name); k++) name = `${wanted}_${k}`;
    this.taken.add(name);
    return name;
  }

  /** Adds a quantity, or replaces the one of that name where it stands. */
  set(quantity: Quantity): void {
    const { name, formula, start, place } = quantity;
    if (Math.max(sizeOf(formula), start ? sizeOf(start) : 0) > LIMITS.writtenOut) {
      fail(
        'limit',
        `the formula of "${name}" has over ${LIMITS.writtenOut} parts`,
        place,
        'simplify it',
      );
    }
    this.taken.add(name);
    this.quantities.set(name, quantity);
  }

  /** The formulas that a run works out: rates, definitions and those of events. */
  runningTerms(): Term[] {
    const own = [...this.quantities.values()].filter(({ role }) => role !== 'parameter');
    return [...own.map(({ formula }) => formula), ...this.events.flatMap(termsOfEvent)];
  }

  changeRunningTerms(change: (term: Term) => Term): void {
    for (const { name, role } of [...this.quantities.values()]) {
      const formula = role === 'parameter' ? undefined : change(this.quantities.get(name)!.formula);
      if (formula) this.set({ ...this.quantities.get(name)!, formula });
    }
    this.events = this.events.map((event) => ({
      ...event,
      when: change(event.when),
      after: event.after && change(event.after),
      priority: event.priority && change(event.priority),
      set: event.set.map(([name, value]) => [name, change(value)]),
    }));
  }

  /** The names that events set. */
  targets(): Set<string> {
    return new Set(this.events.flatMap(({ set }) => set.map(([name]) => name)));
  }

  /** The names that are read with a delay. */
  delayed(): Set<string> {
    const terms = [
      ...[...this.quantities.values()].flatMap(({ formula, start }) => [formula, start ?? formula]),
      ...this.events.flatMap(termsOfEvent),
    ];
    return new Set(
      terms.flatMap((term) =>
        [...partsOf(term)].flatMap((part) => (part.kind === 'past' ? part.name : [])),
      ),
    );
  }

  withRole(role: Quantity['role']): Quantity[] {
    return [...this.quantities.values()].filter((quantity) => quantity.role === role);
  }
}
