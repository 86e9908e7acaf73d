/** A module with the adaptive solver alone. It needs no scheme, no equilibria and no threshold. */
import type { System } from '../analysis/system.js';
import { type Source, template } from './template.js';
import { contextOf } from './views/context.js';
import { type ModelView, modelView, withParameterNames } from './views/model.js';
import { type ProblemView, problemView } from './views/problem.js';

const renderSolver = template<{ model: ModelView; problem: ProblemView }>('solver');

export function solverSource(system: System): Source {
  const context = contextOf(system);
  const problem = problemView(context);
  const routines = [problem.clock?.drift, problem.clock?.phases];
  return renderSolver({
    model: withParameterNames(modelView(context), system.model, routines),
    problem,
  });
}
