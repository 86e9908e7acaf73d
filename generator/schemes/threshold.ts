/** The threshold at the spec's own parameters, by the same routines that the module runs. */
import {
  type Bound,
  leastBound,
  type Limit,
  withoutOvershoot,
} from '../../templates/runtime/stability/bound.js';
import { eigenvalues } from '../../templates/runtime/numerics/eigenvalues.js';
import { type Routine, rowsAt } from '../../templates/runtime/stability/field.js';
import { nonlocalThreshold } from '../../templates/runtime/stability/nonlocal-threshold.js';
import {
  logarithmicThreshold,
  rungeKuttaThreshold,
} from '../../templates/runtime/stability/runge-kutta-threshold.js';
import { sampledThreshold } from '../../templates/runtime/stability/sampled-threshold.js';
import { hyperbolicSites, type Site } from '../../templates/runtime/stability/sites.js';
import { checkedBound } from '../../templates/runtime/stability/step-limits.js';
import {
  communityRules,
  weightedBound,
  type WeightedBound,
} from '../../templates/runtime/stability/weights.js';
import { evaluate } from '../algebra/evaluate.js';
import type { Equilibria } from '../analysis/equilibria/equilibria.js';
import { fieldOf, routineOf } from '../analysis/field.js';
import type { System } from '../analysis/system.js';
import { parameterValues } from '../model/model.js';
import type { Choice } from './auto.js';
import { PHI_NAME, type StepProgram } from './program.js';

export type SchemeBound = Bound &
  Partial<WeightedBound> & {
    readonly sites: readonly Site[];
  };

export const overshoots = ({ scheme, method }: Choice): boolean =>
  !(method.positive ?? scheme.positive);

/** `weights` are those to use, if they are not to be derived. */
export function boundOf(
  system: System,
  equilibria: Equilibria,
  choice: Choice,
  weights?: readonly number[],
): SchemeBound {
  const { method } = choice;
  const { linearisation: how } = method;
  const size = system.names.length;
  if (how.kind === 'unconditional') return { threshold: Infinity, claim: how.claim, sites: [] };
  if (!equilibria.studied) {
    return {
      threshold: Infinity,
      claim: 'no',
      sites: [],
      weights: how.kind === 'weighted' ? (weights ?? system.names.map(() => 0)) : undefined,
    };
  }
  const field = fieldOf(system);
  const found = hyperbolicSites(
    field,
    equilibria.points.filter(({ isNeutral }) => !isNeutral).map(({ point }) => [...point]),
    equilibria.exhaustive && (how.kind !== 'nonlocal' || how.exact),
    eigenvalues,
  );
  const { sites } = found;
  if (how.kind === 'weighted') {
    const loss = routineOf(
      system,
      system.splits.map((split) => split.loss),
    );
    return {
      ...weightedBound(found, size, (point) => rowsAt(loss, point, 1)[0]!, communityRules, weights),
      sites,
    };
  }
  const limitAt = (site: Site, least: number): Limit => {
    if (how.kind === 'sampled')
      return sampledThreshold(site, field, (h) => stepRoutine(system, method.program, h), least);
    if (how.kind === 'nonlocal')
      return nonlocalThreshold(
        site,
        rowsAt(routineOf(system, how.implicit.flat()), site.point, size),
        least,
      );
    return how.logarithmic
      ? logarithmicThreshold(site, how.polynomial, field.signed)
      : rungeKuttaThreshold(site, how.polynomial);
  };
  const bound = leastBound(found, limitAt);
  if (method.program.check) return { ...checkedBound(bound, sites, field, eigenvalues), sites };
  return { ...(overshoots(choice) ? withoutOvershoot(bound, found, field) : bound), sites };
}

function stepRoutine(
  { model, names }: System,
  { assignments, next }: StepProgram,
  h: number,
): Routine {
  const values = parameterValues(model).set(PHI_NAME, h);
  return (state, out) => {
    names.forEach((name, i) => values.set(name, state[i]!));
    for (const { name, value } of assignments) values.set(name, evaluate(value, values));
    next.forEach((value, i) => (out[i] = evaluate(value, values)));
  };
}
