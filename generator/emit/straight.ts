/** A lowered program as straight-line code on local variables. */
import { type Expr, isZero } from '../algebra/expression.js';
import { symbolsOf } from '../algebra/traverse.js';
import { probePosition } from '../analysis/space.js';
import type { Model } from '../model/model.js';
import type { Assignment } from '../schemes/program.js';
import { toJavaScript } from './javascript.js';
import type { Lowered } from './lower.js';
import { type Names, propertyKey } from './names.js';

export function usedNames({ setup, body, outputs }: Lowered): Set<string> {
  return new Set(
    [...[...setup, ...body].map(({ value }) => value), ...outputs].flatMap((e) => [
      ...symbolsOf(e),
    ]),
  );
}

export function declarations(assignments: readonly Assignment[], names: Names): string[] {
  return assignments.map(
    ({ name, value }) => `const ${names.of(name)} = ${toJavaScript(value, names.of)};`,
  );
}

/** Takes the parameters that are used out of the object `parameters`. */
export function unpackParameters(model: Model, used: ReadonlySet<string>, names: Names): string[] {
  const entries = model.parameters
    .filter(({ name }) => used.has(name))
    .map(({ name }) =>
      names.of(name) === name ? name : `${propertyKey(name)}: ${names.of(name)}`,
    );
  return entries.length > 0 ? [`const { ${entries.join(', ')} } = parameters;`] : [];
}

/** A single cell of a spatial model stands at the probe. */
export function probeLines(model: Model, used: ReadonlySet<string>, names: Names): string[] {
  return [...probePosition(model)].flatMap(([name, value]) =>
    used.has(name) ? [`const ${names.of(name)}: number = ${value};`] : [],
  );
}

/** The coordinates in a function that takes a `position`, and stands at the probe without one. */
export function placeLines(model: Model, used: ReadonlySet<string>, names: Names): string[] {
  return [...probePosition(model)].flatMap(([name, probe], axis) =>
    used.has(name) ? [`const ${names.of(name)} = position ? position[${axis}]! : ${probe};`] : [],
  );
}

/** A list of arguments that ends with the last one in use, and marks the unused ones before it. */
export function signatureOf(isUsed: Readonly<Record<string, boolean>>): string {
  const entries = Object.entries(isUsed);
  return entries
    .slice(0, entries.findLastIndex(([, used]) => used) + 1)
    .map(([text, used]) => (used ? text : `_${text.split(' ')[0]}`))
    .join(', ');
}

/** The statements of a function that reads `state` and fills `out`. */
export function straightRoutine(model: Model, lowered: Lowered, names: Names): string[] {
  const used = usedNames(lowered);
  const { outputs } = lowered;
  const isSparse = outputs.length > 9 && outputs.some(isZero);
  const store = (e: Expr, i: number): string[] =>
    isSparse && isZero(e) ? [] : [`out[${i}] = ${toJavaScript(e, names.of)};`];
  return [
    ...unpackParameters(model, used, names),
    ...placeLines(model, used, names),
    ...model.species.flatMap(({ name }, i) =>
      used.has(name) ? [`const ${names.of(name)} = state[${i}]!;`] : [],
    ),
    ...declarations([...lowered.setup, ...lowered.body], names),
    ...(isSparse ? [`out.fill(0, 0, ${outputs.length});`] : []),
    ...outputs.flatMap(store),
  ];
}

/** Where species `index` of the state `lane` stands, among `count` states. */
export function laneOf(index: number): string {
  return index === 0 ? 'lane' : `${index === 1 ? '' : `${index} * `}count + lane`;
}

/** The coordinates of the cell `lane`. One that `mayBeAlone` stands at the probe if there is no grid. */
export function positionLines(
  model: Model,
  used: ReadonlySet<string>,
  names: Names,
  mayBeAlone: boolean,
): string[] {
  return [...probePosition(model)].flatMap(([name, probe], axis) => {
    const value = `positions[${axis}]![lane]!`;
    return used.has(name)
      ? [`const ${names.of(name)} = ${mayBeAlone ? `positions ? ${value} : ${probe}` : value};`]
      : [];
  });
}
