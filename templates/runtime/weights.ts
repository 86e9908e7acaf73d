/**
 * Weights for the scheme of Hoang and Ehrhardt. Near an equilibrium its step acts as `I + Ψ J`,
 * with each `ψ_i` somewhere in `(0, 1 / (G_i + w_i))`. `G + w` is called the damping here.
 */
import { type Bound, leastBound, type Limit, scanThreshold } from './bound.js';
import { blocksOf, dot, largest, type Matrix, submatrix, tabulate } from './matrix.js';
import { NEGLIGIBLE, type Site } from './sites.js';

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
  const noise = NEGLIGIBLE * largest(J.map(largest));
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

/** An unstable block stays so for every Ψ if it has an odd number of growing modes, or no decay. */
function staysUnstable(J: Matrix): boolean {
  const noise = NEGLIGIBLE * largest(J.map(largest));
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
  /** Weights that keep every equilibrium's stability at any step, if any are known to. */
  readonly needed?: readonly number[];
}

/** With no `given` weights, takes those that are needed, or zeros when none suffice. */
export function weightedBound(
  sites: readonly Site[],
  complete: boolean,
  size: number,
  lossAt: (point: readonly number[]) => number[],
  rules: WeightRules,
  given?: readonly number[],
): WeightedBound {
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
        : blocks.some(({ block }) => staysUnstable(block)));
    return { safe, blocks: site.stable ? blocks : [], loss: lossAt(site.point) };
  });

  const zeros = tabulate(size, () => 0);
  const needed = cases.every(({ safe }) => safe) ? zeros.slice() : undefined;
  for (const { blocks, loss } of needed ? cases : []) {
    for (const { indices, rule } of blocks) {
      const needs = rule!.needs(indices.map((i) => loss[i]!));
      indices.forEach((i, k) => (needed![i] = Math.max(needed![i]!, needs[k]!)));
    }
  }
  const weights = given ?? needed ?? zeros;
  const bound = leastBound(sites, complete, (site, least): Limit => {
    const { safe, blocks, loss } = cases[sites.indexOf(site)]!;
    const damping = loss.map((rate, i) => rate + weights[i]!);
    if (safe && blocks.every(({ indices, rule }) => rule!.holds(indices.map((i) => damping[i]!)))) {
      return { threshold: Infinity, proved: blocks.every(({ rule }) => rule!.proved) };
    }
    return scanThreshold(site, least, (h) => iteratedGrowth(site, damping, h), 1.3, 0.01);
  });
  return { ...bound, weights, needed };
}

/** `1 / φ` for the step `h` and the exponent `z = τ h`. The generated step has the same formula. */
export function inverseDenominator(h: number, z: number): number {
  return (z > 2 ? 4 / ((Math.E ** 2 + 1) * z - 4) : z / Math.expm1(z) || 1) / h;
}

/** The mean growth in one step of a small disturbance, whose direction decides Ψ. */
function iteratedGrowth({ jacobian: J }: Site, damping: number[], h: number): number {
  const steps = 400;
  let rates = J.map((row) =>
    dot(
      row,
      J.map((_, j) => 1 + Math.sin(j + 1) / 2),
    ),
  );
  let growth = 0;
  for (let k = -steps / 4; k < steps; k++) {
    const before = rates;
    const move = before.map((f, i) => {
      const z = h * (2 * damping[i]! + dot(J[i]!, before) / f);
      return f && f / (inverseDenominator(h, z) + damping[i]!);
    });
    const after = before.map((f, i) => f + dot(J[i]!, move));
    const size = largest(after);
    if (size === 0) return -1;
    // A smooth window cancels the swings of a spiral.
    if (k > 0) growth += Math.sin((Math.PI * k) / steps) ** 2 * Math.log(size);
    rates = after.map((f) => f / size);
  }
  return growth / steps;
}
