/** Dense linear solves in place, for the inner loops of implicit methods. */

/**
 * Factors `a` in place. Rows are compared in units of `scale`, so that the rounding error of a
 * common species does not swamp a rare one.
 */
export function factorise(a: Float64Array, order: number[], scale: Float64Array): void {
  const n = scale.length;
  for (let i = 0; i < n; i++) order[i] = i;
  for (let k = 0; k < n; k++) {
    const size = (i: number): number => Math.abs(a[order[i]! * n + k]!) / scale[order[i]!]!;
    let best = k;
    for (let i = k + 1; i < n; i++) if (size(i) > size(best)) best = i;
    const pivot = order[best]! * n;
    order[best] = order[k]!;
    order[k] = pivot / n;
    for (let i = k + 1; i < n; i++) {
      const row = order[i]! * n;
      const factor = (a[row + k]! /= a[pivot + k]!);
      if (factor !== 0) for (let j = k + 1; j < n; j++) a[row + j]! -= factor * a[pivot + j]!;
    }
  }
}

export function substitute(
  a: Float64Array,
  order: readonly number[],
  b: Float64Array,
  x: Float64Array,
): void {
  const n = b.length;
  for (let i = 0; i < n; i++) {
    let total = b[order[i]!]!;
    for (let j = 0; j < i; j++) total -= a[order[i]! * n + j]! * x[j]!;
    x[i] = total;
  }
  for (let i = n - 1; i >= 0; i--) {
    let total = x[i]!;
    for (let j = i + 1; j < n; j++) total -= a[order[i]! * n + j]! * x[j]!;
    x[i] = total / a[order[i]! * n + i]!;
  }
}
