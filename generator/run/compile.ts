/** A model's generated module, in memory. */
import { instantiate, moduleSource } from '../emit/render.js';
import type { Plan } from '../schemes/plan.js';

type Numbers = Readonly<Record<string, number>>;

export interface Guarantees {
  readonly positive: boolean;
  readonly stable: 'proved' | 'checked' | 'no';
  readonly order: number;
  readonly threshold: number;
}

export interface Stepper {
  step(y: Float64Array, t?: number): void;
  advance(y: Float64Array, steps: number, t?: number): void;
  advanceMany(ys: Float64Array, steps: number, t?: number): void;
  readonly guarantees: Guarantees;
  readonly substeps: number;
  /** Under `safe-rk4`, the steps that the adaptive solver has tried so far. */
  readonly solverSteps?: number;
  /** With the option `simd`, whether WebAssembly can run here. */
  readonly simd?: boolean;
}

export interface SolveOptions {
  readonly until: number;
  readonly h?: number;
  readonly tolerance?: number;
  readonly every?: number;
  readonly initial?: Numbers;
  readonly parameters?: Numbers;
}

export interface Solution {
  readonly t: Float64Array;
  readonly y: Record<string, Float64Array>;
  /** From fixed steps of a finite element scheme. */
  readonly residual?: Record<string, Float64Array>;
}

/** The exports of any generated module. A written one has the model's own names in its types. */
export interface CompiledModel {
  readonly species: readonly string[];
  readonly defaults: Numbers;
  readonly initial: Numbers;
  rhs(y: Float64Array, out: Float64Array, parameters?: Numbers, t?: number): void;
  jacobian(y: Float64Array, out: Float64Array, parameters?: Numbers, t?: number): void;
  resolveParameters(parameters?: Numbers): Numbers;
  initialState(parameters?: Numbers): Float64Array;
  createStepper(options: { h: number; parameters?: Numbers; initial?: Numbers }): Stepper;
  solve(options: SolveOptions): Solution;
  stream(
    options: SolveOptions,
    visit: (t: number, y: Float64Array, residual?: Float64Array) => void,
  ): void;
}

export interface FieldOptions extends Omit<SolveOptions, 'initial'> {
  readonly initial?: Readonly<Record<string, number | ArrayLike<number>>>;
  readonly points?: readonly number[];
  readonly progress?: (t: number) => void;
}

/** The module of a model with `space`. Its `rhs` and `jacobian` are those of one cell. */
export interface CompiledField extends Omit<
  CompiledModel,
  'createStepper' | 'solve' | 'stream' | 'initialState'
> {
  readonly grid: Readonly<Record<string, Float64Array>>;
  diffusion(parameters?: Numbers): number[];
  initialState(parameters?: Numbers, points?: readonly number[]): Float64Array;
  createStepper(options: {
    h: number;
    parameters?: Numbers;
    points?: readonly number[];
  }): Stepper & { diffuse(y: Float64Array): void };
  solve(options: FieldOptions): {
    t: Float64Array;
    y: Record<string, Float64Array[]>;
    grid: Record<string, Float64Array>;
  };
  stream(options: FieldOptions, visit: (t: number, y: Float64Array) => void): void;
}

export function compilePlan<Module extends CompiledModel | CompiledField = CompiledModel>(
  plan: Plan,
): Module {
  return instantiate<Module>(moduleSource(plan));
}

/** Each module has its own class for a run that could not go on, so it is told by its name. */
export function isSolveError(error: unknown): error is Error & {
  reason: string;
  time: number;
  species: string;
  value?: number;
  solution?: Solution;
} {
  return error instanceof Error && error.name === 'SolveError';
}
