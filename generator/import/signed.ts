/** Which variables of an imported model may be negative. Neither format says. */
import type { Expr } from '../algebra/expression.js';
import { mentions } from '../algebra/traverse.js';
import { modelSigns, type Orthant } from '../analysis/domain.js';
import { EventProver } from '../analysis/events/event-signs.js';
import { splitRate } from '../analysis/positivity/split.js';
import { SpecError } from '../model/diagnostic.js';
import {
  changingParameters,
  hasTimeline,
  type Model,
  type Species,
  speciesNames,
} from '../model/model.js';
import { checkHistory } from '../spec/timeline/delays.js';

/** What a run would have to check as it goes, such as a bound on a parameter that events set, does not count as a proof. */
function staysPositive(
  species: Species,
  model: Model,
  orthant: Orthant,
  changing: ReadonlySet<string>,
): boolean {
  const areLasting = (conditions: readonly Expr[]): boolean =>
    !conditions.some((condition) => mentions(condition, changing));
  try {
    const { proved, conditions } = splitRate(species, model, orthant);
    if (!hasTimeline(model)) return true;
    checkHistory(species, model.delays?.lags ?? [], model.parameters);
    const prover = new EventProver(model, orthant, []);
    const proofs = model.events.flatMap((event) =>
      event.set
        .filter(({ name }) => name === species.name)
        .map((change) => prover.ofValue(event, change)),
    );
    return (
      (proved || !mentions(species.rate.value, changing)) &&
      areLasting(conditions) &&
      proofs.every((proof) => proof.doubts.length === 0 && areLasting(proof.conditions))
    );
  } catch (error) {
    if (error instanceof SpecError && error.code === 'not-positive') return false;
    throw error;
  }
}

/** The fewest names that must be `signed`, in the model's order. */
export function signedNames(model: Model): string[] {
  const signed = new Set(model.species.filter((s) => s.initial < 0).map(({ name }) => name));
  const states = new Set(speciesNames(model));
  const changing = changingParameters(model);
  // One signed variable can drive another below zero, so those that depend on it are tried again.
  for (let added: Set<string> | undefined; added?.size !== 0;) {
    const species = model.species.map((s) => ({ ...s, signed: signed.has(s.name) }));
    const isSame = model.species.every((each) => each.signed === signed.has(each.name));
    const trial = isSame ? model : { ...model, species };
    const orthant = { signs: modelSigns(trial, model.tables.length > 0), states };
    const failing = species.filter((each) => {
      const isAffected = !added || hasTimeline(model) || mentions(each.rate.value, added);
      return !each.signed && isAffected && !staysPositive(each, trial, orthant, changing);
    });
    added = new Set(failing.map(({ name }) => name));
    for (const name of added) signed.add(name);
  }
  return [...states].filter((name) => signed.has(name));
}
