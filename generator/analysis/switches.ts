/** The jumps and kinks in a model's rates. No method keeps its order across one. */
import { call, type Expr, ZERO } from '../algebra/expression.js';
import { isJump, isKink } from '../algebra/functions.js';
import { distinct, subexpressions } from '../algebra/traverse.js';
import type { Model } from '../model/model.js';

/** Conditions and whole numbers. The rates are smooth while none of them changes. */
export function switchesOf({ species }: Model): Expr[] {
  const switches = subexpressions(species.map(({ rate }) => rate.value)).flatMap((e) => {
    if (e.kind !== 'call') return [];
    if (isJump(e.name)) return [e];
    return isKink(e.name) ? [call('<', e.args[0]!, e.args[1] ?? ZERO)] : [];
  });
  return distinct(switches);
}
