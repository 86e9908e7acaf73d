/** A model's generated module, in memory. */
import type { SparseLu } from '../../templates/runtime/numerics/sparse-lu.js';
import type { Expr } from '../algebra/expression.js';
import type { SlopeSystem } from '../analysis/slopes/slope-system.js';
import { moduleSource } from '../emit/module.js';
import { scriptOf } from '../emit/script.js';
import {
  leanSolverSource,
  slopeSolverSource,
  solverSource,
  stiffPartsSource,
} from '../emit/solver.js';
import { type Context, contextOf } from '../emit/views/context.js';
import { slopesContext } from '../emit/views/slopes.js';
import { once } from '../once.js';
import type { Plan } from '../schemes/plan.js';
import {
  type CompiledField,
  type CompiledModel,
  type CompiledRun,
  type CompiledSlopes,
  instantiate,
} from './module.js';

type StiffParts = Record<'jacobian' | 'jacobianEntries', CompiledRun['jacobian']> & {
  sparseLu: () => SparseLu;
};

export function compilePlan<Module extends CompiledModel | CompiledField = CompiledModel>(
  plan: Plan,
): Module {
  return instantiate<Module>(scriptOf(moduleSource(plan)));
}

/** Without a `step` the runs are adaptive, and then those of a well-mixed model need nothing of the scheme. */
export function runScript(plan: Plan, step?: number): string {
  const isAlone = step === undefined && !plan.system.model.space;
  return scriptOf(isAlone ? solverSource(plan.system) : moduleSource(plan));
}

/** What a stiff run needs, made when it is first asked for. */
function lazyStiffParts(context: () => Context): StiffParts {
  const parts = once(
    () => instantiate<{ stiffParts: StiffParts }>(scriptOf(stiffPartsSource(context()))).stiffParts,
  );
  return {
    jacobian: (...args) => parts().jacobian(...args),
    jacobianEntries: (...args) => parts().jacobianEntries(...args),
    sparseLu: () => parts().sparseLu(),
  };
}

/** For runs at the spec's own parameters in this thread. */
export function compileRun(plan: Plan, step?: number): CompiledRun {
  if (step !== undefined) return compilePlan(plan);
  const scope = lazyStiffParts(() => contextOf(plan.system));
  const solver = instantiate<CompiledRun>(scriptOf(leanSolverSource(plan.system)), scope);
  return { ...solver, jacobian: scope.jacobian };
}

/** For runs with slopes in this thread. */
export function compileSlopes(slopes: SlopeSystem, observed?: readonly Expr[]): CompiledSlopes {
  const script = scriptOf(slopeSolverSource(slopes, { isLean: true, observed }));
  const scope = lazyStiffParts(() => slopesContext(slopes));
  return instantiate<{ slopes: CompiledSlopes }>(script, scope).slopes;
}
