/** What `interactions` can say, as tables of formulas. A new law is one entry. */

export interface Law {
  /** The flow, in terms of the species `N`, the other party `P`, and the keys of `QUANTITIES`. */
  readonly formula: string;
  readonly defaults?: Readonly<Record<string, string>>;
  /**
   * The time that a predator spends on this prey for each unit that it spends searching. In
   * `formula`, `busy` is the sum of these over all its prey, as in Holling's disc equation.
   */
  readonly busy?: string;
  /** What the attack rate is divided by, where `formula` and `busy` have been multiplied through by it. */
  readonly crowding?: string;
  /** A simpler `formula` for a predator that handles no other prey. */
  readonly alone?: string;
}

export const QUANTITIES: Readonly<Record<string, string>> = {
  rate: 'The rate constant.',
  capacity: 'The carrying capacity.',
  theta: 'The exponent of density dependence.',
  threshold: 'The density under which growth is negative (strong Allee) or halved (weak Allee).',
  attack: 'The attack rate.',
  handling: 'The time that a predator spends on one prey.',
  exponent: 'The Hill exponent of the prey density.',
  inhibition: 'How strongly dense prey defend themselves.',
  interference: 'How strongly predators hinder one another.',
  half: 'The density at which the harvest is half its greatest.',
  efficiency: 'Predators made from each prey eaten. The default is 1.',
};

export interface Kind {
  readonly description: string;
  /** The key that names the other party, and what it means. */
  readonly partner?: { readonly key: string; readonly description: string };
  /** The key that picks one of `laws`. Without it, the first of the first two that fits is used. */
  readonly choice: 'law' | 'response';
  /** Whether the flow is added to `N` or taken from it. */
  readonly effect: 'add' | 'subtract';
  /** Whether the partner is `N`, and the subject is `P` and gains `efficiency` times the flow. */
  readonly feeds?: boolean;
  readonly laws: Readonly<Record<string, Law>>;
}

const DISC = 'attack * handling * N';

/** By the key that names the subject, as in `grows: hare`. */
export const KINDS: Readonly<Record<string, Kind>> = {
  grows: {
    description: 'The species that grows.',
    choice: 'law',
    effect: 'add',
    laws: {
      exponential: { formula: 'rate * N' },
      logistic: { formula: 'rate * N * (1 - N / capacity)' },
      'theta-logistic': { formula: 'rate * N * (1 - (N / capacity)^theta)' },
      gompertz: { formula: 'rate * N * log(capacity / N)' },
      'strong-allee': { formula: 'rate * N * (1 - N / capacity) * (N / threshold - 1)' },
      'weak-allee': { formula: 'rate * N * (1 - N / capacity) * N / (threshold + N)' },
    },
  },
  predator: {
    description: 'The species that eats.',
    partner: { key: 'prey', description: 'The species that is eaten, or a list of them.' },
    choice: 'response',
    effect: 'subtract',
    feeds: true,
    laws: {
      'holling-1': { formula: 'attack * N * P' },
      'holling-2': { formula: 'attack * N * P / (1 + busy)', busy: DISC },
      'holling-3': {
        formula: 'attack * N^exponent * P / (1 + busy)',
        busy: 'attack * handling * N^exponent',
        defaults: { exponent: '2' },
      },
      'holling-4': { formula: 'attack * N * P / (1 + busy + inhibition * N^2)', busy: DISC },
      'beddington-deangelis': {
        formula: 'attack * N * P / (1 + busy + interference * P)',
        busy: DISC,
      },
      'crowley-martin': {
        formula: 'attack * N * P / ((1 + busy) * (1 + interference * P))',
        busy: DISC,
      },
      ivlev: {
        formula: 'attack * N * P * (1 - exp(-busy)) / busy',
        alone: 'P * (1 - exp(-busy)) / handling',
        busy: DISC,
      },
      'hassell-varley': {
        formula: 'attack * N * P / (P^interference + busy)',
        busy: DISC,
        crowding: 'P^interference',
      },
      'ratio-dependent': { formula: 'attack * N * P / (P + busy)', busy: DISC, crowding: 'P' },
      'nicholson-bailey': { formula: 'attack * N * P * exp(-interference * P)' },
    },
  },
  dies: {
    description: 'The species that dies.',
    choice: 'law',
    effect: 'subtract',
    laws: { linear: { formula: 'rate * N' }, quadratic: { formula: 'rate * N^2' } },
  },
  competes: {
    description: 'The species that loses by competition.',
    partner: { key: 'with', description: 'Its competitor, or a list of them.' },
    choice: 'law',
    effect: 'subtract',
    laws: { 'lotka-volterra': { formula: 'rate * N * P' } },
  },
  harvested: {
    description: 'The species that is harvested.',
    choice: 'law',
    effect: 'subtract',
    laws: {
      proportional: { formula: 'rate * N' },
      saturating: { formula: 'rate * N / (half + N)' },
    },
  },
  immigrates: {
    description: 'The species that arrives from outside.',
    choice: 'law',
    effect: 'add',
    laws: { constant: { formula: 'rate' } },
  },
};

/** The quantities that a law takes, with the default of each that has one. */
export function quantitiesOf(kind: Kind, law: Law): Map<string, string | undefined> {
  const words: string[] = `${law.formula} ${law.busy ?? ''}`.match(/\w+/g) ?? [];
  const own = Object.keys(QUANTITIES).filter((key) => words.includes(key));
  const quantities = new Map(own.map((key) => [key, law.defaults?.[key]]));
  return kind.feeds ? quantities.set('efficiency', '1') : quantities;
}

/** Every key that an interaction of this kind may have. */
export function keysOf(subject: string): string[] {
  const kind = KINDS[subject]!;
  const quantities = Object.values(kind.laws).flatMap((law) => [...quantitiesOf(kind, law).keys()]);
  return [
    subject,
    ...(kind.partner ? [kind.partner.key] : []),
    kind.choice,
    ...new Set(quantities),
  ];
}
