/** The stretch of values that an axis shows. */
import type { Point } from './curves.js';

export interface Extent {
  readonly type: 'linear' | 'log';
  readonly domain: [low: number, high: number];
}

/** Values past this size overflow in the arithmetic of a scale. */
const LARGEST = 1e300;

/**
 * Covers `values` with a margin. A linear one takes in zero. A logarithmic one leaves out what is
 * not positive, and is linear after all if nothing is.
 */
export function extentOf(values: Iterable<number>, log: boolean = false): Extent {
  let [low, high, least] = [0, 0, Infinity];
  for (const value of values) {
    if (!(Math.abs(value) < LARGEST)) continue;
    low = Math.min(low, value);
    high = Math.max(high, value);
    if (value > 1 / LARGEST) least = Math.min(least, value);
  }
  if (log && least < Infinity) {
    const margin = Math.exp(Math.min(10, 0.03 * (Math.log(high) - Math.log(least)))) * 1.05;
    return { type: 'log', domain: [least / margin, high * margin] };
  }
  const margin = 0.06 * (high - low);
  if (margin < 1 / LARGEST) return { type: 'linear', domain: [0, 1] };
  return { type: 'linear', domain: [low < 0 ? low - margin : 0, high > 0 ? high + margin : 0] };
}

/** The least and the greatest. */
export function rangeOf(values: ArrayLike<number>): [low: number, high: number] {
  let [low, high] = [Infinity, -Infinity];
  for (let k = 0; k < values.length; k++) {
    if (values[k]! < low) low = values[k]!;
    if (values[k]! > high) high = values[k]!;
  }
  return [low, high];
}

/** The value a `share` of the way along. */
export function valueAt({ type, domain: [low, high] }: Extent, share: number): number {
  return type === 'log' ? low ** (1 - share) * high ** share : low + (high - low) * share;
}

/** How far along a value is. */
export function shareAlong({ type, domain: [low, high] }: Extent, value: number): number {
  return type === 'log'
    ? Math.log(value / low) / Math.log(high / low)
    : (value - low) / (high - low);
}

/** Pulls in a value so far out that a renderer would drop its line. What cannot be shown is NaN. */
export function drawable(extent: Extent): (value: number) => number {
  if (extent.type === 'log') return (value) => (value > 0 ? value : NaN);
  const [low, high] = [valueAt(extent, -50), valueAt(extent, 50)];
  return (value) => Math.max(low, Math.min(high, value));
}

export function drawablePoints(points: readonly Point[], x: Extent, y: Extent): Point[] {
  const [across, up] = [drawable(x), drawable(y)];
  return points.map((point) => [across(point[0]), up(point[1])]);
}

export function contains({ domain: [low, high] }: Extent, value: number): boolean {
  return value >= low && value <= high;
}
