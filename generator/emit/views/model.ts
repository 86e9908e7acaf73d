/** The model's own part of a module, as data for `model.ts.hbs`. No scheme has a say in it. */
import { TIME_NAME } from '../../algebra/expression.js';
import { mentions, symbolsOf } from '../../algebra/traverse.js';
import { type Assumption } from '../../analysis/domain.js';
import { edgeOf, edgeText } from '../../analysis/positivity/region.js';
import type { System } from '../../analysis/system.js';
import { hasTimeline, type Model } from '../../model/model.js';
import { localName } from '../../schemes/program.js';
import { matrixFromParameters } from '../code/javascript.js';
import { compact } from '../code/runs.js';
import { literal } from '../code/text.js';
import type { Context } from './context.js';
import { type Declarations, declarationsOf } from './declarations.js';
import type { ImplicitView } from './adaptive/implicit.js';
import { type RoutineView, routineView } from './routines.js';
import { type SignalsView, signalsView } from './timeline/signals.js';
import { signatureOf } from './straight.js';

export interface ModelView extends Declarations {
  /** What stands before each public declaration. */
  readonly visibility: 'export ' | '';
  readonly hasParameters: boolean;
  readonly routines: readonly RoutineView[];
  readonly edges?: Record<'signature' | 'formulas' | 'texts', string>;
  readonly startSignature: string;
  readonly hasTimeline: boolean;
  readonly signals?: SignalsView;
  /** Only loops over tables, and parameters that are made by a rule, need these. */
  readonly parameterNames?: string;
}

export function ratesView(context: Context): RoutineView {
  const { system } = context;
  const { names } = system;
  return routineView(context, {
    name: 'rhs',
    comment: 'The rate of change of each species.',
    formulas: system.rates,
    outputName: (i) => localName(names[i]!, 'Rate'),
    isExported: true,
    isHot: true,
  });
}

/** Past this many species, a module does not have the formulas of its Jacobian twice. */
const WRITTEN_TWICE = 8;

export function jacobianView(context: Context, implicit?: ImplicitView): RoutineView {
  const { names, slopes } = context.system;
  const header = {
    name: 'jacobian',
    comment: 'The Jacobian, row by row. It is NaN where a rate has no slope.',
    isExported: true,
  };
  if (implicit && !implicit.takesSides && names.length > WRITTEN_TWICE)
    return { ...header, scattered: { size: names.length } };
  return routineView(context, {
    ...header,
    formulas: slopes.map(({ value }) => value),
    layout: {
      length: names.length ** 2,
      places: slopes.map(({ row, column }) => row * names.length + column),
    },
    outputName: (k) => localName(names[slopes[k]!.row]!, `By:${names[slopes[k]!.column]}`),
  });
}

export function modelView(
  context: Context,
  routines: readonly RoutineView[],
  assumptions: readonly Assumption[] = context.system.assumptions,
): ModelView {
  const { system } = context;
  const { model } = system;
  const edges = edgesView(system);
  return {
    ...declarationsOf(model, assumptions),
    visibility: 'export ',
    hasParameters: model.parameters.length > 0,
    routines,
    edges,
    startSignature: signatureOf({
      given: true,
      parameters:
        !!edges ||
        model.species.some(({ start }) => [...symbolsOf(start)].some((name) => name !== TIME_NAME)),
      't = 0': model.species.some(({ start }) => mentions(start, TIME_NAME)),
    }),
    hasTimeline: hasTimeline(model) || model.species.some(({ history }) => history),
    signals: signalsView(context),
  };
}

/** Adds the names of the parameters, if the model's functions or any of `others` are loops over tables. */
export function withParameterNames(
  view: ModelView,
  { parameters }: Model,
  others: readonly ({ readonly tabled?: unknown } | undefined)[],
): ModelView {
  const isTabled = [...view.routines, view.signals?.past?.history, ...others].some(
    (part) => part?.tabled,
  );
  return isTabled || view.parameterArrays
    ? { ...view, parameterNames: compact(parameters.map(({ name }) => name)) }
    : view;
}

function edgesView({ region, names, states, model }: System): ModelView['edges'] {
  if (region.length === 0) return undefined;
  const parameters = new Set(model.parameters.map(({ name }) => name));
  return {
    signature: region.some((slack) => mentions(slack, parameters)) ? 'parameters' : '',
    formulas: matrixFromParameters(region.map((slack) => edgeOf(slack, names))),
    texts: literal(region.map((slack) => edgeText(slack, states))),
  };
}
