/** What any generated module exports. A written one has the model's own names in its types. */
import { compileFunction } from 'node:vm';
import type { AdaptiveOptions } from '../../templates/runtime/adaptive/driver.js';
import type {
  AtTimes,
  DataOptions,
  Diffusing,
  ElementSolution,
  EventList,
  EventOptions,
  FieldSolution,
  FieldSolveOptions,
  FieldStepperOptions,
  FunctionOfState,
  PlainStepper,
  PointSolveOptions,
  PointStepperOptions,
  Resettable,
  SolverCount,
  Vectorised,
} from '../../templates/runtime/stepping/interface.js';
import type {
  SlopeColumns,
  SlopeOptions,
  SlopePlan,
} from '../../templates/runtime/slopes/slope-run.js';
import type { RunWatch } from '../../templates/runtime/timeline/run-parameters.js';
import type { Visitor } from '../../templates/runtime/stepping/trajectory.js';

export type { Guarantees } from '../../templates/runtime/stepping/interface.js';

type Numbers = Readonly<Record<string, number>>;
type Grid = Record<string, Float64Array>;

type Timed = EventOptions & DataOptions<string>;

export type Stepper = PlainStepper & Partial<SolverCount & Vectorised & Resettable>;
export type SolveOptions = PointSolveOptions<Numbers, Numbers> &
  Timed &
  RunWatch<Numbers> &
  SlopeOptions<string>;
export type FieldOptions = FieldSolveOptions<string, Numbers> & Timed & RunWatch<Numbers>;
export type Solution = ElementSolution<string> & Partial<EventList> & SlopeColumns<string, string>;

interface ModelExports {
  readonly species: readonly string[];
  readonly defaults: Numbers;
  readonly initial: Numbers;
  readonly rhs: FunctionOfState<Numbers>;
  readonly jacobian: FunctionOfState<Numbers>;
  resolveParameters(parameters?: Numbers): Numbers;
}

/** As much of a module as a run needs. */
export interface CompiledRun extends ModelExports {
  stream(options: SolveOptions | AtTimes<SolveOptions>, visit: Visitor): void;
}

/** A solver whose rows hold slopes too, as its `plan` lays them out. It has `observe` if it was given formulas for that. */
export interface CompiledSlopes {
  readonly plan: SlopePlan;
  run(options: Parameters<CompiledRun['stream']>[0] & AdaptiveOptions, visit: Visitor): void;
  readonly observe: FunctionOfState<Numbers>;
}

export interface CompiledModel extends CompiledRun {
  initialState(parameters?: Numbers): Float64Array;
  createStepper(options: PointStepperOptions<Numbers, Numbers> & Timed): Stepper;
  solve(options: SolveOptions | AtTimes<SolveOptions>): Solution;
}

/** The module of a model with `space`. Its `rhs` and `jacobian` are those of one cell. */
export interface CompiledField extends ModelExports {
  readonly grid: Readonly<Grid>;
  diffusion(parameters?: Numbers): number[];
  initialState(parameters?: Numbers, points?: readonly number[]): Float64Array;
  createStepper(options: FieldStepperOptions<Numbers> & Timed): Stepper & Diffusing;
  solve(
    options: FieldOptions | AtTimes<FieldOptions>,
  ): FieldSolution<string, Grid> & Partial<EventList>;
  stream(
    options: FieldOptions | AtTimes<FieldOptions>,
    visit: (t: number, y: Float64Array) => void,
  ): void;
}

/** `script` is the body of a function that gives a module's exports. It sees the names in `scope`. */
export function instantiate<Module>(script: string, scope: Record<string, unknown> = {}): Module {
  const body = compileFunction(script, Object.keys(scope), { filename: 'generated-module.js' });
  return body(...Object.values(scope)) as Module;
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
