/** The largest Lyapunov exponent, from a neighbouring run that is drawn back at intervals (Benettin and others, 1980). */
import type { Sampler } from './final-cycle.js';
import type { Trail } from './trail.js';

/** The distance of the neighbour, in the trail's coordinates. */
const SEPARATION = 1e-6;

/** The estimate's error comes from the spread of so many parts of the run. */
const BATCHES = 10;

export function lyapunovExponent(
  sample: Sampler,
  trail: Trail,
  interval: number,
  count: number,
): { exponent: number; error: number; time: number } {
  const distance = (a: readonly number[], b: readonly number[]): number => {
    const other = trail.coordinatesOf(b);
    return Math.hypot(...trail.coordinatesOf(a).map((z, i) => z - other[i]!));
  };
  let y = trail.end.y;
  let beside = y.map((value, i) =>
    trail.lasts[i] ? value + SEPARATION * Math.abs(value) * Math.cos(1 + 2 * i) : value,
  );
  const each = Math.ceil(count / BATCHES);
  const rates = Array.from({ length: BATCHES + 1 }, () => {
    let growth = 0;
    for (let k = 0; k < each; k++) {
      const before = distance(y, beside);
      const [next, other] = [y, beside].map((start) => sample(start, [interval])[0]!) as [
        number[],
        number[],
      ];
      const after = distance(next, other);
      growth += Math.log(after / before);
      // Two runs that have met, or parted for good, give no exponent.
      if (!Number.isFinite(growth)) return NaN;
      y = next;
      beside = next.map((value, i) => value + ((other[i]! - value) * SEPARATION) / after);
    }
    return growth / (each * interval);
  }).slice(1);
  const exponent = rates.reduce((a, b) => a + b) / BATCHES;
  const spread = Math.hypot(...rates.map((rate) => rate - exponent)) / Math.sqrt(BATCHES - 1);
  return { exponent, error: spread / Math.sqrt(BATCHES), time: BATCHES * each * interval };
}
