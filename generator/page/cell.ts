/** The plans that the page compares, each for a single place. */
import { constant } from '../algebra/expression.js';
import { substitute } from '../algebra/traverse.js';
import { probePosition } from '../analysis/space.js';
import type { Formula, Model, Species } from '../model/model.js';
import { type Plan, planOf } from '../schemes/plan.js';

const BASELINES = ['euler', 'rk4'];

/** A spatial model's reaction alone, at the place where its module probes it. */
function cellModel({ system: { model, totals }, equilibria }: Plan): Model {
  // The mean of a field is often an equilibrium, from which a single cell would show nothing.
  const isAtRest = equilibria.points.some(({ point }) =>
    model.species.every(
      ({ initial }, i) => Math.abs(initial - point[i]!) <= 0.05 * Math.abs(initial),
    ),
  );
  const displaced = (species: Species, i: number): Species => {
    if (i > 0 || !isAtRest || totals.length > 0) return species;
    const initial = Number((1.3 * species.initial).toPrecision(2));
    return { ...species, initial, start: constant(initial) };
  };
  const place = new Map([...probePosition(model)].map(([name, value]) => [name, constant(value)]));
  const placed = (formula: Formula): Formula => ({
    ...formula,
    value: substitute(formula.value, place),
  });
  // Only the field takes SIMD. A lone cell would be refused it where the field is not.
  const options = { ...model.scheme.options, simd: undefined };
  return {
    ...model,
    space: undefined,
    species: model.species
      .map(displaced)
      .map((each) => ({ ...each, rate: placed(each.rate), field: undefined })),
    scheme: { ...model.scheme, options: { ...options, rates: options.rates?.map(placed) } },
  };
}

/** The chosen scheme and then the baselines, each for one well-mixed cell. */
export function cellPlans(plan: Plan): Plan[] {
  const { model } = plan.system;
  const own = model.space ? planOf(cellModel(plan)) : plan;
  const baselines = BASELINES.filter((name) => name !== plan.scheme.name).map((name) =>
    planOf({ ...own.system.model, scheme: { name, options: {}, places: {} } }, own),
  );
  return [own, ...baselines];
}
