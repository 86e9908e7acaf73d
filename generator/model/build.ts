/** A draft as a model: names are declared, formulas read and values worked out. */
import { evaluate } from '../algebra/evaluate.js';
import { constant, type Expr, ONE, TIME_NAME } from '../algebra/expression.js';
import { mentions, symbolsOf } from '../algebra/traverse.js';
import { fail, type Problems } from './diagnostic.js';
import type { Text } from './document.js';
import type { Draft, DraftParameter, Named } from './draft.js';
import { LIMITS } from './limits.js';
import type { Model, Parameter } from './model.js';
import { readSchemeChoice } from './scheme-choice.js';
import { type Declaration, type Formula, measure, Scope } from './scope.js';
import { buildSpace, NOISE_NAME, type Space } from './space.js';
import { suggestChoice } from './suggest.js';
import { canonicalName, isName } from './tokens.js';

export function buildModel(draft: Draft, problems: Problems): Model {
  if (draft.equations.length > LIMITS.species) {
    fail(
      'limit',
      `a model may have ${LIMITS.species} species`,
      draft.equations[LIMITS.species]!.place,
    );
  }
  const scope = new Scope(declare(draft, problems));
  const names = draft.equations.map(({ name }) => name);
  const definitions = [...scope.declarations].flatMap(([name, { role }]) => {
    const formula =
      role === 'definition' ? problems.attempt(() => scope.definition(name)) : undefined;
    return formula ? [{ name, value: formula.value }] : [];
  });
  let size = 0;
  const rates = draft.equations.map(({ text }) => {
    const rate = problems.attempt(() => scope.read(text));
    if (rate && mentions(rate.value, NOISE_NAME)) {
      problems.add(
        'misplaced-name',
        'a rate cannot use noise()',
        text.place,
        'it is for the initial fields of a spatial model',
      );
    }
    size += rate ? measure(rate.syntax).size : 0;
    if (size > LIMITS.expandedModel)
      fail('limit', `the equations have over ${LIMITS.expandedModel} parts in all`, text.place);
    return rate;
  });

  const numbers = new Numbers(scope, draft.parameters);
  const parameters = draft.parameters.flatMap(
    ({ name }) => problems.attempt(() => numbers.parameter(name)) ?? [],
  );
  const signed = new Set(draft.signed.map(({ value }) => canonicalName(value)));
  const mentioned = [
    ...draft.initial,
    ...draft.signed.map(({ value, place }) => ({ name: canonicalName(value), place })),
  ];
  for (const { name, place } of mentioned) {
    if (!names.includes(name))
      problems.add('unknown-name', `"${name}" is not a species`, place, suggestChoice(name, names));
  }
  const space = problems.attempt(
    () => draft.space && buildSpace(draft.space, names, (text, what) => numbers.read(text, what)),
  );
  const starts = names.map((name): (Valued & { field?: Formula }) | undefined => {
    const text = draft.initial.find((entry) => entry.name === name)?.text;
    if (text && draft.space)
      return space && problems.attempt(() => readField(name, scope.read(text), space, numbers));
    return text
      ? problems.attempt(() => readStart(name, text, signed.has(name), numbers))
      : { definition: ONE, value: 1 };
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
    signed: signed.has(name),
  }));
  const { name, description } = draft;
  return {
    name,
    description,
    species,
    parameters,
    definitions,
    extinctBelow,
    scheme,
    space,
    draft,
  };
}

function declare(draft: Draft, problems: Problems): Map<string, Declaration> {
  const declarations = new Map<string, Declaration>();
  const add = (name: string, declaration: Declaration): void => {
    const earlier = declarations.get(name);
    if (!isName(name)) {
      problems.add(
        'invalid-name',
        `"${name}" cannot be a name`,
        declaration.place,
        'use letters, digits and _, starting with a letter, and put a space after the colon',
      );
    } else if (earlier) {
      problems.add(
        'duplicate-name',
        `"${name}" is already a ${earlier.role}`,
        declaration.place,
        'rename one of them',
      );
    } else declarations.set(name, declaration);
  };
  for (const { name, place } of draft.equations) add(name, { role: 'species', place });
  for (const { name, place } of draft.parameters) add(name, { role: 'parameter', place });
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

interface Valued {
  readonly definition: Expr;
  readonly value: number;
}

/** Formulas that may use only numbers and parameters. */
class Numbers {
  private readonly drafts: ReadonlyMap<string, DraftParameter>;
  private readonly known = new Map<string, Parameter>();
  private readonly reading: string[] = [];

  constructor(
    private readonly scope: Scope,
    drafts: readonly DraftParameter[],
  ) {
    this.drafts = new Map(drafts.map((draft) => [draft.name, draft]));
  }

  read(text: Text, what: string): Valued {
    const formula = this.scope.read(text);
    const value = evaluate(formula.value, this.valuesIn(formula, what));
    if (!Number.isFinite(value))
      fail('invalid-value', `${what} is ${value}`, text.place, 'it must be a finite number');
    return { definition: formula.value, value };
  }

  /** The values of the parameters in a formula, which may have no other names than those `allowed`. */
  valuesIn(
    { value, place }: Formula,
    what: string,
    allowed: readonly string[] = [],
  ): Map<string, number> {
    return new Map(
      [...symbolsOf(value)]
        .filter((name) => !allowed.includes(name))
        .map((name) => {
          if (!this.drafts.has(name)) {
            const culprit =
              name === TIME_NAME
                ? 'time'
                : name === NOISE_NAME
                  ? 'noise()'
                  : `the ${this.scope.declarations.get(name)!.role} "${name}"`;
            fail(
              'misplaced-name',
              `${what} cannot depend on ${culprit}`,
              place,
              'use numbers and parameters; a quantity that varies is a definition',
            );
          }
          return [name, this.parameter(name).value];
        }),
    );
  }

  parameter(name: string): Parameter {
    const known = this.known.get(name);
    if (known) return known;
    const { text, range: ends, unit, description } = this.drafts.get(name)!;
    if (this.reading.includes(name)) {
      const cycle = this.reading.slice(this.reading.indexOf(name)).sort();
      const { place } = this.drafts.get(cycle[0]!)!.text;
      fail(
        'circular-definition',
        `the value of ${cycle.map((n) => `"${n}"`).join(' and ')} depends on itself`,
        place,
        'break the circle',
      );
    }
    if (this.reading.length > 4 * LIMITS.nesting)
      fail('limit', 'parameters depend on one another too deeply', text.place);
    this.reading.push(name);
    try {
      const { definition, value } = this.read(text, `the parameter "${name}"`);
      const range = ends && ([this.end(ends[0]), this.end(ends[1])] as const);
      if (range && !(range[0] <= value && value <= range[1])) {
        fail(
          'out-of-range',
          `"${name}" is ${value}, outside its range [${range.join(', ')}]`,
          text.place,
          'change the value or the range',
        );
      }
      const parameter = { name, definition, value, range, unit, description };
      this.known.set(name, parameter);
      return parameter;
    } finally {
      this.reading.pop();
    }
  }

  private end(text: Text): number {
    const infinite = /^([-+−]?)(\.?inf(inity)?|∞)$/i.exec(text.value.trim());
    if (infinite) return /[-−]/.test(infinite[1]!) ? -Infinity : Infinity;
    return this.read(text, 'an end of a range').value;
  }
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
