/** The search for equilibria and the threshold at run time, as data for `bound.ts.hbs`. */
import { isZero } from '../../../algebra/expression.js';
import type { Plan } from '../../../schemes/plan.js';
import { localName } from '../../../schemes/program.js';
import { overshoots } from '../../../schemes/threshold.js';
import { matrixFromParameters } from '../../code/javascript.js';
import { literal } from '../../code/text.js';
import { runtimeName } from '../../template.js';
import { type ClosedFormsView, closedFormsView } from './closed-forms.js';
import type { Context } from '../context.js';
import { type RoutineView, routineView } from '../routines.js';

export interface BoundView {
  readonly type: string;
  readonly found?: FoundView;
  /** Where nothing is sought, the bound for all parameters, and why. */
  readonly fixed?: { readonly comment: string; readonly value: string };
}

interface FoundView {
  readonly type: string;
  readonly closedForms?: ClosedFormsView;
  /** Whether closed forms, where they hold, cover every equilibrium that the scheme must keep. */
  readonly isExact: boolean;
  readonly seeds: string;
  readonly totals: string;
  readonly hasEdges: boolean;
  readonly eigensolver: string;
  readonly coefficients?: RoutineView;
  /** One of these four says how the threshold is found. */
  readonly weighted?: { readonly size: number; readonly rules: string };
  readonly nonlocal?: { readonly size: number; readonly isPair: boolean };
  readonly sampled?: boolean;
  readonly rungeKutta?: { readonly polynomial: string; readonly isLogarithmic: boolean };
  readonly isChecked: boolean;
  readonly overshoots: boolean;
}

/** The search at run time starts from no more equilibria than this. */
const MOST_SEEDS = 64;

export function boundType({ program, method }: Plan): string {
  if (program.check) return runtimeName('CheckedBound');
  return runtimeName(method.linearisation.kind === 'weighted' ? 'WeightedBound' : 'Bound');
}

export function boundView(context: Context, plan: Plan): BoundView {
  const { method, bound, program } = plan;
  const type = boundType(plan);
  if (!method.elements && plan.equilibria.studied) return { type, found: foundView(context, plan) };
  const comment = method.elements
    ? 'This scheme has no threshold.'
    : 'No equilibria were sought, so no threshold is known and no stability is claimed.';
  const value = literal({
    threshold: Infinity,
    claim: bound.claim,
    ...(bound.weights && { weights: bound.weights, uncovered: Infinity }),
    ...(program.check && { longestKept: Infinity, neighbourhoods: [] }),
  });
  return { type, fixed: { comment, value } };
}

function foundView(context: Context, plan: Plan): FoundView {
  const { system, method, equilibria } = plan;
  const { linearisation: how } = method;
  return {
    type: boundType(plan),
    closedForms: closedFormsView(plan, context.newNames()),
    isExact: how.kind !== 'nonlocal' || how.exact,
    seeds: literal(
      equilibria.points
        .filter(({ hyperbolic }) => hyperbolic)
        .slice(0, MOST_SEEDS)
        .map(({ point }) => point.map((value) => Number(value.toPrecision(6)))),
    ),
    totals: matrixFromParameters(system.totals),
    hasEdges: system.region.length > 0,
    eigensolver: runtimeName(system.names.length <= 2 ? 'smallEigenvalues' : 'eigenvalues'),
    ...thresholdView(context, plan),
    isChecked: plan.program.check !== undefined,
    overshoots: overshoots(plan),
  };
}

function thresholdView(
  context: Context,
  { system, method, fixedWeights }: Plan,
): Partial<FoundView> {
  const { linearisation: how } = method;
  const { names } = system;
  const size = names.length;
  const isPair = size <= 2;
  if (how.kind === 'weighted') {
    const rules = runtimeName(isPair ? 'pairRules' : 'communityRules');
    return {
      weighted: { size, rules: fixedWeights ? `${rules}, ${literal(fixedWeights)}` : rules },
      coefficients: routineView(context, {
        name: 'losses',
        comment: 'The loss of each species, per head.',
        formulas: system.splits.map(({ loss }) => loss),
        outputName: (i) => localName(names[i]!, 'Loss'),
      }),
    };
  }
  if (how.kind === 'runge-kutta')
    return { rungeKutta: { polynomial: literal(how.polynomial), isLogarithmic: how.logarithmic } };
  if (how.kind !== 'nonlocal') return { sampled: true };
  if (how.implicit.flat().every(isZero))
    return { rungeKutta: { polynomial: literal([1, 1]), isLogarithmic: false } };
  return {
    nonlocal: { size, isPair },
    coefficients: routineView(context, {
      name: 'implicitPart',
      comment: "How the scheme's rates fall with the new state, row by row.",
      formulas: how.implicit.flat(),
      outputName: (k) => localName(names[Math.floor(k / size)]!, 'Implicit'),
    }),
  };
}
