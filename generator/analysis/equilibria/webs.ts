/** Every equilibrium of a Lotka-Volterra web. Each face of the orthant is one linear solve, in whole numbers. */
import { derivative } from '../../algebra/derivative.js';
import { constant, type Expr, over, sum, symbol, termsOf, ZERO } from '../../algebra/expression.js';
import { tidy } from '../../algebra/polynomials/ring.js';
import { integerGcd, Rational } from '../../algebra/rational.js';
import { substitute } from '../../algebra/traverse.js';
import { parameterValues } from '../../model/model.js';
import { fieldOf } from '../field.js';
import type { System } from '../system.js';
import { byPresence, type Equilibria } from './equilibria.js';
import { classify } from './stability.js';

const LARGEST_WEB = 12;

/** For each species, its rate per head as whole numbers: the factor of each species, and then the constant. */
function rowsOf({ model, names, closed }: System): bigint[][] | undefined {
  if (names.length > LARGEST_WEB || !closed.every(Boolean)) return undefined;
  const numbers = new Map(
    [...parameterValues(model)].map(([name, value]) => [name, constant(value)]),
  );
  const origin = new Map(names.map((name) => [name, ZERO]));
  const rows = model.species.map(({ name, rate }): Expr[] => {
    const perHead = sum(
      termsOf(substitute(rate.value, numbers)).map((term) => over(term, symbol(name))),
    );
    return [...names.map((by) => tidy(derivative(perHead, by))), substitute(perHead, origin)];
  });
  if (!rows.flat().every(({ kind }) => kind === 'number')) return undefined;
  return rows.map((row) => {
    const values = row.flatMap((e) => (e.kind === 'number' ? [e.value] : []));
    const common = values.reduce(
      (all, { denominator }) => (all * denominator) / integerGcd(all, denominator),
      1n,
    );
    return values.map(({ numerator, denominator }) => (numerator * common) / denominator);
  });
}

/** By the elimination of Bareiss, whose divisions are exact. The last column is added, not equated. */
function solveWhole(rows: bigint[][]): number[] | 'none' | 'many' {
  const n = rows.length;
  let [rank, last] = [0, 1n];
  for (let column = 0; column < n; column++) {
    const at = rows.findIndex((row, i) => i >= rank && row[column] !== 0n);
    if (at < 0) continue;
    const pivot = rows[at]!;
    [rows[at], rows[rank]] = [rows[rank]!, pivot];
    for (const row of rows) {
      if (row === pivot) continue;
      for (let j = column + 1; j <= n; j++)
        row[j] = (row[j]! * pivot[column]! - row[column]! * pivot[j]!) / last;
    }
    [rank, last] = [rank + 1, pivot[column]!];
  }
  if (rank < n) return rows.slice(rank).some((row) => row[n] !== 0n) ? 'none' : 'many';
  const sign = last < 0n ? -1n : 1n;
  return rows.every((row) => -sign * row[n]! > 0n)
    ? rows.map((row) => Number(-row[n]!) / Number(last) || Rational.of(-row[n]!, last).toNumber())
    : 'none';
}

/** The `searched` ones stand if this is no such web, or if a face has a continuum. */
export function webEquilibria(system: System, searched: Equilibria): Equilibria {
  const isOpen =
    searched.studied &&
    !searched.exhaustive &&
    system.totals.length === 0 &&
    system.model.events.length === 0;
  const rows = isOpen ? rowsOf(system) : undefined;
  if (!rows) return searched;
  const all = [...system.names.keys()];
  const found: number[][] = [];
  for (let mask = 0; mask < 2 ** all.length; mask++) {
    const present = all.filter((i) => (mask >> i) & 1);
    const solution = solveWhole(
      present.map((i) => [...present, all.length].map((j) => rows[i]![j]!)),
    );
    if (solution === 'many') return searched;
    if (solution !== 'none') found.push(all.map((i) => solution[present.indexOf(i)] ?? 0));
  }
  const field = fieldOf(system);
  const points = found.map((point) => ({ point, ...classify(system, field, point) }));
  return {
    ...searched,
    points: points.sort(byPresence),
    continua: [],
    exhaustive: true,
    notes: [],
  };
}
