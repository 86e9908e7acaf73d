/** A model's generated module, in memory. */
import { moduleSource } from '../emit/module.js';
import { scriptOf } from '../emit/script.js';
import { jacobianSource, leanSolverSource, solverSource } from '../emit/solver.js';
import { once } from '../once.js';
import type { Plan } from '../schemes/plan.js';
import { type CompiledField, type CompiledModel, type CompiledRun, instantiate } from './module.js';

export function compilePlan<Module extends CompiledModel | CompiledField = CompiledModel>(
  plan: Plan,
): Module {
  return instantiate<Module>(scriptOf(moduleSource(plan)));
}

/** For runs of a well-mixed model. Without a `step` they are adaptive, and need nothing of the scheme. */
export function runScript(plan: Plan, step?: number): string {
  return scriptOf(step === undefined ? solverSource(plan.system) : moduleSource(plan));
}

/** For runs at the spec's own parameters in this thread, where the Jacobian can wait until it is asked for. */
export function compileRun(plan: Plan, step?: number): CompiledRun {
  if (step !== undefined) return compilePlan(plan);
  const slopes = once(() => instantiate<CompiledRun>(scriptOf(jacobianSource(plan.system))));
  const jacobian: CompiledRun['jacobian'] = (...args) => slopes().jacobian(...args);
  const solver = instantiate<CompiledRun>(scriptOf(leanSolverSource(plan.system)), { jacobian });
  return { ...solver, jacobian };
}
