/** The conditions of events, as the signs of gaps. A gap that is time less a formula in parameters is a moment. */
import { derivative } from '../../algebra/derivative.js';
import {
  call,
  type Expr,
  isCondition,
  minus,
  negate,
  over,
  symbol,
  TIME_NAME,
  ZERO,
} from '../../algebra/expression.js';
import { isComparison, isJump, isKink } from '../../algebra/functions.js';
import type { Signs } from '../../algebra/sign.js';
import { hasSignal } from '../../algebra/signal.js';
import {
  mapChildren,
  memoised,
  mentions,
  replace,
  subexpressions,
} from '../../algebra/traverse.js';
import { type Model, speciesNames } from '../../model/model.js';
import type { Trigger } from '../../model/timeline.js';

export interface Watched {
  /** The name of the sign of the gap, or of time less the moment. */
  readonly side: string;
  readonly formula: Expr;
}

export interface EventConditions {
  readonly gaps: readonly Watched[];
  readonly moments: readonly Watched[];
  /** For each event that has a condition, that in terms of the sides and the parameters. */
  readonly truths: readonly Expr[];
}

/** A condition is held as a number, `condition ? 1 : 0`. */
export function conditionOf({ when: { value } }: Trigger): Expr {
  const [test, yes, no] = value.kind === 'call' && value.name === 'if' ? value.args : [];
  const isPlain =
    test &&
    isCondition(test) &&
    yes!.kind === 'number' &&
    yes!.key !== ZERO.key &&
    no!.key === ZERO.key;
  return isPlain ? test : call('!=', value, ZERO);
}

export function isSmooth(e: Expr): boolean {
  return (
    !hasSignal(e) &&
    !subexpressions([e]).some(
      (part) => part.kind === 'call' && (isJump(part.name) || isKink(part.name)),
    )
  );
}

export function eventConditions(model: Model, signs: Signs): EventConditions {
  const states = new Set(speciesNames(model));
  const moving = new Set([...states, TIME_NAME]);
  const [gaps, moments] = [new Map<number, Watched>(), new Map<number, Watched>()];
  const sideIn = (known: Map<number, Watched>, formula: Expr): Expr => {
    if (!known.has(formula.key))
      known.set(formula.key, { formula, side: `@side${gaps.size + moments.size + 1}:Held` });
    return symbol(known.get(formula.key)!.side);
  };
  const sideOf = (gap: Expr): Expr => {
    const slope = mentions(gap, states) || !isSmoothInTime(gap) ? ZERO : derivative(gap, TIME_NAME);
    if (mentions(slope, TIME_NAME) || !signs.hasSign(slope) || !signs.isNonZero(slope))
      return gaps.has(negate(gap).key) ? negate(sideIn(gaps, negate(gap))) : sideIn(gaps, gap);
    const side = sideIn(moments, over(negate(replace(gap, TIME_NAME, ZERO)), slope));
    return signs.isNonNegative(slope) ? side : negate(side);
  };
  const held = memoised<Expr>((e, recurse) => {
    if (!mentions(e, moving)) return e;
    const inner = mapChildren(e, recurse);
    if (e.kind !== 'call' || !isComparison(e.name) || !mentions(inner, moving)) return inner;
    return call(e.name, sideOf(minus(e.args[0]!, e.args[1]!)), ZERO);
  });
  const truths = model.events.flatMap(({ trigger }) => (trigger ? held(conditionOf(trigger)) : []));
  return { gaps: [...gaps.values()], moments: [...moments.values()], truths };
}

function isSmoothInTime(e: Expr): boolean {
  return !subexpressions([e]).some((part) => part.kind === 'call' && mentions(part, TIME_NAME));
}
