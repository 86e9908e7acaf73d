/** Changes to a model from outside its spec: the flags of a command, or a library call's options. */
import { buildModel } from './build.js';
import { fail, Problems } from '../model/diagnostic.js';
import { type Entry, type Item, looseText } from './text/document.js';
import { type Draft, schemeEntries } from './draft.js';
import type { Named } from './named.js';
import { matchKeyword } from './text/fields.js';
import { type Model, speciesNames } from '../model/model.js';
import { suggestChoice } from '../model/suggest.js';
import { outerName } from '../model/names.js';
import { entryNames, type Indices } from './indices/indices.js';

type Value = number | string;
export type OptionValue = Value | boolean | readonly Value[] | Readonly<Record<string, Value>>;

export interface Settings {
  /** A scheme's name, or its name with options. Another scheme drops the options in the spec. */
  readonly scheme?: string | Readonly<Record<string, OptionValue>>;
  /** Options of the scheme, laid over those in the spec. */
  readonly options?: Readonly<Record<string, OptionValue>>;
  readonly parameters?: Readonly<Record<string, Value>>;
  readonly initial?: Readonly<Record<string, Value>>;
  /** The parameters and species by which the module can give slopes, or `true` for all of them. */
  readonly slopes?: boolean | readonly string[];
}

export function configure(model: Model, settings: Settings = {}): Model {
  const { slopes = model.slopes } = settings;
  const changed = rebuilt(model, settings);
  if (!slopes) return changed.slopes ? { ...changed, slopes: undefined } : changed;
  const all = [...changed.parameters, ...changed.species].map(({ name }) => name);
  return { ...changed, slopes: slopes === true ? all : quantitiesNamed(changed, slopes) };
}

/** Parameters and species, each once. A name with indices stands for all its entries. */
export function quantitiesNamed(model: Model, written: readonly string[]): string[] {
  const { shapes } = (model.draft as Draft).indices;
  const known = [...model.parameters, ...model.species].map(({ name }) => name);
  if (written.length === 0) fail('usage', 'the list of parameters and species is empty');
  const names = written.map(outerName).flatMap((name) => {
    const entries = shapes.has(name) ? entryNames(name, shapes.get(name)!) : [name];
    const found = entries.filter((each) => known.includes(each));
    if (found.length > 0) return found;
    fail(
      'unknown-name',
      `"${name}" is not a parameter or a species of this model`,
      undefined,
      suggestChoice(name, known),
    );
  });
  return [...new Set(names)];
}

function rebuilt(model: Model, settings: Settings): Model {
  const given = [settings.scheme, settings.options, settings.parameters, settings.initial];
  if (given.every((setting) => setting === undefined || Object.keys(setting).length === 0))
    return model;

  const draft = model.draft as Draft;
  const problems = new Problems();
  const known = {
    parameter: model.parameters.map(({ name }) => name),
    species: speciesNames(model),
  };
  const values = overrides(settings.parameters, 'parameter', known, draft.indices);
  const starts = overrides(settings.initial, 'species', known, draft.indices);
  const scheme = [settings.scheme, settings.options].flatMap((setting) =>
    setting === undefined ? [] : schemeEntries(toItem(setting, 'scheme'), 'the scheme', problems),
  );
  const isKey =
    (key: string) =>
    (entry: Entry): boolean =>
      matchKeyword(entry.key.value, [key]) !== undefined;
  const name = scheme.findLast(isKey('name'))?.value;
  const isAnother = name?.kind === 'text' && name.value.toLowerCase() !== model.scheme.name;
  const entries = [...(isAnother ? [] : draft.scheme), ...scheme];
  return buildModel(
    {
      ...draft,
      parameters: draft.parameters.map((p) => ({
        ...p,
        text: values.find((v) => v.name === p.name)?.text ?? p.text,
      })),
      initial: [...starts, ...draft.initial],
      scheme: entries.filter((entry) => entries.findLast(isKey(entry.key.value)) === entry),
    },
    problems,
  );
}

type Role = 'parameter' | 'species';

const HOW_TO_SET: Record<Role, string> = {
  parameter: 'it is a parameter: use --set, or "parameters" in a call',
  species: 'it is a species: use --initial, or "initial" in a call',
};

function overrides(
  values: Settings['parameters'],
  role: Role,
  all: Record<Role, readonly string[]>,
  { shapes }: Indices,
): Named[] {
  const known = all[role];
  const other = role === 'parameter' ? 'species' : 'parameter';
  const entries = Object.entries(values ?? {}).map(([written, value]) => ({
    name: outerName(written),
    value,
  }));
  // A name with indices stands for all its entries, and the first that is found wins.
  const particularFirst = entries.toSorted(
    (a, b) => Number(shapes.has(a.name)) - Number(shapes.has(b.name)),
  );
  return particularFirst.flatMap(({ name, value }) => {
    const names = shapes.has(name) ? entryNames(name, shapes.get(name)!) : [name];
    if (!names.some((each) => known.includes(each)))
      fail(
        'unknown-name',
        `"${name}" is not a ${role} of this model`,
        undefined,
        names.some((each) => all[other].includes(each))
          ? HOW_TO_SET[other]
          : suggestChoice(name, known),
      );
    const text = looseText(String(value), `<value of ${name}>`);
    return names
      .filter((each) => known.includes(each))
      .map((each) => ({ name: each, place: text.place, text }));
  });
}

function toItem(value: unknown, what: string): Item {
  const text = looseText(
    typeof value === 'object' ? JSON.stringify(value) : String(value),
    `<${what}>`,
  );
  if (typeof value !== 'object' || value === null) return text;
  if (Array.isArray(value))
    return { kind: 'list', items: value.map((each) => toItem(each, what)), place: text.place };
  const entries = Object.entries(value)
    .filter(([, each]) => each !== undefined)
    .map(([key, each]) => ({ key: looseText(key, `<${what}>`), value: toItem(each, key) }));
  return { kind: 'map', entries, place: text.place };
}
