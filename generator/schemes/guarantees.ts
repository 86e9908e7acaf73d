/** What a plan does and does not guarantee, in words. */
import { isZero, sum, symbol, times } from '../algebra/expression.js';
import { print } from '../algebra/print.js';
import type { Total } from '../analysis/conserved.js';
import { edgeText } from '../analysis/positivity/region.js';
import { onlyDiffuses } from '../analysis/space.js';
import { hasFixedSide } from '../model/space.js';
import type { Plan } from './plan.js';
import { brief } from './warnings.js';

function totalText(total: Total, names: readonly string[]): string {
  return print(
    sum(total.flatMap((weight, i) => (isZero(weight) ? [] : [times(weight, symbol(names[i]!))]))),
  );
}

/** Each guarantee, or the lack of it, at the spec's own parameters. */
export function guaranteesOf(plan: Plan): [title: string, text: string][] {
  const { system, method } = plan;
  const signed = system.model.species.filter((species) => species.signed).map(({ name }) => name);
  const exceptions = signed.length > 0 ? ` No such claim is made for ${signed.join(', ')}.` : '';
  const edges = system.region.map((slack) => edgeText(slack, system.states));
  const region =
    edges.length > 0
      ? `, from a start with ${edges.join(' and ')}. The model never leaves that region, though a long step of a named scheme can`
      : '';
  const kept = method.kept.map((total) => totalText(total, system.names));
  const isOpen = system.model.space && hasFixedSide(system.model.space);
  const conservation =
    kept.length > 0
      ? `Proved for ${kept.join(' and ')}, to rounding error${system.model.extinctBelow ? ' and extinctions' : ''}${isOpen ? ', and but for what crosses the edges' : ''}.`
      : 'Not kept by this scheme, so a run may settle at the equilibrium of another total.';
  return [
    [
      'Positivity',
      signed.length === system.names.length
        ? 'Not claimed: every variable is signed.'
        : plan.positive
          ? `${method.elements?.wholeInterval ? 'Proved at the nodes, which are bounded at zero' : 'Proved for every step size'}${region}.${exceptions}`
          : 'Not guaranteed.',
    ],
    ['Stability', stabilityText(plan)],
    ['Accuracy', accuracyText(plan)],
    ...(system.totals.length > 0 ? [['Conservation', conservation] as [string, string]] : []),
  ];
}

function accuracyText({ method: { tolerance }, system: { model } }: Plan): string {
  if (tolerance === undefined || model.space?.method === 'spectral')
    return 'Not controlled. A long step can be positive and stable, and still far from the solution.';
  const control = `The estimated relative error of each step is held under ${tolerance.toExponential()}, at every step size.`;
  return model.space
    ? `${control} That is for the reaction: the error of splitting it from the movement is not controlled.`
    : control;
}

function stabilityText(plan: Plan): string {
  const { bound, guard, equilibria, q, system, denominator } = plan;
  if (plan.method.elements?.wholeInterval)
    return 'Not claimed: a whole-interval method has no step to repeat.';
  if (system.model.space?.method === 'spectral') return 'Not claimed for the spectral method.';
  if (equilibria.studied && !equilibria.points.some(({ hyperbolic }) => hyperbolic))
    return `Not claimed: ${equilibria.exhaustive ? 'there is no hyperbolic equilibrium' : 'no hyperbolic equilibrium was found'} at these parameters.`;
  if (bound.claim === 'no' && equilibria.studied)
    return 'Not claimed: every equilibrium is too near to losing its stability to be judged.';
  if (bound.claim === 'no') return `Not claimed: ${equilibria.obstacle}.`;
  const status = bound.claim === 'proved' ? 'Proved' : 'Checked, not proved';
  const subject = `each hyperbolic equilibrium${equilibria.exhaustive || bound.claim === 'proved' ? '' : ' that was found'} keeps its local stability${system.model.space ? (onlyDiffuses(system.model.space) ? ' under uniform disturbances' : ' in the reaction alone') : ''}`;
  const limit = brief(bound.threshold);
  if (bound.threshold === Infinity) return `${status}: ${subject} at every step size.`;
  if (guard === 'solver')
    return `${status}: ${subject} at every step size, since steps near or past ${limit} go to the adaptive solver.`;
  const isBounded = denominator && q !== undefined && denominator.reach / q <= bound.threshold;
  if (guard === 'substep' || (guard === 'weights' && bound.uncovered === bound.threshold))
    return `${status}: ${subject} at every step size, through sub-steps shorter than ${limit}.`;
  if (isBounded)
    return `${status}: ${subject} at every step size, since φ stays under the threshold ${limit}.`;
  return `${status}: ${subject} only while ${denominator ? 'φ' : 'h'} < ${limit}.`;
}
