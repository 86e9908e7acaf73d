/** Conditions that hold only at single instants, and so change no solution. */
import { derivative } from '../algebra/derivative.js';
import { type Expr, isZero, minus, plus, TIME_NAME, ZERO } from '../algebra/expression.js';
import { isJump, isKink } from '../algebra/functions.js';
import { mentions, subexpressions, substitute } from '../algebra/traverse.js';
import type { System } from './system.js';

/** Each with the species in whose rate it first stands. */
export function instantsOf({ model, states, signs }: System): { name: string; condition: Expr }[] {
  const moving = [TIME_NAME, ...states];
  const empty = new Map([...states].map((name) => [name, ZERO]));
  const isInstant = (e: Expr): boolean => {
    if (e.kind !== 'call') return false;
    if (e.name === 'and') {
      const gaps = conjunctsOf(e).flatMap((part) => gapOf(part) ?? []);
      return gaps.some((a) => mentions(a, TIME_NAME) && gaps.some((b) => isZero(plus(a, b))));
    }
    if (e.name !== '==' && e.name !== '!=') return false;
    const gap = minus(e.args[0]!, e.args[1]!);
    // A species can stay at zero, and two can stay equal.
    if (!mentions(gap, TIME_NAME) && isZero(substitute(gap, empty))) return false;
    const isSmooth = !subexpressions([gap]).some(
      (part) => part.kind === 'call' && (isJump(part.name) || isKink(part.name)),
    );
    return moving.some(
      (name) => mentions(gap, name) && (isSmooth || signs.isNonZero(derivative(gap, name))),
    );
  };
  const found = new Map<number, { name: string; condition: Expr }>();
  for (const { name, rate } of model.species) {
    const condition = subexpressions([rate.value]).find(isInstant);
    if (condition && !found.has(condition.key)) found.set(condition.key, { name, condition });
  }
  return [...found.values()];
}

function conjunctsOf(e: Expr): readonly Expr[] {
  return e.kind === 'call' && e.name === 'and' ? e.args.flatMap(conjunctsOf) : [e];
}

/** What an inequality says is positive. */
function gapOf(e: Expr): Expr | undefined {
  if (e.kind !== 'call' || !/^[<>]/.test(e.name)) return undefined;
  const [a, b] = e.args as [Expr, Expr];
  return e.name.startsWith('>') ? minus(a, b) : minus(b, a);
}
