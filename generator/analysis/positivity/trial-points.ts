/** Points at which to try a formula that could not be proved non-negative. */
import { sampler } from '../../../templates/runtime/numerics/random.js';
import { evaluate } from '../../algebra/evaluate.js';
import { type Expr, symbol, termsOf, TIME_NAME } from '../../algebra/expression.js';
import { print } from '../../algebra/print.js';
import { isPastSource, partsOfSignal, replacingSignals, signalsIn } from '../../algebra/signal.js';
import { mentions, subexpressions } from '../../algebra/traverse.js';
import { type Model, parameterValues } from '../../model/model.js';

const SAMPLES = 4000;

/** Each past value and each table becomes a variable of its own, under the name that it is written with. */
export function withFreeSignals(e: Expr): Expr {
  return replacingSignals((signal) => symbol(print(signal)))(e);
}

/** Whether a value is negative by more than the rounding of its terms. */
export function isClearlyNegative(e: Expr, values: ReadonlyMap<string, number>): boolean {
  const value = evaluate(e, values);
  const size = termsOf(e).reduce((total, term) => total + Math.abs(evaluate(term, values)), 0);
  return value < -1e-12 * size || value === -Infinity;
}

export function pointText(names: readonly string[], values: ReadonlyMap<string, number>): string {
  return names.map((name) => `${name === TIME_NAME ? 't' : name} = ${values.get(name)}`).join(', ');
}

/**
 * `free` are the variables of the `formulas` other than the one that is `held`. Each point has them
 * and the parameters, for those formulas `withFreeSignals`. The map is reused.
 */
export function trialPoints(
  model: Model,
  formulas: readonly Expr[],
  held?: string,
): { free: string[]; points: Generator<Map<string, number>> } {
  const values = parameterValues(model);
  const plain = formulas.map(withFreeSignals);
  // A formula changes its behaviour near the numbers that it is made of.
  const landmarks = subexpressions(plain)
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

  type Variable = readonly [name: string, valueFrom: (draw: () => number) => number];
  const signed = new Set(model.species.flatMap(({ name, signed }) => (signed ? name : [])));
  const like = (name: string, species: string): Variable => [
    name,
    (draw) => draw() * (signed.has(species) ? pick([1, -1]) : 1),
  ];
  const variables = [
    ...model.species.map(({ name }) => like(name, name)),
    ...signalsIn(formulas).map((signal): Variable => {
      const { source, owner } = partsOfSignal(signal);
      if (isPastSource(source)) return like(print(signal), owner);
      const { values: rows, range = [] } = model.tables.find(({ name }) => name === owner)!;
      const ends = [
        rows.reduce((a, b) => Math.min(a, b)),
        rows.reduce((a, b) => Math.max(a, b)),
        ...range,
      ].filter(Number.isFinite);
      return [print(signal), () => pick(random() < 0.5 ? ends : rows)];
    }),
    like(TIME_NAME, TIME_NAME),
    ...(model.space?.axes ?? []).map(({ name, from, to }): Variable => [
      name,
      () => Number((from + (to - from) * random()).toPrecision(4)),
    ]),
  ].filter(([name]) => name !== held && plain.some((e) => mentions(e, name)));

  function* points(): Generator<Map<string, number>> {
    for (let k = 0; k < SAMPLES; k++) {
      for (const [name, valueFrom] of variables)
        values.set(
          name,
          valueFrom(draws[k < 50 ? 0 : k < 200 ? 1 : Math.floor(random() * draws.length)]!),
        );
      yield values;
    }
  }
  return { free: variables.map(([name]) => name), points: points() };
}
