/** Equilibria by Newton's method from many starts. It can miss some. */
import { type Field, isInside, rowsAt } from './field.js';
import { dot, largest, type Matrix, solveLinear, tabulate } from '../numerics/matrix.js';

/** Up to this many species, every face of the orthant is searched. */
export const EVERY_FACE = 8;

export function searchEquilibria(field: Field, seeds: readonly number[][] = []): number[][] {
  const { start, signed } = field;
  const n = start.length;
  const found: number[][] = [];
  const tryFrom = (guess: number[], inertia: number): void => {
    const point = settle(field, guess, inertia);
    if (point && !found.some((other) => isSamePoint(point, other))) found.push(point);
  };
  for (const seed of [...seeds, start, start.map(() => 0)]) tryFrom(seed.slice(), 0);

  const faces = n > EVERY_FACE ? 1 : 2 ** n;
  const tries = n > EVERY_FACE ? 8 : Math.ceil(256 / faces) + 1;
  for (let absent = 0; absent < faces; absent++) {
    for (let k = 0; k < tries; k++) {
      // Multiples of irrational numbers spread the starts evenly over six decades.
      const guess = start.map((value, i) => {
        const spread = ((k * Math.cbrt(2 + 1.7 * i) + 0.5) % 1) * 2 - 1;
        const size = (Math.abs(value) || 1) * 1000 ** (spread * Math.abs(spread));
        return signed[i]
          ? size * Math.cos(k * (i + 1))
          : i < EVERY_FACE && (absent >> i) & 1
            ? 0
            : size;
      });
      // A face into which something flows holds no equilibrium.
      const rates = rowsAt(field.rates, guess, 1)[0]!;
      if (!guess.some((value, i) => value === 0 && rates[i]! > 0)) tryFrom(guess, k % 2);
    }
  }

  // A stable point that Newton's method misses is still where some run ends.
  const sizes = start.map((value) => Math.abs(value) || 1e-3 * largest(start) || 1);
  for (const factor of [1, 1e-3, 30, 0.03, 1e3])
    tryFrom(
      endOfRun(
        field,
        sizes.map((size) => factor * size),
      ),
      0,
    );
  // Between two stable points there is often a saddle.
  const inner = found.filter((point) => point.filter(Boolean).length > n / 2).slice(0, 4);
  inner.forEach((a, k) => {
    for (const b of inner.slice(0, k))
      for (const share of [0.5, 0.25, 0.75])
        tryFrom(
          a.map((value, i) => value + share * (b[i]! - value)),
          0,
        );
  });
  return found;
}

/** The `points`, unless rounding in their formulas has left one that is not an equilibrium. */
export function atRest(field: Field, points: Matrix | undefined): Matrix | undefined {
  const isAtRest = (point: number[]): boolean => {
    const slopes = rowsAt(field.jacobian, point, point.length);
    return rowsAt(field.rates, point, 1)[0]!.every((rate, i) => {
      const terms = point.map(
        (y, j) => slopes[i]![j]! * (y || (field.signed[j] ? field.start[j]! || 1 : 0)),
      );
      return !(Math.abs(rate) > 1e-8 * largest(terms));
    });
  };
  return points?.every((point) => !isInside(field, point) || isAtRest(point)) ? points : undefined;
}

/** The steps of a rough run, and the share of itself by which a species may change in one. */
const RUN = { steps: 120, move: 0.5 };

/** Linearly implicit Euler steps, each as long as it can be while it still follows the flow. */
function endOfRun(field: Field, start: number[]): number[] {
  let y = start;
  let inertia = 0;
  for (let k = 0; k < RUN.steps; k++) {
    const f = rowsAt(field.rates, y, 1)[0]!;
    const J = rowsAt(field.jacobian, y, y.length);
    inertia ||= largest(J.map((row, i) => row[i]!)) || 1;
    const moves = solveLinear(
      J.map((row, i) => row.map((slope, j) => (i === j ? inertia : 0) - slope)),
      f.map((rate) => [rate]),
    ).flat();
    const shares = moves.map(
      (move, i) => move / (Math.abs(y[i]!) + (field.signed[i] ? start[i]! : 0)),
    );
    // A species that moves against its own growth has been stepped past its time scale.
    const isReversed = moves.some((move, i) => J[i]![i]! > inertia && move * f[i]! < 0);
    if (isReversed || !(largest(shares) < 4 * RUN.move)) {
      inertia *= 3;
      continue;
    }
    y = y.map((value, i) =>
      field.signed[i] || shares[i]! > 0 ? value + moves[i]! : value / (1 - shares[i]!),
    );
    if (largest(shares) < 1e-6 && k > RUN.steps / 3) break;
    inertia *= Math.max(0.3, largest(shares) / (2 * RUN.move));
  }
  return y;
}

export function isSamePoint(a: readonly number[], b: readonly number[]): boolean {
  const floor = a.some((value, i) => value * b[i]! < 0) ? 1e-12 : 0;
  return a.every((value, i) => Math.abs(value - b[i]!) <= 1e-6 * Math.abs(value) + floor);
}

/** In iterations. A species takes 37 to fall from its scale to where it counts as absent. */
const NEWTON_PATIENCE = 45;

/**
 * Newton's method on per-capita rates and logarithms, so that species stay positive. With
 * `inertia` the first steps follow the model's flow, which leads to a stable equilibrium.
 */
function settle(field: Field, y: number[], inertia: number): number[] | undefined {
  const { start, signed, totals } = field;
  const scale = start.map((value) => Math.abs(value) || 1);
  let [least, count, stuck] = [Infinity, Infinity, 0];
  for (let iteration = 0; iteration < 160; iteration++, inertia *= 0.8) {
    const f = rowsAt(field.rates, y, 1)[0]!;
    const J = rowsAt(field.jacobian, y, y.length);
    const present = tabulate(y.length, (i) => i).filter((i) => signed[i] || y[i]! > 0);
    const unit = y.map((value, i) => (signed[i] ? scale[i]! : value));
    const pace = largest(present.map((i) => J[i]![i]!)) || 1;
    let gap = 0;
    for (const weights of totals) {
      // A pull toward the total that the initial state fixes makes the equilibrium isolated.
      const size =
        dot(
          weights.map((weight) => weight ** 2),
          scale,
        ) / pace;
      const excess = (dot(weights, y) - dot(weights, start)) / size;
      gap = Math.max(gap, Math.abs((excess * largest(weights)) / pace));
      for (const i of present) {
        f[i]! -= unit[i]! * weights[i]! * excess;
        J[i]![i]! -= signed[i] ? 0 : weights[i]! * excess;
        for (const j of present) J[i]![j]! -= (unit[i]! * weights[i]! * weights[j]!) / size;
      }
    }
    const slopes = present.map((i) =>
      present.map((j) => {
        const own = i === j ? inertia * pace + (signed[i] ? 0 : f[i]! / unit[i]!) : 0;
        return own - (J[i]![j]! * unit[j]!) / unit[i]!;
      }),
    );
    const moves = solveLinear(
      slopes,
      present.map((i) => [f[i]! / unit[i]!]),
    ).flat();
    const size = largest(
      moves.map((move, k) =>
        signed[present[k]!]
          ? move / Math.max(1, Math.abs(y[present[k]!]! / unit[present[k]!]!))
          : move,
      ),
    );
    if (!(size < Infinity)) return undefined;
    // Newton's method that has come no nearer for so long, on the same face, is going round in circles.
    if (size < least / 2 || present.length < count)
      [least, count, stuck] = [size, present.length, 0];
    else if (inertia < 1e-3 && ++stuck > NEWTON_PATIENCE) return undefined;
    present.forEach((i, k) => {
      const move = moves[k]!;
      y[i] = signed[i]
        ? y[i]! + move * unit[i]!
        : y[i]! * Math.exp(Math.max(-1.5, Math.min(1.5, move)));
      if (Math.abs(y[i]) < 1e-24 * scale[i]!) y[i] = 0;
    });
    if (size < 1e-10 && inertia < 1e-9) {
      // A short step is no proof when the Jacobian is badly scaled, so the rates are judged too.
      const isAtRest = (rate: number, i: number): boolean =>
        rate === 0 ||
        (present.includes(i) &&
          Math.abs(rate) <=
            1e-8 * largest(present.map((j) => J[i]![j]! * Math.max(unit[j]!, Math.abs(y[j]!)))));
      return gap < 1e-8 && f.every(isAtRest) ? y : undefined;
    }
    if (size < 1e-3) inertia /= 10;
  }
  return undefined;
}
