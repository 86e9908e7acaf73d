/** The packages of an SBML file. One is refused only if the model uses it and cannot be simulated without it. */
import type { Problems } from '../../model/diagnostic.js';
import { type Attribute, childOf, type Element, itemsOf } from './xml.js';

/** These change no rate, even where a file does not say so. */
const DESCRIPTIVE_PACKAGES = ['layout', 'render', 'groups'];

export class Packages {
  /** For each namespace that the root declares, whether it says that the package is required. */
  private readonly declared: Map<string, boolean>;
  private readonly met = new Set<string>();
  private readonly hasKinetics: boolean;

  constructor(
    root: Element,
    private readonly notes: Set<string>,
    private readonly problems: Problems,
  ) {
    const flags = root.attributes.filter(({ name, namespace }) => name === 'required' && namespace);
    this.declared = new Map(flags.map(({ namespace, value }) => [namespace, /true|1/.test(value)]));
    const reactions = itemsOf(childOf(root, 'model'), 'listOfReactions');
    this.hasKinetics = reactions.every((reaction) => childOf(reaction, 'kineticLaw'));
  }

  /** Whether an element or attribute belongs to a package. */
  meet({ namespace, place }: Element | Attribute): boolean {
    const known = /\/sbml\/level3\/version\d+\/(\w+)\/version\d+/.exec(namespace)?.[1];
    if (known === undefined && !this.declared.has(namespace)) return false;
    const name = known ?? namespace;
    if (this.met.has(name)) return true;
    this.met.add(name);
    const isRequired = this.declared.get(namespace) ?? !DESCRIPTIVE_PACKAGES.includes(name);
    const message = `the SBML package "${name}" is not supported`;
    // Flux balance never counts as required, though its models have bounds in place of rates.
    if (name === 'fbc' && !this.hasKinetics)
      this.problems.add('unsupported', message, place, 'give each reaction a kinetic law');
    else if (isRequired) {
      const advice = name === 'comp' ? 'flatten the model first' : 'export the model as core SBML';
      this.problems.add('unsupported', message, place, advice);
    } else
      this.notes.add(`The SBML package "${name}" does not affect the equations, and is left out.`);
    return true;
  }
}
