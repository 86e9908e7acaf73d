/** A model's generated module, in memory. */
import type { SparseLu } from '../../templates/runtime/numerics/sparse-lu.js';
import { moduleSource } from '../emit/module.js';
import { scriptOf } from '../emit/script.js';
import { leanSolverSource, solverSource, stiffPartsSource } from '../emit/solver.js';
import { once } from '../once.js';
import type { Plan } from '../schemes/plan.js';
import { type CompiledField, type CompiledModel, type CompiledRun, instantiate } from './module.js';

type StiffParts = Record<'jacobian' | 'jacobianEntries', CompiledRun['jacobian']> & {
  sparseLu: () => SparseLu;
};

export function compilePlan<Module extends CompiledModel | CompiledField = CompiledModel>(
  plan: Plan,
): Module {
  return instantiate<Module>(scriptOf(moduleSource(plan)));
}

/** For runs of a well-mixed model. Without a `step` they are adaptive, and need nothing of the scheme. */
export function runScript(plan: Plan, step?: number): string {
  return scriptOf(step === undefined ? solverSource(plan.system) : moduleSource(plan));
}

/** For runs at the spec's own parameters in this thread, where what a stiff run needs can wait until it is asked for. */
export function compileRun(plan: Plan, step?: number): CompiledRun {
  if (step !== undefined) return compilePlan(plan);
  const parts = once(
    () =>
      instantiate<{ stiffParts: StiffParts }>(scriptOf(stiffPartsSource(plan.system))).stiffParts,
  );
  const scope: StiffParts = {
    jacobian: (...args) => parts().jacobian(...args),
    jacobianEntries: (...args) => parts().jacobianEntries(...args),
    sparseLu: () => parts().sparseLu(),
  };
  const solver = instantiate<CompiledRun>(scriptOf(leanSolverSource(plan.system)), scope);
  return { ...solver, jacobian: scope.jacobian };
}
