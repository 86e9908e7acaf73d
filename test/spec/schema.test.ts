import { readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { analyze, parseModel, SpecError } from '../../generator/index.js';
import { specSchema } from '../../generator/spec/schema.js';
import { CATALOGUE } from '../../generator/schemes/catalogue.js';
import { galleryNames } from '../models.js';

const schema = specSchema(CATALOGUE);
const ajv = new Ajv({ allowUnionTypes: true, keywords: ['enumDescriptions'] });
const accepts = ajv.compile(schema);

it('is what the package ships; "npm run schema" refreshes it', () => {
  expect(JSON.parse(readFileSync('spec/stepsmith.schema.json', 'utf8'))).toEqual(schema);
});

it('describes every key', () => {
  const records = [
    schema,
    ...Object.values(schema.definitions),
    ...schema.definitions.interaction.anyOf,
  ];
  const keys = records.flatMap(({ properties = {} }) => Object.entries(properties));
  expect(keys.map(([key]) => key)).toEqual(
    expect.arrayContaining(['handling', 'boundary', 'guard']),
  );
  expect(keys.filter(([, { description }]) => !/\w.*\.$/.test(description ?? ''))).toEqual([]);
});

it('accepts the gallery and the starter', () => {
  const files = [...galleryNames.map((name) => `spec/${name}.yaml`), 'templates/starter.yaml'];
  expect(files.filter((file) => !accepts(parse(readFileSync(file, 'utf8'))))).toEqual([]);
});

const decay = 'equations: { x: -x }\n';

it.each([
  [true, `${decay}parameters:\ninitial:`],
  [true, `${decay}parameters: { a: { value: 1 / 2, range: [0, inf], unit: 1 } }`],
  [true, `${decay}scheme: { name: hoang-ehrhardt, weights: { x: 1 }, guard: weights }`],
  [true, `${decay}space: { domain: { s: [0, 2 * pi] }, points: 8, boundary: periodic }`],
  [true, 'interactions: [{ predator: y, prey: [x, z], attack: [1, 2], handling: 1 }]'],
  [true, 'interactions: [{ predator: y, prey: x, response: holling-3, attack: 1, handling: 1 }]'],
  [false, 'name: empty'],
  [false, `${decay}paramters: {}`],
  [false, `${decay}parameters: { a: { unit: m } }`],
  [false, `${decay}parameters: { a: { value: 1, range: [0] } }`],
  [false, `${decay}scheme: pesm`],
  [false, `${decay}scheme: { guard: strict }`],
  [false, `${decay}space: { domain: { s: [0, 1] }, boundary: open }`],
  [false, 'equations: { x: [1] }'],
  [false, 'interactions: [{ grows: x, law: logistic, rate: 1 }]'],
  [false, 'interactions: [{ grows: x, law: logistic, rate: 1, capacity: 1, theta: 1 }]'],
  [false, 'interactions: [{ predator: y, attack: 1 }]'],
])('agrees with the reader: %s for %j', (isValid, text) => {
  expect(accepts(parse(text))).toBe(isValid);
  if (isValid) expect(parseModel(text).species.length).toBeGreaterThan(0);
  else expect(() => analyze(parseModel(text))).toThrow(SpecError);
});
