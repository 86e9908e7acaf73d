/** The identifiers of an SBML model, and the rules and assignments that give them values. */
import { fail, type Place } from '../../model/diagnostic.js';
import { didYouMean } from '../../model/suggest.js';
import { named, number, partsOf, type Term } from '../term.js';
import type { Translation } from '../translation.js';
import { type Lookup, mathOf, MathReader } from './mathml.js';
import { flagOf, idOf, required } from './values.js';
import { attribute, type Element, itemsOf, textOf } from './xml.js';

export interface Given {
  readonly formula: Term;
  readonly place: Place;
}

const referencesOf = (reaction: Element): Element[] => [
  ...itemsOf(reaction, 'listOfReactants'),
  ...itemsOf(reaction, 'listOfProducts'),
];

/** An element's name, where it says more than its id. */
export function labelOf(element: Element): string | undefined {
  const name = textOf(element, 'name');
  return name && name !== textOf(element, 'id') ? name : undefined;
}

export class Symbols {
  /** Everything that has a value in formulas, in the file's order. */
  readonly elements = new Map<string, Element>();
  readonly functions = new Map<string, Element>();
  readonly assigned = new Map<string, Given>();
  readonly rates = new Map<string, Given>();
  readonly starts = new Map<string, Given>();
  /** The ids that events set. */
  readonly set: ReadonlySet<string>;
  /** For each concentration that is a definition, the amount that stands in for it. */
  readonly amounts = new Map<string, { name: string; compartment: string }>();
  readonly math: MathReader;
  private readonly rateNames = new Map<string, { name: string; place: Place }>();

  constructor(
    model: Element,
    level: number,
    private readonly translation: Translation,
  ) {
    const reactions = itemsOf(model, 'listOfReactions');
    // Before level 3, the id of a species reference does not stand for its stoichiometry.
    const references = level < 3 ? [] : reactions.flatMap(referencesOf);
    for (const element of [
      ...['FunctionDefinitions', 'Compartments', 'Species', 'Parameters'].flatMap((kind) =>
        itemsOf(model, `listOf${kind}`),
      ),
      ...references.filter((reference) => attribute(reference, 'id')),
      ...reactions,
    ])
      this.declare(element);
    const assignments = itemsOf(model, 'listOfEvents').flatMap((event) =>
      itemsOf(event, 'listOfEventAssignments'),
    );
    this.set = new Set(assignments.filter(mathOf).map((each) => required(each, 'variable').value));
    this.math = new MathReader(translation, this.functions, this.rateOf);

    for (const rule of itemsOf(model, 'listOfRules'))
      this.give(rule, 'variable', rule.name === 'rateRule' ? this.rates : this.assigned);
    for (const assignment of itemsOf(model, 'listOfInitialAssignments'))
      this.give(assignment, 'symbol', this.starts);
  }

  readonly lookup: Lookup = (id, place) => {
    if (!this.elements.has(id)) {
      fail(
        'unknown-name',
        `"${id}" is not a compartment, species, parameter or reaction`,
        place,
        didYouMean(id, [...this.elements.keys()]) ?? 'declare it',
      );
    }
    return named(id);
  };

  /** The name of a definition that `defineRates` will add. */
  readonly rateOf: Lookup = (id, place) => {
    if (!this.rateNames.has(id))
      this.rateNames.set(id, { name: this.translation.fresh(`${id}_rate`), place });
    return named(this.rateNames.get(id)!.name);
  };

  /** The id in an attribute, which must be that of a `kind` of element. */
  target(element: Element, name: string, kind: string): string {
    const { value, place } = required(element, name);
    if (this.elements.get(value)?.name !== kind) {
      const known = [...this.elements].filter(([, each]) => each.name === kind).map(([id]) => id);
      const advice = didYouMean(value, known) ?? 'declare it';
      fail('unknown-name', `"${value}" is not a ${kind} of this model`, place, advice);
    }
    return value;
  }

  /** Whether a compartment or parameter is sure to keep its initial value. */
  isSteady(id: string, seen: Set<string> = new Set()): boolean {
    if (seen.has(id)) return true;
    seen.add(id);
    const kind = this.elements.get(id)?.name;
    if ((kind !== 'compartment' && kind !== 'parameter') || this.rates.has(id) || this.set.has(id))
      return false;
    const rule = this.assigned.get(id);
    return [...(rule ? partsOf(rule.formula) : [])].every(
      (part) => part.kind !== 'time' && (part.kind !== 'name' || this.isSteady(part.name, seen)),
    );
  }

  /** Gives a name to each rate that a formula has asked for. Every quantity must be known by now. */
  defineRates(): void {
    const { translation } = this;
    for (const [id, { name, place }] of this.rateNames) {
      const quantity = translation.quantities.get(id);
      if (!quantity || quantity.role === 'definition') {
        fail(
          'unsupported',
          `rateOf is not supported for "${id}", whose value comes from a formula`,
          place,
          'write the derivative of that formula instead',
        );
      }
      const changes = quantity.role === 'species';
      const formula = changes ? quantity.formula : number(0);
      translation.set({ name, role: 'definition', formula, place: quantity.place });
      if (changes) translation.set({ ...quantity, formula: named(name) });
    }
  }

  private declare(element: Element): void {
    const id = idOf(element);
    const earlier = this.elements.get(id) ?? this.functions.get(id);
    if (earlier) {
      const message = `"${id}" is already a ${earlier.name}`;
      fail('duplicate-name', message, required(element, 'id').place, 'rename one of them');
    }
    (element.name === 'functionDefinition' ? this.functions : this.elements).set(id, element);
    this.translation.reserve(id);
  }

  private give(owner: Element, key: string, into: Map<string, Given>): void {
    const { value: id, place } = required(owner, key);
    const math = mathOf(owner);
    if (!math) {
      this.translation.notes.add(`The <${owner.name}> for "${id}" has no formula, and no effect.`);
      return;
    }
    this.lookup(id, place);
    const element = this.elements.get(id)!;
    const isRule = into !== this.starts;
    if (element.name === 'reaction' || (isRule && flagOf(element, 'constant'))) {
      const what = element.name === 'reaction' ? 'a reaction' : 'constant';
      const message = `"${id}" is ${what}, so no <${owner.name}> can set it`;
      fail('misplaced-name', message, place, `remove the <${owner.name}>`);
    }
    if (into.has(id) || this.assigned.has(id) || (isRule && this.rates.has(id)))
      fail(
        'duplicate-name',
        `"${id}" already has its value from elsewhere`,
        place,
        'keep only one',
      );
    into.set(id, { formula: this.math.read(math, this.lookup), place: owner.place });
  }
}
