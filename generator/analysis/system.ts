/** What can be derived from a model's equations alone. */
import { derivative } from '../algebra/derivative.js';
import { type Expr, TIME_NAME, ZERO } from '../algebra/expression.js';
import { distinct, mentions } from '../algebra/traverse.js';
import { Problems } from '../model/diagnostic.js';
import { type Model, parameterValues, speciesNames } from '../model/model.js';
import { conservedTotals, type Total } from './conserved.js';
import { type Assumption, atLeastZero, modelSigns, parameterBounds } from './domain.js';
import { type Orthant, safeForm } from './safe-form.js';
import { checkInitialFields, coordinateNames } from './space.js';
import { type Split, splitRate } from './split.js';

export interface System extends Orthant {
  readonly model: Model;
  readonly names: readonly string[];
  readonly autonomous: boolean;
  /** Whether the rates are the same everywhere, as they are without `space`. */
  readonly uniform: boolean;
  /** The rates, their Jacobian and their partial derivatives in time, all in safe form. */
  readonly rates: readonly Expr[];
  readonly jacobian: readonly (readonly Expr[])[];
  readonly drift: readonly Expr[];
  readonly splits: readonly Split[];
  /** Whether each species is unsigned and has a rate that vanishes with it. */
  readonly closed: readonly boolean[];
  readonly totals: readonly Total[];
  readonly assumptions: readonly Assumption[];
}

export function deriveSystem(model: Model): System {
  const names = speciesNames(model);
  const orthant = { signs: modelSigns(model), states: new Set(names) };
  const written = model.species.map(({ rate }) => rate.value);

  const problems = new Problems();
  const splits = model.species.flatMap(
    (species) => problems.attempt(() => splitRate(species, model, orthant)) ?? [],
  );
  problems.attempt(() => model.space && checkInitialFields(model, model.space));
  problems.raise();

  const slope = (rate: Expr, name: string): Expr =>
    mentions(rate, name) ? safeForm(derivative(rate, name), orthant, 'slope') : ZERO;
  const conditions = distinct(splits.flatMap((split) => split.conditions));
  const formulas = [
    ...written,
    ...splits.flatMap(({ inflow, growth, loss }) => [inflow, growth, loss]),
  ];
  return {
    model,
    names,
    states: orthant.states,
    signs: orthant.signs.assuming(splits.flatMap((split) => split.facts)),
    autonomous: !written.some((rate) => mentions(rate, TIME_NAME)),
    uniform: !written.some((rate) => mentions(rate, new Set(coordinateNames(model)))),
    rates: written.map((rate) => safeForm(rate, orthant, 'rate')),
    jacobian: written.map((rate) => names.map((name) => slope(rate, name))),
    drift: written.map((rate) => slope(rate, TIME_NAME)),
    splits,
    closed: splits.map(
      ({ terms }, i) => !model.species[i]!.signed && terms.every(({ vanishes }) => vanishes),
    ),
    totals: conservedTotals(
      written,
      new Set([...names, TIME_NAME, ...coordinateNames(model)]),
      parameterValues(model),
    ),
    assumptions: [
      ...parameterBounds(model, formulas, orthant.signs),
      ...conditions.map(atLeastZero),
    ],
  };
}
