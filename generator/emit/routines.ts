/** Functions of the state, such as the rates and the Jacobian, as data for the templates. */
import { type Expr, TIME_NAME } from '../algebra/expression.js';
import { coordinateNames } from '../analysis/space.js';
import type { Context } from './context.js';
import { toJavaScript } from './javascript.js';
import { lower } from './lower.js';
import { isLarge } from './size.js';
import {
  declarations,
  laneOf,
  positionLines,
  signatureOf,
  straightRoutine,
  unpackParameters,
  usedNames,
} from './straight.js';
import { type TabledView, tabledView } from './tabled.js';

export interface RoutineView {
  readonly name: string;
  readonly signature?: string;
  readonly lines?: readonly string[];
  readonly tabled?: TabledView;
}

/** A function of the state, the parameters and the time that writes `formulas` into an array. */
export function routineView(
  context: Context,
  name: string,
  formulas: readonly Expr[],
): RoutineView {
  const { system, varying, labels } = context;
  const { model, names } = system;
  const lowered = lower([], formulas, { varying, hoists: false, labels });
  if (isLarge(lowered, formulas === system.rates))
    return { name, tabled: tabledView(system, lower([], formulas, { varying, hoists: true }), []) };
  const used = usedNames(lowered);
  const uses = (list: readonly string[]): boolean => list.some((each) => used.has(each));
  return {
    name,
    signature: signatureOf({
      state: uses(names),
      out: formulas.length > 0,
      'parameters = defaults': uses(model.parameters.map((parameter) => parameter.name)),
      't = 0': used.has(TIME_NAME),
      position: uses(coordinateNames(model)),
    }),
    lines: straightRoutine(model, lowered, context.newNames()),
  };
}

/** The body of a loop over cells that writes `formulas`, one field after another. */
export function batchView(
  context: Context,
  formulas: readonly Expr[],
): { setup: string[]; signature: string; lines: string[] } {
  const { system, varying, labels } = context;
  const { model, names: species } = system;
  const lowered = lower([], formulas, { varying, hoists: true, labels });
  const [names, used] = [context.newNames(), usedNames(lowered)];
  return {
    setup: [...unpackParameters(model, used, names), ...declarations(lowered.setup, names)],
    signature: `${species.some((name) => used.has(name)) ? 'states' : '_states'}, out${used.has(TIME_NAME) ? ', t' : ''}`,
    lines: [
      ...species.flatMap((name, i) =>
        used.has(name) ? [`const ${names.of(name)} = states[${laneOf(i)}]!;`] : [],
      ),
      ...positionLines(model, used, names, false),
      ...declarations(lowered.body, names),
      ...lowered.outputs.map((value, i) => `out[${laneOf(i)}] = ${toJavaScript(value, names.of)};`),
    ],
  };
}
