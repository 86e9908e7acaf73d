/** A problem with the parts of the solver that only some models need, so that the others do not carry them. */
import type { Series } from './methods/glide.js';
import type { Problem } from './problem.js';
import type { Method, Step } from './step.js';
import type { Switches } from './switches/switches.js';

export interface SolverProblem extends Problem {
  readonly series?: Series;
  /** For a problem with `surfaces`. */
  readonly switches?: (problem: Problem) => Switches;
  /** A baseline method, which then takes every step. */
  readonly pair?: (step: Step) => Method;
}
