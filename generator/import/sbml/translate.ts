/** An SBML model, level 2 or 3, as the entries of a spec. */
import { Problems, type Source } from '../../model/diagnostic.js';
import { number, type Term } from '../term.js';
import { type Quantity, Translation } from '../translation.js';
import { leaveOutUnneeded } from '../unneeded.js';
import { carryDelaysDown } from './delays.js';
import { eventOf } from './events.js';
import { defineReaction, fluxesOf } from './reactions.js';
import { isPoint, speciesQuantities } from './species.js';
import { levelOf, supportedModel } from './support.js';
import { labelOf, Symbols } from './symbols.js';
import { idOf, noValue, valueOf } from './values.js';
import { type Element, itemsOf, readXml, textOf } from './xml.js';

const VALUE_ATTRIBUTES = new Map([
  ['compartment', 'size'],
  ['parameter', 'value'],
  ['speciesReference', 'stoichiometry'],
]);

export function translateSbml(source: Source): Translation {
  const root = readXml(source, (name, parent) =>
    name === 'annotation'
      ? parent !== 'functionDefinition'
      : ['notes', 'annotation-xml'].includes(name),
  );
  const level = levelOf(root);
  const translation = new Translation(`SBML level ${level}`, root.place);
  const model = supportedModel(root, translation);
  translation.description = textOf(model, 'name') || textOf(model, 'id');
  translation.followsEvents = false;
  const symbols = new Symbols(model, level, translation);
  const fluxes = fluxesOf(model, symbols);

  const problems = new Problems();
  for (const [name, element] of symbols.functions) {
    const lambda = problems.attempt(() => symbols.math.definition(name));
    const about = { place: element.place, description: labelOf(element) };
    if (lambda) translation.set({ name, role: 'definition', ...lambda, ...about });
  }
  for (const [id, element] of symbols.elements) {
    problems.attempt(() => {
      if (element.name === 'reaction') return defineReaction(element, symbols, translation);
      const quantities =
        element.name === 'species'
          ? speciesQuantities(element, fluxes.get(id), { model, symbols, translation })
          : plainQuantities(element, symbols, translation);
      for (const quantity of quantities) translation.set(quantity);
    });
  }
  problems.raise();
  translation.events = itemsOf(model, 'listOfEvents').flatMap(
    (event) => problems.attempt(() => eventOf(event, symbols, translation)) ?? [],
  );
  problems.raise();
  symbols.defineRates();
  carryDelaysDown(translation);
  leaveOutUnneeded(translation, (id) => symbols.elements.get(id)?.name === 'reaction');
  return translation;
}

/** A compartment, parameter or stoichiometry. */
function plainQuantities(element: Element, symbols: Symbols, into: Translation): Quantity[] {
  const name = idOf(element);
  const own = { name, unit: textOf(element, 'units'), description: labelOf(element) };
  const assigned = symbols.assigned.get(name);
  if (assigned) return [{ ...own, ...assigned, role: 'definition' }];
  const assignment = symbols.starts.get(name);
  const start = assignment?.formula ?? declaredValue(element, symbols, into);
  const rate = symbols.rates.get(name);
  if (rate) return [{ ...own, ...rate, role: 'species', start }];
  return [{ ...own, role: 'parameter', formula: start, place: (assignment ?? element).place }];
}

function declaredValue(element: Element, symbols: Symbols, into: Translation): Term {
  const key = VALUE_ATTRIBUTES.get(element.name)!;
  const value = valueOf(element, key);
  if (value) return value;
  if (element.name === 'parameter')
    return noValue(`the parameter "${idOf(element)}" has no value`, element.place);
  if (!isPoint(element, symbols))
    into.notes.add(`"${idOf(element)}" has no ${key} in the file, so it is taken as 1.`);
  return number(1);
}
