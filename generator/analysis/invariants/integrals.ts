/** Constants of motion of the form `Σ a x + b log(x)`, besides the linear totals. */
import { evaluate } from '../../algebra/evaluate.js';
import {
  baseAndExponent,
  call,
  type Expr,
  factorsOf,
  isZero,
  numberOf,
  ONE,
  over,
  reciprocal,
  sum,
  symbol,
  termsOf,
  times,
  TIME_NAME,
  ZERO,
} from '../../algebra/expression.js';
import { tidy } from '../../algebra/polynomials/ring.js';
import { hasTimeline, parameterValues } from '../../model/model.js';
import { conservedTotals } from '../conserved.js';
import type { System } from '../system.js';

export interface Integral {
  /** For each species, its weight and that of its logarithm. */
  readonly linear: readonly Expr[];
  readonly logarithmic: readonly Expr[];
  readonly formula: Expr;
}

export const MOST_SPECIES = 12;

/** They are the totals of the species and their logarithms together. */
export function integralsOf({ model, names, closed }: System): Integral[] {
  const rates = model.species.map(({ rate }) => rate.value);
  const logged = [...names.keys()].filter((i) => closed[i] && !isZero(rates[i]!));
  if (logged.length === 0 || names.length > MOST_SPECIES || hasTimeline(model) || model.space)
    return [];
  const values = parameterValues(model);
  const perHead = logged.map((i) =>
    sum(termsOf(rates[i]!).map((term) => over(term, symbol(names[i]!)))),
  );
  const totals = conservedTotals([...rates, ...perHead], new Set([...names, TIME_NAME]), values);
  // Two that have the same logarithms differ by a linear total.
  const basis: number[][] = [];
  const isNew = (total: readonly Expr[]): boolean => {
    const own = total.slice(names.length).map((weight) => evaluate(weight, values));
    const rest = basis.reduce((now, known) => {
      const at = known.findIndex(Boolean);
      return now.map((value, k) => {
        const taken = (now[at]! * known[k]!) / known[at]!;
        return Math.abs(value - taken) < 1e-10 * Math.abs(value) ? 0 : value - taken;
      });
    }, own);
    return rest.some(Boolean) && basis.push(rest) > 0;
  };
  return totals.filter(isNew).map((total) => {
    const weights = withoutDivisors(total);
    const linear = weights.slice(0, names.length);
    const logarithmic = names.map((_, i) =>
      logged.includes(i) ? weights[names.length + logged.indexOf(i)]! : ZERO,
    );
    const terms = names.flatMap((name, i) => [
      times(linear[i]!, symbol(name)),
      times(logarithmic[i]!, call('log', symbol(name))),
    ]);
    return { linear, logarithmic, formula: sum(terms) };
  });
}

function withoutDivisors(weights: readonly Expr[]): readonly Expr[] {
  const divisor = weights
    .flatMap(factorsOf)
    .find((factor) => (numberOf(baseAndExponent(factor)[1]) ?? 1) < 0);
  const factor = divisor ? reciprocal(divisor) : ONE;
  return divisor ? withoutDivisors(weights.map((weight) => tidy(times(factor, weight)))) : weights;
}
