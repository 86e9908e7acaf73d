/** The equilibria on one face, as a curve in their coordinates and the parameter. */
import type { Complex } from '../runtime/numerics/eigenvalues.js';
import { largest, type Matrix, solveLinear, tabulate } from '../runtime/numerics/matrix.js';
import { rowsAt } from '../runtime/stability/field.js';
import { modulus } from '../runtime/stability/sites.js';
import { type Curve, type Levels, shareOf } from './arclength.js';
import { type Face, spectrumOf } from './family.js';

/** What a logarithm weighs in a distance: more for a species near its scale than for one that is dying out. */
const LOGARITHM_WEIGHT = { least: 0.012, most: 0.2 };

/** A real part under this share of the largest eigenvalue is rounding. */
const ROUNDING = 1e-12;

const SINGULAR = 1e-10;

export class EquilibriumCurve implements Curve {
  readonly face: Face;

  constructor(face: Face) {
    this.face = face;
  }

  weights(x: Float64Array): Float64Array {
    const { face } = this;
    const { least, most } = LOGARITHM_WEIGHT;
    return x.map((z, k) => {
      if (k === face.size) return 1;
      if (face.isSigned(k)) return most / Math.max(1, Math.abs(z));
      const share = Math.exp(z) / face.family.scales[face.present[k]!]!;
      return least + most * Math.min(share, 10 / share, 1) ** 0.3;
    });
  }

  solve(x: Float64Array, row: Float64Array): ReturnType<Curve['solve']> {
    const { face } = this;
    const { field, beside, nudge } = face.fieldsAt(shareOf(x));
    const [rates, nudged] = [new Float64Array(face.size), new Float64Array(face.size)];
    face.evaluate(beside, x, 0, nudged);
    const rows = this.slopesAt(x, rates, field).map((own, k) => [
      ...own,
      (nudged[k]! - rates[k]!) / nudge,
    ]);
    // A slow species' row must count as much as a fast one's in the choice of pivots.
    const sizes = rows.map((own) => largest(own) || 1);
    const both = solveLinear(
      [...rows.map((own, k) => own.map((value) => value / sizes[k]!)), [...row]],
      [...sizes.map((size, k) => [-rates[k]! / size, 0]), [0, 1]],
    );
    return {
      move: Float64Array.from(both, ([move]) => move!),
      tangent: Float64Array.from(both, ([, t]) => t!),
    };
  }

  /** The Jacobian of the coordinates. */
  slopesAt(
    x: Float64Array,
    rates: Float64Array = new Float64Array(this.face.size),
    field = this.face.family.fieldAt(shareOf(x)),
  ): Matrix {
    const { size } = this.face;
    const slopes = new Float64Array(size * size);
    this.face.evaluate(field, x, 0, rates, slopes);
    return tabulate(size, (k) => tabulate(size, (l) => slopes[k * size + l]!));
  }

  /** The sign of the determinant times that of the parameter's change. Along one branch it turns only where another crosses. */
  orientationAt(x: Float64Array, tangent: Float64Array): number {
    const rows = this.slopesAt(x).map((row) => row.map((slope) => slope / largest(row)));
    const reals = spectrumOf(rows)?.filter(([, imaginary]) => imaginary === 0) ?? [];
    return reals.reduce((sign, [real]) => sign * Math.sign(real), Math.sign(shareOf(tangent)));
  }

  /** False on a continuum of equilibria, where the slopes are singular however each row is scaled. */
  isIsolated(x: Float64Array): boolean {
    const rows = this.slopesAt(x).map((row) => row.map((slope) => slope / largest(row)));
    return spectrumOf(rows)?.every((value) => modulus(value) > SINGULAR) ?? false;
  }

  /** The Jacobian of all the species, each over its scale. */
  jacobianAt(x: Float64Array): Matrix {
    const { family } = this.face;
    const { scales } = family;
    return rowsAt(family.fieldAt(shareOf(x)).jacobian, this.face.stateOf(x), scales.length).map(
      (row, i) => row.map((slope, j) => (slope * scales[j]!) / scales[i]!),
    );
  }

  modesAt(x: Float64Array): { spectrum: Complex[]; levels: Levels; stable: boolean } {
    const spectrum = spectrumOf(this.jacobianAt(x));
    if (!spectrum) return { spectrum: [], levels: [], stable: false };
    const noise = ROUNDING * largest(spectrum.map(modulus));
    return {
      spectrum,
      levels: spectrum.map(([real]) => real - noise).sort((a, b) => b - a),
      stable: spectrum.every(([real, imaginary]) => real < (imaginary === 0 ? 0 : -noise)),
    };
  }
}
