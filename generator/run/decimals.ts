/**
 * Numbers as their shortest decimals. V8 files what `String` and `join` make of a number in a cache
 * in the old heap, where millions of rows pile up until a full collection. `JSON.stringify` gives
 * the same digits without that, in under half the time.
 */

export function decimal(value: number): string {
  return Number.isFinite(value) ? JSON.stringify(value) : String(value);
}

/** The same as `values.join()`. */
export function decimals(values: readonly number[]): string {
  const text = JSON.stringify(values);
  return text.includes('n') ? values.map(decimal).join() : text.slice(1, -1);
}
