/** Guards: the ways in which a step of any size is kept under its threshold. */
import type { Bound, Claim } from './bound.js';

export interface Guard {
  /** What the scheme's formula gets in place of the step. */
  readonly phi: number;
  readonly substeps: number;
  readonly stable: Claim;
}

/** The share of the threshold that a guard uses. At the threshold itself nothing converges. */
export const SAFETY = 0.8;

export const MOST_SUBSTEPS = 1e8;

export function guardWith(bound: Bound, phi: number, substeps: number = 1): Guard {
  return { phi, substeps, stable: phi < bound.threshold ? bound.claim : 'no' };
}

export function substepsFor(bound: Bound, h: number): number {
  return Math.max(1, Math.ceil(h / (SAFETY * bound.threshold)));
}

/** Equal sub-steps, each under the threshold. The model's clock stays right. */
export function substepGuard(bound: Bound, h: number): Guard {
  const substeps = substepsFor(bound, h);
  if (substeps > MOST_SUBSTEPS) {
    throw new RangeError(
      `h = ${h} would need ${substeps.toPrecision(2)} sub-steps to stay under the stability threshold ` +
        `${bound.threshold.toPrecision(3)}. Take a smaller step, or solve adaptively by giving none.`,
    );
  }
  return guardWith(bound, h / substeps, substeps);
}

/** The `q` that keeps a denominator bounded by `1 / q` under the threshold. */
export function qFor(bound: Bound): number {
  return 1 / (SAFETY * bound.threshold);
}

export function exponentialDenominator(h: number, q: number): number {
  return q * h > 0 ? -Math.expm1(-q * h) / q : h;
}

export function tanhDenominator(h: number, q: number): number {
  return q * h > 0 ? Math.tanh(q * h) / q : h;
}
