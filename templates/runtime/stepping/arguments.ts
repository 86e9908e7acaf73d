/** Checks on what a caller passes in. */
import { isWithin } from '../stability/field.js';

export function demand(condition: boolean, message: string): void {
  if (!condition) throw new RangeError(message);
}

export function checkPositive(value: unknown, name: string): void {
  if (typeof value !== 'number' || !(value > 0 && value < Infinity)) {
    throw new RangeError(`${name} must be a positive, finite number, not ${String(value)}`);
  }
}

/** The `given` numbers over the `usual` ones. A name or a value that does not belong is an error. */
export function overlay<T extends object>(usual: T, given: object | undefined, what: string): T {
  if (given === undefined) return usual;
  const values = { ...usual } as Record<string, unknown>;
  for (const [name, value] of Object.entries(given ?? {})) {
    if (!isGiven(usual, name) && value !== undefined) {
      throw new RangeError(
        `"${name}" is not ${what} of this model. It has: ${Object.keys(usual).join(', ') || 'none'}`,
      );
    }
    if (value === undefined) continue;
    if (!Number.isFinite(value))
      throw new RangeError(`"${name}" must be a finite number, not ${String(value)}`);
    values[name] = value;
  }
  return values as T;
}

export function isGiven(given: object | undefined, name: string): boolean {
  return Object.getOwnPropertyDescriptor(given ?? {}, name)?.value !== undefined;
}

/** Refuses a parameter outside what the proofs of this module assume. */
export function assume(condition: boolean, assumption: string, value: number): void {
  if (!condition) {
    throw new RangeError(
      `This module assumes that ${assumption}, but the left side is ${value}. Give the spec a value or range that allows it, and generate again.`,
    );
  }
}

export function checkState(
  state: readonly number[],
  species: readonly string[],
  signed: readonly boolean[],
): void {
  state.forEach((value, i) => {
    if (!(value < Infinity && (signed[i] ? value > -Infinity : value >= 0))) {
      throw new RangeError(
        `The initial value of "${species[i]}" must be finite${signed[i] ? '' : ' and not negative'}, not ${value}`,
      );
    }
  });
}

export function checkRegion(
  state: readonly number[],
  edges: readonly number[][],
  texts: readonly string[],
): void {
  edges.forEach((edge, k) =>
    demand(
      isWithin(edge, state),
      `The model is positive only where ${texts[k]}, and the initial state is outside that`,
    ),
  );
}

/** Keeps the last result of `work`, for callers that make many steppers with the same numbers. */
export function lastResult<T>(): (key: readonly number[], work: () => T) => T {
  let last: { key: readonly number[]; result: T } | undefined;
  return (key, work) => {
    if (!last?.key.every((value, i) => value === key[i])) last = { key, result: work() };
    return last.result;
  };
}

/** Refuses an array that does not hold whole states. */
export function checkLength(length: number, size: number, many: boolean): void {
  if (many ? length % size !== 0 : length < size) {
    throw new RangeError(`A state has ${size} numbers, but the array has ${length}`);
  }
}

/** A loop is several times quicker than `Float64Array.from` on a handful of numbers. */
export function toState(values: readonly number[]): Float64Array {
  const state = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) state[i] = values[i]!;
  return state;
}
