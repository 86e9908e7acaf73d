/**
 * Weights for the scheme of Hoang and Ehrhardt. Near an equilibrium its step acts as `I + Ψ J`,
 * with each `ψ_i` somewhere in `(0, 1 / (G_i + w_i))`. `G + w` is called the damping here.
 */
import { type Bound, leastBound, type Limit } from './bound.js';
import { type Guard, guardWith, substepGuard } from './guard.js';
import { iteratedThreshold } from './iterated-threshold.js';
import {
  blocksOf,
  largest,
  type Matrix,
  fastestIn,
  submatrix,
  tabulate,
} from '../numerics/matrix.js';
import { NEGLIGIBLE, type Sites } from './sites.js';

/** A sufficient condition for one stable block of the Jacobian. */
export interface WeightRule {
  readonly needs: (loss: number[]) => number[];
  readonly holds: (damping: number[]) => boolean;
  /** Whether it still holds when Ψ changes from one step to the next, as it does. */
  readonly proved: boolean;
}

export type WeightRules = (block: Matrix) => WeightRule | undefined;

/** The pivots of elimination without exchanges. Their products are the leading minors. */
function pivotsOf(matrix: Matrix): number[] {
  const rows = matrix.map((row) => row.slice());
  return rows.map((pivot, k) => {
    for (const row of rows.slice(k + 1)) {
      for (let j = rows.length - 1; j >= k; j--) row[j]! -= (row[k]! / pivot[k]!) * pivot[j]!;
    }
    return pivot[k]!;
  });
}

const hasPositiveMinors = (matrix: Matrix): boolean => pivotsOf(matrix).every((pivot) => pivot > 0);

/** Diagonal dominance, and the paper's conditions for two species. */
export function pairRules(J: Matrix): WeightRule | undefined {
  const noise = NEGLIGIBLE * fastestIn(J);
  const decay = J.map((row, i) => (Math.abs(row[i]!) > noise ? -row[i]! : 0));
  if (
    hasPositiveMinors(
      J.map((row, i) => row.map((value, j) => (i === j ? decay[i]! : -Math.abs(value)))),
    )
  ) {
    // The step contracts a weighted maximum norm. A lone species may also overshoot.
    const [wanted, least] = J.length === 1 ? [0.625, 0.5] : [1, 1];
    return {
      needs: (loss) => decay.map((rate, i) => Math.max(0, wanted * rate - loss[i]!)),
      holds: (damping) => decay.every((rate, i) => damping[i]! >= least * rate * (1 - NEGLIGIBLE)),
      proved: true,
    };
  }
  const [a, d] = decay as [number, number];
  if (J.length !== 2 || a < 0 || d < 0) return undefined;
  const determinant = a * d - J[0]![1]! * J[1]![0]!;
  const [strong, weak] = [Math.max(a, d), Math.min(a, d)];
  const second = Math.max(determinant / strong, weak);
  const first = strong / (2 - weak / second);
  return {
    needs: () => (a >= d ? [first, second] : [second, first]),
    holds: ([u, v]) =>
      a * v! + d * u! >= determinant * (1 - NEGLIGIBLE) && a / u! + d / v! <= 2 + NEGLIGIBLE,
    proved: false,
  };
}

/** Also tries a diagonal Lyapunov matrix `P`, chosen so that opposite couplings cancel. */
export function communityRules(J: Matrix): WeightRule | undefined {
  const simple = pairRules(J);
  if (simple || J.length === 2) return simple;
  const P = J.map((): number => 0);
  const spread = (i: number, value: number): void => {
    P[i] = value;
    J[i]!.forEach((out, j) => {
      if (P[j] === 0 && out * J[j]![i]! !== 0) spread(j, value * Math.abs(out / J[j]![i]!));
    });
  };
  P.forEach((value, i) => value || spread(i, 1));
  // δᵀ P Ψ⁻¹ δ falls in each step when P J + Jᵀ P + Jᵀ P Ψ J is negative definite.
  const holds = (damping: number[]): boolean => {
    const entry = (i: number, j: number): number =>
      J.reduce(
        (total, row, k) => total + (row[i]! * P[k]! * row[j]!) / damping[k]!,
        P[i]! * J[i]![j]! + P[j]! * J[j]![i]!,
      );
    return hasPositiveMinors(J.map((row, i) => row.map((_, j) => -entry(i, j))));
  };
  const pace = largest(J.map((row, i) => row[i]!));
  const enough = tabulate(40, (k) => pace * 1.25 ** (k - 3)).find((level) =>
    holds(J.map(() => level)),
  );
  if (!enough) return undefined;
  return { needs: (loss) => loss.map((rate) => Math.max(0, enough - rate)), holds, proved: false };
}

/**
 * Whether a block is proved to grow under every sequence of Ψ. That holds where its species only help
 * one another and none overshoots: rates that start positive stay so, and a weighted sum of them rises.
 */
function isProvedToGrow(J: Matrix, damping: readonly number[]): boolean {
  const helps = J.every((row, i) =>
    row.every((value, j) => value >= (i === j ? -damping[i]! * (1 + NEGLIGIBLE) : 0)),
  );
  const noise = 1e3 * NEGLIGIBLE * fastestIn(J);
  const shifted = J.map((row, i) => row.map((value, j) => (i === j ? noise : 0) - value));
  return helps && !hasPositiveMinors(shifted);
}

/**
 * An unstable block stays so for each fixed Ψ if it has an odd number of growing modes, or no decay.
 * That proves nothing of a changing Ψ, but without it weights are not worth trying.
 */
function mayStayUnstable(J: Matrix): boolean {
  const noise = NEGLIGIBLE * fastestIn(J);
  const diagonal = J.map((row, i) => row[i]!);
  const sign = pivotsOf(
    J.map((row, i) => row.map((value, j) => (i === j ? noise : 0) - value)),
  ).reduce((a, b) => a * Math.sign(b), 1);
  return (
    sign < 0 || (diagonal.every((rate) => rate >= -noise) && diagonal.some((rate) => rate > noise))
  );
}

export interface WeightedBound extends Bound {
  readonly weights: readonly number[];
  /** Weights that keep every stable equilibrium so at any step, if any are known to. */
  readonly needed?: readonly number[];
  /** The part of the threshold that no weights lift, which sub-steps must keep under. */
  readonly uncovered: number;
}

/** With no `given` weights, takes those that are needed, or zeros when none suffice. */
export function weightedBound(
  found: Sites,
  size: number,
  lossAt: (point: readonly number[]) => number[],
  rules: WeightRules,
  given?: readonly number[],
): WeightedBound {
  const { sites } = found;
  const cases = sites.map((site) => {
    const J = site.jacobian;
    const blocks = blocksOf(size, (i, j) => J[i]![j] !== 0).map((indices) => {
      const block = submatrix(J, indices);
      return { indices, block, rule: site.stable ? rules(block) : undefined };
    });
    const safe =
      site.totals === 0 &&
      (site.stable
        ? blocks.every(({ rule }) => rule)
        : blocks.some(({ block }) => mayStayUnstable(block)));
    return { site, safe, blocks, loss: lossAt(site.point) };
  });

  const zeros = tabulate(size, () => 0);
  const needed = cases.every(({ safe }) => safe) ? zeros.slice() : undefined;
  for (const { blocks, loss } of needed ? cases.filter(({ site }) => site.stable) : []) {
    for (const { indices, rule } of blocks) {
      const needs = rule!.needs(indices.map((i) => loss[i]!));
      indices.forEach((i, k) => (needed![i] = Math.max(needed![i]!, needs[k]!)));
    }
  }
  const weights = given ?? needed ?? zeros;
  let uncovered = Infinity;
  const bound = leastBound(found, (site): Limit => {
    const { safe, blocks, loss } = cases[sites.indexOf(site)]!;
    const damping = loss.map((rate, i) => rate + weights[i]!);
    const dampingOf = (indices: number[]): number[] => indices.map((i) => damping[i]!);
    if (
      !site.stable &&
      blocks.some(({ block, indices }) => isProvedToGrow(block, dampingOf(indices)))
    )
      return { threshold: Infinity, proved: true };
    const hasEnough =
      site.stable && safe && blocks.every(({ indices, rule }) => rule!.holds(dampingOf(indices)));
    if (hasEnough && blocks.every(({ rule }) => rule!.proved))
      return { threshold: Infinity, proved: true };
    // The other rules cover only each fixed Ψ, so iteration has the last word.
    const limit = iteratedThreshold(site, damping, uncovered);
    if (!needed || !site.stable || hasEnough) uncovered = Math.min(uncovered, limit.threshold);
    return limit;
  });
  return { ...bound, weights, needed, uncovered };
}

/** Weights that were given are used as they are, even if too small. Sub-steps do what no weights can. */
export function weightGuard(bound: WeightedBound, h: number): Guard {
  const { phi, substeps } = substepGuard({ ...bound, threshold: bound.uncovered }, h);
  return guardWith(bound, phi, substeps);
}
