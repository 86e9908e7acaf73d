/** A split as it is shown to people. */
import {
  call,
  choose,
  type Expr,
  isUndefined,
  negate,
  over,
  sum,
  symbol,
  times,
  ZERO,
} from '../../algebra/expression.js';
import { limitAtZero } from '../../algebra/limit.js';
import type { Signs } from '../../algebra/sign.js';
import { replace } from '../../algebra/traverse.js';
import { isZeroAt } from './safe-form.js';
import type { Split } from './split.js';

/** The production and the loss as a person would write them, without the rearranging for floating point. */
export function readableSplit(
  { parts }: Split,
  name: string,
  signs: Signs,
): { production: Expr; loss: Expr } {
  const x = symbol(name);
  const perHeadOf = (value: Expr): Expr => {
    const ratio = over(value, x);
    if (!isUndefined(replace(ratio, name, ZERO))) return ratio;
    const limit = limitAtZero(ratio, name, signs);
    return choose(isZeroAt(x), limit && limit !== 'infinite' ? limit : ZERO, ratio);
  };
  const [gains, losses] = [
    parts.filter(({ kind }) => kind !== 'loss'),
    parts.filter(({ kind }) => kind === 'loss'),
  ];
  return {
    production: sum(
      gains.map(({ term }) =>
        term.sign === 0 && term.vanishes
          ? times(x, call('max', perHeadOf(term.value), ZERO))
          : term.value,
      ),
    ),
    loss: sum(
      losses.map(({ term }) =>
        term.sign === 0
          ? call('max', perHeadOf(negate(term.value)), ZERO)
          : perHeadOf(negate(term.value)),
      ),
    ),
  };
}
