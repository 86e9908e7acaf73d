/** What a reader makes of a file: the entries of a spec, each with its place in that file. */
import { fail, type Place } from '../model/diagnostic.js';
import { LIMITS } from '../model/limits.js';
import { sizeOf, type Term } from './term.js';

export interface Quantity {
  readonly name: string;
  readonly role: 'parameter' | 'definition' | 'species';
  /** The value, or for a species its rate. */
  readonly formula: Term;
  readonly place: Place;
  /** The initial value of a species, or of a definition where the file gives it outright. */
  readonly start?: Term;
  /** The arguments of a function. */
  readonly args?: readonly string[];
  readonly unit?: string;
  readonly description?: string;
}

export class Translation {
  readonly quantities = new Map<string, Quantity>();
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

  withRole(role: Quantity['role']): Quantity[] {
    return [...this.quantities.values()].filter((quantity) => quantity.role === role);
  }
}
