/** The states that runs are tried from. Each is one at which the model is defined. */
import { isWithin } from '../stability/field.js';
import { dot, tabulate } from '../numerics/matrix.js';
import { sampler } from '../numerics/random.js';
import type { Expectations, Subject } from './subject.js';

/** Under this share of its size, a species counts as having reached zero. */
const VANISHED = 1e-100;

/** `state`, with the species of each edge that it breaks scaled down to `share` of what that allows. */
export function drawnInside(
  state: readonly number[],
  edges: Expectations['edges'],
  share: number,
): number[] | undefined {
  let point = [...state];
  for (const edge of [...edges, ...edges]) {
    const used = -dot(
      point,
      edge.map((weight) => Math.min(0, weight)),
    );
    const allowed =
      edge[point.length]! +
      dot(
        point,
        edge.map((weight) => Math.max(0, weight)),
      );
    if (used > share * allowed)
      point = point.map((value, i) =>
        edge[i]! < 0 ? value * Math.max(0, (share * allowed) / used) : value,
      );
  }
  return edges.every((edge) => isWithin(edge, point)) ? point : undefined;
}

/** A rate that is 0/0 at an empty state must still get its limit, so zeros are lifted before it is judged. */
export function isDefinedAt(
  subject: Subject,
  { barred, sizes }: Expectations,
  state: ArrayLike<number>,
  t: number,
): boolean {
  if (barred.some((i) => Math.abs(state[i]!) < VANISHED * sizes[i]!)) return false;
  const lifted = Float64Array.from(state, (value, i) =>
    Math.abs(value) < 1e-6 * sizes[i]! ? 1e-6 * sizes[i]! : value,
  );
  const rates = new Float64Array(lifted.length);
  subject.rhs(lifted, rates, undefined, t);
  return !rates.some(Number.isNaN);
}

/** The initial state, then states of mixed sizes with species absent, subnormal or huge. */
export function trialStates(subject: Subject, expected: Expectations, count: number): number[][] {
  const { initial, sizes, signed, barred, edges, splitRate } = expected;
  const random = sampler(7);
  const drawn = tabulate(count - 1, (k) =>
    sizes.map((typical, i) => {
      const size = typical * 10 ** ((k % 4 === 2 && splitRate === 0 ? 12 : 4) * (random() - 0.5));
      if (barred.includes(i)) return size;
      if (k === 0) return 0;
      if (signed[i]) return random() < 0.5 ? -size : size;
      const chance = k % 2 === 1 ? random() : 1;
      return chance < 0.35 ? 0 : chance < 0.42 ? 1e-300 : chance < 0.46 ? Number.MIN_VALUE : size;
    }),
  );
  const states = drawn
    .map((state, k) => drawnInside(state, edges, k % 3 === 0 ? 1 : 0.7))
    .filter(
      (state): state is number[] => state !== undefined && isDefinedAt(subject, expected, state, 0),
    );
  return [[...initial], ...states];
}
