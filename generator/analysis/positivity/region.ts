/**
 * Regions that no solution leaves, for a model that is positive only inside one. A half-space holds
 * for ever if the flow on its edge does not point out, and its proof may use the others (Nagumo).
 */
import { isWithin } from '../../../templates/runtime/stability/field.js';
import { Budget } from '../../algebra/budget.js';
import { derivative } from '../../algebra/derivative.js';
import { evaluate } from '../../algebra/evaluate.js';
import {
  type Expr,
  isUndefined,
  isZero,
  minus,
  negate,
  over,
  sum,
  symbol,
  termsOf,
  TIME_NAME,
  times,
  ZERO,
} from '../../algebra/expression.js';
import { valueAtZero } from '../../algebra/limit.js';
import { print } from '../../algebra/print.js';
import { distinct, mentions, replace, subexpressions, substitute } from '../../algebra/traverse.js';
import { fail } from '../../model/diagnostic.js';
import { type Model, parameterValues, speciesNames } from '../../model/model.js';
import { holdsNow, type Orthant } from '../domain.js';
import { type Monomial, monomialsOf, proveNonNegative, type Setting } from './region-proof.js';

export interface Region {
  /** Linear formulas in the species, all non-negative inside the region. */
  readonly slacks: readonly Expr[];
  /** Formulas in the parameters that the proof takes as non-negative. */
  readonly conditions: readonly Expr[];
}

const MOST_CANDIDATES = 24;

/** In terms looked at. It takes under a second. */
const REGION_BUDGET = 60_000;

/** A region in which the `drained` species, which could go negative elsewhere, cannot. */
export function regionFor(
  model: Model,
  { signs, states }: Orthant,
  drained: readonly string[],
): Region | undefined {
  // Diffusion would carry the species of one edge apart.
  if (model.space) return undefined;
  const varying = new Set([...states, TIME_NAME]);
  const rates = new Map(model.species.map(({ name, rate }) => [name, rate.value]));
  const boundaries = drained.map((name) => valueAtZero(rates.get(name)!, name, signs));
  if (!boundaries.every((e) => typeof e === 'object')) return undefined;
  const common = {
    signs,
    varying,
    mayAssume: (condition: Expr): boolean => holdsNow(condition, model),
    budget: new Budget(REGION_BUDGET),
  };
  const inflowOf = (edge: Expr, slacks: readonly Expr[]): Expr[] | undefined => {
    const change = sum([...rates].map(([name, rate]) => times(derivative(edge, name), rate)));
    return proveNonNegative(change, {
      ...common,
      edge,
      slacks: slacks.filter((each) => each !== edge),
    });
  };
  const proofOf = (slacks: readonly Expr[]): Region | undefined => {
    const conditions: Expr[] = [];
    const goals = [
      ...drained.map(
        (name, k) => () =>
          proveNonNegative(boundaries[k]!, {
            ...common,
            slacks: slacks.map((slack) => replace(slack, name, ZERO)),
          }),
      ),
      ...slacks.map((edge) => () => inflowOf(edge, slacks)),
    ];
    for (const goal of goals) {
      const proof = goal();
      if (!proof) return undefined;
      conditions.push(...proof);
    }
    return { slacks, conditions: distinct(conditions) };
  };
  const regionAmong = (candidates: readonly Expr[]): Region | undefined => {
    const kept = candidates.filter((edge) => inflowOf(edge, candidates));
    if (kept.length < candidates.length) return regionAmong(kept);
    return kept.reduceRight(
      (region, edge) =>
        region && (proofOf(region.slacks.filter((each) => each !== edge)) ?? region),
      proofOf(kept),
    );
  };

  const candidates = candidatesOf(model, drained, common);
  const holdsAtStart = (slack: Expr): boolean =>
    isWithin(
      edgeValues(slack, model),
      model.species.map(({ initial }) => initial),
    );
  const region = regionAmong(candidates.filter(holdsAtStart));
  const broken = !region && regionAmong(candidates)?.slacks.find((slack) => !holdsAtStart(slack));
  if (broken)
    fail(
      'not-positive',
      `this model is positive only where ${edgeText(broken, states)}, and its initial state is outside that`,
      model.species.find(({ name }) => name === drained[0])!.rate.place,
      'start inside that region',
    );
  return region;
}

/**
 * The linear differences that the author wrote, such as `N - S - I`. For a rate that was multiplied
 * out, what its linear part makes up. Each is also tried with all its species counted alike.
 */
function candidatesOf(
  model: Model,
  drained: readonly string[],
  { signs, varying }: Pick<Setting, 'signs' | 'varying'>,
): Expr[] {
  const states = new Set(speciesNames(model));
  const isLinear = ({ shape }: Monomial): boolean =>
    shape.kind === 'number' || (shape.kind === 'symbol' && states.has(shape.name));
  const values = parameterValues(model);
  const isLoss = ({ fixed, shape }: Monomial): boolean =>
    shape.kind === 'symbol' && evaluate(fixed, values) < 0;
  const slacksOf = (parts: readonly Monomial[], own?: string): Expr[] => {
    const losses = parts.filter(isLoss);
    const unit = losses.find(({ shape }) => !mentions(shape, own ?? ''))?.fixed;
    if (!unit || losses.length === parts.length || !signs.isNonZero(unit)) return [];
    const scaled = (list: readonly Monomial[]): Expr =>
      sum(list.map(({ fixed, shape }) => times(over(fixed, negate(unit)), shape)));
    const gains = scaled(parts.filter((part) => !isLoss(part)));
    const counted = distinct([...losses.map(({ shape }) => shape), ...(own ? [symbol(own)] : [])]);
    return [
      scaled(parts),
      minus(gains, sum(counted)),
      ...(own ? [replace(scaled(parts), own, ZERO)] : []),
    ];
  };
  const rates = model.species.map(({ rate }) => rate.value);
  const own = drained.map((name) => ({ name, rate: rates[speciesNames(model).indexOf(name)]! }));
  const written = subexpressions([...own.map(({ rate }) => rate), ...rates])
    .filter(
      (e) => e.kind === 'sum' && !rates.includes(e) && mentions(e, states) && !signs.hasSign(e),
    )
    .map((e) => monomialsOf(e, varying))
    .filter((parts) => parts.every(isLinear));
  return distinct([
    ...written.flatMap((parts) => slacksOf(parts)),
    ...own.flatMap(({ name, rate }) => slacksOf(monomialsOf(rate, varying).filter(isLinear), name)),
  ])
    .filter((slack) => !isUndefined(slack))
    .slice(0, MOST_CANDIDATES);
}

/** The weight of each species in a slack, and then its constant. */
export function edgeOf(slack: Expr, names: readonly string[]): Expr[] {
  const empty = new Map(names.map((name) => [name, ZERO]));
  return [...names.map((name) => derivative(slack, name)), substitute(slack, empty)];
}

export function edgeValues(slack: Expr, model: Model): number[] {
  const values = parameterValues(model);
  return edgeOf(slack, speciesNames(model)).map((e) => evaluate(e, values));
}

/** As in `S + I <= N`. */
export function edgeText(slack: Expr, states: ReadonlySet<string>): string {
  const isCounted = (term: Expr): boolean => mentions(term, states) && print(term).startsWith('-');
  const counted = sum(termsOf(slack).filter(isCounted).map(negate));
  return isZero(counted)
    ? `${print(slack)} >= 0`
    : `${print(counted)} <= ${print(sum([slack, counted]))}`;
}
