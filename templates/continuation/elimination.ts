/** Gaussian elimination on rows that lie end to end in one array, with their right sides. */

/**
 * Clears the first `columns` under the diagonal, in all `rows`. Pivots come from the first
 * `candidates` of them, which are exchanged.
 */
export function clearColumns(
  a: Float64Array,
  width: number,
  columns: number,
  candidates: number,
  rows: number,
): void {
  for (let k = 0; k < columns; k++) {
    const top = k * width;
    let best = top;
    for (let at = top + width; at < candidates * width; at += width)
      if (Math.abs(a[at + k]!) > Math.abs(a[best + k]!)) best = at;
    for (let j = k; best !== top && j < width; j++) {
      const value = a[top + j]!;
      a[top + j] = a[best + j]!;
      a[best + j] = value;
    }
    const inverse = 1 / a[top + k]!;
    for (let at = top + width; at < rows * width; at += width) {
      const factor = a[at + k]! * inverse;
      if (factor !== 0) for (let j = k + 1; j < width; j++) a[at + j]! -= factor * a[top + j]!;
    }
  }
}

/** After `clearColumns`, makes the rest of each pivot's row what it would be beside an identity matrix. */
export function backSubstitute(a: Float64Array, width: number, columns: number): void {
  for (let k = columns - 1; k >= 0; k--) {
    const top = k * width;
    const inverse = 1 / a[top + k]!;
    for (let j = columns; j < width; j++) a[top + j]! *= inverse;
    for (let at = 0; at < top; at += width) {
      const factor = a[at + k]!;
      if (factor !== 0) for (let j = columns; j < width; j++) a[at + j]! -= factor * a[top + j]!;
    }
  }
}
