/** The columns of a trajectory: species, definitions or parameters. */
import { evaluate } from '../algebra/evaluate.js';
import { symbol, TIME_NAME } from '../algebra/expression.js';
import { safeForm } from '../analysis/safe-form.js';
import type { System } from '../analysis/system.js';
import { fail } from '../model/diagnostic.js';
import { parameterValues } from '../model/model.js';
import { suggestChoice } from '../model/suggest.js';
import { canonicalName } from '../model/tokens.js';

export interface Columns {
  readonly names: readonly string[];
  readonly valuesAt: (t: number, state: Float64Array, residual?: Float64Array) => ArrayLike<number>;
  /** Sets a coordinate for the calls that follow. */
  readonly moveTo?: (coordinate: string, value: number) => void;
}

/** The column that holds a species' residual under a finite element scheme. */
export const residualName = (species: string): string => `${species}_residual`;

export function columnsOf(
  system: System,
  wanted?: readonly string[],
  hasResidual: boolean = false,
): Columns {
  if (!wanted) return { names: system.names, valuesAt: (_, state) => state };
  const { model } = system;
  const known = new Map([
    ...(hasResidual ? system.names : []).map(
      (name, i) => [residualName(name), symbol(`@residual${i}`)] as const,
    ),
    ...[...model.species, ...model.parameters].map(({ name }) => [name, symbol(name)] as const),
    ...model.definitions.map(({ name, value }) => [name, value] as const),
  ]);
  const names = wanted.map(canonicalName);
  const formulas = names.map((name) =>
    safeForm(
      known.get(name) ??
        fail(
          'unknown-name',
          `the column "${name}" is not a species, parameter or definition`,
          undefined,
          suggestChoice(name, [...known.keys()]),
        ),
      system,
      'rate',
    ),
  );
  const values = parameterValues(model);
  return {
    names,
    moveTo: (coordinate, value) => values.set(coordinate, value),
    valuesAt(t, state, residual) {
      residual?.forEach((value, i) => values.set(`@residual${i}`, value));
      system.names.forEach((name, i) => values.set(name, state[i]!));
      values.set(TIME_NAME, t);
      return formulas.map((formula) => evaluate(formula, values));
    },
  };
}
