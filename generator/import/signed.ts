/** Which variables of an imported model may be negative. Neither format says. */
import { modelSigns } from '../analysis/domain.js';
import { splitRate } from '../analysis/positivity/split.js';
import { SpecError } from '../model/diagnostic.js';
import { type Model, speciesNames } from '../model/model.js';
import { mentions } from '../algebra/traverse.js';

/** The fewest names that must be `signed`, in the model's order. */
export function signedNames(model: Model): string[] {
  const signed = new Set(model.species.filter((s) => s.initial < 0).map(({ name }) => name));
  const states = new Set(speciesNames(model));
  // One signed variable can drive another below zero, so those that depend on it are tried again.
  for (let added: Set<string> | undefined; added?.size !== 0;) {
    const species = model.species.map((s) => ({ ...s, signed: signed.has(s.name) }));
    const isSame = model.species.every((each) => each.signed === signed.has(each.name));
    const trial = isSame ? model : { ...model, species };
    const orthant = { signs: modelSigns(trial), states };
    const failing = species.filter((each) => {
      if (each.signed || (added && !mentions(each.rate.value, added))) return false;
      try {
        splitRate(each, trial, orthant);
        return false;
      } catch (error) {
        if (error instanceof SpecError && error.code === 'not-positive') return true;
        throw error;
      }
    });
    added = new Set(failing.map(({ name }) => name));
    for (const name of added) signed.add(name);
  }
  return [...states].filter((name) => signed.has(name));
}
