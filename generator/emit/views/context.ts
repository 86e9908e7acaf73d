/** What every function of one module is written with. */
import { TIME_NAME } from '../../algebra/expression.js';
import { coordinateNames } from '../../analysis/space.js';
import { type Piecewise, piecewiseOf } from '../../analysis/surfaces.js';
import type { System } from '../../analysis/system.js';
import { once } from '../../once.js';
import { type Definitions, definitionsOf } from '../lower/labels.js';
import { Names } from '../lower/names.js';
import { runtimeIndex } from '../prebuilt.js';

export interface Context {
  readonly system: System;
  readonly piecewise: () => Piecewise;
  /** Where the variables are so many species, and then their slopes by so many names. */
  readonly slopes?: Readonly<Record<'species' | 'names', number>>;
  /** Only straight-line code asks for these. */
  readonly definitions: () => Definitions;
  /** What a function reads from its state: the species, and after them any sides of switches. */
  readonly inputs: readonly string[];
  /** Those, the time and the coordinates. */
  readonly varying: ReadonlySet<string>;
  /** Whether the rates depend on the coordinates, so that functions take a cell's position. */
  readonly isPlaced: boolean;
  /** Each function names its locals afresh. */
  newNames(): Names;
}

export function contextOf(system: System, piecewise?: Piecewise): Context {
  const { names, model } = system;
  const coordinates = coordinateNames(model);
  const own = [...names, ...model.parameters.map(({ name }) => name), ...coordinates];
  const varying = new Set([...names, TIME_NAME, ...coordinates]);
  // No local may hide a name of the runtime.
  const reserved = runtimeIndex().flatMap(({ name, isExported }) => (isExported ? name : []));
  return {
    system,
    piecewise: once(() => piecewise ?? piecewiseOf(system)),
    inputs: names,
    varying,
    isPlaced: !system.uniform,
    definitions: once(() => definitionsOf(system, varying)),
    newNames: () => new Names(own, reserved),
  };
}

export function withInputs(context: Context, more: readonly string[]): Context {
  const { inputs, varying } = context;
  return { ...context, inputs: [...inputs, ...more], varying: new Set([...varying, ...more]) };
}
