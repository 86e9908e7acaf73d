/**
 * The equations of Srivastava and Khader: `∫ φ (y_h' - f(y_h)) dt = 0` for the shape function φ of
 * each node but the first, over the whole interval. Species `i` of node `a` is at `a * n + i`.
 */
import type { Problem } from '../adaptive/problem.js';
import { vectors } from '../numerics/vectors.js';
import { gaussRule } from '../numerics/quadrature.js';

/** Lagrange's shape functions on equally spaced nodes, and their derivatives. */
export function shapesAt(degree: number, tau: number): { values: number[]; slopes: number[] } {
  if (degree === 1) return { values: [1 - tau, tau], slopes: [-1, 1] };
  return {
    values: [(1 - tau) * (1 - 2 * tau), 4 * tau * (1 - tau), tau * (2 * tau - 1)],
    slopes: [4 * tau - 3, 4 - 8 * tau, 4 * tau - 1],
  };
}

export class FeomSystem {
  readonly residual: Float64Array;
  /** Each row of the Jacobian, from the first node of the first element that holds its own node. */
  readonly rows: Float64Array;
  readonly width: number;
  private readonly problem: Problem;
  private readonly degree: number;
  private readonly times: Float64Array;
  private readonly points: { node: number; weight: number; values: number[]; slopes: number[] }[];
  private readonly scratch: Float64Array[];

  /** `times` are the ends of the elements. */
  constructor(problem: Problem, degree: number, times: Float64Array) {
    const n = problem.names.length;
    this.problem = problem;
    this.degree = degree;
    this.times = times;
    this.width = (2 * degree + 1) * n;
    this.residual = new Float64Array(((times.length - 1) * degree + 1) * n);
    this.rows = new Float64Array(this.residual.length * this.width);
    this.points = gaussRule(degree + 2).map((point) => ({
      ...point,
      ...shapesAt(degree, point.node),
    }));
    this.scratch = [...vectors(3, n), new Float64Array(n * n)];
  }

  /** The node at which the rows of `node` start. */
  firstNode(node: number): number {
    return Math.max(0, Math.floor((node - 1) / this.degree) * this.degree);
  }

  /** Fills the residual, and the rows if they are asked for. Gives the residual's squared length. */
  assemble(nodes: Float64Array, withRows: boolean): number {
    const { problem, degree, times, residual, rows, width } = this;
    const [u, change, f, J] = this.scratch as [
      Float64Array,
      Float64Array,
      Float64Array,
      Float64Array,
    ];
    const n = u.length;
    residual.fill(0);
    if (withRows) rows.fill(0);
    for (let e = 0; e + 1 < times.length; e++) {
      const h = times[e + 1]! - times[e]!;
      const base = e * degree * n;
      for (const { node, weight, values, slopes } of this.points) {
        for (let i = 0; i < n; i++) {
          let [value, slope] = [0, 0];
          for (let a = 0; a <= degree; a++) {
            value += values[a]! * nodes[base + a * n + i]!;
            slope += slopes[a]! * (nodes[base + a * n + i]! - nodes[base + i]!);
          }
          u[i] = value;
          change[i] = slope;
        }
        problem.rates(u, f, times[e]! + node * h);
        if (withRows) problem.jacobian(u, J, times[e]! + node * h);
        for (let a = e === 0 ? 1 : 0; a <= degree; a++) {
          const test = weight * values[a]!;
          for (let i = 0; i < n; i++) {
            const row = base + a * n + i;
            residual[row]! += test * (change[i]! - h * f[i]!);
            for (let b = 0; withRows && b <= degree; b++) {
              const at = row * width + ((a === 0 ? degree : 0) + b) * n;
              const mass = test * h * values[b]!;
              // A slope that has no value, at an empty state, is left out of Newton's matrix.
              for (let j = 0; j < n; j++)
                rows[at + j]! -= mass * (Number.isFinite(J[i * n + j]) ? J[i * n + j]! : 0);
              rows[at + i]! += test * slopes[b]!;
            }
          }
        }
      }
    }
    let total = 0;
    for (let at = 0; at < residual.length; at++) total += residual[at]! ** 2;
    return total;
  }
}
