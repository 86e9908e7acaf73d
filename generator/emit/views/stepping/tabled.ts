/** A large program as data for `tabled.ts.hbs`. */
import { TIME_NAME } from '../../../algebra/expression.js';
import { coordinateNames } from '../../../analysis/space.js';
import type { System } from '../../../analysis/system.js';
import { fail } from '../../../model/diagnostic.js';
import { sourcesOf } from '../../../model/model.js';
import { decimalArray, packed } from '../../code/packed.js';
import { type Lowered, usedNames } from '../../lower/lower.js';
import { type Loops, roll } from '../../lower/rolled.js';
import type { Context } from '../context.js';

export interface TabledView {
  readonly name: string;
  readonly takesSignals: boolean;
  readonly inputs: number;
  readonly outputs: number;
  readonly size: number;
  readonly numbers: string;
  readonly table?: string;
  readonly results: string;
  readonly stages: readonly {
    readonly stage: string;
    readonly functions: readonly (Loops & { readonly name: string })[];
  }[];
}

/** Where the outputs of a program go, in an array whose other entries are zero. */
export interface Layout {
  readonly length: number;
  readonly places: readonly number[];
}

export const denseLayout = (outputs: readonly unknown[]): Layout => ({
  length: outputs.length,
  places: [...outputs.keys()],
});

/** `constants` are the inputs that follow the state, the time and the parameters. */
export function tabledView(
  { system, inputs: state }: Context,
  name: string,
  lowered: Lowered,
  constants: readonly string[],
  { length, places }: Layout,
): TabledView {
  const { model } = system;
  const inputs = [...state, TIME_NAME, ...model.parameters.map((each) => each.name), ...constants];
  const used = usedNames(lowered);
  requireUniform({
    model,
    uniform: system.uniform && !coordinateNames(model).some((each) => used.has(each)),
  });
  const sources = sourcesOf(model);
  const takesSignals = sources.some((source) => used.has(source));
  const rolled = roll(lowered, inputs, takesSignals ? sources : []);
  return {
    name,
    takesSignals,
    inputs: inputs.length,
    outputs: length,
    size: rolled.size,
    numbers: decimalArray(rolled.numbers),
    table: rolled.table.length > 0 ? packed(rolled.table) : undefined,
    results: packed(rolled.results.flatMap(([output, slot]) => [places[output]!, slot])),
    stages: (['setup', 'body'] as const).map((stage) => ({
      stage,
      functions: rolled[stage].map((loops) => ({ ...loops, name })),
    })),
  };
}

export function requireUniform({ uniform, model }: Pick<System, 'uniform' | 'model'>): void {
  if (!uniform)
    fail(
      'unsupported',
      'rates that depend on the coordinates need a straight-line step, which this model or scheme is too large for',
      model.scheme.places.name,
      'use mprk22 or pesn',
    );
}
