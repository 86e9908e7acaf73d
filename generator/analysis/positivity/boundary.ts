/** The search for a point at which a model drives an empty population negative. */
import { sampler } from '../../../templates/runtime/numerics/random.js';
import { evaluate } from '../../algebra/evaluate.js';
import { type Expr, isUndefined, termsOf, TIME_NAME, ZERO } from '../../algebra/expression.js';
import { print } from '../../algebra/print.js';
import { mentions, replace, subexpressions } from '../../algebra/traverse.js';
import { fail } from '../../model/diagnostic.js';
import { type Model, parameterValues, type Species } from '../../model/model.js';
import { coordinateNames } from '../space.js';

const SAMPLES = 4000;

/** `rate` is the species' rate where it is zero, or the part of it that does not vanish there. */
export function refuseIfNegative(species: Species, model: Model, rate: Expr): void {
  const values = parameterValues(model);
  const others = model.species.filter((other) => other !== species && mentions(rate, other.name));
  const free = [
    ...others.map(({ name }) => name),
    ...[TIME_NAME, ...coordinateNames(model)].filter((name) => mentions(rate, name)),
  ];
  // A rate changes its behaviour near the numbers that it is made of.
  const landmarks = subexpressions([rate])
    .map((e) => Math.abs(evaluate(e, values)))
    .filter((value) => value > 0 && value < Infinity);
  const random = sampler(1);
  const pick = (choices: readonly number[]): number =>
    choices[Math.floor(random() * choices.length)] ?? 1;
  const draws = [
    () => pick([0, 1, 2, 10]),
    () => pick(landmarks) * pick([0, 0.5, 1, 1, 2]),
    () => Number((pick(landmarks) * 2 * random()).toPrecision(4)),
    () => Number((10 ** (24 * random() - 12)).toPrecision(2)),
    () => Number((10 * random()).toPrecision(3)),
  ];
  const isSingular = isUndefined(replace(rate, species.name, ZERO));
  values.set(species.name, isSingular ? 1e-12 : 0);

  for (let k = 0; k < SAMPLES; k++) {
    for (const name of free) {
      const draw = draws[k < 50 ? 0 : k < 200 ? 1 : Math.floor(random() * draws.length)]!;
      const isSigned = others.some((other) => other.name === name && other.signed);
      const axis = model.space?.axes.find((each) => each.name === name);
      values.set(
        name,
        axis
          ? Number((axis.from + (axis.to - axis.from) * random()).toPrecision(4))
          : draw() * (isSigned ? pick([1, -1]) : 1),
      );
    }
    const value = evaluate(rate, values);
    const size = termsOf(rate).reduce((total, term) => total + Math.abs(evaluate(term, values)), 0);
    if (!(value < -1e-12 * size || value === -Infinity)) continue;
    // A loss that goes on shrinking with its species takes nothing from an empty population.
    const nearer = isSingular && evaluate(rate, new Map(values).set(species.name, 1e-40));
    if (nearer !== false && !(nearer < 1e-3 * value)) continue;
    const point = [species.name, ...free].map(
      (name) => `${name === TIME_NAME ? 't' : name} = ${values.get(name)}`,
    );
    const formula = rate.size < 30 && rate.kind !== 'number' ? `${print(rate)} = ` : '';
    fail(
      'not-positive',
      `this model itself goes negative: at ${point.join(', ')} the rate of "${species.name}" is ${formula}${Number(value.toPrecision(6))}`,
      species.rate.place,
      `make each loss vanish with ${species.name}, or list it under "signed"`,
    );
  }
}
