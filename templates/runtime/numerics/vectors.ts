/** Work space for a solver. */
import { tabulate } from './matrix.js';

/** V8 makes a typed array of up to this many numbers at little cost. A longer one needs a buffer. */
const ON_HEAP = 8;

/** Four arrays from a list. */
export type Four = [Float64Array, Float64Array, Float64Array, Float64Array];

/** Views on one buffer are much quicker to make than several buffers. */
export function vectors(count: number, size: number): Float64Array[] {
  if (size <= ON_HEAP) return tabulate(count, () => new Float64Array(size));
  const buffer = new ArrayBuffer(8 * count * size);
  return tabulate(count, (k) => new Float64Array(buffer, 8 * k * size, size));
}

/** What finished runs have left. To make them anew would take a sixth of a short run's time. */
export const spareVectors: Float64Array[] = [];

/** It may hold anything. */
export function spareVector(size: number): Float64Array {
  const vector = spareVectors.pop();
  return vector?.length === size ? vector : new Float64Array(size);
}

const fractions: number[] = [];

/** A plain array is quicker still. As a copy of fractions, it holds its numbers unboxed and has no holes. */
export function doubles(size: number): number[] {
  while (fractions.length < size) fractions.push(0.5);
  return fractions.slice(0, size);
}

/**
 * Keeps what `make` gave for the last size. V8 treats the arrays and the size in a closure that was
 * made only once as constants, which halves the time of a loop over them.
 */
export function keptForSize<T>(make: (size: number) => T): (size: number) => T {
  let last: { size: number; made: T } | undefined;
  return (size) => (last?.size === size ? last : (last = { size, made: make(size) })).made;
}
