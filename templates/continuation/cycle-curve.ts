/**
 * Cycles on one face, by collocation on a mesh of one period. The unknowns are the coordinates at each
 * knot of each interval, then the logarithm of the period, then the parameter.
 */
import { tabulate } from '../runtime/numerics/matrix.js';
import { type Curve, shareOf } from './arclength.js';
import { solveCyclic } from './cyclic-system.js';
import type { Face } from './family.js';
import { KNOTS, STAGES } from './gauss.js';
import { intervalOf } from './interval.js';

/** What a coordinate weighs in a distance, until it swings by more than `swing`; and what the period's logarithm does. */
const WEIGHT = { coordinate: 0.15, swing: 1.5, period: 0.15 };

export const periodOf = (x: Float64Array): number => Math.exp(x[x.length - 2]!);

export class CycleCurve implements Curve {
  readonly face: Face;
  /** From 0 to 1. */
  readonly mesh: readonly number[];
  readonly count: number;
  /** From the last `linearise`: each interval's map, as `solveCyclic` takes them, and the integral of the divergence. */
  readonly maps: Float64Array;
  divergence = 0.5;
  /** The same for the stages. */
  private readonly stageMaps: Float64Array;

  constructor(face: Face, mesh: readonly number[]) {
    const { size: n } = face;
    this.face = face;
    this.mesh = mesh;
    this.count = mesh.length - 1;
    this.maps = new Float64Array(this.count * n * (n + 3));
    this.stageMaps = new Float64Array(STAGES * this.maps.length);
  }

  /** Where a knot's coordinates start among the unknowns. */
  placeOf(interval: number, knot: number = 0): number {
    return ((interval % this.count) * KNOTS.length + knot) * this.face.size;
  }

  lengthOf(interval: number): number {
    return this.mesh[interval + 1]! - this.mesh[interval]!;
  }

  /** The phase of each knot. */
  phases(): number[] {
    return tabulate(this.count, (j) =>
      KNOTS.map((knot) => this.mesh[j]! + knot * this.lengthOf(j)),
    ).flat();
  }

  /** Only the nodes count. */
  weights(x: Float64Array): Float64Array {
    const { count, face } = this;
    const weights = new Float64Array(x.length);
    for (let k = 0; k < face.size; k++) {
      let [low, high] = [Infinity, -Infinity];
      for (let j = 0; j < count; j++) {
        low = Math.min(low, x[this.placeOf(j) + k]!);
        high = Math.max(high, x[this.placeOf(j) + k]!);
      }
      const weight = WEIGHT.coordinate / Math.max(1, (high - low) / WEIGHT.swing);
      for (let j = 0; j < count; j++)
        weights[this.placeOf(j) + k] = weight * Math.sqrt(this.lengthOf(j));
    }
    weights.set([WEIGHT.period, 1], x.length - 2);
    return weights;
  }

  /** A move is square to the orbit's own direction, which fixes its phase. */
  solve(x: Float64Array, row: Float64Array): ReturnType<Curve['solve']> {
    const { count } = this;
    const n = this.face.size;
    this.linearise(x);
    const [phase, own] = [new Float64Array(count * n + 2), new Float64Array(count * n + 2)];
    for (let j = 0; j < count; j++)
      for (let k = 0; k < n; k++) {
        phase[j * n + k] = x[this.placeOf(j + 1) + k]! - x[this.placeOf(j + count - 1) + k]!;
        own[j * n + k] = row[this.placeOf(j) + k]!;
      }
    own.set(row.subarray(-2), count * n);
    const [move, tangent] = solveCyclic(this.maps, n, [phase, own]);
    return { move: this.withStages(move, 1), tangent: this.withStages(tangent, 0) };
  }

  /** Solves each interval's equations for the change of its stages, in terms of that of its start. */
  linearise(x: Float64Array): void {
    const { face, maps, stageMaps } = this;
    const { field, beside, nudge } = face.fieldsAt(shareOf(x));
    const [n, period] = [face.size, periodOf(x)];
    const interval = intervalOf(n);
    this.divergence = 0;
    for (let j = 0; j < this.count; j++) {
      const start = this.placeOf(j);
      for (let r = 0; r < STAGES; r++) {
        face.evaluate(beside, x, start + (r + 1) * n, interval.nudged[r]!);
        face.evaluate(field, x, start + (r + 1) * n, interval.rates[r]!, interval.slopes[r]!);
      }
      const h = period * this.lengthOf(j);
      interval.solveStages(x, start, h, nudge);
      interval.copyStages(stageMaps, j * STAGES * n * (n + 3));
      this.divergence += interval.writeMap(maps, j * n * (n + 3), h);
      for (let i = 0, next = this.placeOf(j + 1); i < n; i++)
        maps[(j * n + i) * (n + 3) + n + 2]! += x[start + i]! - x[next + i]!;
    }
  }

  /** A change of the nodes as one of all the unknowns. `constant` is 1 if it is to mend the residuals too. */
  withStages(nodes: Float64Array, constant: number): Float64Array {
    const { count, stageMaps } = this;
    const n = this.face.size;
    const whole = new Float64Array(count * KNOTS.length * n + 2);
    const [period, share] = [nodes[count * n]!, nodes[count * n + 1]!];
    for (let j = 0; j < count; j++) {
      const start = this.placeOf(j);
      for (let k = 0; k < n; k++) whole[start + k] = nodes[j * n + k]!;
      for (let row = 0; row < STAGES * n; row++) {
        const at = (j * STAGES * n + row) * (n + 3);
        let total =
          stageMaps[at + n]! * period +
          stageMaps[at + n + 1]! * share +
          stageMaps[at + n + 2]! * constant;
        for (let k = 0; k < n; k++) total += stageMaps[at + k]! * nodes[j * n + k]!;
        whole[start + n + row] = total;
      }
    }
    whole.set([period, share], whole.length - 2);
    return whole;
  }
}
