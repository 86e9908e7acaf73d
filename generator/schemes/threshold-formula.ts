/** The threshold of a one-stage scheme, and the weights that `hoang-ehrhardt` needs, as formulas. */
import { blocksOf } from '../../templates/runtime/numerics/matrix.js';
import { hurwitzMatrix } from '../../templates/runtime/numerics/polynomials.js';
import { attempt, Budget } from '../algebra/budget.js';
import {
  constant,
  type Expr,
  HALF,
  isUndefined,
  isZero,
  minus,
  negate,
  over,
  plus,
  symbol,
  times,
  ZERO,
} from '../algebra/expression.js';
import { factorise } from '../algebra/polynomials/factor.js';
import { shortForm } from '../algebra/polynomials/gather.js';
import { cubicForms, quadraticForms } from '../algebra/polynomials/radicals.js';
import { Ring } from '../algebra/polynomials/ring.js';
import { mapChildren, substitute } from '../algebra/traverse.js';
import {
  characteristic,
  determinant,
  type Formulas,
} from '../analysis/equilibria/characteristic.js';
import type { Site, Written } from '../analysis/local/site.js';
import type { Plan } from './plan.js';
import { PHI } from './program.js';

/** Past degree two, people get the `coefficients` of the polynomial in `φ` of which it is a root, lowest power first. */
export interface ThresholdFormula extends Partial<Written> {
  readonly coefficients?: readonly Expr[];
}

const LARGEST_BLOCK = 4;

/** In polynomial operations. */
const WORK = 200_000;

const isNear = (a: number, b: number): boolean => Math.abs(a - b) <= 1e-7 * Math.abs(b);

function branchInUse(site: Site, e: Expr): Expr {
  if (e.kind !== 'call' || e.name !== 'if')
    return mapChildren(e, (part) => branchInUse(site, part));
  return branchInUse(site, e.args[site.valueOf(e.args[0]!) ? 1 : 2]!);
}

/**
 * `site` is the equilibrium that sets the threshold. The formula is the Jury condition that fails
 * first at the spec's parameters, so it holds for as long as that stays the first. It is solved with a
 * name for each entry of the matrices, since those may be long.
 */
export function thresholdFormula(
  { system, method, bound }: Plan,
  site: Site,
): ThresholdFormula | undefined {
  const { linearisation } = method;
  if (linearisation.kind !== 'nonlocal') return undefined;
  const entries = new Map<string, Expr>();
  const named = (matrix: Formulas): Formulas =>
    matrix.map((row) =>
      row.map((entry) => {
        const value = shortForm(branchInUse(site, entry), site.style);
        if (value.size === 1 && !isUndefined(value)) return value;
        const sign = constant(site.valueOf(value) < 0 ? -1 : 1);
        const size = shortForm(times(sign, value), site.style);
        entries.set(`@entry${size.key}`, size);
        return times(sign, symbol(`@entry${size.key}`));
      }),
    );
  // A total's zero eigenvalue shows only in the plain slopes.
  const J = named(site.jacobians()[0]);
  const B = named(linearisation.implicit.map((row) => row.map((entry) => site.onFace(entry))));
  const put = (e: Expr): Expr => substitute(e, entries);
  const totals = system.totals.length;
  const isLinked = (i: number, j: number): boolean =>
    totals > 0 || !isZero(J[i]![j]!) || !isZero(B[i]![j]!);

  for (const block of blocksOf(J.length, isLinked).filter(
    ({ length }) => length <= LARGEST_BLOCK,
  )) {
    const slopes = block.map((i) => block.map((j) => J[i]![j]!));
    const pencil = block.map((i) =>
      block.map((j) =>
        plus(constant(Number(i === j)), times(PHI, plus(B[i]![j]!, times(HALF, J[i]![j]!)))),
      ),
    );
    const c = characteristic(slopes, pencil).slice(totals);
    for (const condition of [c.at(-1)!, determinant(hurwitzMatrix(c, ZERO))]) {
      const ring = new Ring(new Budget(WORK));
      const phi = ring.variable(PHI);
      const factors = attempt(() =>
        factorise(ring.fraction(condition).numerator).map((factor) =>
          factor.coefficients(phi).map((each) => put(shortForm(ring.expression(each)))),
        ),
      );
      const own = factors?.find((coefficients) => {
        const terms = coefficients.map((each, k) => site.valueOf(each) * bound.threshold ** k);
        return (
          terms.length > 1 &&
          Math.abs(terms.reduce((a, b) => a + b)) < 1e-7 * Math.max(...terms.map(Math.abs))
        );
      });
      if (own) return rootOf(site, own, bound.threshold);
    }
  }
  return undefined;
}

function rootOf(
  site: Site,
  given: readonly Expr[],
  threshold: number,
): ThresholdFormula | undefined {
  const all = given.map((each) => site.written(each));
  const parts = all.slice(0, all.findLastIndex(({ local }) => !isZero(local)) + 1);
  if (parts.length === 2) return site.written(over(negate(given[0]!), given[1]!));
  const turned = (forms: readonly Expr[]): Expr[] =>
    site.valueOf(given[0]!) < 0 ? forms.map(negate) : [...forms];
  const [local, alone] = [
    turned(parts.map((part) => part.local)),
    turned(parts.flatMap((part) => part.alone ?? [])),
  ];
  const coefficients = parts.length > 3 ? local : undefined;
  const rootsOf = parts.length === 3 ? quadraticForms : parts.length === 4 ? cubicForms : () => [];
  const at = rootsOf(local).findIndex((root) => isNear(site.valueOf(root), threshold));
  return {
    coefficients,
    local: rootsOf(local)[at],
    alone: alone.length === parts.length ? rootsOf(alone)[at] : undefined,
  };
}

/** For each species, the rule of `weights.ts` that asks the most of it at one of the stable `sites`, and which that is. */
export function weightFormulas(
  { system, bound }: Plan,
  sites: readonly Site[],
): ((Written & { site: Site }) | undefined)[] {
  const rulesAt = (site: Site, i: number): Expr[] => {
    const J = site.jacobians()[0].map((row) => row.map((entry) => branchInUse(site, entry)));
    const block = blocksOf(J.length, (a, b) => site.valueOf(J[a]![b]!) !== 0).find((each) =>
      each.includes(i),
    )!;
    const decay = (k: number): Expr => negate(J[k]![k]!);
    const covered = minus(
      times(constant(block.length === 1 ? 0.625 : 1), decay(i)),
      site.onFace(system.splits[i]!.loss),
    );
    if (block.length !== 2) return [covered];
    const [strong, weak] = block.map(decay).sort((a, b) => site.valueOf(b) - site.valueOf(a)) as [
      Expr,
      Expr,
    ];
    const second = over(determinant(block.map((a) => block.map((b) => J[a]![b]!))), strong);
    return [covered, second, weak, strong, over(strong, minus(constant(2), over(weak, second)))];
  };
  return (bound.needed ?? []).map((needed, i) => {
    for (const site of needed > 0 ? sites : []) {
      const rule = rulesAt(site, i).find((each) => isNear(site.valueOf(each), needed));
      if (rule) return { ...site.written(rule), site };
    }
    return undefined;
  });
}
