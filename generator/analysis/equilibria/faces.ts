/** Equilibria face by face: each face of the orthant is a choice of which species are present. */
import { EVERY_FACE } from '../../../templates/runtime/stability/search.js';
import { attempt, Budget } from '../../algebra/budget.js';
import {
  constant,
  type Expr,
  isZero,
  minus,
  sum,
  symbol,
  times,
} from '../../algebra/expression.js';
import { POSITIVE } from '../../algebra/interval.js';
import { valueAtZero } from '../../algebra/limit.js';
import { distinct, mentions, subexpressions, substitute } from '../../algebra/traverse.js';
import { type TriangularSystem, eliminate } from './elimination.js';
import type { System } from '../system.js';

export interface Face {
  readonly absent: readonly string[];
  /** `undefined` if elimination gave up, and `singular` if a rate has no value on the face. */
  readonly triangularSystems: readonly TriangularSystem[] | 'singular' | undefined;
}

export interface Faces {
  /** Empty for a model with too many species to list them. */
  readonly faces: readonly Face[];
  readonly pivots: readonly Expr[];
  readonly solved: boolean;
}

/** In polynomial operations. Two million take about a second. */
const WHOLE_BUDGET = 1_200_000;
const FACE_BUDGET = 250_000;

/** The symbol for the value of a conserved total. */
export const totalName = (index: number): string => `@total${index + 1}`;

/** The value of each total at the initial state, in terms of the parameters. */
export function initialTotals({ totals, model }: System): Expr[] {
  return totals.map((weights) =>
    sum(weights.map((weight, i) => times(weight, model.species[i]!.start))),
  );
}

/**
 * In a model with too many faces to list, the species that are fed by others and lost at a rate per
 * head that is free of them, as the stages of a life cycle are. Each is a formula in the others, zero
 * or not, so it needs no faces of its own.
 */
export function stagesOf({ model, splits, closed, signs }: System): Set<string> {
  const { species } = model;
  if (species.filter(({ signed }) => !signed).length <= EVERY_FACE) return new Set();
  // A rate with no value where a stage is zero could have an equilibrium there, as its limit.
  const divisors = subexpressions(species.map(({ rate }) => rate.value)).flatMap((e) =>
    e.kind === 'power' && !signs.isNonNegative(e.exponent) && !signs.isNonZero(e.base)
      ? [e.base]
      : [],
  );
  const stages = species.filter(({ name, signed }, i) => {
    const { inflow, growth, loss } = splits[i]!;
    const formulas = [inflow, growth, loss, ...divisors];
    return !signed && !closed[i] && !formulas.some((e) => mentions(e, name));
  });
  return new Set(stages.map(({ name }) => name));
}

/** Solves on every face, after putting in the `known` values of parameters and totals. */
export function solveFaces(system: System, known: ReadonlyMap<string, number>): Faces {
  const { model, names, totals } = system;
  const stages = stagesOf(system);
  const others = model.species.filter(({ name }) => !stages.has(name));
  const unsigned = others.filter(({ signed }) => !signed).map(({ name }) => name);
  if (unsigned.length > EVERY_FACE || others.length > 2 * EVERY_FACE)
    return { faces: [], pivots: [], solved: false };

  const numbers = new Map([...known].map(([name, value]) => [name, constant(value)]));
  const equations = [
    ...model.species.map(({ rate }) => rate.value),
    ...totals.map((weights, k) =>
      minus(
        sum(weights.map((weight, i) => times(weight, symbol(names[i]!)))),
        symbol(totalName(k)),
      ),
    ),
  ].map((e) => substitute(e, numbers));

  const budget = new Budget(WHOLE_BUDGET);
  const pivots: Expr[] = [];
  const choices = Array.from({ length: 2 ** unsigned.length }, (_, mask) =>
    unsigned.filter((_, i) => !((mask >> i) & 1)),
  );
  const faces = choices
    .sort((a, b) => b.length - a.length)
    .map((absent): Face => {
      const present = names.filter((name) => !absent.includes(name));
      const signs = system.signs.where(new Map(unsigned.map((name) => [name, POSITIVE])));
      const onFace: Expr[] = [];
      for (const equation of equations) {
        const value = absent.reduce<ReturnType<typeof valueAtZero>>(
          (e, name) => (e && e !== 'infinite' ? valueAtZero(e, name, signs) : e),
          equation,
        );
        if (!value || value === 'infinite')
          return { absent, triangularSystems: value && 'singular' };
        if (!isZero(value)) onFace.push(value);
      }
      const result = attempt(() => eliminate(onFace, present, signs, budget.portion(FACE_BUDGET)));
      pivots.push(...(result?.pivots ?? []));
      return { absent, triangularSystems: result?.triangularSystems };
    });
  return {
    faces,
    pivots: distinct(pivots),
    solved: faces.every(({ triangularSystems }) => triangularSystems),
  };
}
