/** A system as numerical routines, for the runtime code that the generator shares with its output. */
import type { Field, Routine } from '../../templates/runtime/stability/field.js';
import { evaluate } from '../algebra/evaluate.js';
import { type Expr, isZero } from '../algebra/expression.js';
import { parameterValues } from '../model/model.js';
import { edgeValues } from './positivity/region.js';
import type { System } from './system.js';

export function routineOf(
  { model, names }: Pick<System, 'model' | 'names'>,
  formulas: readonly Expr[],
): Routine {
  const values = parameterValues(model);
  const entries = formulas.flatMap((formula, index) =>
    isZero(formula) ? [] : [{ formula, index }],
  );
  return (state, out) => {
    names.forEach((name, i) => values.set(name, state[i]!));
    out.fill(0, 0, formulas.length);
    for (const { formula, index } of entries) out[index] = evaluate(formula, values);
  };
}

export function fieldOf(system: System): Field {
  const { species } = system.model;
  const values = parameterValues(system.model);
  return {
    rates: routineOf(system, system.rates),
    jacobian: routineOf(system, system.jacobian.flat()),
    start: species.map(({ initial }) => initial),
    signed: species.map(({ signed }) => signed),
    totals: system.totals.map((weights) => weights.map((weight) => evaluate(weight, values))),
    edges: system.region.map((slack) => edgeValues(slack, system.model)),
  };
}
