/** A model's generated module, in memory. */
import { moduleSource } from '../emit/module.js';
import { scriptOf } from '../emit/script.js';
import { solverSource } from '../emit/solver.js';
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

export const compileRun = (plan: Plan, step?: number): CompiledRun =>
  instantiate(runScript(plan, step));
