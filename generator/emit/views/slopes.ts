/** A model with its slopes, as data for `slopes.ts.hbs`. It has a scope of its own, so none of its parts is exported. */
import type { Expr } from '../../algebra/expression.js';
import { safeForm } from '../../analysis/positivity/safe-form.js';
import { gaugesOf } from '../../analysis/slopes/gauges.js';
import type { SlopeSystem } from '../../analysis/slopes/slope-system.js';
import { literal, propertyOf, quoted } from '../code/text.js';
import { runtimeName } from '../template.js';
import { type Context, contextOf, withInputs } from './context.js';
import { jacobianView, type ModelView, modelView, ratesView, withParameterNames } from './model.js';
import { implicitPart, type ProblemView, problemView } from './adaptive/problem.js';
import { type RoutineView, routineView } from './routines.js';
import { type TimelineView, timelineView } from './timeline/timeline.js';

export interface SlopesView {
  readonly nameType: string;
  readonly plan: string;
  readonly model: ModelView;
  readonly problem: ProblemView;
  readonly timeline?: TimelineView;
  readonly hasEvents: boolean;
  readonly optionTypes: string;
  /** The name of the run's parameters. */
  readonly parameters: string;
  /** Of the names that the slopes are taken by. */
  readonly values: string;
  readonly routines: readonly RoutineView[];
  readonly gauges?: { readonly layout: string };
  readonly members: string;
}

export interface SlopesChoice {
  /** Whether what only a stiff run needs is left to the scope in which the code runs. */
  readonly isLean?: boolean;
  /** Formulas for a routine `observe`, which writes the value of each and then its slope by each name. */
  readonly observed?: readonly Expr[];
}

export const slopesContext = ({ base, system, piecewise, tangents }: SlopeSystem): Context => ({
  ...contextOf(system, piecewise),
  slopes: { species: base.names.length, names: tangents.length },
});

export function slopesView(slopes: SlopeSystem, choice: SlopesChoice = {}): SlopesView {
  const { base, system, tangents, relative } = slopes;
  const { isLean, observed } = choice;
  const context = slopesContext(slopes);
  const by = tangents.map((tangent) => tangent.by);
  const implicit = isLean ? undefined : implicitPart(context);
  const problem = problemView(context, implicit);
  const timeline = timelineView(context);
  const gauges = gaugesOf(slopes);
  const routine = (own: Context, name: string, comment: string, formulas: readonly Expr[]) =>
    routineView(own, { name, comment, formulas: formulas.map((e) => safeForm(e, system, 'rate')) });
  const gauged = withInputs(context, gauges?.inputs ?? []);
  const routines = [
    ...(gauges
      ? [
          routine(gauged, 'gaugeReadings', 'What fixes the moment of each jump.', gauges.readings),
          routine(gauged, 'slideSpeeds', 'How the slopes of each gap change.', gauges.slides),
        ]
      : []),
    ...(observed
      ? [
          routine(
            context,
            'observe',
            'Each quantity that is observed, and its slopes.',
            observed.flatMap((e) => [e, ...tangents.map((tangent) => tangent.of(e))]),
          ),
        ]
      : []),
  ];
  const own = [ratesView(context), ...(implicit ? [jacobianView(context, implicit)] : [])];
  const model = modelView(
    context,
    own.map((each) => ({ ...each, isExported: false })),
  );
  const isRead = !!model.signals && (model.signals.isRead || !!observed);
  return {
    nameType: by.map(quoted).join(' | '),
    plan: literal({ species: base.names, by, relative }),
    model: withParameterNames(
      { ...model, visibility: '', signals: model.signals && { ...model.signals, isRead } },
      system.model,
      [...problem.routines, implicit?.entries, ...(timeline?.events?.routines ?? []), ...routines],
    ),
    problem,
    timeline,
    hasEvents: !!timeline?.events,
    optionTypes: `${runtimeName('RunWatch')}<object>${timeline?.optionTypes ?? ''}`,
    parameters: timeline ? 'parameters' : 'resolved',
    values: `[${by.map((name) => (base.states.has(name) ? `start[${base.names.indexOf(name)}]!` : propertyOf('resolved', name))).join(', ')}]`,
    routines,
    gauges: gauges && { layout: literal(gauges.layout) },
    members: observed ? 'run, observe' : 'run',
  };
}
