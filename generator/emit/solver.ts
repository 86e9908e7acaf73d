/** A module with the adaptive solver alone. It needs no scheme, no equilibria and no threshold. */
import type { System } from '../analysis/system.js';
import { type Source, template } from './template.js';
import { contextOf } from './views/context.js';
import type { ImplicitView } from './views/implicit.js';
import {
  jacobianView,
  type ModelView,
  modelView,
  ratesView,
  withParameterNames,
} from './views/model.js';
import { implicitPart, type ProblemView, problemView } from './views/problem.js';

const renderSolver = template<{ model: ModelView; problem: ProblemView }>('solver');
const renderStiffParts = template<{ model: ModelView; implicit: ImplicitView }>('stiff-parts');

export function solverSource(system: System): Source {
  const context = contextOf(system);
  const implicit = implicitPart(context);
  const problem = problemView(context, implicit);
  const own = modelView(context, [ratesView(context), jacobianView(context, implicit)]);
  const model = withParameterNames(own, system.model, [...problem.routines, implicit.entries]);
  return renderSolver({ model, problem });
}

/**
 * For the spec's own parameters, which meet every assumption. What only a stiff run needs is left
 * to the scope in which the code runs.
 */
export function leanSolverSource(system: System): Source {
  const context = contextOf(system);
  const problem = problemView(context, undefined);
  const own = modelView(context, [ratesView(context)], []);
  return renderSolver({ model: withParameterNames(own, system.model, problem.routines), problem });
}

/** What that scope must hold. */
export function stiffPartsSource(system: System): Source {
  const context = contextOf(system);
  const implicit = implicitPart(context);
  const own = modelView(context, [jacobianView(context, implicit)], []);
  const model = withParameterNames(own, system.model, [implicit.entries]);
  return renderStiffParts({ model, implicit });
}
