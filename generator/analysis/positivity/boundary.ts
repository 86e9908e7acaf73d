/** The search for a point at which a model drives an empty population negative. */
import { evaluate } from '../../algebra/evaluate.js';
import { type Expr, isUndefined, ZERO } from '../../algebra/expression.js';
import { print } from '../../algebra/print.js';
import { replace } from '../../algebra/traverse.js';
import { fail } from '../../model/diagnostic.js';
import type { Model, Species } from '../../model/model.js';
import { isClearlyNegative, pointText, trialPoints, withFreeSignals } from './trial-points.js';

/** `written` is the species' rate where it is zero, or the part of it that does not vanish there. */
export function refuseIfNegative(
  { name, rate: { place } }: Species,
  model: Model,
  written: Expr,
): void {
  const rate = withFreeSignals(written);
  const isSingular = isUndefined(replace(rate, name, ZERO));
  const { free, points } = trialPoints(model, [written], name);
  for (const values of points) {
    if (!isClearlyNegative(rate, values.set(name, isSingular ? 1e-12 : 0))) continue;
    const value = evaluate(rate, values);
    // A loss that goes on shrinking with its species takes nothing from an empty population.
    const nearer = isSingular && evaluate(rate, new Map(values).set(name, 1e-40));
    if (nearer !== false && !(nearer < 1e-3 * value)) continue;
    const formula = rate.size < 30 && rate.kind !== 'number' ? `${print(rate)} = ` : '';
    fail(
      'not-positive',
      `this model itself goes negative: at ${pointText([name, ...free], values)} the rate of "${name}" is ${formula}${Number(value.toPrecision(6))}`,
      place,
      `make each loss vanish with ${name}, or list it under "signed"`,
    );
  }
}
