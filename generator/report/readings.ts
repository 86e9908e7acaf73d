/** What is found of each equilibrium beyond its place and its eigenvalues. */
import type { ClosedForm } from '../analysis/equilibria/closed-forms.js';
import type { Equilibrium } from '../analysis/equilibria/equilibria.js';
import { type Invasion, invasionsAt } from '../analysis/local/invasion.js';
import { Site } from '../analysis/local/site.js';
import { type StableWhen, stableWhen } from '../analysis/local/stable-when.js';
import { type TriangularForm, triangularForm } from '../analysis/local/triangular-form.js';
import type { System } from '../analysis/system.js';
import { isVast } from '../model/size.js';

export interface Reading extends Equilibrium {
  readonly site?: Site;
  readonly closed?: ClosedForm;
  readonly form?: TriangularForm;
  readonly invasions?: readonly Invasion[];
  readonly stableWhen?: StableWhen;
}

/** Of more equilibria than this, only the stable ones are shown and get formulas. */
export const MOST_LISTED = 20;

/** In species: a model this small has formulas for all, and one over `written` for none. A point of more than `solved` is not solved for. */
const SIZE = { small: 4, solved: 8, written: 16 };

/** The conditions of Routh and Hurwitz, and invasion numbers, know nothing of delays. */
export function readingsOf(
  system: System,
  points: readonly Equilibrium[],
  forms: readonly (ClosedForm | undefined)[],
  hasDelays: boolean,
): Reading[] {
  const { length: size } = system.names;
  const isWritten = size <= SIZE.written && !isVast(system.model);
  let room = MOST_LISTED;
  return points.map((equilibrium, k) => {
    const { point, stability, kind, hasEvent } = equilibrium;
    const site = new Site(system, point, forms[k]);
    const isShown =
      points.length <= MOST_LISTED || size <= SIZE.small || (stability === 'stable' && room-- > 0);
    const hasFormulas = isWritten && isShown;
    const isLinear = kind !== 'singular' && !hasEvent && !hasDelays;
    const invasions = isLinear ? invasionsAt(site, hasFormulas) : [];
    const conditions = isLinear && hasFormulas ? stableWhen(site, invasions) : undefined;
    // A condition that is always zero leaves an eigenvalue on the axis, and decides nothing.
    const isUndecided =
      stability === 'non-hyperbolic' && conditions?.conditions[0]?.local.kind === 'number';
    return {
      ...equilibrium,
      site,
      closed: forms[k],
      form: hasFormulas && site.present.length <= SIZE.solved ? triangularForm(site) : undefined,
      invasions,
      stableWhen: isUndecided ? undefined : conditions,
    };
  });
}
