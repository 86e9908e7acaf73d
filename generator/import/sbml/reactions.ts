/** Each reaction as a definition of its rate, and what the reactions do to each species. */
import { fail } from '../../model/diagnostic.js';
import { named, negated, number, type Term, times } from '../term.js';
import type { Translation } from '../translation.js';
import { mathOf } from './mathml.js';
import { labelOf, type Symbols } from './symbols.js';
import { idOf, noValue, numberOf, valueOf } from './values.js';
import { childOf, type Element, itemsOf, textOf } from './xml.js';

export function defineReaction(reaction: Element, symbols: Symbols, into: Translation): void {
  const id = idOf(reaction);
  const law = childOf(reaction, 'kineticLaw');
  const locals = new Map<string, string>();
  for (const local of ['Parameters', 'LocalParameters'].flatMap((l) =>
    itemsOf(law, `listOf${l}`),
  )) {
    const [own, place] = [idOf(local), local.place];
    if (locals.has(own))
      fail('duplicate-name', `"${own}" is already a parameter of "${id}"`, place, 'remove one');
    const name = into.fresh(`${id}_${own}`);
    locals.set(own, name);
    const about = { unit: textOf(local, 'units'), description: labelOf(local) };
    const formula =
      valueOf(local, 'value') ?? noValue(`the local parameter "${own}" has no value`, place);
    into.set({ name, role: 'parameter', formula, place, ...about });
  }

  const math = mathOf(law);
  if (!math) into.notes.add(`The reaction "${id}" has no kinetic law, so its rate is 0.`);
  const formula = !math
    ? number(0)
    : symbols.math.read(math, (name, place) =>
        locals.has(name) ? named(locals.get(name)!) : symbols.lookup(name, place),
      );
  const { place } = law ?? reaction;
  into.set({ name: id, role: 'definition', formula, place, description: labelOf(reaction) });
}

/** For each species that reacts, the terms of the rate of change of its amount. */
export function fluxesOf(model: Element, symbols: Symbols): Map<string, Term[]> {
  const fluxes = new Map<string, Term[]>();
  for (const reaction of itemsOf(model, 'listOfReactions')) {
    const rate = named(idOf(reaction));
    const add = (species: string, sign: number, stoichiometry: Term): void => {
      const term = times(stoichiometry, rate);
      if (!fluxes.has(species)) fluxes.set(species, []);
      if (sign !== 0) fluxes.get(species)!.push(sign < 0 ? negated(term) : term);
    };
    // A catalyst stands on both sides, and only its net change is written.
    const net = new Map<string, number>();
    for (const [list, sign] of [
      ['listOfReactants', -1],
      ['listOfProducts', 1],
    ] as const) {
      for (const reference of itemsOf(reaction, list)) {
        const species = symbols.target(reference, 'species', 'species');
        const count = stoichiometryOf(reference, symbols);
        if (count.kind === 'number' && Number.isInteger(count.value))
          net.set(species, (net.get(species) ?? 0) + sign * count.value);
        else if (count.kind === 'number')
          add(species, sign * count.value, number(Math.abs(count.value)));
        else add(species, sign, count);
      }
    }
    for (const [species, count] of net) add(species, count, number(Math.abs(count)));
  }
  return fluxes;
}

function stoichiometryOf(reference: Element, symbols: Symbols): Term {
  const math = mathOf(childOf(reference, 'stoichiometryMath'));
  if (math) return symbols.math.read(math, symbols.lookup);
  const id = textOf(reference, 'id') ?? '';
  if (symbols.elements.get(id) === reference) return named(id);
  return number(numberOf(reference, 'stoichiometry') ?? 1);
}
