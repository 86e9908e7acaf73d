/** The keys of a spec. The reader accepts exactly these, and the JSON Schema is made from them. */
import { BETWEEN } from '../../templates/runtime/timeline/data-table.js';
import { GUARDS } from '../model/model.js';

/** A piece of JSON Schema. */
export type Shape = Readonly<Record<string, unknown>>;

export type Keys = Readonly<Record<string, Shape & { readonly description: string }>>;

export const namesIn = <K extends string>(keys: Readonly<Record<K, unknown>>): K[] =>
  Object.keys(keys) as K[];

export const ref = (name: string): Shape => ({ $ref: `#/definitions/${name}` });
export const FORMULA: Shape = { type: ['string', 'number'] };
export const TEXT: Shape = { type: 'string' };
export const listOf = (items: Shape): Shape => ({ type: 'array', items });
export const byName = (value: Shape): Shape => ({ type: 'object', additionalProperties: value });
export const either = (...anyOf: Shape[]): Shape => ({ anyOf });

export const PAIR = { ...listOf(FORMULA), minItems: 2, maxItems: 2 };
const PER_SPECIES = either(listOf(FORMULA), byName(FORMULA), FORMULA);
/** A section may be left empty. */
export const section = (value: Shape): Shape => ({ ...byName(value), type: ['object', 'null'] });
const SEED = { description: 'A whole number that fixes noise(). The default is 1.', ...FORMULA };

export const SECTIONS = {
  name: {
    description: "Names the generated files. The default is the file's name up to its first dot.",
    ...FORMULA,
  },
  description: { description: 'Goes at the top of the generated module.', ...TEXT },
  indices: {
    description:
      'Each index and its size, or the names that it runs over. A key such as x[i] then stands for many.',
    ...section(either(FORMULA, listOf(TEXT), ref('index'))),
  },
  parameters: {
    description: 'Each parameter and its value: a number, or a formula in other parameters.',
    ...section(either(FORMULA, ref('values'), ref('parameter'))),
  },
  data: {
    description: 'Tables over time. Each name stands for its value at the present time.',
    ...section(ref('table')),
  },
  definitions: {
    description: 'Named parts of formulas, in any order. A key such as g(u) defines a function.',
    ...section(FORMULA),
  },
  equations: {
    description: 'Each species and its rate of change, in the order of the state.',
    ...section(FORMULA),
  },
  interactions: {
    description: 'Who grows, eats, competes and dies. The terms add to any equations.',
    ...listOf(ref('interaction')),
    type: ['array', 'null'],
  },
  initial: {
    description: 'Each species and its value at time zero. The default is 1.',
    ...section(either(FORMULA, ref('values'), ref('parameter'))),
  },
  history: {
    description: 'Each species and its value before the start, for delays. It may use t.',
    ...section(either(FORMULA, ref('values'))),
  },
  events: {
    description: 'Sudden changes, at given times or when a condition turns true.',
    ...listOf(ref('event')),
    type: ['array', 'null'],
  },
  signed: {
    description: 'The variables that may be negative. No positivity is claimed for them.',
    ...either(listOf(TEXT), TEXT),
  },
  extinctBelow: {
    description: 'A falling species is set to zero once it is under this density.',
    ...FORMULA,
  },
  scheme: {
    description: 'The scheme for fixed steps: a name, or a name with options. The default is auto.',
    ...either(ref('schemeName'), ref('scheme')),
  },
  space: { description: 'Makes this a reaction-diffusion model.', ...either(ref('space')) },
  seed: SEED,
  $schema: { description: 'Where an editor finds this schema.', ...TEXT },
} satisfies Keys;

const SWITCH = { type: 'boolean' };

export const FILE_KEYS = {
  file: { description: 'A CSV file. Its path is from the spec.', ...TEXT },
  decimal: {
    description: 'Its decimal sign, where 1.234 could be thousands.',
    enum: ['point', 'comma'],
  },
} satisfies Keys;

export const INDEX_KEYS = {
  size: { description: 'It runs from 1 to this.', ...FORMULA },
  names: { description: 'It runs over these names.', ...listOf(TEXT) },
  wrap: { description: 'Whether the first comes after the last, as in a ring.', ...SWITCH },
} satisfies Keys;

export const TABLE_KEYS = {
  ...FILE_KEYS,
  time: {
    description: 'The heading of the times. The default is t or time, or else the first column.',
    ...FORMULA,
  },
  column: {
    description: "The heading of the values. The default is the table's name.",
    ...FORMULA,
  },
  t: { description: 'The times, in rising order.', ...listOf(FORMULA) },
  values: { description: 'One value for each time.', ...listOf(FORMULA) },
  between: {
    description: 'What lies between two rows. The default is linear; smooth never overshoots.',
    enum: BETWEEN,
  },
  range: {
    description:
      'The least and greatest values that this table, or another in its place, may have.',
    ...PAIR,
  },
} satisfies Keys;

export const SCHEDULE_KEYS = {
  at: { description: 'The times at which it happens.', ...either(listOf(FORMULA), FORMULA) },
  every: { description: 'The time between two of them.', ...FORMULA },
  from: { description: 'The time of the first. The default is "every".', ...FORMULA },
  until: { description: 'None comes after this time.', ...FORMULA },
} satisfies Keys;

export const TRIGGER_KEYS = {
  when: { description: 'It happens each time that this condition turns true.', ...FORMULA },
  after: { description: 'It happens this long after the condition turns true.', ...FORMULA },
  priority: {
    description: 'Of events at one moment, that with the highest comes first.',
    ...FORMULA,
  },
  persistent: {
    description: 'With false, it is called off if the condition turns false before it happens.',
    ...SWITCH,
  },
  initially: {
    description: 'With true, a condition that holds at the start counts as turning true.',
    ...SWITCH,
  },
  values: {
    description:
      'When "set" is worked out. The default is when triggered or, with "after", when fired.',
    enum: ['triggered', 'fired'] as const,
  },
} satisfies Keys;

export const EVENT_KEYS = {
  name: { description: 'What the list of events calls it.', ...FORMULA },
  ...SCHEDULE_KEYS,
  ...TRIGGER_KEYS,
  set: {
    description: 'The new value of each species or parameter, from the state before the event.',
    ...byName(FORMULA),
  },
  stop: { description: 'Whether it ends the run.', ...SWITCH },
} satisfies Keys;

export const PARAMETER_KEYS = {
  value: {
    description: 'A number, or a formula in other parameters. With indices, also a list.',
    ...either(FORMULA, ref('values')),
  },
  range: {
    description: 'The least and greatest values allowed. Without it, the value keeps its sign.',
    ...PAIR,
  },
  unit: { description: 'Shown in the generated types. It is not checked.', ...FORMULA },
  description: { description: 'Shown in the generated types.', ...TEXT },
} satisfies Keys;

export const SCHEME_KEYS = {
  name: {
    description: 'The scheme. "stepsmith schemes" lists them.',
    ...either(ref('schemeName')),
  },
  guard: { description: 'How stability is kept at long steps.', enum: GUARDS },
  q: { description: 'The rate in the denominator function.', ...FORMULA },
  denominator: {
    description: 'The function that replaces the step: exponential, tanh, or a formula in h and q.',
    ...TEXT,
    examples: ['exponential', 'tanh'],
  },
  weights: { description: 'One weight for each species.', ...PER_SPECIES },
  delta: { description: 'The first parameter of nonlaopon.', ...FORMULA },
  gamma: { description: 'The second parameter of nonlaopon.', ...FORMULA },
  order: { description: 'The order of mpdec.', ...FORMULA },
  tolerance: {
    description: 'The relative error of one step of safe-rk4. The default is 1e-6.',
    ...FORMULA,
  },
  transfers: {
    description: 'Makes a Patankar scheme tie each gain to the loss that it comes from.',
    type: 'boolean',
  },
  simd: {
    description: 'Steps batches and fields by WebAssembly SIMD, with the same results.',
    type: 'boolean',
  },
  degree: { description: 'The polynomial degree of galerkin and feom.', ...FORMULA },
  rates: {
    description: 'For custom: (next(x) - x) / φ for each species, where next(x) is its new value.',
    ...PER_SPECIES,
  },
} satisfies Keys;
