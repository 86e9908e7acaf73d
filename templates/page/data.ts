/** What the generator hands to the page's code. */
import type { UniformMovement } from '../runtime/space/dispersion.js';
import type { GridAxis } from '../runtime/space/grid.js';
import type { EventRecord } from '../runtime/stepping/interface.js';
import type { Point } from './drawing/curves.js';

export type Numbers = Readonly<Record<string, number>>;

export interface PageStepper {
  advance(y: Float64Array, steps: number, t?: number): void;
  readonly substeps: number;
  readonly solverSteps?: number;
  readonly stopped?: boolean;
  readonly guarantees: {
    readonly positive: boolean;
    readonly stable: 'proved' | 'checked' | 'no';
    readonly order: number;
    readonly threshold: number;
  };
}

/** The part of a generated module that the page calls. */
export interface PageModule {
  rhs(y: Float64Array, out: Float64Array, parameters?: Numbers, t?: number): void;
  jacobian(y: Float64Array, out: Float64Array, parameters?: Numbers, t?: number): void;
  resolveParameters(parameters?: Numbers): Numbers;
  initialState(parameters?: Numbers): Float64Array;
  createStepper(options: { h: number; parameters?: Numbers; initial?: Numbers }): PageStepper;
  stream(
    options: {
      until: number;
      h?: number;
      tolerance?: number;
      every?: number;
      times?: readonly number[];
      onEvent?: (event: EventRecord) => void;
      initial?: Numbers;
      parameters?: Numbers;
    },
    visit: (t: number, y: Float64Array) => void,
  ): void;
}

/** The module of a spatial model, whose state is a field for each species. */
export interface FieldModule {
  initialState(parameters: Numbers, points: readonly number[]): Float64Array;
  createStepper(options: {
    h: number;
    parameters: Numbers;
    points: readonly number[];
  }): PageStepper;
  diffusion(parameters: Numbers): number[];
  movement?(parameters: Numbers): UniformMovement;
}

export interface Method {
  readonly name: string;
  /** The arithmetic in one step, in multiplications. */
  readonly cost: number;
  /** Whether it solves the whole span at once, and so has no stepper. */
  readonly isWhole: boolean;
  readonly module: Pick<PageModule, 'createStepper'>;
}

export interface SliderRange {
  readonly name: string;
  readonly min: number;
  readonly max: number;
  readonly step: number;
}

/** Species that are drawn in one colour: the entries of a name with indices, or one species. */
export interface Group {
  readonly name: string;
  readonly members: readonly number[];
}

export interface PageData {
  readonly name: string;
  readonly species: readonly string[];
  readonly signed: readonly boolean[];
  readonly groups: readonly Group[];
  readonly parameters: readonly SliderRange[];
  readonly until: number;
  readonly step: number;
  /** What the rates depend on besides the state. */
  readonly follows?: 'time' | 'past';
  /** Whether equilibria are to be sought, and those at the spec's parameters. */
  readonly studied: boolean;
  readonly seeds: number[][];
  readonly tables: readonly { readonly name: string; readonly points: Point[] }[];
  /** The coordinates of a spatial model. */
  readonly axes?: readonly GridAxis[];
}

export interface PageModel extends PageData {
  /** The chosen scheme, and then the baselines. For a spatial model they step one well-mixed cell. */
  readonly methods: readonly [Method & { readonly module: PageModule }, ...Method[]];
  /** The weights of each conserved total. */
  readonly totals: (parameters: Numbers) => number[][];
  /** The edges of the region where the model is positive, if it has one. */
  readonly edges: (parameters: Numbers) => number[][];
  /** The lags that do not change with time. */
  readonly lags: (parameters: Numbers) => number[];
  readonly field?: FieldModule;
}

/** The values of the controls, with every parameter and species given. */
export interface Setting {
  readonly parameters: Numbers;
  readonly start: readonly number[];
  readonly h: number;
  readonly until: number;
}
