/** A model's compiled rates as a field, at any values of its parameters. */
import type { Field } from '../../templates/runtime/stability/field.js';
import { evaluate } from '../algebra/evaluate.js';
import { edgeOf } from '../analysis/positivity/region.js';
import type { System } from '../analysis/system.js';
import type { CompiledRun } from '../run/module.js';

export function compiledField(
  { model, names, totals, region }: System,
  module: CompiledRun,
  given?: Readonly<Record<string, number>>,
): Field {
  const parameters = module.resolveParameters(given);
  const values = new Map(Object.entries(parameters));
  return {
    rates: (y, out) => module.rhs(y, out, parameters),
    jacobian: (y, out) => module.jacobian(y, out, parameters),
    start: model.species.map(({ start }) => evaluate(start, values)),
    signed: model.species.map(({ signed }) => signed),
    totals: totals.map((weights) => weights.map((weight) => evaluate(weight, values))),
    edges: region.map((slack) => edgeOf(slack, names).map((entry) => evaluate(entry, values))),
  };
}
