/** The surfaces in the space of states on which the rates jump or turn a corner, and the rates between them. */
import {
  call,
  choose,
  type Expr,
  isZero,
  minus,
  power,
  negate,
  reciprocal,
  scale,
  symbol,
  termsOf,
  TIME_NAME,
  ZERO,
} from '../algebra/expression.js';
import { holds, isComparison, isJump, isKink } from '../algebra/functions.js';
import { mapChildren, memoised, mentions } from '../algebra/traverse.js';
import { separate } from './conserved.js';
import type { System } from './system.js';

export interface Surface {
  /** The name of the gap's sign or, for `floor`, of its whole part. */
  readonly side: string;
  readonly kind: 'corner' | 'jump' | 'floor';
  /** It may mention the sides of earlier surfaces. */
  readonly gap: Expr;
}

export interface Piecewise {
  readonly surfaces: readonly Surface[];
  /** The written rates with a side in place of each switch, so that they are smooth while the sides are held. */
  readonly held: readonly Expr[];
}

/** A root of zero has no series, unless the zero is folded into it. */
function withZeroFolded(e: Expr & { kind: 'power' }, signs: System['signs']): Expr {
  const { base, exponent } = e;
  if (base.kind !== 'call' || base.name !== 'if') return e;
  if (!base.args.some(isZero) || !signs.isPositive(exponent)) return e;
  const [test, yes, no] = base.args as [Expr, Expr, Expr];
  const raised = (branch: Expr): Expr => (isZero(branch) ? branch : power(branch, exponent));
  return choose(test, raised(yes), raised(no));
}

/** A switch in time alone is a surface too if it depends on one of the `moved` parameters. */
export function piecewiseOf(
  { model, states, signs }: System,
  moved: ReadonlySet<string> = new Set(),
): Piecewise {
  const found = new Map<string, Surface & { readonly direction: number }>();
  const moving = new Set([...states, TIME_NAME]);
  const varies = (e: Expr): boolean => mentions(e, moving);

  const isMoved = { has: (name: string) => moved.has(name) || name.startsWith('@side') };
  const isWatched = (e: Expr): boolean =>
    mentions(e, states) || (mentions(e, TIME_NAME) && mentions(e, isMoved));

  /** `x > K` and `max(0, 1 - x / K)` switch at one surface, which must have one side. */
  const normalised = (gap: Expr): { key: number; direction: number } => {
    const { fixed } = termsOf(gap)
      .filter(varies)
      .map((term) => separate(term, varies))
      .reduce((a, b) => (b.shape.key < a.shape.key ? b : a));
    const direction = signs.isPositive(fixed) ? 1 : signs.isPositive(negate(fixed)) ? -1 : 0;
    if (direction !== 0) return { key: scale(reciprocal(fixed), gap).key, direction };
    const key = Math.min(gap.key, negate(gap).key);
    return { key, direction: key === gap.key ? 1 : -1 };
  };
  const sideOf = (gap: Expr, kind: Surface['kind']): Expr => {
    const { key, direction } = kind === 'floor' ? { key: gap.key, direction: 1 } : normalised(gap);
    const label = `${kind === 'floor'} ${key}`;
    const known = found.get(label) ?? { side: `@side${found.size + 1}`, kind, gap, direction };
    found.set(label, kind === 'jump' ? { ...known, kind } : known);
    return known.direction === direction ? symbol(known.side) : negate(symbol(known.side));
  };

  const hold = memoised<Expr>((written, recurse) => {
    if (!isWatched(written)) return written;
    const e = mapChildren(written, recurse);
    if (e.kind === 'power') return withZeroFolded(e, signs);
    if (e.kind !== 'call' || !(isJump(e.name) || isKink(e.name))) return e;
    const [a, b = ZERO] = e.args as [Expr, Expr?];
    const gap = minus(a, b);
    if (!isWatched(gap)) return e;
    if (e.name === 'floor') return sideOf(a, 'floor');
    if (e.name === 'ceil') return negate(sideOf(negate(a), 'floor'));
    if (e.name === 'sign') return sideOf(a, 'jump');
    // A gap that cannot change its sign needs no watching, unless its zero is a case of its own.
    const sign = signs.isNonNegative(gap) ? 1 : signs.isNonNegative(negate(gap)) ? -1 : 0;
    if (isComparison(e.name)) {
      const isSettled = sign !== 0 && holds(e.name, sign) === holds(e.name, 0);
      return isSettled ? call(e.name, ZERO, ZERO) : call(e.name, sideOf(gap, 'jump'), ZERO);
    }
    const [above, below] = e.name === 'abs' ? [a, negate(a)] : e.name === 'max' ? [a, b] : [b, a];
    if (sign !== 0) return sign > 0 ? above : below;
    return choose(call('<', sideOf(gap, 'corner'), ZERO), below, above);
  });
  const held = model.species.map(({ rate }) => hold(rate.value));
  return {
    held,
    surfaces: [...found.values()].map(({ side, kind, gap }) => ({ side, kind, gap })),
  };
}
