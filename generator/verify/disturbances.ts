/** How to disturb an equilibrium so that what follows shows its stability, whatever the units. */
import type { Disturbance } from '../../templates/runtime/checks/subject.js';
import { eigenvalues } from '../../templates/runtime/numerics/eigenvalues.js';
import {
  dot,
  largest,
  type Matrix,
  solveLinear,
  submatrix,
} from '../../templates/runtime/numerics/matrix.js';
import { modulus } from '../../templates/runtime/stability/sites.js';
import { rounded } from './reference.js';

export interface Rest {
  readonly point: readonly number[];
  readonly jacobian: Matrix;
  readonly signed: readonly boolean[];
  readonly totals: Matrix;
  /** A typical size of each species. */
  readonly sizes: readonly number[];
}

/** A present species is moved by this share of itself, which is far above its rounding. */
const NUDGE = 1e-7;

/** An absent species has no rounding to stay above, so its trace can be too small to have any effect. */
const TRACE = 1e-40;

/**
 * Species that are present cannot create absent ones, so the two groups are stable or not apart.
 * Where they can, the equilibrium is on the edge of a region, and there are no disturbances.
 */
export function disturbancesOf(rest: Rest): Disturbance[] {
  const { point, jacobian, signed } = rest;
  const absent = [...point.keys()].filter((i) => point[i] === 0 && !signed[i]);
  const present = [...point.keys()].filter((i) => !absent.includes(i));
  if (absent.some((i) => present.some((j) => jacobian[i]![j] !== 0))) return [];
  const spread = (indices: number[], values: readonly number[]): number[] =>
    point.map((_, i) => rounded(values[indices.indexOf(i)] ?? 0, 9));
  const disturbances: Disturbance[] = [];
  if (absent.length > 0) {
    const { sizes, rate } = invasionOf(
      submatrix(jacobian, absent),
      absent.map((i) => rest.sizes[i]!),
    );
    const scales = spread(
      absent,
      sizes.map((size) => TRACE * size),
    );
    disturbances.push({ scales, shift: scales, rate: rounded(rate, 3), totals: [] });
  }
  const J = submatrix(jacobian, present);
  const sizes = presentSizes(rest, present);
  const totals = independent(
    rest.totals.map((weights) => present.map((i) => weights[i]!)),
    sizes,
  );
  if (present.length > totals.length) {
    const drifts = driftsOf(J, totals, sizes);
    const modes = eigenvalues(J)
      .sort((a, b) => modulus(a) - modulus(b))
      .slice(totals.length);
    disturbances.push({
      scales: spread(
        present,
        sizes.map((size) => NUDGE * size),
      ),
      shift: spread(
        present,
        sizes.map((size, k) => NUDGE * size * Math.cos(1 + 2 * k)),
      ),
      rate: rounded(Math.max(...modes.map(([real]) => real)), 3),
      totals: totals.map((weights, k) => ({
        weights: spread(present, weights),
        drift: spread(present, drifts[k]!),
      })),
    });
  }
  return disturbances.sort((a, b) => b.rate - a.rate);
}

/** Sizes in which the absent species grow or fall together from the start, with no rise before a fall. */
function invasionOf(J: Matrix, typical: readonly number[]): { sizes: number[]; rate: number } {
  const rate = Math.max(...eigenvalues(J).map(([real]) => real));
  const shift = rate + 0.1 * Math.abs(rate);
  const response = solveLinear(
    J.map((row, i) => row.map((slope, j) => (i === j ? shift : 0) - slope)),
    typical.map((size) => [size]),
  ).flat();
  const most = largest(response.map((value, i) => value / typical[i]!));
  const sizes = response.map((value) => value / most);
  return { sizes: sizes.every((size) => size > 1e-200) ? sizes : [...typical], rate };
}

/** A signed variable may rest at or near zero, and is then sized by how far the others push it. */
function presentSizes(
  { point, jacobian, signed, sizes }: Rest,
  present: readonly number[],
): number[] {
  const pace = largest(eigenvalues(jacobian).map(modulus));
  return present.map((i) => {
    if (!signed[i]) return point[i]!;
    const push = largest(present.map((j) => jacobian[i]![j]! * point[j]!)) / pace;
    return Math.max(Math.abs(point[i]!), push) || sizes[i]!;
  });
}

/** Without the totals that follow from the others once the absent species are left out. */
function independent(totals: Matrix, sizes: readonly number[]): Matrix {
  const basis: Matrix = [];
  return totals.filter((weights) => {
    const scaled = weights.map((weight, i) => weight * sizes[i]!);
    const rest = basis.reduce(
      (v, unit) => v.map((value, i) => value - dot(v, unit) * unit[i]!),
      scaled,
    );
    const length = Math.hypot(...rest);
    return length > 1e-9 * Math.hypot(...scaled) && basis.push(rest.map((value) => value / length));
  });
}

/** For each total, how the equilibrium moves as that total alone rises by one. */
function driftsOf(J: Matrix, totals: Matrix, sizes: readonly number[]): Matrix {
  // With any U for which W U is regular, (J + U W) N = U gives W N = I and J N = 0.
  const pace = largest(J.map((row, i) => row[i]!)) || 1;
  const pushes = totals.map((weights) => {
    const push = weights.map((weight, i) => weight * sizes[i]! ** 2);
    return push.map((value) => (pace * value) / dot(weights, push));
  });
  const solved = solveLinear(
    J.map((row, i) =>
      row.map((slope, j) =>
        totals.reduce((sum, weights, k) => sum - pushes[k]![i]! * weights[j]!, slope),
      ),
    ),
    sizes.map((_, i) => pushes.map((push) => -push[i]!)),
  );
  return totals.map((_, k) => solved.map((row) => row[k]!));
}
