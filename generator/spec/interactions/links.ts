/** The `interactions` section, sorted into links: one law between one or two species. */
import { fail, halt, type Place, type Problems } from '../../model/diagnostic.js';
import {
  asEntries,
  asList,
  asText,
  type Entry,
  type Item,
  type Text,
  textsIn,
} from '../text/document.js';
import { asFields, matchKeyword } from '../text/fields.js';
import type { Expansion } from '../indices/expansion.js';
import { keysOf, type Kind, KINDS, type Law, quantitiesOf } from './laws.js';
import { LIMITS } from '../../model/limits.js';
import { didYouMean, isSlipFor, suggestChoice } from '../../model/suggest.js';
import { canonicalName } from '../../model/names.js';

export interface Mention {
  readonly name: string;
  readonly place: Place;
}

export interface Link {
  readonly kind: Kind;
  readonly law: Law;
  /** The species that the flow is added to or taken from, and the other party. */
  readonly N: Mention;
  readonly P?: Mention;
  readonly quantities: ReadonlyMap<string, Text>;
  readonly place: Place;
}

type Fields = Partial<Record<string, Entry>>;

const SUBJECTS = Object.keys(KINDS);

const PARTIES = [...SUBJECTS, ...Object.values(KINDS).flatMap(({ partner }) => partner?.key ?? [])];

const namesSpecies = ({ key }: Entry): boolean => matchKeyword(key.value, PARTIES) !== undefined;

/** The species that a section, or one interaction, names. */
export function mentionsIn(item: Item | undefined): Text[] {
  if (item?.kind === 'list') return item.items.flatMap(mentionsIn);
  return item?.kind === 'map'
    ? item.entries.filter(namesSpecies).flatMap(({ value }) => textsIn(value))
    : [];
}

/** One interaction for each value of the indices in its species, with those under their own names. */
function writtenOut(item: Item, expansion: Expansion): Item[] {
  const indexed = mentionsIn(item).filter(({ value }) => value.includes('['));
  if (indexed.length === 0) return [item];
  const renamed = (value: Item): Item =>
    value.kind === 'list'
      ? { ...value, items: value.items.map(renamed) }
      : expansion.mention(asText(value, 'a species'));
  return expansion.copies(item, indexed).map(({ item: copy }) => ({
    kind: 'map',
    place: copy.place,
    entries: (copy as Item & { kind: 'map' }).entries.map((entry) =>
      namesSpecies(entry) ? { ...entry, value: renamed(entry.value) } : entry,
    ),
  }));
}

export function readInteractions(section: Item, expansion: Expansion, problems: Problems): Link[] {
  const links: Link[] = [];
  for (const item of asList(section, '"interactions"', '- { grows: hare, rate: r }')) {
    for (const each of problems.attempt(() => writtenOut(item, expansion)) ?? [])
      links.push(...(problems.attempt(() => readInteraction(each, problems)) ?? []));
    if (links.length > LIMITS.interactions)
      halt('limit', `a model may have ${LIMITS.interactions} interactions`, item.place);
  }
  return links;
}

function readInteraction(item: Item, problems: Problems): Link[] {
  const subjectKey = subjectOf(item, problems);
  const kind = KINDS[subjectKey]!;
  const what = `a "${subjectKey}" interaction`;
  const fields: Fields = asFields(item, what, keysOf(subjectKey), problems);
  const subject = mention(fields[subjectKey]!.value);
  const [lawName, law] = chooseLaw(kind, fields);
  const partners = kind.partner && partnersOf(kind.partner.key, fields, what, item.place);

  const taken = quantitiesOf(kind, law);
  const listed = [...taken.keys()].join(', ');
  for (const key of givenQuantities(kind, fields).filter((given) => !taken.has(given))) {
    const advice = `it takes ${listed}; or choose another "${kind.choice}"`;
    problems.add('unknown-key', `${lawName} has no "${key}"`, fields[key]!.key.place, advice);
  }
  const columns = [...taken].map(([key, usual]) => {
    const fallback: Text = { kind: 'text', value: usual ?? '1', place: item.place };
    // A misspelt key has had its error already.
    const isMisspelt =
      item.kind === 'map' && item.entries.some((e) => didYouMean(e.key.value, [key]));
    if (!fields[key] && usual === undefined && !isMisspelt)
      problems.add('missing-key', `${lawName} needs "${key}"`, item.place, `it takes ${listed}`);
    return [key, perPartner(fields[key]?.value ?? fallback, key, partners, problems)] as const;
  });
  return (partners ?? [undefined]).map((partner, k) => ({
    kind,
    law,
    N: kind.feeds ? partner! : subject,
    P: kind.feeds ? subject : partner,
    quantities: new Map(columns.map(([key, values]) => [key, values[k]!])),
    place: item.place,
  }));
}

function subjectOf(item: Item, problems: Problems): string {
  const keys = asEntries(item, 'an interaction', problems).map(({ key }) => key);
  const [first, second] = keys.filter(({ value }) => matchKeyword(value, SUBJECTS));
  if (first && second) {
    fail(
      'duplicate-key',
      `one interaction has both "${first.value}" and "${second.value}"`,
      second.place,
      'start a new one with "- "',
    );
  }
  if (first) return matchKeyword(first.value, SUBJECTS)!;
  const near = keys.map(({ value }) => didYouMean(value, SUBJECTS)).find(Boolean);
  fail(
    'missing-key',
    'this interaction does not say what happens',
    item.place,
    near ?? `give one of ${SUBJECTS.join(', ')}`,
  );
}

function mention(item: Item): Mention {
  const { value, place } = asText(item, 'a species');
  return { name: canonicalName(value.trim()), place };
}

function partnersOf(key: string, fields: Fields, what: string, place: Place): Mention[] {
  const item = fields[key]?.value;
  const partners = !item ? [] : item.kind === 'list' ? item.items.map(mention) : [mention(item)];
  if (partners.length === 0)
    fail('missing-key', `${what} needs "${key}"`, place, `add "${key}:" with a species`);
  const seen = new Set<string>();
  for (const { name, place } of partners) {
    if (seen.has(name)) fail('duplicate-name', `"${name}" is listed twice`, place, 'remove one');
    seen.add(name);
  }
  return partners;
}

function givenQuantities(kind: Kind, fields: Fields): string[] {
  return Object.keys(fields).filter(
    (key) => key !== kind.choice && key !== kind.partner?.key && !SUBJECTS.includes(key),
  );
}

const NUMERALS = ['i', 'ii', 'iii', 'iv'];

function chooseLaw(kind: Kind, fields: Fields): [string, Law] {
  const laws = Object.entries(kind.laws);
  const written = fields[kind.choice]?.value;
  if (!written) {
    const given = givenQuantities(kind, fields);
    const fits = ([, law]: [string, Law]): boolean =>
      given.every((key) => quantitiesOf(kind, law).has(key));
    const fitting = laws.filter(fits).map(([name]) => name);
    return (
      laws.slice(0, 2).find(fits) ??
      fail(
        'missing-key',
        `these keys need a "${kind.choice}"`,
        fields[given.at(-1)!]!.key.place,
        `choose from ${(fitting.length > 0 ? fitting : Object.keys(kind.laws)).join(', ')}`,
      )
    );
  }
  const { value, place } = asText(written, `"${kind.choice}"`);
  // Papers write "Holling type II" and "Beddington–DeAngelis".
  const plain = value
    .toLowerCase()
    .replace(
      /[-–_ ](type[- ])?(i{1,3}|iv|\d)$/,
      (_, __, n: string) => `-${NUMERALS.indexOf(n) + 1 || n}`,
    )
    .replace('–', '-');
  const names = Object.keys(kind.laws);
  const name =
    matchKeyword(plain, names) ??
    fail(
      'unknown-law',
      `there is no ${kind.choice} "${value}"`,
      place,
      suggestChoice(value, names),
    );
  return [name, kind.laws[name]!];
}

/** One value for each partner, from a single value, a list, or a mapping by name. */
function perPartner(
  item: Item,
  key: string,
  partners: readonly Mention[] | undefined,
  problems: Problems,
): Text[] {
  const what = `"${key}"`;
  if (!partners || item.kind === 'text') return (partners ?? [0]).map(() => asText(item, what));
  let values: readonly (Item | undefined)[];
  if (item.kind === 'list') values = item.items;
  else {
    const given = new Map(
      asEntries(item, what, problems).map((e) => [mention(e.key).name, e.value]),
    );
    values = given.size === partners.length ? partners.map(({ name }) => given.get(name)) : [];
  }
  if (values.length !== partners.length || values.includes(undefined)) {
    const names = partners.map(({ name }) => name).slice(0, 24);
    fail(
      'invalid-value',
      `${what} needs one value, or one for each of ${names.join(', ')}`,
      item.place,
      'check the names, and write decimals with a point',
    );
  }
  return values.map((value) => asText(value!, what));
}

/** The species with equations, then those that only the interactions name, by first mention. */
export function speciesOf(equations: readonly Mention[], links: readonly Link[]): Mention[] {
  const seen = new Set(equations.map(({ name }) => name));
  const mentions = links
    .flatMap(({ N, P }) => (P ? [N, P] : [N]))
    .sort((a, b) => a.place.start - b.place.start);
  return [...equations, ...mentions.filter(({ name }) => !seen.has(name) && seen.add(name))];
}

/**
 * A mention declares a species, so a slip of the keys would make a new one. One that nothing
 * feeds, that is `listed` nowhere else and that is a letter away from another is taken for a slip.
 * So is a word that is not listed and differs from another only in case.
 */
export function checkSpelling(
  links: readonly Link[],
  species: readonly Mention[],
  listed: readonly Mention[],
  problems: Problems,
): void {
  const fed = links.flatMap(({ kind, N, P }) =>
    kind.feeds ? [P!] : kind.effect === 'add' ? [N] : [],
  );
  const meant = new Set([...listed, ...fed].map(({ name }) => name));
  const sure = species.filter(({ name }) => meant.has(name));
  const explicit = new Set(listed.map(({ name }) => name));
  const spellings = new Map([...explicit].map((name) => [name.toLowerCase(), name]));
  for (const { name, place } of species.filter(({ name }) => !explicit.has(name))) {
    const twin = name.length > 2 ? spellings.get(name.toLowerCase()) : undefined;
    const other =
      twin ?? (!meant.has(name) && sure.find((each) => isSlipFor(name, each.name))?.name);
    if (!twin) spellings.set(name.toLowerCase(), name);
    if (other) {
      problems.add(
        'unknown-name',
        `"${name}" would be a new species`,
        place,
        `did you mean "${other}"? If not, list it under "initial"`,
      );
    }
  }
}
