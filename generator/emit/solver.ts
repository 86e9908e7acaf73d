/** A module with the adaptive solver alone. It needs no scheme, no equilibria and no threshold. */
import type { SlopeSystem } from '../analysis/slopes/slope-system.js';
import type { System } from '../analysis/system.js';
import { type Source, template } from './template.js';
import { type Context, contextOf } from './views/context.js';
import type { ImplicitView } from './views/adaptive/implicit.js';
import {
  jacobianView,
  type ModelView,
  modelView,
  ratesView,
  withParameterNames,
} from './views/model.js';
import { implicitPart, type ProblemView, problemView } from './views/adaptive/problem.js';
import { type SlopesChoice, type SlopesView, slopesView } from './views/slopes.js';
import { type TimelineView, timelineView } from './views/timeline/timeline.js';

const renderSolver = template<{ model: ModelView; problem: ProblemView; timeline?: TimelineView }>(
  'solver',
);
const renderSlopeSolver = template<SlopesView>('slope-solver');
const renderStiffParts = template<{ model: ModelView; implicit: ImplicitView }>('stiff-parts');

export function solverSource(system: System): Source {
  const context = contextOf(system);
  const implicit = implicitPart(context);
  const problem = problemView(context, implicit);
  const own = modelView(context, [ratesView(context), jacobianView(context, implicit)]);
  const timeline = timelineView(context);
  const routines = [...problem.routines, implicit.entries, ...(timeline?.events?.routines ?? [])];
  return renderSolver({
    model: withParameterNames(own, system.model, routines),
    problem,
    timeline,
  });
}

/**
 * For the spec's own parameters, which meet every assumption until an event changes them. What only a stiff run needs is left
 * to the scope in which the code runs.
 */
export function leanSolverSource(system: System): Source {
  const context = contextOf(system);
  const problem = problemView(context, undefined);
  const timeline = timelineView(context);
  const own = modelView(
    context,
    [ratesView(context)],
    timeline?.events?.changesParameters ? system.assumptions : [],
  );
  const routines = [...problem.routines, ...(timeline?.events?.routines ?? [])];
  return renderSolver({
    model: withParameterNames(own, system.model, routines),
    problem,
    timeline,
  });
}

/** A run with slopes, and nothing else. */
export function slopeSolverSource(slopes: SlopeSystem, choice: SlopesChoice): Source {
  return renderSlopeSolver(slopesView(slopes, choice));
}

/** What the scope of a lean solver must hold. */
export function stiffPartsSource(context: Context): Source {
  const { system } = context;
  const implicit = implicitPart(context);
  const own = modelView(context, [jacobianView(context, implicit)], []);
  const model = withParameterNames(own, system.model, [implicit.entries]);
  return renderStiffParts({ model, implicit });
}
