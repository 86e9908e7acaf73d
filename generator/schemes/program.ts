/** A step program: assignments over the expression tree that lead from a state to the next. */
import { type Expr, plus, symbol, TIME, TIME_NAME, times } from '../algebra/expression.js';
import { substituting } from '../algebra/traverse.js';
import type { System } from '../analysis/system.js';

export interface Assignment {
  readonly name: string;
  readonly value: Expr;
}

export interface StepProgram {
  readonly assignments: readonly Assignment[];
  /** The new value of each species. */
  readonly next: readonly Expr[];
  /** If given, a step for which this is over one is taken again in shorter pieces. */
  readonly strain?: Expr;
  readonly check?: StepCheck;
  /** The locals that stand for a species at a later stage, so that generated names can follow them. */
  readonly stages?: ReadonlyMap<string, StageValue>;
}

export interface StageValue {
  readonly species: string;
  /** The state before the step is the first. */
  readonly stage: number;
}

/** How a step judges itself. One that does not pass is taken by the adaptive solver instead. */
export interface StepCheck {
  /** Conditions that must all hold, each as soon as its values are known. */
  readonly tests: readonly Expr[];
  /** Each species' slope before the step and after it, where the next step can reuse the second. */
  readonly carried: readonly { readonly first: Expr; readonly last: Expr }[];
}

/** The step as the scheme's formula sees it, after its guard. */
export const PHI_NAME = '@phi';
export const PHI: Expr = symbol(PHI_NAME);

/** The time that the step covers. */
export const SPAN_NAME = '@dt';
const SPAN: Expr = symbol(SPAN_NAME);

/** A local that belongs to a species: `x` and `Rate` make `xRate` in generated code. */
export const localName = (species: string, role: string): string => `@${species}:${role}`;
export const weightName = (species: string): string => localName(species, 'Weight');

export class ProgramBuilder {
  readonly assignments: Assignment[] = [];
  /** The state before the step. */
  readonly state: readonly Expr[];
  private readonly stages = new Map<string, StageValue>();
  private stageCount = 1;

  constructor(private readonly system: System) {
    this.state = system.names.map(symbol);
  }

  /** Gives `value` a name, unless it is a plain number or name already. */
  bind(species: number, role: string, value: Expr): Expr {
    if (value.kind === 'number' || value.kind === 'symbol') return value;
    const name = localName(this.system.names[species]!, role);
    this.assignments.push({ name, value });
    return symbol(name);
  }

  /** A value that belongs to no species. */
  shared(name: string, value: Expr): Expr {
    this.assignments.push({ name: `@${name}`, value });
    return symbol(`@${name}`);
  }

  bindAll(role: string, values: readonly Expr[]): Expr[] {
    return values.map((value, i) => this.bind(i, role, value));
  }

  /** Turns a formula in the species into the same at `stage`, a `fraction` of the way through the step. */
  at(stage: readonly Expr[], fraction: Expr): (formula: Expr) => Expr {
    const values = new Map(this.system.names.map((name, i) => [name, stage[i]!]));
    const known = this.stages.size;
    for (const [species, value] of values)
      if (
        value.kind === 'symbol' &&
        !this.system.states.has(value.name) &&
        !this.stages.has(value.name)
      )
        this.stages.set(value.name, { species, stage: this.stageCount + 1 });
    if (this.stages.size > known) this.stageCount++;
    values.set(TIME_NAME, plus(TIME, times(fraction, SPAN)));
    const atStage = substituting(values);
    return (formula) => atStage(formula);
  }

  finish(next: readonly Expr[], strain?: Expr): StepProgram {
    return { assignments: this.assignments, next, strain, stages: this.stages };
  }
}
