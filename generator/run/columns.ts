/** The columns of a trajectory: species, definitions or parameters. */
import type { Signalled } from '../../templates/runtime/timeline/signal.js';
import { evaluate } from '../algebra/evaluate.js';
import { symbol, TIME, TIME_NAME } from '../algebra/expression.js';
import { signalAt, tableSource } from '../algebra/signal.js';
import { safeForm } from '../analysis/positivity/safe-form.js';
import type { System } from '../analysis/system.js';
import { fail } from '../model/diagnostic.js';
import { changingParameters, parameterValues, sourcesOf } from '../model/model.js';
import { suggestChoice } from '../model/suggest.js';
import { outerName } from '../model/names.js';

export interface Columns {
  readonly names: readonly string[];
  /** The next call may reuse the array. */
  readonly valuesAt: (t: number, state: Float64Array, residual?: Float64Array) => ArrayLike<number>;
  /** Takes the parameters of the run whose rows will follow, for its signals and for what its events change. */
  readonly follow?: (parameters: Readonly<Record<string, number>>) => void;
  /** Sets a coordinate for the calls that follow. */
  readonly moveTo?: (coordinate: string, value: number) => void;
}

/** The column that holds a species' residual under a finite element scheme. */
const residualName = (species: string): string => `${species}_residual`;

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
    ...model.tables.map(({ name }) => [name, signalAt(symbol(tableSource(name)), TIME)] as const),
    ...model.definitions.map(({ name, value }) => [name, value] as const),
  ]);
  const names = wanted.map(outerName);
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
  const [sources, changing] = [sourcesOf(model), changingParameters(model)];
  let run: Readonly<Record<string, number>> & Signalled = {};
  const values = Object.assign(parameterValues(model), {
    signalAt: (source: string, t: number, lag: number) =>
      run.$signals?.[sources.indexOf(source)]!.at(t, lag) ?? NaN,
  });
  const places = formulas.map((e) => (e.kind === 'symbol' ? system.names.indexOf(e.name) : -1));
  const hasFormula = places.includes(-1);
  const row = new Float64Array(names.length);
  return {
    names,
    follow: (parameters) => (run = parameters),
    moveTo: (coordinate, value) => values.set(coordinate, value),
    valuesAt(t, state, residual) {
      if (hasFormula) {
        residual?.forEach((value, i) => values.set(`@residual${i}`, value));
        system.names.forEach((name, i) => values.set(name, state[i]!));
        for (const name of changing) values.set(name, run[name] ?? values.get(name)!);
        values.set(TIME_NAME, t);
      }
      for (let k = 0; k < row.length; k++)
        row[k] = places[k]! < 0 ? evaluate(formulas[k]!, values) : state[places[k]!]!;
      return row;
    },
  };
}

/** Gives a function from a spatial state to one field for each column, or else for each species. */
export function fieldColumns(
  { names: species }: System,
  grid: Readonly<Record<string, Float64Array>>,
  columns?: Columns,
): (t: number, state: Float64Array) => Float64Array[] {
  const axes = Object.entries(grid);
  const local = new Float64Array(species.length);
  return (t, state) => {
    const cells = state.length / species.length;
    if (!columns) return species.map((_, i) => state.subarray(i * cells, (i + 1) * cells));
    const fields = columns.names.map(() => new Float64Array(cells));
    for (let cell = 0; cell < cells; cell++) {
      let rest = cell;
      for (const [name, nodes] of axes) {
        columns.moveTo!(name, nodes[rest % nodes.length]!);
        rest = Math.floor(rest / nodes.length);
      }
      for (let i = 0; i < local.length; i++) local[i] = state[i * cells + cell]!;
      const values = columns.valuesAt(t, local);
      fields.forEach((field, k) => (field[cell] = values[k]!));
    }
    return fields;
  };
}
