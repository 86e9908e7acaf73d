/** What every function of one module is written with. */
import { TIME_NAME } from '../algebra/expression.js';
import { coordinateNames } from '../analysis/space.js';
import type { System } from '../analysis/system.js';
import { Names } from './names.js';

export interface Context {
  readonly system: System;
  /** The species, the time and the coordinates. */
  readonly varying: ReadonlySet<string>;
  /** The names that the spec gives to subexpressions, by their keys. */
  readonly labels: ReadonlyMap<number, string>;
  /** Each function names its locals afresh. */
  newNames(): Names;
}

/** `reserved` are the runtime's names, which no local may hide. */
export function contextOf(system: System, reserved: readonly string[]): Context {
  const { names, model } = system;
  const coordinates = coordinateNames(model);
  const own = [...names, ...model.parameters.map(({ name }) => name), ...coordinates];
  return {
    system,
    varying: new Set([...names, TIME_NAME, ...coordinates]),
    labels: new Map(model.definitions.map(({ name, value }) => [value.key, name])),
    newNames: () => new Names(own, reserved),
  };
}
