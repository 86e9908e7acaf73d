/** The JSON Schema of a spec, from the tables that the reader uses. */
import {
  byName,
  either,
  EVENT_KEYS,
  FILE_KEYS,
  FORMULA,
  INDEX_KEYS,
  type Keys,
  listOf,
  PAIR,
  PARAMETER_KEYS,
  ref,
  SCHEME_KEYS,
  SECTIONS,
  type Shape,
  section,
  TABLE_KEYS,
  TEXT,
} from './keys.js';
import { keysOf, KINDS, QUANTITIES, quantitiesOf } from './interactions/laws.js';
import type { SPACE_KEYS } from './space/space.js';
import { BOUNDARIES, SPACE_METHODS } from '../model/space.js';

const SIDE: Shape = { enum: BOUNDARIES };
const SIDES = { anyOf: [SIDE, { ...listOf(SIDE), minItems: 2, maxItems: 2 }] };

const SPACE_SHAPES: Keys & Record<(typeof SPACE_KEYS)[number], Shape> = {
  domain: {
    description: 'One or two coordinates, each with its two ends.',
    ...byName(PAIR),
    minProperties: 1,
    maxProperties: 2,
  },
  points: {
    description: 'The cells along each coordinate. The default is 64.',
    ...either(listOf(FORMULA), FORMULA),
  },
  boundary: {
    description:
      'No flux (the default), fixed values or wrapped round: for all sides, or by coordinate.',
    ...either(...SIDES.anyOf, byName(SIDES)),
  },
  edge: {
    description: 'Each species and its value on the dirichlet sides. The default is 0.',
    ...section(FORMULA),
  },
  velocity: {
    description: 'Each species that a current carries, and its speed along each coordinate.',
    ...section(either(byName(FORMULA), FORMULA)),
  },
  taxis: {
    description: 'Each species that moves up the gradients of others, and its factor for each.',
    ...section(byName(FORMULA)),
  },
  method: {
    description: 'finite-difference (the default) is positive, and spectral is not.',
    enum: SPACE_METHODS,
  },
  diffusion: {
    description: 'Each species and its diffusion coefficient. The default is 0.',
    ...section(FORMULA),
  },
  seed: SECTIONS.seed,
};

const record = (properties: Keys, ...required: string[]): Shape => ({
  type: 'object',
  properties,
  ...(required.length > 0 && { required }),
  additionalProperties: false,
});

/** Exactly one of these sets of keys. */
const needing = (...sets: string[][]): Shape => ({ oneOf: sets.map((required) => ({ required })) });

/** `enumDescriptions` is what editors show beside each choice. */
const choices = (described: readonly (readonly [string, string])[]): Shape => ({
  enum: described.map(([name]) => name),
  enumDescriptions: described.map(([, description]) => description),
});

function interactionShape(subject: string): Shape {
  const kind = KINDS[subject]!;
  const { partner, choice } = kind;
  const laws = Object.entries(kind.laws);
  const value = partner ? either(FORMULA, listOf(FORMULA), byName(FORMULA)) : FORMULA;
  const shapeOf = (key: string): Keys[string] => {
    if (key === subject) return { description: kind.description, ...TEXT };
    if (key === partner?.key)
      return { description: partner.description, ...either(TEXT, listOf(TEXT)) };
    if (key !== choice) return { description: QUANTITIES[key]!, ...value };
    const described = laws.map(
      ([name, { formula, busy }]) => [name, formula.replaceAll('busy', `Σ(${busy})`)] as const,
    );
    return { description: 'The formula of the flow.', ...choices(described) };
  };
  const parties = partner ? [subject, partner.key] : [subject];
  const perLaw = laws.map(([name, law]) => {
    const quantities = [...quantitiesOf(kind, law)];
    return {
      if: { properties: { [choice]: { const: name } }, required: [choice] },
      then: {
        required: quantities.flatMap(([key, usual]) => (usual === undefined ? [key] : [])),
        propertyNames: { enum: [...parties, choice, ...quantities.map(([key]) => key)] },
      },
    };
  });
  const properties = Object.fromEntries(keysOf(subject).map((key) => [key, shapeOf(key)]));
  return { ...record(properties, ...parties), allOf: perLaw };
}

export function specSchema(schemes: readonly { name: string; summary: string }[]): Shape {
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'stepsmith model',
    description: 'A population model. It needs "equations", "interactions" or both.',
    ...record(SECTIONS),
    anyOf: [{ required: ['equations'] }, { required: ['interactions'] }],
    definitions: {
      parameter: {
        ...record({ ...PARAMETER_KEYS, ...FILE_KEYS }),
        ...needing(['value'], ['file']),
      },
      values: listOf(either(FORMULA, ref('values'))),
      index: { ...record(INDEX_KEYS), ...needing(['size'], ['names']) },
      table: { ...record(TABLE_KEYS), ...needing(['file'], ['t', 'values']) },
      event: { ...record(EVENT_KEYS), ...needing(['at'], ['every'], ['when']) },
      interaction: either(...Object.keys(KINDS).map(interactionShape)),
      schemeName: choices([
        ['auto', 'safe-rk4, unless an option of another scheme is given'],
        ...schemes.map(({ name, summary }) => [name, summary] as const),
      ]),
      scheme: record(SCHEME_KEYS),
      space: record(SPACE_SHAPES, 'domain'),
    },
  };
}
