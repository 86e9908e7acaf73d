/** A draft as a model: names are declared, formulas read and values worked out. */
import { evaluate } from '../algebra/evaluate.js';
import { constant, ONE, TIME_NAME } from '../algebra/expression.js';
import { mentions, subexpressions } from '../algebra/traverse.js';
import { fail, halt, type Problems } from '../model/diagnostic.js';
import { type Text, textsIn } from './text/document.js';
import type { Draft } from './draft.js';
import type { Named } from './named.js';
import { expand, withTerms } from './interactions/expand.js';
import { checkSpelling, type Mention, speciesOf } from './interactions/links.js';
import { namesIn } from './keys.js';
import { LIMITS } from '../model/limits.js';
import type { Formula, Model } from '../model/model.js';
import { Numbers, type Valued } from './formulas/numbers.js';
import { readSchemeChoice } from './scheme.js';
import { type Declaration, Scope } from './formulas/scope.js';
import { buildEvent } from './timeline/events.js';
import { withTimeline } from './timeline/timeline.js';
import { movementTexts } from './space/movement.js';
import { buildSpace } from './space/space.js';
import { NOISE_NAME, type Space } from '../model/space.js';
import { suggestChoice } from '../model/suggest.js';
import { isName, tokenCount } from './formulas/tokens.js';
import { canonicalName } from '../model/names.js';
import { entryNames } from './indices/indices.js';

export function buildModel(draft: Draft, problems: Problems): Model {
  const members = speciesOf(draft.equations, draft.interactions);
  checkCounts(draft, members);
  checkSpelling(draft.interactions, members, [...draft.equations, ...draft.initial], problems);
  const scope = new Scope(declare(draft, members, problems), draft.indices);
  const names = members.map(({ name }) => name);
  const definitions = [...scope.declarations].flatMap(([name, { role }]) => {
    const formula =
      role === 'definition' ? problems.attempt(() => scope.definition(name)) : undefined;
    return formula ? [{ name, ...formula }] : [];
  });
  const rates = readRates(draft, members, scope, problems);

  const numbers = new Numbers(scope, draft.parameters);
  const parameters = draft.parameters.flatMap(
    ({ name }) => problems.attempt(() => numbers.parameter(name)) ?? [],
  );
  const signed = new Set(draft.signed.map(({ value }) => canonicalName(value)));
  const mentioned = [
    ...draft.initial,
    ...draft.history,
    ...draft.signed.map(({ value, place }) => ({ name: canonicalName(value), place })),
  ];
  for (const { name, place } of mentioned) {
    if (!names.includes(name))
      problems.add('unknown-name', `"${name}" is not a species`, place, suggestChoice(name, names));
  }
  const space = problems.attempt(
    () => draft.space && buildSpace(draft.space, names, signed, scope, numbers),
  );
  const histories = new Map(
    draft.history.map(({ name, text }) => [
      name,
      problems.attempt(() => readHistory(name, scope.read(text), numbers)),
    ]),
  );
  const events = draft.events.flatMap(
    (event) => problems.attempt(() => buildEvent(event, scope, numbers)) ?? [],
  );
  const starts = names.map((name): (Valued & { field?: Formula }) | undefined => {
    const text = draft.initial.find((entry) => entry.name === name)?.text;
    if (text && draft.space)
      return space && problems.attempt(() => readField(name, scope.read(text), space, numbers));
    return text
      ? problems.attempt(() => readStart(name, text, signed.has(name), numbers))
      : (histories.get(name) ?? { definition: ONE, value: 1 });
  });
  const extinctBelow = problems.attempt(
    () => draft.extinctBelow && readExtinction(draft.extinctBelow, numbers),
  );
  const scheme = readSchemeChoice(
    draft.scheme,
    names,
    scope,
    (text, what) => numbers.read(text, what).value,
    problems,
  );
  problems.raise();

  const species = names.map((name, i) => ({
    name,
    rate: rates[i]!,
    start: starts[i]!.definition,
    initial: starts[i]!.value,
    field: starts[i]!.field,
    history: histories.get(name)?.formula,
    signed: signed.has(name),
  }));
  const { name, description } = draft;
  const model = {
    name,
    description,
    species,
    parameters,
    definitions,
    extinctBelow,
    scheme,
    space,
    events,
    arrays: new Map(
      [...draft.indices.shapes].map(([array, shape]) => [array, entryNames(array, shape)]),
    ),
    draft,
  };
  return withTimeline(model, draft.tables, numbers, problems);
}

function checkCounts(draft: Draft, species: readonly Mention[]): void {
  const { parameters, definitions, equations, initial, history, interactions, tables } = draft;
  const lists = { species, parameters, definitions, tables };
  for (const key of namesIn(lists)) {
    const extra = lists[key][LIMITS[key]];
    if (extra) halt('limit', `a model may have ${LIMITS[key]} ${key}`, extra.place);
  }
  const texts = [
    ...[parameters, definitions, equations, initial, history, ...draft.events.map(({ set }) => set)]
      .flat()
      .map(({ text }) => text),
    ...parameters.flatMap(({ range }) => range ?? []),
    ...interactions.flatMap(({ quantities }) => [...quantities.values()]),
    ...(draft.space ? movementTexts(draft.space) : []),
    ...draft.scheme.flatMap(({ value }) => textsIn(value)),
  ];
  let tokens = 0;
  // A line with indices counts once. What it stands for is bounded as it is read.
  for (const text of texts.filter(({ bindings }) =>
    [...(bindings?.values() ?? [])].every((at) => at === 1),
  )) {
    tokens += tokenCount(text);
    if (tokens > LIMITS.specTokens)
      halt(
        'limit',
        `the formulas may have ${LIMITS.specTokens} numbers, names and signs in all`,
        text.place,
      );
  }
}

function readRates(
  draft: Draft,
  species: readonly Mention[],
  scope: Scope,
  problems: Problems,
): (Formula | undefined)[] {
  const terms = expand(draft.interactions, scope, problems);
  let size = 0;
  return species.map(({ name, place: mentioned }, i) => {
    const text = draft.equations[i]?.text;
    const place = text?.place ?? mentioned;
    const rate = problems.attempt(() => {
      const own = text && scope.read(text);
      return own && !terms.has(name)
        ? own
        : scope.formula(withTerms(own?.syntax, terms.get(name) ?? []), place);
    });
    if (rate && mentions(rate.value, NOISE_NAME)) {
      problems.add(
        'misplaced-name',
        'a rate cannot use noise()',
        place,
        'it is for the initial fields of a spatial model',
      );
    }
    size += rate ? subexpressions([rate.value]).length : 0;
    if (size > LIMITS.expandedModel)
      halt('limit', `the equations have over ${LIMITS.expandedModel} parts in all`, place);
    return rate;
  });
}

function declare(
  draft: Draft,
  species: readonly Mention[],
  problems: Problems,
): Map<string, Declaration> {
  const declarations = new Map<string, Declaration>();
  const add = (name: string, declaration: Declaration): void => {
    const { byName, shapes } = draft.indices;
    const earlier = byName.has(name)
      ? 'an index'
      : shapes.has(name)
        ? 'a name with indices'
        : declarations.has(name) && `a ${declarations.get(name)!.role}`;
    if (name.length > LIMITS.nameLength) {
      halt('limit', `a name may have ${LIMITS.nameLength} characters`, declaration.place);
    } else if (!isName(name)) {
      problems.add(
        'invalid-name',
        `"${name}" cannot be a name`,
        declaration.place,
        'use letters, digits and _, starting with a letter, and put a space after the colon',
      );
    } else if (earlier) {
      problems.add(
        'duplicate-name',
        `"${name}" is already ${earlier}`,
        declaration.place,
        'rename one of them',
      );
    } else declarations.set(name, declaration);
  };
  for (const { name, place } of species) add(name, { role: 'species', place });
  for (const { name, place } of draft.parameters) add(name, { role: 'parameter', place });
  for (const { name, place } of draft.tables) add(name, { role: 'table', place });
  for (const { name, place } of draft.space?.domain ?? []) add(name, { role: 'coordinate', place });
  for (const definition of draft.definitions) {
    const { name, args } = signature(definition, problems);
    add(name, { role: 'definition', place: definition.place, args, body: definition.text });
  }
  return declarations;
}

function signature({ name, place }: Named, problems: Problems): { name: string; args: string[] } {
  const match = /^([^(\s]+)\s*\((.*)\)$/.exec(name);
  if (!match) return { name, args: [] };
  const args = match[2]!.split(',').map((arg) => arg.trim());
  if (!args.every(isName) || new Set(args).size < args.length) {
    problems.add(
      'invalid-name',
      `the arguments of "${name}" must be different names`,
      place,
      'write it as g(u) or g(u, v)',
    );
  }
  return { name: match[1]!, args };
}

function readStart(name: string, text: Text, signed: boolean, numbers: Numbers): Valued {
  const start = numbers.read(text, `the initial value of "${name}"`);
  if (start.value < 0 && !signed) {
    fail(
      'invalid-value',
      `the initial value of "${name}" is negative`,
      text.place,
      `list it under "signed" if it may be`,
    );
  }
  return start;
}

/** Its end is the start of a species that has no initial value. */
function readHistory(
  name: string,
  formula: Formula,
  numbers: Numbers,
): Valued & { formula: Formula } {
  const values = numbers.valuesIn(formula, `the history of "${name}"`, [TIME_NAME]);
  const value = evaluate(formula.value, values.set(TIME_NAME, 0));
  return { definition: formula.value, value, formula };
}

/** The whole field is checked when it is built. Here a coarse sample gives the species its scale. */
function readField(
  name: string,
  field: Formula,
  { axes }: Space,
  numbers: Numbers,
): Valued & { field: Formula } {
  const values = numbers.valuesIn(field, `the initial field of "${name}"`, [
    NOISE_NAME,
    ...axes.map((axis) => axis.name),
  ]);
  let total = 0;
  for (let k = 0; k < 64; k++) {
    axes.forEach(({ name, from, to }, axis) =>
      values.set(name, from + ((to - from) * (((axis === 0 ? k : 27 * k) % 64) + 0.5)) / 64),
    );
    total += evaluate(field.value, values.set(NOISE_NAME, 0));
  }
  const value = Number.isFinite(total) ? Number((total / 64).toPrecision(6)) : 1;
  return { definition: constant(value), value, field };
}

function readExtinction(text: Text, numbers: Numbers): number {
  const { value } = numbers.read(text, '"extinctBelow"');
  if (value < 0)
    fail(
      'invalid-value',
      '"extinctBelow" is negative',
      text.place,
      'give a small density, such as 1e-12',
    );
  return value;
}
