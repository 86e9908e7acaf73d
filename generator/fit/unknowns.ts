/** The bounds that the spec and its proofs put on what is estimated. */
import { constant, type Expr, minus, symbol, TIME_NAME } from '../algebra/expression.js';
import { print } from '../algebra/print.js';
import { substituting, symbolsOf } from '../algebra/traverse.js';
import { assumptionText, modelSigns } from '../analysis/domain.js';
import type { System } from '../analysis/system.js';
import { toJavaScript } from '../emit/code/javascript.js';
import { followersOf } from '../model/model.js';
import type { Condition, Task, Unknown } from './task.js';

export function unknownsOf(
  system: System,
  names: readonly string[],
  from: number,
): Pick<Task, 'unknowns' | 'conditions'> {
  const { model, assumptions } = system;
  const unknowns = names.map((name): Unknown => {
    const species = model.species.find((each) => each.name === name);
    if (species) {
      const low = species.signed ? -Infinity : 0;
      return {
        name,
        isInitial: true,
        guess: species.initial,
        low,
        high: Infinity,
        mayBeZero: true,
      };
    }
    const own = assumptions.filter(({ value }) => value.key === symbol(name).key);
    const bounds = (side: string): number[] =>
      own.flatMap(({ relation, bound }) => (relation.startsWith(side) ? bound : []));
    return {
      name,
      isInitial: false,
      guess: model.parameters.find((each) => each.name === name)!.value,
      low: Math.max(...bounds('>')),
      high: Math.min(...bounds('<')),
      mayBeZero: own.every(({ relation }) => relation.endsWith('=')),
    };
  });
  return { unknowns, conditions: conditionsOf(system, names, from) };
}

function conditionsOf(system: System, names: readonly string[], from: number): Condition[] {
  const { model, assumptions, region } = system;
  const signs = modelSigns(model);
  const values = new Map<string, Expr>([[TIME_NAME, constant(from)]]);
  const inUnknowns = (e: Expr): Expr => substituting(values)(e);
  const fix = (name: string, value: Expr): unknown =>
    names.includes(name) || values.set(name, inUnknowns(value));
  for (const { name, definition } of model.parameters)
    if (symbolsOf(definition).size === 0) fix(name, definition);
  for (const { name, definition } of followersOf(model.parameters)) fix(name, definition);
  for (const { name, start } of model.species) fix(name, start);

  const isOwnBound = (e: Expr): boolean => e.kind === 'symbol' && names.includes(e.name);
  return [
    ...assumptions
      .filter(({ value }) => !isOwnBound(value))
      .map((assumption) => {
        const [value, bound] = [assumption.value, constant(assumption.bound)];
        const isLower = assumption.relation.startsWith('>');
        return {
          text: assumptionText(assumption),
          slack: isLower ? minus(value, bound) : minus(bound, value),
        };
      }),
    ...region.map((slack) => ({ text: `${print(slack)} >= 0 at the start`, slack })),
    ...model.species
      .filter(({ name, signed }) => !signed && !names.includes(name))
      .map(({ name }) => ({ text: `${name} >= 0 at the start`, slack: symbol(name) })),
  ].flatMap(({ text, slack: written }) => {
    const slack = inUnknowns(written);
    if (symbolsOf(slack).size === 0 || signs.isNonNegative(slack)) return [];
    return { text, slack: toJavaScript(slack, (name) => `values[${names.indexOf(name)}]`) };
  });
}
