/** The rates of the slopes as a matrix times the slopes, which is the same for all names, and a forcing for each. */
import { type Expr, isZero, ONE, ZERO } from '../../algebra/expression.js';
import { derivative } from '../../algebra/derivative.js';
import { substituting, symbolsOf } from '../../algebra/traverse.js';
import type { Slope } from '../system.js';

export interface LinearForm {
  /** The number of species. */
  readonly size: number;
  readonly entries: readonly Slope[];
  /** For each slope, in the order of the state. */
  readonly forcings: readonly Expr[];
}

/** `rates` are those of the variables `names`: so many species, and their slopes by `count` names. */
export function linearFormOf(
  rates: readonly Expr[],
  names: readonly string[],
  size: number,
  count: number,
): LinearForm {
  const slopes = names.slice(size, size * (count + 1));
  const at = (value: Expr): ((e: Expr) => Expr) =>
    substituting(new Map(slopes.map((name) => [name, value])));
  const [atOne, atZero] = [at(ONE), at(ZERO)];
  const columns = new Map(slopes.slice(0, size).map((name, column) => [name, column]));
  const entries = rates.slice(size, 2 * size).flatMap((rate, row) =>
    [...symbolsOf(rate)].flatMap((name) => {
      const column = columns.get(name);
      const value = column === undefined ? ZERO : atOne(derivative(rate, name));
      return isZero(value) ? [] : [{ row, column: column!, value }];
    }),
  );
  return { size, entries, forcings: slopes.map((_, k) => atZero(rates[size + k]!)) };
}
