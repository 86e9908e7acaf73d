/** The `space` section, which makes a model a reaction-diffusion one. */
import { fail, type Place, type Problems } from '../../model/diagnostic.js';
import { asEntries, asList, asText, type Item, type Text } from '../text/document.js';
import type { Expansion } from '../indices/expansion.js';
import type { Numbers } from '../formulas/numbers.js';
import type { Scope } from '../formulas/scope.js';
import { buildMovement, type DraftMovement, draftMovement } from './movement.js';
import { sidesOf } from './sides.js';
import { asChoice, asFields } from '../text/fields.js';
import { LIMITS } from '../../model/limits.js';
import { type Space, SPACE_METHODS } from '../../model/space.js';
import { canonicalName } from '../../model/names.js';

export const SPACE_KEYS = [
  'domain',
  'points',
  'boundary',
  'edge',
  'method',
  'diffusion',
  'velocity',
  'taxis',
  'seed',
] as const;

export interface DraftSpace extends DraftMovement {
  readonly place: Place;
  readonly domain: readonly {
    readonly name: string;
    readonly place: Place;
    readonly ends: readonly [Text, Text];
  }[];
  readonly points: readonly Text[];
  readonly boundary?: Item;
  readonly method?: Text;
  readonly seed?: Text;
}

/** `seed` is one that was given beside the section rather than in it. */
export function draftSpace(
  item: Item,
  seed: Text | undefined,
  expansion: Expansion,
  problems: Problems,
): DraftSpace {
  const fields = asFields(item, '"space"', SPACE_KEYS, problems);
  const domain = asEntries(fields.domain?.value, '"domain"', problems).map(({ key, value }) => {
    const [from, to, ...rest] = asList(value, `the extent of "${key.value}"`).map((end) =>
      asText(end, 'an end of the domain'),
    );
    if (!from || !to || rest.length > 0)
      fail(
        'wrong-type',
        `the extent of "${key.value}" must have two ends`,
        value.place,
        'write [from, to]',
      );
    return { name: canonicalName(key.value), place: key.place, ends: [from, to] as const };
  });
  if (domain.length < 1 || domain.length > 2) {
    fail(
      'invalid-value',
      '"space" needs a domain of one or two coordinates',
      (fields.domain?.value ?? item).place,
      'write domain: { x: [0, 10], y: [0, 10] }',
    );
  }
  const points = fields.points?.value;
  const text = (key: 'method' | 'seed'): Text | undefined =>
    fields[key] && asText(fields[key].value, `"${key}"`);
  return {
    place: item.place,
    domain,
    points:
      points?.kind === 'text'
        ? domain.map(() => points)
        : asList(points, '"points"').map((count) => asText(count, 'a number of points')),
    boundary: fields.boundary?.value,
    method: text('method'),
    ...draftMovement(fields, expansion, problems),
    seed: text('seed') ?? seed,
  };
}

const USUAL_POINTS = 64;

export function buildSpace(
  draft: DraftSpace,
  species: readonly string[],
  signed: ReadonlySet<string>,
  scope: Scope,
  numbers: Numbers,
): Space {
  const read = (text: Text, what: string): { value: number } => numbers.read(text, what);
  const whole = (text: Text, what: string, least: number): number => {
    const { value } = read(text, what);
    if (!Number.isSafeInteger(value) || value < least)
      fail(
        'invalid-value',
        `${what} cannot be ${value}`,
        text.place,
        `give a whole number, ${least} or more`,
      );
    return value;
  };

  const [firstCount] = draft.points;
  if (firstCount && draft.points.length !== draft.domain.length) {
    fail(
      'invalid-value',
      '"points" needs one number for each coordinate',
      firstCount.place,
      `give ${draft.domain.length}`,
    );
  }
  const sides = sidesOf(
    draft.boundary,
    draft.domain.map(({ name }) => name),
  );
  const axes = draft.domain.map(({ name, ends }, k) => {
    const [from, to] = ends.map((end) => read(end, 'an end of the domain').value) as [
      number,
      number,
    ];
    if (!(from < to))
      fail(
        'invalid-value',
        `the extent of "${name}" is empty`,
        ends[1].place,
        'write the lower end first',
      );
    return {
      name,
      from,
      to,
      points: firstCount ? whole(draft.points[k]!, 'the number of points', 2) : USUAL_POINTS,
      sides: sides[k]!,
    };
  });
  const values = axes.reduce((count, { points }) => count * points, species.length);
  if (values > LIMITS.gridValues || axes.some(({ points }) => points > LIMITS.gridAxis)) {
    const message = `a grid may have ${LIMITS.gridAxis} points along an axis and ${LIMITS.gridValues} values over all species; this one has ${values}`;
    fail('limit', message, firstCount?.place ?? draft.place, 'use fewer points');
  }
  const seed = draft.seed ? whole(draft.seed, 'the seed', 0) : 1;
  const method = draft.method
    ? asChoice(draft.method, '"method"', SPACE_METHODS)
    : SPACE_METHODS[0];
  const setting = { axes, species, signed, scope, numbers, isSpectral: method === 'spectral' };
  const mixed = axes.find(({ sides: [low, high] }) => low !== high);
  if (mixed && setting.isSpectral)
    fail(
      'unsupported',
      `the spectral method cannot have different sides along "${mixed.name}"`,
      draft.boundary!.place,
      'use "method: finite-difference"',
    );
  return { axes, method, seed, ...buildMovement(draft, setting) };
}
