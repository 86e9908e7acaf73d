/** A module with the adaptive solver alone. It needs no scheme, no equilibria and no threshold. */
import type { System } from '../analysis/system.js';
import { type Source, template } from './template.js';
import { type Context, contextOf } from './views/context.js';
import {
  jacobianRoutine,
  type ModelView,
  modelView,
  ratesRoutine,
  withParameterNames,
} from './views/model.js';
import { type ProblemView, problemView } from './views/problem.js';

interface SolverView {
  readonly model: ModelView;
  readonly problem: ProblemView;
  readonly isJacobianGiven: boolean;
}

const renderSolver = template<SolverView>('solver');
const renderModel = template<ModelView>('model');

function rendered(context: Context, own: ModelView, isJacobianGiven: boolean): Source {
  const problem = problemView(context);
  const model = withParameterNames(own, context.system.model, [
    problem.clock?.drift,
    problem.clock?.phases,
  ]);
  return renderSolver({ model, problem, isJacobianGiven });
}

export function solverSource(system: System): Source {
  const context = contextOf(system);
  return rendered(context, modelView(context), false);
}

/**
 * For the spec's own parameters, which meet every assumption. Only a stiff run needs the Jacobian,
 * so that is left to the scope in which the code runs.
 */
export function leanSolverSource(system: System): Source {
  const context = contextOf(system);
  return rendered(context, modelView(context, [ratesRoutine(system)], []), true);
}

export function jacobianSource(system: System): Source {
  const model = modelView(contextOf(system), [jacobianRoutine(system)], []);
  return renderModel(withParameterNames(model, system.model, []));
}
