/**
 * Proofs that a formula is non-negative inside a region, which is where some linear slacks are. Each
 * term that may be negative is paid for by a non-negative multiple of a slack, until none is left.
 */
import { attempt, type Budget } from '../../algebra/budget.js';
import {
  baseAndExponent,
  type Expr,
  factorsOf,
  isZero,
  negate,
  numberOf,
  over,
  plus,
  sum,
  termsOf,
  times,
  ZERO,
} from '../../algebra/expression.js';
import { tidy } from '../../algebra/polynomials/ring.js';
import type { Signs } from '../../algebra/sign.js';
import { mentions, subexpressions } from '../../algebra/traverse.js';
import { multiplyOut, separate } from '../conserved.js';

export interface Setting {
  readonly signs: Signs;
  /** The species and time. */
  readonly varying: ReadonlySet<string>;
  readonly slacks: readonly Expr[];
  /** A slack that is zero, so that any multiple of it may be used. */
  readonly edge?: Expr;
  /** Whether a formula in parameters may be assumed non-negative. */
  readonly mayAssume: (condition: Expr) => boolean;
  readonly budget: Budget;
}

export interface Monomial {
  readonly fixed: Expr;
  readonly shape: Expr;
}

/** The most multiples of slacks in one proof, and the most terms that its search may look at. */
const SEARCH = { depth: 4, terms: 4000 };

/** `e` multiplied out, with one coefficient in the parameters for each shape that varies. */
export function monomialsOf(e: Expr, varying: ReadonlySet<string>): Monomial[] {
  const varies = (part: Expr): boolean => mentions(part, varying);
  const byShape = new Map<number, Monomial>();
  for (const term of multiplyOut(e, varies)) {
    const { fixed, shape } = separate(term, varies);
    byShape.set(shape.key, { shape, fixed: plus(byShape.get(shape.key)?.fixed ?? ZERO, fixed) });
  }
  return [...byShape.values()]
    .map(({ fixed, shape }) => ({ shape, fixed: fixed.kind === 'sum' ? tidy(fixed) : fixed }))
    .filter(({ fixed }) => !isZero(fixed));
}

/** The conditions on parameters under which `e` is non-negative, if a proof is found. */
export function proveNonNegative(e: Expr, setting: Setting): Expr[] | undefined {
  const { varying, budget } = setting;
  const bounded = (goal: Expr, signs: Signs, mayAssume: Setting['mayAssume']): Expr[] | undefined =>
    attempt(() =>
      search(
        goal,
        { ...setting, signs, mayAssume, budget: budget.portion(SEARCH.terms) },
        SEARCH.depth,
      ),
    );
  // Sums that cannot be multiplied out, as in a divisor, get their signs first.
  let { signs } = setting;
  const enclosed = subexpressions(monomialsOf(e, varying).map(({ shape }) => shape));
  for (const part of enclosed)
    if (part.kind === 'sum' && mentions(part, varying) && !signs.hasSign(part))
      if (bounded(part, signs, () => false)) signs = signs.assuming([part]);
  return bounded(e, signs, () => false) ?? bounded(e, signs, setting.mayAssume);
}

function search(e: Expr, setting: Setting, depth: number): Expr[] | undefined {
  const { signs, varying, slacks, edge, mayAssume, budget } = setting;
  const monomials = monomialsOf(e, varying);
  budget.spend(1 + monomials.length);
  const open = monomials.filter(({ fixed, shape }) => !signs.isNonNegative(times(fixed, shape)));
  const deficit = open.find(
    ({ fixed, shape }) => !(signs.isNonNegative(shape) && mayAssume(fixed)),
  );
  if (!deficit) return open.map(({ fixed }) => fixed);
  if (depth === 0) return undefined;
  for (const slack of [...(edge ? [edge] : []), ...slacks]) {
    for (const { fixed, shape } of monomialsOf(slack, varying)) {
      if (!signs.isNonZero(fixed) || !divides(shape, deficit.shape)) continue;
      const multiple = over(times(deficit.fixed, deficit.shape), times(fixed, shape));
      if (slack !== edge && !signs.isNonNegative(multiple)) continue;
      const paid = termsOf(slack).map((term) => negate(times(multiple, term)));
      const proof = search(sum([e, ...paid]), setting, depth - 1);
      if (proof) return proof;
    }
  }
  return undefined;
}

/** `shape` is one or a species. */
function divides(shape: Expr, other: Expr): boolean {
  return (
    shape.kind === 'number' ||
    factorsOf(other)
      .map(baseAndExponent)
      .some(([base, exponent]) => base.key === shape.key && (numberOf(exponent) ?? 0) >= 1)
  );
}
