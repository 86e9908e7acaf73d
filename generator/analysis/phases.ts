/** The moments at which a rate's dependence on time jumps, turns or peaks. */
import { derivative } from '../algebra/derivative.js';
import {
  call,
  choose,
  constant,
  type Expr,
  minus,
  ONE,
  over,
  TIME_NAME,
  times,
  ZERO,
} from '../algebra/expression.js';
import { isComparison, isJump } from '../algebra/functions.js';
import { hasPast, isSignal } from '../algebra/signal.js';
import { childrenOf, distinct, mentions, subexpressions } from '../algebra/traverse.js';
import { coordinateNames } from './space.js';
import type { System } from './system.js';

/**
 * Whole-valued functions of time. While none of them changes, each function of time alone in the
 * rates is smooth and its argument keeps its direction, so no pulse can hide inside a step.
 * Those `ofOneCell` may also depend on its coordinates.
 *
 * A sine that is only added and multiplied makes no pulse, and can only be missed by samples that fall
 * in step with it. For a method that `seesWaves` it changes once in a period, and not four times.
 */
export function phasesOf(
  { model, states, signs }: System,
  ofOneCell: boolean,
  seesWaves: boolean = false,
  formulas: readonly Expr[] = model.species.map(({ rate }) => rate.value),
): Expr[] {
  const parts = subexpressions(formulas);
  const nested = parts.flatMap((e) =>
    e.kind === 'call' || e.kind === 'power' ? childrenOf(e) : [],
  );
  const sharpened = new Set(subexpressions(nested).map(({ key }) => key));
  const local = new Set([...states, ...(ofOneCell ? [] : coordinateNames(model))]);
  const isClock = (e: Expr): boolean => mentions(e, TIME_NAME) && !mentions(e, local);
  // The past is as smooth as the solution, and hides no pulse. Only its switches count.
  const sideOf = (e: Expr, isSwitch: boolean = false): Expr[] => {
    if (!isClock(e) || (hasPast(e) && !isSwitch)) return [];
    const slope = hasPast(e) ? ZERO : derivative(e, TIME_NAME);
    return [e, ...(isClock(slope) ? [slope] : [])]
      .filter((f) => !signs.hasSign(f))
      .map((f) => choose(call('>', f, ZERO), ONE, ZERO));
  };
  const phases = parts.flatMap((e): Expr[] => {
    if (e.kind === 'power') return [...sideOf(e.base), ...sideOf(e.exponent)];
    if (e.kind !== 'call' || !e.args.some(isClock) || isSignal(e)) return [];
    const [a, b] = e.args as [Expr, Expr];
    if (isComparison(e.name))
      return isClock(e) ? [choose(e, ONE, ZERO), ...sideOf(minus(a, b)).slice(1)] : [];
    if (e.name === 'min' || e.name === 'max') return sideOf(minus(a, b), true);
    if (isJump(e.name)) return [e];
    if (['sin', 'cos', 'tan'].includes(e.name)) {
      const isWave = seesWaves && e.name !== 'tan' && !sharpened.has(e.key);
      return [call('floor', over(times(constant(isWave ? 0.5 : 2), a), call('pi')))];
    }
    return ['if', 'and', 'or', 'not'].includes(e.name) ? [] : sideOf(a, e.name === 'abs');
  });
  return distinct(phases);
}
