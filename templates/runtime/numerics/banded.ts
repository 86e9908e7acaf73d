/** Least squares for a banded matrix, by Givens rotations. Time and memory are linear in its length. */

export class BandedSolver {
  private readonly size: number;
  private readonly width: number;
  /** Row `k` of the triangular factor, from its diagonal, and then its right-hand side. */
  private readonly factor: Float64Array;
  private end = 0;

  constructor(size: number, width: number) {
    this.size = size;
    this.width = width;
    this.factor = new Float64Array(size * (width + 1));
  }

  clear(): void {
    this.factor.fill(0);
    this.end = 0;
  }

  /**
   * Adds the equation whose first `length` coefficients, from column `first`, are in `row`, which is
   * used up. No later equation may start in an earlier column.
   */
  add(row: Float64Array, first: number, length: number, side: number): void {
    const { factor, width } = this;
    const end = (this.end = Math.max(this.end, first + length));
    for (let j = length; j < end - first; j++) row[j] = 0;
    for (let k = first; k < end; k++) {
      const b = row[k - first]!;
      if (b === 0) continue;
      const at = k * (width + 1);
      const a = factor[at]!;
      const norm = Math.sqrt(a * a + b * b);
      if (norm === 0) continue;
      const [cos, sin] = [a / norm, b / norm];
      for (let j = 0, from = k - first; j < end - k; j++, from++) {
        const upper = factor[at + j]!;
        factor[at + j] = cos * upper + sin * row[from]!;
        row[from] = cos * row[from]! - sin * upper;
      }
      const upper = factor[at + width]!;
      factor[at + width] = cos * upper + sin * side;
      side = cos * side - sin * upper;
      if (a === 0) return;
    }
  }

  /** An unknown that no equation holds comes out as zero. */
  solve(out: Float64Array): void {
    const { factor, width, size } = this;
    for (let k = size - 1; k >= 0; k--) {
      const at = k * (width + 1);
      let total = factor[at + width]!;
      for (let j = 1; j < width && k + j < size; j++) total -= factor[at + j]! * out[k + j]!;
      out[k] = factor[at] === 0 ? 0 : total / factor[at]!;
    }
  }
}
