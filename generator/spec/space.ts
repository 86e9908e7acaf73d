/** The `space` section, which makes a model a reaction-diffusion one. */
import { type Expr, ZERO } from '../algebra/expression.js';
import { fail, type Place, type Problems } from '../model/diagnostic.js';
import { asEntries, asList, asText, type Item, type Text } from './text/document.js';
import type { Expansion } from './indices/expansion.js';
import { type Named, named } from './named.js';
import { asChoice, asFields } from './text/fields.js';
import { LIMITS } from '../model/limits.js';
import { BOUNDARIES, type Space, SPACE_METHODS } from '../model/space.js';
import { suggestChoice } from '../model/suggest.js';
import { canonicalName } from '../model/names.js';

export const SPACE_KEYS = ['domain', 'points', 'boundary', 'method', 'diffusion', 'seed'] as const;

export interface DraftSpace {
  readonly place: Place;
  readonly domain: readonly {
    readonly name: string;
    readonly place: Place;
    readonly ends: readonly [Text, Text];
  }[];
  readonly points: readonly Text[];
  readonly boundary?: Text;
  readonly method?: Text;
  readonly diffusion: readonly Named[];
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
  const text = (key: 'boundary' | 'method' | 'seed'): Text | undefined =>
    fields[key] && asText(fields[key].value, `"${key}"`);
  return {
    place: item.place,
    domain,
    points:
      points?.kind === 'text'
        ? domain.map(() => points)
        : asList(points, '"points"').map((count) => asText(count, 'a number of points')),
    boundary: text('boundary'),
    method: text('method'),
    diffusion: expansion
      .entries(asEntries(fields.diffusion?.value, '"diffusion"', problems))
      .map((entry) => named(entry)),
    seed: text('seed') ?? seed,
  };
}

const USUAL_POINTS = 64;

export function buildSpace(
  draft: DraftSpace,
  species: readonly string[],
  read: (text: Text, what: string) => { definition: Expr; value: number },
): Space {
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
  const keyword = <K extends string>(text: Text | undefined, known: readonly K[]): K =>
    text ? asChoice(text, 'a choice', known) : known[0]!;

  const [firstCount] = draft.points;
  if (firstCount && draft.points.length !== draft.domain.length) {
    fail(
      'invalid-value',
      '"points" needs one number for each coordinate',
      firstCount.place,
      `give ${draft.domain.length}`,
    );
  }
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
    };
  });
  const values = axes.reduce((count, { points }) => count * points, species.length);
  if (values > LIMITS.gridValues || axes.some(({ points }) => points > LIMITS.gridAxis)) {
    const message = `a grid may have ${LIMITS.gridAxis} points along an axis and ${LIMITS.gridValues} values over all species; this one has ${values}`;
    fail('limit', message, firstCount?.place ?? draft.place, 'use fewer points');
  }
  for (const { name, place } of draft.diffusion) {
    if (!species.includes(name))
      fail('unknown-name', `"${name}" is not a species`, place, suggestChoice(name, species));
  }
  const diffusion = species.map((name) => {
    const text = draft.diffusion.find((entry) => entry.name === name)?.text;
    if (!text) return ZERO;
    const { definition, value } = read(text, `the diffusion coefficient of "${name}"`);
    if (value < 0)
      fail(
        'invalid-value',
        `the diffusion coefficient of "${name}" is negative: ${value}`,
        text.place,
        'give zero or more',
      );
    return definition;
  });
  const seed = draft.seed ? whole(draft.seed, 'the seed', 0) : 1;
  return {
    axes,
    boundary: keyword(draft.boundary, BOUNDARIES),
    method: keyword(draft.method, SPACE_METHODS),
    diffusion,
    seed,
  };
}
