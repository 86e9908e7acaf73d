/** Equilibria by Newton's method from many starts. It can miss some. */
import { type Field, rowsAt } from './field.js';
import { dot, largest, solveLinear, tabulate } from './matrix.js';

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
      tryFrom(guess, k % 2);
    }
  }
  return found;
}

export function isSamePoint(a: readonly number[], b: readonly number[]): boolean {
  const floor = a.some((value, i) => value * b[i]! < 0) ? 1e-12 : 0;
  return a.every((value, i) => Math.abs(value - b[i]!) <= 1e-6 * Math.abs(value) + floor);
}

/**
 * Newton's method on per-capita rates and logarithms, so that species stay positive. With
 * `inertia` the first steps follow the model's flow, which leads to a stable equilibrium.
 */
function settle(field: Field, y: number[], inertia: number): number[] | undefined {
  const { start, signed, totals } = field;
  const scale = start.map((value) => Math.abs(value) || 1);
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
