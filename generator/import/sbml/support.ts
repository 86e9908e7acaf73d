/** What an SBML file may hold. Whatever else could change its meaning is refused by name. */
import { fail, Problems } from '../../model/diagnostic.js';
import type { Translation } from '../translation.js';
import { Packages } from './packages.js';
import { flagOf, required } from './values.js';
import { childOf, type Element, textOf } from './xml.js';

const LISTS = {
  listOfFunctionDefinitions: ['functionDefinition'],
  listOfCompartments: ['compartment'],
  listOfSpecies: ['species'],
  listOfParameters: ['parameter'],
  listOfInitialAssignments: ['initialAssignment'],
  listOfRules: ['assignmentRule', 'rateRule'],
  listOfConstraints: ['constraint'],
  listOfReactions: ['reaction'],
  listOfEvents: ['event'],
};

/** These have no bearing on a trajectory. */
const DESCRIPTIVE = ['listOfUnitDefinitions', 'listOfCompartmentTypes', 'listOfSpeciesTypes'];

const CHILDREN = new Map<string, readonly string[]>(
  Object.entries({
    ...LISTS,
    sbml: ['model'],
    model: [...Object.keys(LISTS), ...DESCRIPTIVE],
    functionDefinition: ['math', 'annotation'],
    initialAssignment: ['math'],
    assignmentRule: ['math'],
    rateRule: ['math'],
    constraint: ['math', 'message'],
    reaction: ['listOfReactants', 'listOfProducts', 'listOfModifiers', 'kineticLaw'],
    listOfReactants: ['speciesReference'],
    listOfProducts: ['speciesReference'],
    listOfModifiers: ['modifierSpeciesReference'],
    speciesReference: ['stoichiometryMath'],
    stoichiometryMath: ['math'],
    kineticLaw: ['math', 'listOfParameters', 'listOfLocalParameters'],
    event: ['trigger', 'delay', 'priority', 'listOfEventAssignments'],
    trigger: ['math'],
    delay: ['math'],
    priority: ['math'],
    listOfEventAssignments: ['eventAssignment'],
    eventAssignment: ['math'],
    listOfLocalParameters: ['localParameter'],
  }),
);
const SINGLE = ['model', 'math', 'kineticLaw', 'stoichiometryMath', 'trigger', 'delay', 'priority'];

export function levelOf(root: Element): 2 | 3 {
  if (root.name !== 'sbml') {
    fail(
      'unsupported',
      `this XML is not SBML: it starts with <${root.name}>`,
      root.place,
      'export the model as SBML level 2 or 3',
    );
  }
  const { value, place } = required(root, 'level');
  if (value !== '2' && value !== '3')
    fail(
      'unsupported',
      `SBML level ${value} is not supported`,
      place,
      'convert it to level 2 or 3',
    );
  return value === '2' ? 2 : 3;
}

/** The model, once everything in the file is known to be supported. */
export function supportedModel(root: Element, { notes }: Translation): Element {
  const problems = new Problems();
  const packages = new Packages(root, notes, problems);
  const visit = (element: Element): void => {
    const { name, place } = element;
    for (const each of element.attributes)
      if (element !== root || each.name !== 'required') packages.meet(each);
    if (name === 'reaction' && flagOf(element, 'fast')) {
      problems.add(
        'unsupported',
        `fast reactions are not supported, and "${textOf(element, 'id')}" is one`,
        place,
        'give it large rate constants and fast="false"',
      );
    }
    if (name === 'constraint' && childOf(element, 'math'))
      notes.add('The constraints of the model do not affect its equations, and are not checked.');
    if (['math', 'message', 'annotation', ...DESCRIPTIVE].includes(name)) return;
    for (const child of element.children) {
      if (packages.meet(child)) continue;
      if (child.name === 'algebraicRule')
        problems.add(
          'unsupported',
          'algebraic rules are not supported',
          child.place,
          'solve it for one variable, as an assignment rule',
        );
      else if (!CHILDREN.get(name)?.includes(child.name)) {
        const message = `<${child.name}> is not supported inside <${name}>`;
        problems.add('unsupported', message, child.place, 'check its spelling and its place');
      } else if (SINGLE.includes(child.name) && childOf(element, child.name) !== child) {
        const message = `<${name}> has a second <${child.name}>`;
        problems.add('duplicate-key', message, child.place, 'remove one of them');
      } else visit(child);
    }
  };
  visit(root);
  problems.raise();
  return (
    childOf(root, 'model') ??
    fail('missing-equations', 'the file has no <model>', root.place, 'export the model again')
  );
}
