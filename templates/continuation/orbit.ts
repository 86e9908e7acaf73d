/** A cycle as polynomials on its mesh: its values between the knots, its extremes, and a better mesh. */
import { tabulate } from '../runtime/numerics/matrix.js';
import { polynomialAt } from '../runtime/numerics/polynomials.js';
import { CycleCurve, periodOf } from './cycle-curve.js';
import type { Extent } from './diagram.js';
import { KNOTS, POWERS, STAGES } from './gauss.js';

/** The intervals of a mesh, and the share of them that is spread evenly whatever the orbit is like. */
const MESH = { fewest: 24, most: 400, even: 0.15 };

/** An interval times the fifth root of the fifth derivative. The first leaves errors of 3e-6 inside it, and the second of 1e-9. */
export const FINENESS = { usual: 0.75, fine: 0.15 };

export class Orbit {
  readonly curve: CycleCurve;
  private readonly x: Float64Array;
  /** For each interval and coordinate, lowest power first. */
  private readonly polynomials: number[][][];

  constructor(curve: CycleCurve, x: Float64Array) {
    const n = curve.face.size;
    this.curve = curve;
    this.x = x;
    this.polynomials = tabulate(curve.count, (j) =>
      tabulate(n, (k) =>
        POWERS.map((row) => {
          let total = 0;
          for (let s = 0, at = curve.placeOf(j) + k; s < KNOTS.length; s++, at += n)
            total += row[s]! * x[at]!;
          return total;
        }),
      ),
    );
  }

  at(phase: number): number[] {
    const { mesh, count } = this.curve;
    const within = phase - Math.floor(phase);
    let [low, high] = [0, count];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (mesh[middle]! <= within) low = middle;
      else high = middle;
    }
    const share = (within - mesh[low]!) / this.curve.lengthOf(low);
    return this.polynomials[low]!.map((coefficients) => polynomialAt(coefficients, share));
  }

  /** The unknowns on another mesh, which goes round this orbit so many `times`. */
  on(other: CycleCurve, times: number = 1): Float64Array {
    const n = other.face.size;
    const x = new Float64Array(other.count * KNOTS.length * n + 2);
    other
      .phases()
      .forEach((phase, knot) => this.at(times * phase).forEach((z, k) => (x[knot * n + k] = z)));
    x.set(this.x.subarray(-2), x.length - 2);
    return x;
  }

  extent(): Extent {
    const { face } = this.curve;
    const [min, max] = [-1, 1].map((sign) =>
      face.stateOf(tabulate(face.size, (k) => this.extreme(k, sign))),
    );
    return { period: periodOf(this.x), min: min!, max: max! };
  }

  /** The mesh on which each interval has the same error (de Boor). */
  adapted(fineness: number = FINENESS.usual): CycleCurve {
    const { curve, polynomials } = this;
    const { count, mesh } = curve;
    const fourth = polynomials.map((own, j) =>
      own.map((c) => (24 * c[STAGES]!) / curve.lengthOf(j) ** STAGES),
    );
    const fifth = fourth.map((own, j) => {
      const next = (j + 1) % count;
      const jump = Math.max(...own.map((value, k) => Math.abs(fourth[next]![k]! - value)));
      return (2 * jump) / (curve.lengthOf(j) + curve.lengthOf(next));
    });
    const needs = fifth.map(
      (value, j) => curve.lengthOf(j) * ((value + fifth.at(j - 1)!) / 2) ** 0.2,
    );
    const total = needs.reduce((a, b) => a + b) || 1;
    const shares = needs.map(
      (need, j) => ((1 - MESH.even) * need) / total + MESH.even * curve.lengthOf(j),
    );
    const wanted = Math.min(MESH.most, Math.max(MESH.fewest, Math.ceil(total / fineness)));
    const each = shares.reduce((a, b) => a + b) / wanted;
    let [j, passed] = [0, 0];
    const next = tabulate(wanted, (k) => {
      for (; j < count - 1 && passed + shares[j]! <= k * each; j++) passed += shares[j]!;
      return mesh[j]! + (curve.lengthOf(j) * (k * each - passed)) / shares[j]!;
    });
    return new CycleCurve(curve.face, [...next, 1]);
  }

  /** The best knot, and then Newton's method in its interval and those beside it. */
  private extreme(k: number, sign: number): number {
    const { curve, polynomials, x } = this;
    let [best, where] = [-Infinity, 0];
    for (let knot = 0; knot < curve.count * KNOTS.length; knot++) {
      const value = sign * x[knot * curve.face.size + k]!;
      if (value > best) [best, where] = [value, Math.floor(knot / KNOTS.length)];
    }
    for (const j of [where - 1, where, (where + 1) % curve.count]) {
      const own = polynomials.at(j)![k]!;
      const slope = own.slice(1).map((c, power) => c * (power + 1));
      const bend = slope.slice(1).map((c, power) => c * (power + 1));
      let share = 0.5;
      for (let round = 0; round < 6; round++)
        share = Math.min(
          1,
          Math.max(0, share - (polynomialAt(slope, share) / polynomialAt(bend, share) || 0)),
        );
      best = Math.max(best, sign * polynomialAt(own, share));
    }
    return sign * best;
  }
}
