/** The lines that straight-line functions open with, and the places of their values. */
import { isCondition } from '../../algebra/expression.js';
import { probePosition } from '../../analysis/space.js';
import { type Model, sourcesOf } from '../../model/model.js';
import { propertyKey } from '../code/text.js';
import { type Lowered, usedNames } from '../lower/lower.js';
import type { Names } from '../lower/names.js';

/** The values from before a loop that it reads. `inputs` are those that are not in the set-up. */
export function loopConstants(
  lowered: Lowered,
  inputs: readonly string[],
  names: Names,
): { numbers: string[]; conditions: string[] } {
  const inLoop = usedNames({ ...lowered, setup: [] });
  const read = (list: readonly string[]): string[] =>
    list.filter((name) => inLoop.has(name)).map(names.of);
  const hoisted = (conditions: boolean): string[] =>
    lowered.setup.filter(({ value }) => isCondition(value) === conditions).map(({ name }) => name);
  return { numbers: read([...inputs, ...hoisted(false)]), conditions: read(hoisted(true)) };
}

/** A number that a closure captures is boxed, and would be unboxed again in every step. */
export function unpackConstants(constants: readonly string[]): string[] {
  return constants.map((name, k) => `const ${name} = constants[${k}]!;`);
}

/** The names that are in use, as a list of arguments or of properties. */
export function listOf(isUsed: Readonly<Record<string, boolean>>): string {
  return Object.keys(isUsed)
    .filter((name) => isUsed[name])
    .join(', ');
}

/** Whether code reads the object `parameters`, for them or for its signals. */
export function readsParameters(model: Model, used: ReadonlySet<string>): boolean {
  return (
    model.parameters.some(({ name }) => used.has(name)) ||
    sourcesOf(model).some((name) => used.has(name))
  );
}

/** Takes the parameters and the signals that are used out of the object `parameters`. */
export function unpackParameters(model: Model, used: ReadonlySet<string>, names: Names): string[] {
  const entries = model.parameters
    .filter(({ name }) => used.has(name))
    .map(({ name }) =>
      names.of(name) === name ? name : `${propertyKey(name)}: ${names.of(name)}`,
    );
  return [
    ...(entries.length > 0 ? [`const { ${entries.join(', ')} } = parameters;`] : []),
    ...sourcesOf(model).flatMap((source, k) =>
      used.has(source) ? `const ${names.of(source)} = signalsIn(parameters)[${k}]!;` : [],
    ),
  ];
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
