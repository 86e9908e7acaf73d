/** The characteristic matrix `λ I - Σ A exp(-λ lag)` of a linear system with delays, and its roots. */
import { type Complex, eigenvalues } from '../../../templates/runtime/numerics/eigenvalues.js';
import { largest, type Matrix, tabulate } from '../../../templates/runtime/numerics/matrix.js';
import { modulus } from '../../../templates/runtime/stability/sites.js';

/** The slopes by the state that long ago. The first has no lag. */
export type Lagged = readonly { readonly lag: number; readonly slopes: Matrix }[];

const times = ([a, b]: Complex, [c, d]: Complex): Complex => [a * c - b * d, a * d + b * c];
const less = ([a, b]: Complex, [c, d]: Complex): Complex => [a - c, b - d];

function over(above: Complex, below: Complex): Complex {
  const size = modulus(below);
  return times(above, [below[0] / size / size, -below[1] / size / size]);
}

/** The logarithm of the determinant, whose imaginary part is known only up to whole turns. */
function logDeterminant(system: Lagged, [real, imaginary]: Complex): Complex {
  const factors = system.map(({ lag }): Complex => {
    const size = Math.exp(-real * lag);
    return [size * Math.cos(imaginary * lag), -size * Math.sin(imaginary * lag)];
  });
  const rows = system[0]!.slopes.map((row, i) =>
    row.map((_, j) =>
      system.reduce<Complex>(
        (entry, { slopes }, k) => less(entry, times([slopes[i]![j]!, 0], factors[k]!)),
        i === j ? [real, imaginary] : [0, 0],
      ),
    ),
  );
  const logarithm: Complex = [0, 0];
  for (let k = 0; k < rows.length; k++) {
    let best = k;
    for (let i = k + 1; i < rows.length; i++)
      if (modulus(rows[i]![k]!) > modulus(rows[best]![k]!)) best = i;
    [rows[k], rows[best]] = [rows[best]!, rows[k]!];
    const pivot = rows[k]![k]!;
    if (modulus(pivot) === 0) return [-Infinity, 0];
    logarithm[0] += Math.log(modulus(pivot));
    logarithm[1] += Math.atan2(pivot[1], pivot[0]) + (best === k ? 0 : Math.PI);
    for (const row of rows.slice(k + 1).filter((each) => modulus(each[k]!) > 0)) {
      const ratio = over(row[k]!, pivot);
      for (let j = k + 1; j < rows.length; j++) row[j] = less(row[j]!, times(ratio, rows[k]![j]!));
    }
  }
  return logarithm;
}

/** The slopes of all lags together. */
export function summed(system: Lagged, change: (slope: number) => number = Number): Matrix {
  return system[0]!.slopes.map((row, i) =>
    row.map((_, j) => system.reduce((total, { slopes }) => total + change(slopes[i]![j]!), 0)),
  );
}

/** No root with a real part of zero or more is further from the origin than this. */
export function reachOf(system: Lagged): number {
  return largest(eigenvalues(summed(system, Math.abs)).map(modulus));
}

const longestLag = (system: Lagged): number => largest(system.map(({ lag }) => lag));

/** The species that are read with a delay. */
function delayedIn(system: Lagged): number[] {
  const reads = (j: number): boolean =>
    system.some(({ lag, slopes }) => lag > 0 && slopes.some((row) => row[j] !== 0));
  return [...system[0]!.slopes.keys()].filter(reads);
}

/** A root counts as growing past this share of the reach, which leaves out the zeros of conserved totals. */
const MARGIN = 1e-10;

/** The determinant is sampled so that it turns by at most `turn` at a time, which may take `work` operations. */
const WINDING = { turn: 0.6, work: 2e6 };

/** How many roots grow, by the argument principle. There is no answer if that would take too long. */
export function growingRoots(system: Lagged): number | undefined {
  const n = system[0]!.slopes.length;
  const reach = reachOf(system);
  if (reach === 0) return 0;
  // From here on the determinant is within a quarter turn of λ^n.
  const top = Math.max(3, 1.5 * n) * reach;
  const stride = Math.min(
    reach / 4,
    WINDING.turn / (longestLag(system) * delayedIn(system).length),
  );
  if ((top / stride) * (n ** 2 + 10) > WINDING.work) return undefined;
  const phaseAt = (frequency: number): number =>
    logDeterminant(system, [MARGIN * reach, frequency])[1];
  let turned = 0;
  for (let frequency = 0, phase = phaseAt(0), step = MARGIN * reach; frequency < top;) {
    const next = phaseAt(frequency + step);
    const turn = next - phase - 2 * Math.PI * Math.round((next - phase) / (2 * Math.PI));
    if (Math.abs(turn) > WINDING.turn && step > 1e-14 * reach) step /= 2;
    else {
      [frequency, phase, turned] = [frequency + step, next, turned + turn];
      step = Math.min(2 * step, stride);
    }
  }
  return Math.round(n / 2 - turned / Math.PI);
}

/** The Chebyshev points of the past: the fewest, and the most unknowns in all. */
const COLLOCATION = { points: 14, unknowns: 260 };

/** Estimates of the roots: the eigenvalues of the system with its past at Chebyshev points (Breda, Maset and Vermiglio 2005). */
function estimates(system: Lagged, delayed: readonly number[]): Complex[] {
  const n = system[0]!.slopes.length;
  const span = longestLag(system);
  const wanted = COLLOCATION.points + Math.ceil(reachOf(system) * span);
  const count = Math.max(
    4,
    Math.min(wanted, Math.floor((COLLOCATION.unknowns - n) / delayed.length)),
  );
  const nodes = tabulate(count + 1, (k) => (span * (Math.cos((Math.PI * k) / count) - 1)) / 2);
  const weights = nodes.map((_, k) => (k % 2 ? -1 : 1) * (k === 0 || k === count ? 0.5 : 1));
  const placeOf = (d: number, node: number): number =>
    node === 0 ? delayed[d]! : n + d * count + node - 1;
  const size = n + count * delayed.length;
  const matrix = tabulate(size, () => tabulate(size, () => 0));

  for (const { lag, slopes } of system) {
    const hit = nodes.findIndex((node) => Math.abs(node + lag) <= 1e-14 * span);
    const shares = nodes.map((node, k) =>
      hit >= 0 ? Number(k === hit) : weights[k]! / (-lag - node),
    );
    const total = shares.reduce((a, b) => a + b);
    slopes.forEach((row, i) =>
      row.forEach((slope, j) => {
        if (lag === 0) matrix[i]![j]! += slope;
        else if (slope !== 0)
          shares.forEach(
            (share, k) => (matrix[i]![placeOf(delayed.indexOf(j), k)]! += (slope * share) / total),
          );
      }),
    );
  }
  for (const d of delayed.keys())
    for (let at = 1; at <= count; at++)
      nodes.forEach((node, k) => {
        const slope = k === at ? 0 : weights[k]! / weights[at]! / (nodes[at]! - node);
        matrix[placeOf(d, at)]![placeOf(d, k)]! += slope;
        matrix[placeOf(d, at)]![placeOf(d, at)]! -= slope;
      });
  return eigenvalues(matrix);
}

/** Newton's method, with a difference for the slope. There is none if the estimate is no root, but the collocation's own. */
function refined(system: Lagged, estimate: Complex, reach: number): Complex | undefined {
  const size = Math.max(reach, modulus(estimate));
  const nudge = 1e-9 * size;
  let root = estimate;
  for (let round = 0; round < 60 && modulus(less(root, estimate)) < 0.05 * size; round++) {
    const here = logDeterminant(system, root);
    const [growth, turn] = less(logDeterminant(system, [root[0] + nudge, root[1]]), here);
    if (here[0] === -Infinity) return root;
    const change = over(
      [nudge, 0],
      [Math.exp(growth) * Math.cos(turn) - 1, Math.exp(growth) * Math.sin(turn)],
    );
    root = less(root, change);
    if (modulus(change) < 1e-2 * nudge) return [root[0], estimate[1] === 0 ? 0 : root[1]];
  }
  return undefined;
}

/** Up to `count` of the roots with the largest real parts, or one more to complete a pair. */
export function rightmostRoots(system: Lagged, count: number): Complex[] {
  const delayed = delayedIn(system);
  if (delayed.length === 0) return eigenvalues(summed(system));
  const reach = reachOf(system);
  const roots: Complex[] = [];
  for (const estimate of estimates(system, delayed).sort((a, b) => b[0] - a[0])) {
    if (roots.length >= count) break;
    const root = estimate[1] < 0 ? undefined : refined(system, estimate, reach);
    if (root) roots.push(root, ...(root[1] === 0 ? [] : [[root[0], -root[1]] as Complex]));
  }
  return roots;
}
