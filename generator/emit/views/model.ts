/** The model's own part of a module, as data for `model.ts.hbs`. No scheme has a say in it. */
import { print } from '../../algebra/print.js';
import { mentions, symbolsOf } from '../../algebra/traverse.js';
import { type Assumption, assumptionText } from '../../analysis/domain.js';
import { edgeOf, edgeText } from '../../analysis/positivity/region.js';
import type { System } from '../../analysis/system.js';
import type { Model, Parameter } from '../../model/model.js';
import { localName } from '../../schemes/program.js';
import { fromParameters, matrixFromParameters } from '../code/javascript.js';
import { commentText, literal, propertyKey, propertyOf, quoted } from '../code/text.js';
import type { Context } from './context.js';
import type { ImplicitView } from './implicit.js';
import { type RoutineView, routineView } from './routines.js';

export interface ModelView {
  readonly species: string;
  readonly signed: string;
  readonly parameters: readonly { readonly key: string; readonly comment: string }[];
  readonly defaults: string;
  readonly initial: string;
  readonly routines: readonly RoutineView[];
  /** The parameters that follow others. */
  readonly followers: readonly Record<'name' | 'target' | 'value', string>[];
  readonly assumptions: readonly Record<'test' | 'text' | 'value', string>[];
  readonly edges?: Record<'signature' | 'formulas' | 'texts', string>;
  /** The initial values, where they follow the parameters. */
  readonly starts?: string;
  readonly startSignature: string;
  /** Only loops over tables need these. */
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
  const { model, names } = system;
  const hasStarts = model.species.some(({ start }) => symbolsOf(start).size > 0);
  const edges = edgesView(system);
  const starts = (): string[] =>
    model.species.map(({ name, start }) => `${propertyKey(name)}: ${fromParameters(start)}`);
  return {
    species: literal(names),
    signed: literal(model.species.map(({ signed }) => signed)),
    parameters: model.parameters.map((parameter) => ({
      key: propertyKey(parameter.name),
      comment: parameterComment(parameter),
    })),
    defaults: literal(Object.fromEntries(model.parameters.map(({ name, value }) => [name, value]))),
    initial: literal(Object.fromEntries(model.species.map(({ name, initial }) => [name, initial]))),
    routines,
    followers: followersOf(model).map(({ name, definition }) => ({
      name: quoted(name),
      target: propertyOf('parameters', name),
      value: fromParameters(definition),
    })),
    assumptions: assumptions.map((assumption) => {
      const value = fromParameters(assumption.value);
      const test = `${value} ${assumption.relation} ${assumption.bound}`;
      return { test, text: quoted(assumptionText(assumption)), value };
    }),
    edges,
    starts: hasStarts ? `{ ${starts().join(', ')} }` : undefined,
    startSignature: hasStarts || edges ? 'given, parameters' : 'given',
  };
}

/** Adds the names of the parameters, if the model's functions or any of `others` are loops over tables. */
export function withParameterNames(
  view: ModelView,
  { parameters }: Model,
  others: readonly ({ readonly tabled?: unknown } | undefined)[],
): ModelView {
  const isTabled = [...view.routines, ...others].some((part) => part?.tabled);
  return isTabled ? { ...view, parameterNames: literal(parameters.map(({ name }) => name)) } : view;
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

function parameterComment({ definition, description, unit, range }: Parameter): string {
  const parts = [
    description?.replace(/\.?\s*$/, '.'),
    unit && `In ${unit}.`,
    range && `From ${range[0]} to ${range[1]}.`,
    symbolsOf(definition).size > 0 && `${print(definition)}, unless it is given.`,
  ];
  return commentText(parts.filter(Boolean).join(' '));
}

/** The parameters that follow others, each after those that it follows. */
function followersOf({ parameters }: Model): Parameter[] {
  const byName = new Map(parameters.map((parameter) => [parameter.name, parameter]));
  const ordered = new Set<Parameter>();
  const visit = (parameter: Parameter): void => {
    const leaders = symbolsOf(parameter.definition);
    if (ordered.has(parameter) || leaders.size === 0) return;
    for (const name of leaders) visit(byName.get(name)!);
    ordered.add(parameter);
  };
  parameters.forEach(visit);
  return [...ordered];
}
