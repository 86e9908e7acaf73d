/** Exact diffusion along an axis with a fixed value on a side, by the method of images. */
import { heatWeights } from '../heat-kernel.js';
import type { Lines } from './movement.js';

/** The most weights that are worth keeping. */
const MOST_IMAGE_WEIGHTS = 4e6;

/**
 * Gives a function that diffuses a field in place, with `edge` on the fixed sides, unless that would take too much memory.
 * A cell's image in a fixed side counts against it. The differences are taken here, so that the function adds
 * only terms that are not negative.
 */
export function imageDiffuser(
  lines: Lines,
  mu: number,
  edge: number,
): ((field: Float64Array) => void) | undefined {
  const { count, cells, along, between, isPeriodic, isFixed } = lines;
  const period = isPeriodic ? cells : 4 * cells;
  const kernel = heatWeights(mu, period);
  const reach = Math.min(kernel.length - 1, cells);
  const width = Math.min(cells, 2 * reach + 1);
  if (cells * width > MOST_IMAGE_WEIGHTS) return undefined;
  const weightAt = (distance: number): number => {
    const ahead = ((distance % period) + period) % period;
    return (kernel[ahead] ?? 0) + (ahead > 0 ? (kernel[period - ahead] ?? 0) : 0);
  };
  const [low, high] = isFixed.map((is) => (is ? -1 : 1)) as [number, number];
  const firstOf = (i: number): number =>
    isPeriodic ? (i - reach + cells) % cells : Math.min(Math.max(i - reach, 0), cells - width);
  const weights = new Float64Array(cells * width);
  const rests = new Float64Array(cells).fill(1);
  for (let i = 0, at = 0; i < cells; i++)
    for (let j = firstOf(i); at < (i + 1) * width; j++, at++) {
      const images = isPeriodic
        ? 0
        : low * weightAt(i + j + 1) +
          high * weightAt(i + j + 1 - 2 * cells) +
          low * high * weightAt(i - j - 2 * cells);
      // A true weight is positive, and this difference may round to just under zero.
      rests[i]! -= weights[at] = Math.max(0, weightAt(i - j) + images);
    }
  const line = new Float64Array(2 * cells);
  return (field) => {
    for (let k = 0, first = 0; k < count; k++, first += between) {
      for (let i = 0; i < cells; i++) line[i] = line[cells + i] = field[first + i * along]!;
      for (let i = 0, at = 0; i < cells; i++) {
        let total = rests[i]! > 0 ? rests[i]! * edge : 0;
        for (let j = firstOf(i), end = at + width; at < end; j++, at++)
          total += weights[at]! * line[j]!;
        field[first + i * along] = total;
      }
    }
  };
}
