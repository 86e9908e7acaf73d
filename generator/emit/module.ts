/** The part of a generated module that depends on the model. */
import { slopeSystemOf } from '../analysis/slopes/slope-system.js';
import { hasTimeline } from '../model/model.js';
import type { Plan } from '../schemes/plan.js';
import { literal } from './code/text.js';
import { runtimeName, type Source, template } from './template.js';
import { contextOf } from './views/context.js';
import { type FieldsView, fieldsView } from './views/fields.js';
import { headerLines } from './views/header.js';
import {
  jacobianView,
  type ModelView,
  modelView,
  ratesView,
  withParameterNames,
} from './views/model.js';
import {
  type ClockView,
  clockView,
  implicitPart,
  type ProblemView,
  problemView,
} from './views/adaptive/problem.js';
import { keepStepScalar, refuseSimd } from './views/simd.js';
import { type SlopesView, slopesView } from './views/slopes.js';
import {
  type LegsView,
  legsView,
  type TimelineView,
  timelineView,
} from './views/timeline/timeline.js';
import { type SteppingView, steppingView } from './views/stepping/stepping.js';

interface ModuleView {
  readonly header: readonly string[];
  readonly model: ModelView;
  /** A module has the exports of a well-mixed model, or those of a spatial one. */
  readonly point?: PointView;
  readonly fields?: FieldsView;
  /** There is none for a method that solves a whole interval at once. */
  readonly stepping?: SteppingView;
  /** Only where there is no `problem` to hold it. */
  readonly clock?: ClockView;
  readonly problem?: ProblemView;
  readonly timeline?: TimelineView;
  readonly slopes?: SlopesView;
}

interface PointView {
  readonly stepperType: string;
  /** It has one of these for a finite element scheme. */
  readonly galerkin?: { readonly options: string };
  readonly feom?: { readonly degree: number };
  readonly hasResidual: boolean;
  readonly legs?: LegsView;
}

const renderModule = template<ModuleView>('module');
const renderStepper = template<Pick<ModuleView, 'model' | 'stepping'>>('stepper');

export function moduleSource(plan: Plan): Source {
  const { system, method, program } = plan;
  const { space, slopes } = system.model;
  const context = contextOf(system);
  if (method.elements)
    refuseSimd(system.model, 'a finite element scheme iterates on each state in its own way');
  const timeline = timelineView(context);
  if (timeline)
    keepStepScalar(system.model, 'each state meets its events, tables and delays in its own way');
  const implicit = !space || program.check ? implicitPart(context) : undefined;
  const problem = implicit && problemView(context, implicit);
  const clock = problem ? problem.clock : clockView(context, false);
  const stepping = method.elements?.wholeInterval ? undefined : steppingView(context, plan);
  const routines = [
    clock?.phases,
    implicit?.entries,
    ...(problem?.routines ?? []),
    ...routinesOf(stepping),
    ...(timeline?.events?.routines ?? []),
  ];
  const own = modelView(context, [ratesView(context), jacobianView(context, implicit)]);
  return renderModule({
    header: headerLines(plan),
    model: withParameterNames(own, system.model, routines),
    point: space ? undefined : pointView(plan, stepping),
    fields: space && fieldsView(context, plan, space, clock),
    stepping,
    clock: problem ? undefined : clock,
    problem,
    timeline,
    slopes: slopes && slopesView(slopeSystemOf(system, slopes)),
  });
}

/** Only `createStepper`, unless there is a timeline, for a well-mixed model under a scheme that needs no solver behind it. */
export function stepperSource(plan: Plan): Source {
  if (hasTimeline(plan.system.model)) return moduleSource(plan);
  const context = contextOf(plan.system);
  const stepping = steppingView(context, plan);
  const own = modelView(context, [ratesView(context), jacobianView(context)]);
  const model = withParameterNames(own, plan.system.model, routinesOf(stepping));
  return renderStepper({ model, stepping });
}

function routinesOf(stepping?: SteppingView): Parameters<typeof withParameterNames>[2] {
  return [stepping?.kernel, stepping?.checked?.looped?.sides, stepping?.bound.found?.coefficients];
}

function pointView(plan: Plan, stepping?: SteppingView): PointView {
  const {
    method: { elements },
    program,
    system,
  } = plan;
  const types = [
    'PlainStepper',
    ...(program.check ? ['SolverCount'] : []),
    ...(system.model.scheme.options.simd ? ['Vectorised'] : []),
  ];
  const stepperType = types.map(runtimeName).join(' & ');
  if (hasTimeline(system.model))
    return { stepperType, hasResidual: false, legs: legsView(plan, !!stepping?.checked?.straight) };
  if (!elements) return { stepperType, hasResidual: false };
  const { degree, logarithmic, wholeInterval } = elements;
  const method = wholeInterval
    ? { feom: { degree } }
    : { galerkin: { options: literal({ degree, logarithmic }) } };
  return { stepperType, hasResidual: true, ...method };
}
