/** A spec that has been read and checked. */
import type { Expr } from '../algebra/expression.js';
import { pastSource, tableSource } from '../algebra/signal.js';
import { mentions, symbolsOf } from '../algebra/traverse.js';
import type { Place } from './diagnostic.js';
import type { Formula } from './formula.js';
import type { Space } from './space.js';
import type { Delays, ModelEvent, Table } from './timeline.js';

export type { Formula };

/** The symbol for a species' value after the step. */
export const nextName = (species: string): string => `@next(${species})`;

export interface Species {
  readonly name: string;
  readonly rate: Formula;
  /** In terms of the parameters and, where it is the end of a history, of the time of the start. */
  readonly start: Expr;
  readonly initial: number;
  /** With `space`, the starting field, which may use the coordinates and noise. `start` is then its rough mean. */
  readonly field?: Formula;
  /** Its value before the start, in terms of the parameters and time. */
  readonly history?: Formula;
  /** Whether it may be negative. */
  readonly signed: boolean;
}

export interface Parameter {
  readonly name: string;
  /** A number, or a formula in other parameters that it follows unless it is set itself. */
  readonly definition: Expr;
  readonly value: number;
  readonly range?: readonly [number, number];
  readonly unit?: string;
  readonly description?: string;
}

export interface Definition extends Formula {
  readonly name: string;
}

export const GUARDS = ['denominator', 'weights', 'substep', 'none'] as const;
export type GuardName = (typeof GUARDS)[number];

/** The symbols that stand for `h` and `q` in a denominator function. */
export const STEP_NAME = '@h';
export const Q_NAME = '@q';

export interface SchemeOptions {
  readonly guard?: GuardName;
  readonly q?: number;
  readonly denominator?: 'exponential' | 'tanh' | Expr;
  readonly weights?: readonly number[];
  readonly delta?: number;
  readonly gamma?: number;
  readonly order?: number;
  readonly degree?: number;
  readonly rates?: readonly Formula[];
  readonly tolerance?: number;
  /** Whether a gain that is a constant times another species' loss is a flow between the two. */
  readonly transfers?: boolean;
  /** Whether batches and fields are stepped by WebAssembly. */
  readonly simd?: boolean;
}

export interface SchemeChoice {
  readonly name: string;
  readonly options: SchemeOptions;
  /** Where the name and each option were written. */
  readonly places: Partial<Record<'name' | keyof SchemeOptions, Place>>;
}

export interface Model {
  readonly name: string;
  readonly description: string;
  readonly species: readonly Species[];
  readonly parameters: readonly Parameter[];
  /** Those that are not functions. */
  readonly definitions: readonly Definition[];
  readonly extinctBelow?: number;
  readonly scheme: SchemeChoice;
  readonly space?: Space;
  readonly events: readonly ModelEvent[];
  readonly tables: readonly Table[];
  readonly delays?: Delays;
  /** The parameters and species by which its module gives slopes. A species stands for its initial value. */
  readonly slopes?: readonly string[];
  /** The entries of each name that has indices. Many of them may differ only in their numerals. */
  readonly arrays: ReadonlyMap<string, readonly string[]>;
  /** What it was built from, so that it can be built again with other settings. Only spec/ looks inside. */
  readonly draft: object;
}

export function parameterValues(model: Model): Map<string, number> {
  return new Map(model.parameters.map(({ name, value }) => [name, value]));
}

const knownValues = new WeakMap<Model['parameters'], ReadonlyMap<string, number>>();

/** The same values, made once, for callers that do not change them. */
export function sharedValues(model: Model): ReadonlyMap<string, number> {
  if (!knownValues.has(model.parameters)) knownValues.set(model.parameters, parameterValues(model));
  return knownValues.get(model.parameters)!;
}

/** Whether a run of it must keep track of events, tables or a past. */
export function hasTimeline({ events, tables, delays }: Model): boolean {
  return events.length > 0 || tables.length > 0 || delays !== undefined;
}

/** Whether the next step depends on more than the state and the time. */
export function remembers(model: Model): boolean {
  return (
    model.delays !== undefined ||
    changingParameters(model).size > 0 ||
    model.events.some(({ trigger }) => trigger?.after)
  );
}

/** The parameters that follow others, each after those that it follows. */
export function followersOf(parameters: readonly Parameter[]): Parameter[] {
  const byName = new Map(parameters.map((parameter) => [parameter.name, parameter]));
  const ordered = new Set<Parameter>();
  const visit = (parameter: Parameter): void => {
    const leaders = symbolsOf(parameter.definition);
    if (ordered.has(parameter) || leaders.size === 0) return;
    for (const name of leaders) visit(byName.get(name)!);
    ordered.add(parameter);
  };
  parameters.forEach(visit);
  return [...ordered];
}

/** The signals of a run, in the order in which it holds them. */
export function sourcesOf({ tables, delays }: Model): string[] {
  return [
    ...tables.map(({ name }) => tableSource(name)),
    ...(delays?.species ?? []).map(pastSource),
  ];
}

/** The parameters that events set, and those that follow them. */
export function changingParameters({
  events,
  parameters,
}: Pick<Model, 'events' | 'parameters'>): Set<string> {
  const targets = new Set(events.flatMap(({ set }) => set.map(({ name }) => name)));
  const changing = new Set<string>();
  for (let known = -1; targets.size > 0 && changing.size > known;) {
    known = changing.size;
    for (const { name, definition } of parameters)
      if (targets.has(name) || mentions(definition, changing)) changing.add(name);
  }
  return changing;
}

export function speciesNames(model: Model): string[] {
  return model.species.map(({ name }) => name);
}
