/** The collocation equations of one interval of a cycle, linearised. */
import { tabulate } from '../runtime/numerics/matrix.js';
import { backSubstitute, clearColumns } from './elimination.js';
import { GAUSS_MATRIX, GAUSS_WEIGHTS, STAGES } from './gauss.js';

const BUTCHER = Float64Array.from(GAUSS_MATRIX.flat());

class Interval {
  /** At each stage: the rates, those at the nudged parameter, and the slopes. */
  readonly rates: Float64Array[];
  readonly nudged: Float64Array[];
  readonly slopes: Float64Array[];
  private readonly n: number;
  /** A row for each coordinate of each stage: the stages, then the start, the period, the parameter and the residual. */
  private readonly rows: Float64Array;
  private readonly width: number;

  constructor(n: number) {
    const arrays = (length: number): Float64Array[] =>
      tabulate(STAGES, () => new Float64Array(length));
    this.rates = arrays(n);
    this.nudged = arrays(n);
    this.slopes = arrays(n * n);
    this.n = n;
    this.width = STAGES * n + n + 3;
    this.rows = new Float64Array(STAGES * n * this.width);
  }

  /** The interval's knots are at `x[start]`, and it lasts `h`. It leaves the slopes by the parameter in `nudged`. */
  solveStages(x: Float64Array, start: number, h: number, nudge: number): void {
    const { n, rows, width, rates, nudged, slopes } = this;
    const size = STAGES * n;
    for (let r = 0; r < STAGES; r++)
      for (let i = 0; i < n; i++) nudged[r]![i] = (nudged[r]![i]! - rates[r]![i]!) / nudge;
    for (let s = 0, row = 0; s < STAGES; s++)
      for (let i = 0; i < n; i++, row++) {
        const at = row * width;
        let change = 0;
        let drift = 0;
        for (let r = 0; r < STAGES; r++) {
          const a = h * BUTCHER[s * STAGES + r]!;
          const G = slopes[r]!;
          for (let k = 0; k < n; k++) rows[at + r * n + k] = -a * G[i * n + k]!;
          change += a * rates[r]![i]!;
          drift += a * nudged[r]![i]!;
        }
        rows[at + row]! += 1;
        for (let k = 0; k < n; k++) rows[at + size + k] = k === i ? 1 : 0;
        rows[at + size + n] = change;
        rows[at + size + n + 1] = drift;
        rows[at + size + n + 2] = x[start + i]! + change - x[start + n + row]!;
      }
    clearColumns(rows, width, size, size, size);
    backSubstitute(rows, width, size);
  }

  copyStages(out: Float64Array, at: number): void {
    const { n, rows, width } = this;
    for (let from = STAGES * n; from < rows.length; from += width)
      for (let c = 0; c < n + 3; c++) out[at++] = rows[from + c]!;
  }

  /** Writes the change of the end, without the gap between the two nodes, and gives the integral of the divergence. */
  writeMap(out: Float64Array, at: number, h: number): number {
    const { n, rows, width, rates, nudged, slopes } = this;
    let divergence = 0;
    for (let i = 0; i < n; i++, at += n + 3) {
      for (let c = 0; c < n + 3; c++) out[at + c] = c === i ? 1 : 0;
      for (let r = 0; r < STAGES; r++) {
        const b = h * GAUSS_WEIGHTS[r]!;
        const G = slopes[r]!;
        divergence += b * G[i * n + i]!;
        out[at + n]! += b * rates[r]![i]!;
        out[at + n + 1]! += b * nudged[r]![i]!;
        out[at + n + 2]! += b * rates[r]![i]!;
        for (let k = 0, from = r * n * width + STAGES * n; k < n; k++, from += width) {
          const slope = b * G[i * n + k]!;
          for (let c = 0; c < n + 3; c++) out[at + c]! += slope * rows[from + c]!;
        }
      }
    }
    return divergence;
  }
}

const intervals: Interval[] = [];

/** One is shared by all cycles of so many species. */
export const intervalOf = (n: number): Interval => (intervals[n] ??= new Interval(n));
