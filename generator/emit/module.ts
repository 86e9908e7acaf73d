/** Everything that the module's templates need to know of a plan. */
import { isZero } from '../algebra/expression.js';
import { print } from '../algebra/print.js';
import { mentions, symbolsOf } from '../algebra/traverse.js';
import type { Total } from '../analysis/conserved.js';
import { phasesOf } from '../analysis/phases.js';
import { edgeOf, edgeText } from '../analysis/positivity/region.js';
import type { Model, Parameter } from '../model/model.js';
import { usesQ } from '../schemes/denominator.js';
import { finiteReach, type Plan } from '../schemes/plan.js';
import { overshoots } from '../schemes/threshold.js';
import { checkedView } from './checked-kernel.js';
import { closedFormLines } from './closed-forms.js';
import { type Context, contextOf } from './context.js';
import { spaceView } from './fields.js';
import { assumptionText, guaranteesOf, wrap } from './header.js';
import { fromParameters } from './javascript.js';
import { kernelView } from './kernel.js';
import { commentText, literal, propertyKey, propertyOf, quoted } from './names.js';
import { pairView } from './pair.js';
import { type RoutineView, routineView } from './routines.js';
import { refuseSimd } from './simd.js';

const COMMENT_WIDTH = 96;
const LISTED_EQUATIONS = 24;

/** `reserved` are the runtime's names, which no local may hide. */
export function moduleView(plan: Plan, reserved: readonly string[]): object {
  const { system, method, guard, bound, scheme } = plan;
  const { model, names } = system;
  const context = contextOf(system, reserved);
  const hasWeights = method.linearisation.kind === 'weighted';
  const { elements, tolerance } = method;
  const { check } = plan.program;
  const phases = system.autonomous ? [] : phasesOf(system, check !== undefined);
  if (elements) refuseSimd(model, 'a finite element scheme iterates on each state in its own way');
  const checked = check && checkedView(context, plan.program, check, tolerance!);
  const kernel = elements || checked ? undefined : kernelView(context, plan.program, hasWeights);
  const stability = plan.equilibria.studied && !elements ? stabilityView(plan, context) : undefined;
  const [rhs, jacobian] = [
    routineView(context, 'rhs', system.rates),
    routineView(context, 'jacobian', system.jacobian.flat()),
  ];
  const clock = system.autonomous
    ? undefined
    : {
        drift: routineView(context, 'drift', system.drift),
        phases: routineView(context, 'phases', phases),
        count: phases.length,
      };
  const hasStarts = model.species.some(({ start }) => symbolsOf(start).size > 0);
  const tabled = [
    rhs,
    jacobian,
    clock?.drift,
    clock?.phases,
    stability?.coefficients,
    kernel,
    checked?.looped?.sides,
  ].some((part) => part?.tabled);
  return {
    header: headerLines(plan),
    size: names.length,
    species: literal(names),
    signed: literal(model.species.map(({ signed }) => signed)),
    closed: literal(system.closed),
    parameters: model.parameters.map((parameter) => ({
      key: propertyKey(parameter.name),
      comment: parameterComment(parameter),
    })),
    parameterNames: tabled && literal(model.parameters.map(({ name }) => name)),
    defaults: literal(Object.fromEntries(model.parameters.map(({ name, value }) => [name, value]))),
    initial: literal(Object.fromEntries(model.species.map(({ name, initial }) => [name, initial]))),
    starts:
      hasStarts &&
      model.species.map(({ name, start }) => ({
        key: propertyKey(name),
        value: fromParameters(start),
      })),
    followers: followersOf(model).map(({ name, definition }) => ({
      name: quoted(name),
      target: propertyOf('parameters', name),
      value: fromParameters(definition),
    })),
    assumptions: system.assumptions.map((assumption) => {
      const value = fromParameters(assumption.value);
      return {
        test: `${value} ${assumption.relation} ${assumption.bound}`,
        text: quoted(assumptionText(assumption)),
        value,
      };
    }),
    edges: system.region.length > 0 && {
      formulas: totalsText(system.region.map((slack) => edgeOf(slack, names))),
      texts: literal(system.region.map((slack) => edgeText(slack, system.states))),
      usesParameters: system.region.some((slack) =>
        model.parameters.some(({ name }) => mentions(slack, name)),
      ),
    },
    startUsesParameters: system.region.length > 0 || hasStarts,
    rhs,
    jacobian,
    clock,
    kernel,
    checked,
    keptTotals: totalsText(model.extinctBelow ? [] : system.totals),
    placeArgument: system.uniform ? '' : ', position',
    boundType: checked ? 'CheckedBound' : hasWeights ? 'WeightedBound' : 'Bound',
    simd: model.scheme.options.simd,
    batchSimd: model.scheme.options.simd && !model.space,
    elements: elements && {
      ...elements,
      options: literal({ degree: elements.degree, logarithmic: elements.logarithmic }),
    },
    space: model.space && spaceView(plan, model.space, context),
    stepperType: model.space ? 'CellStepper' : 'Stepper',
    pair: (model.space ? checked : scheme.name !== 'dopri5') && pairView(context),
    claim: quoted(bound.claim),
    hasWeights,
    fixedWeights: hasWeights && plan.fixedWeights && literal(plan.fixedWeights),
    idleWeights: hasWeights && literal(bound.weights),
    stability,
    // Weights that the spec fixes are used as they are, unless no weights could be enough.
    substeps: guard === 'substep' || guard === 'weights',
    onlyWithoutWeights: guard === 'weights',
    denominator: denominatorView(plan),
    order: plan.fullOrder,
    positive: plan.positive,
    extinctBelow: model.extinctBelow,
    classical: scheme.name === 'dopri5',
  };
}

function totalsText(totals: readonly Total[]): string {
  return `[${totals.map((weights) => `[${weights.map(fromParameters).join(', ')}]`).join(', ')}]`;
}

function headerLines(plan: Plan): string[] {
  const { system, scheme } = plan;
  const { model } = system;
  const paragraph = (text: string, hang: number = 0): string[] =>
    wrap(commentText(text), COMMENT_WIDTH, hang);
  const equations = model.species
    .slice(0, LISTED_EQUATIONS)
    .flatMap(({ name, rate }) =>
      paragraph(
        `  ${name}' = ${rate.value.size < 400 ? print(rate.value) : '(too long to show)'}`,
        6,
      ),
    );
  const unlisted = model.species.length - LISTED_EQUATIONS;
  return [
    ...paragraph(model.description ? `${model.name}: ${model.description}` : model.name),
    '',
    ...equations,
    ...(unlisted > 0 ? [`  and ${unlisted} more`] : []),
    '',
    ...paragraph(
      `Scheme: ${scheme.name} (${scheme.source}), order ${plan.order}, guard ${plan.guard}.`,
    ),
    ...(model.space
      ? paragraph(
          `Space: ${model.space.method}, on ${model.space.axes.map(({ points }) => points).join(' by ')} points with ${model.space.boundary} boundaries.`,
        )
      : []),
    ...guaranteesOf(plan).flatMap(([title, text]) => paragraph(`${title}: ${text}`, 2)),
    '',
    "These hold at the default parameters. A stepper's `guarantees` has those for its own.",
  ].map((line) => ` * ${line}`.trimEnd());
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
  const ordered = new Set<Parameter>();
  const visit = (parameter: Parameter): void => {
    if (ordered.has(parameter) || symbolsOf(parameter.definition).size === 0) return;
    parameters.filter(({ name }) => mentions(parameter.definition, name)).forEach(visit);
    ordered.add(parameter);
  };
  parameters.forEach(visit);
  return [...ordered];
}

function stabilityView(
  plan: Plan,
  context: Context,
): { coefficients?: RoutineView } & Record<string, unknown> {
  const { system, method, equilibria } = plan;
  const { linearisation: how } = method;
  const size = system.names.length;
  const isExplicit = how.kind === 'nonlocal' && how.implicit.flat().every(isZero);
  const formulas =
    how.kind === 'weighted'
      ? system.splits.map(({ loss }) => loss)
      : how.kind === 'nonlocal' && !isExplicit
        ? how.implicit.flat()
        : undefined;
  const usesStart = system.totals.length > 0;
  return {
    closedForms: closedFormLines(plan, context.newNames()),
    seeds: literal(
      equilibria.points
        .filter(({ hyperbolic }) => hyperbolic)
        .slice(0, 64)
        .map(({ point }) => point.map((value) => Number(value.toPrecision(6)))),
    ),
    totals: totalsText(system.totals),
    usesStart,
    isPair: size <= 2,
    exact: how.kind !== 'nonlocal' || how.exact,
    coefficients:
      formulas &&
      routineView(context, how.kind === 'weighted' ? 'losses' : 'implicitPart', formulas),
    nonlocal: how.kind === 'nonlocal' && !isExplicit,
    polynomial: isExplicit ? '[1, 1]' : how.kind === 'runge-kutta' && literal(how.polynomial),
    logarithmic: how.kind === 'runge-kutta' && how.logarithmic,
    sampled: how.kind === 'sampled',
    overshoots: overshoots(plan),
  };
}

function denominatorView({ denominator, system, fullOrder }: Plan): object | undefined {
  if (!denominator) return undefined;
  const { form } = denominator;
  const reach = finiteReach(denominator);
  const given = system.model.scheme.options.q;
  const hasQ = usesQ(denominator);
  const formula = typeof form === 'string' ? `${form}Denominator(h, q)` : fromParameters(form);
  const order = Math.min(fullOrder, denominator.order);
  return {
    q:
      hasQ &&
      (given === undefined
        ? `${reach === 1 ? '' : `${reach} * `}qFor(bound)`
        : `${given} as number`),
    formula: typeof form !== 'string' && hasQ ? `q === 0 ? h : ${formula}` : formula,
    isOwn: typeof form !== 'string',
    order:
      order === fullOrder ? undefined : hasQ ? `q === 0 ? ${fullOrder} : ${order}` : String(order),
  };
}
