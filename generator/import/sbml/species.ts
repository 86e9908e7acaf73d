/**
 * A species as a spec has it. Its id keeps the meaning that it has in the file's formulas, while
 * reactions change its amount, and a change of volume alone leaves that amount as it is.
 */
import { fail } from '../../model/diagnostic.js';
import { named, negated, number, over, type Term, times, total } from '../term.js';
import type { Quantity, Translation } from '../translation.js';
import { labelOf, type Symbols } from './symbols.js';
import { flagOf, idOf, noValue, numberOf, valueOf } from './values.js';
import { attribute, type Element } from './xml.js';

/** A compartment of no dimensions has no size, so it holds amounts. */
export function isPoint(compartment: Element, symbols: Symbols): boolean {
  const id = idOf(compartment);
  return (
    numberOf(compartment, 'spatialDimensions') === 0 &&
    !attribute(compartment, 'size') &&
    ![symbols.assigned, symbols.rates, symbols.starts, symbols.set].some((given) => given.has(id))
  );
}

/** Whether a species' id stands for its amount, and not its concentration. */
export function isAmount(species: Element, symbols: Symbols): boolean {
  const compartment = symbols.elements.get(symbols.target(species, 'compartment', 'compartment'))!;
  return flagOf(species, 'hasOnlySubstanceUnits') || isPoint(compartment, symbols);
}

export function speciesQuantities(
  species: Element,
  fluxes: readonly Term[] | undefined,
  { model, symbols, translation }: { model: Element; symbols: Symbols; translation: Translation },
): Quantity[] {
  const name = idOf(species);
  const { place } = species;
  const own = { name, place, description: labelOf(species) };
  const compartment = symbols.target(species, 'compartment', 'compartment');
  const size = named(compartment);
  const meansAmount = isAmount(species, symbols);
  const isHeld = flagOf(species, 'boundaryCondition') || flagOf(species, 'constant');

  const [assigned, ruled] = [symbols.assigned.get(name), symbols.rates.get(name)];
  const rule = assigned ?? ruled;
  if (rule && fluxes?.length && !isHeld) {
    fail(
      'invalid-value',
      `both a rule and reactions change "${name}"`,
      rule.place,
      'give the species boundaryCondition="true", or remove the rule',
    );
  }
  if (assigned) return [{ ...own, ...assigned, role: 'definition' }];

  const startAs = (amount: boolean): Term => {
    const [value, isGivenAsAmount] = initialValue(species, symbols, meansAmount);
    return isGivenAsAmount === amount ? value : amount ? times(value, size) : over(value, size);
  };
  if (ruled) return [{ ...own, ...ruled, role: 'species', start: startAs(meansAmount) }];

  const owner = [species, model].find((element) => attribute(element, 'conversionFactor'));
  const factor = owner ? named(symbols.target(owner, 'conversionFactor', 'parameter')) : number(1);
  const flux = isHeld || !fluxes?.length ? undefined : times(factor, total(fluxes));
  const conserving = (about: typeof own, start: Term, divisor: Term): Quantity =>
    isHeld
      ? { ...about, role: 'parameter', formula: start }
      : { ...about, role: 'species', formula: over(flux ?? number(0), divisor), start };

  if (meansAmount) return [conserving(own, startAs(true), number(1))];
  if (symbols.isSteady(compartment)) return [conserving(own, startAs(false), size)];
  if (symbols.rates.has(compartment) && !symbols.set.has(compartment)) {
    const dilution = negated(times(named(name), symbols.rateOf(compartment, place)));
    const formula = over(total([...(flux ? [flux] : []), dilution]), size);
    return [{ ...own, role: 'species', formula, start: startAs(false) }];
  }
  // An assigned size may jump, so it has no rate from which to work out the dilution.
  const amount = translation.fresh(`${name}_amount`);
  symbols.amounts.set(name, { name: amount, compartment });
  translation.notes.add(
    `${symbols.set.has(compartment) ? 'An event' : 'A rule'} sets the size of "${compartment}", so the concentration "${name}" is a definition: "${amount}" over that size.`,
  );
  return [
    conserving({ name: amount, place, description: undefined }, startAs(true), number(1)),
    { ...own, role: 'definition', formula: over(named(amount), size), start: startAs(false) },
  ];
}

/** The value, and whether it is an amount. */
function initialValue(species: Element, symbols: Symbols, meansAmount: boolean): [Term, boolean] {
  const id = idOf(species);
  const assignment = symbols.starts.get(id);
  if (assignment) return [assignment.formula, meansAmount];
  const amount = valueOf(species, 'initialAmount');
  const concentration = valueOf(species, 'initialConcentration');
  const advice = 'give it either an initialAmount or an initialConcentration';
  if (amount && concentration)
    fail('invalid-value', `the species "${id}" has two initial values`, species.place, advice);
  const value = amount ?? concentration;
  if (value) return [value, amount !== undefined];
  return [noValue(`the species "${id}" has no initial value`, species.place, advice), meansAmount];
}
