/** A large program as data for `tabled.ts.hbs`. */
import { TIME_NAME } from '../algebra/expression.js';
import type { System } from '../analysis/system.js';
import { fail } from '../model/diagnostic.js';
import type { Lowered } from './lower.js';
import { literal, packed } from './names.js';
import { roll } from './rolled.js';

export interface TabledView {
  readonly inputs: number;
  readonly outputs: number;
  readonly size: number;
  readonly numbers: string;
  readonly table?: string;
  readonly results: string;
  readonly stages: readonly {
    name: string;
    functions: readonly { takesTable: boolean; lines: readonly string[] }[];
  }[];
}

/** `constants` are the inputs that follow the state, the time and the parameters. */
export function tabledView(
  system: System,
  lowered: Lowered,
  constants: readonly string[],
): TabledView {
  requireUniform(system);
  const { names, model } = system;
  const inputs = [...names, TIME_NAME, ...model.parameters.map(({ name }) => name), ...constants];
  const rolled = roll(lowered, inputs);
  return {
    inputs: inputs.length,
    outputs: lowered.outputs.length,
    size: rolled.size,
    numbers: literal(rolled.numbers),
    table: rolled.table.length > 0 ? packed(rolled.table) : undefined,
    results: packed(rolled.results.flat()),
    stages: (['setup', 'body'] as const).map((name) => ({
      name,
      functions: rolled[name].map((lines) => ({
        lines,
        takesTable: lines.some((line) => line.includes('table[')),
      })),
    })),
  };
}

export function requireUniform({ uniform, model }: System): void {
  if (!uniform)
    fail(
      'unsupported',
      'rates that depend on the coordinates need a straight-line step, which this model or scheme is too large for',
      model.scheme.places.name,
      'use mprk22 or pesn',
    );
}
