/** A spec that has been read and checked. */
import type { Expr } from '../algebra/expression.js';
import type { Syntax } from '../algebra/mathjs.js';
import type { Place } from './diagnostic.js';
import type { Space } from './space.js';

export interface Formula {
  /** Each definition in it is one shared node, however often it is used. */
  readonly value: Expr;
  /** The same with each definition as its name, for people to read. */
  readonly written: Expr;
  /** The same formula as mathjs parsed it, for the independent reference. */
  readonly syntax: Syntax;
  readonly place: Place;
}

/** The symbol for a species' value after the step. */
export const nextName = (species: string): string => `@next(${species})`;

export interface Species {
  readonly name: string;
  readonly rate: Formula;
  /** In terms of the parameters. */
  readonly start: Expr;
  readonly initial: number;
  /** With `space`, the starting field, which may use the coordinates and noise. `start` is then its rough mean. */
  readonly field?: Formula;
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

export function speciesNames(model: Model): string[] {
  return model.species.map(({ name }) => name);
}
