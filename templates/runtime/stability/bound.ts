/** The threshold: the largest φ under which every hyperbolic equilibrium keeps its stability. */
import { type Field, rowsAt } from './field.js';
import { largest } from '../numerics/matrix.js';
import { modulus, type Site, type Sites } from './sites.js';

export type Claim = 'proved' | 'checked' | 'no';

export interface Limit {
  readonly threshold: number;
  /** False when the threshold comes from sampling. */
  readonly proved: boolean;
}

export interface Bound {
  readonly threshold: number;
  /** What is known of stability under the threshold. Without a hyperbolic equilibrium, nothing is. */
  readonly claim: Claim;
  /** The equilibrium that sets the threshold. */
  readonly site?: Site;
  readonly weights?: readonly number[];
}

/** `limitAt` need not look past the `least` threshold found so far. */
export function leastBound(
  { sites, complete }: Sites,
  limitAt: (site: Site, least: number) => Limit,
): Bound {
  let [threshold, proved] = [Infinity, complete];
  let setter: Site | undefined;
  for (const site of sites) {
    const limit = limitAt(site, threshold);
    proved &&= limit.proved;
    if (limit.threshold < threshold) [threshold, setter] = [limit.threshold, site];
  }
  const claim = sites.length === 0 ? 'no' : proved ? 'proved' : 'checked';
  return { threshold, claim, site: setter };
}

/**
 * A scheme that is not positive can close in on an absent species from both sides of zero. Where
 * the rates are undefined below zero, as `y^1.5` is, the step must be too short to overshoot.
 */
export function withoutOvershoot(bound: Bound, { sites }: Sites, field: Field): Bound {
  for (const site of sites.filter(({ stable }) => stable)) {
    site.point.forEach((value, i) => {
      const threshold = 1 / Math.abs(site.jacobian[i]![i]!);
      if (value !== 0 || threshold >= bound.threshold) return;
      const below = site.point.map((y, j) => (i === j ? -Number.EPSILON : y));
      if (rowsAt(field.rates, below, 1)[0]!.some(Number.isNaN))
        bound = { threshold, claim: 'checked', site };
    });
  }
  return bound;
}

/** The shortest and the longest time scale at an equilibrium. */
export function timeScales({ spectrum }: Site): [number, number] {
  return [1 / largest(spectrum.map(modulus)), largest(spectrum.map((value) => 1 / modulus(value)))];
}

/** The first of the `critical` values, where stability can change, after which it is wrong. */
export function firstChange(
  site: Site,
  critical: number[],
  isStable: (phi: number) => boolean,
): Limit {
  // A coefficient that should be zero but for rounding gives a root far beyond any time scale.
  const horizon = 1e10 * timeScales(site)[1];
  const values = critical.filter((phi) => phi > 0 && phi < horizon).sort((a, b) => a - b);
  const threshold = values.find((phi, i) => {
    const next = Math.min(values[i + 1] ?? Infinity, 2 * phi);
    return next > phi * (1 + 1e-9) && isStable((phi + next) / 2) !== site.stable;
  });
  return { threshold: threshold ?? Infinity, proved: true };
}

/**
 * The threshold by sampling. `growth` is positive where the step moves away from the equilibrium.
 * A window of wrong stability narrower than the `stride` between samples can be missed.
 */
export function scanThreshold(
  site: Site,
  least: number,
  growth: (phi: number) => number,
  stride: number,
  precision: number,
): Limit {
  const margin = (phi: number): number => (site.stable ? -growth(phi) : growth(phi));
  const [fast, slow] = timeScales(site);
  const end = Math.min(least, 1e5 * slow);
  let low = Math.min(0.25 * fast, end);
  let atLow = margin(low);
  let [high, atHigh] = [low, atLow];
  while (!(atLow > 0) && low > 1e-15 * fast) {
    [high, atHigh] = [low, atLow];
    atLow = margin((low /= 2));
  }
  while (atHigh > 0) {
    if (high >= end) return { threshold: Infinity, proved: false };
    [low, atLow] = [high, atHigh];
    atHigh = margin((high = Math.min(end, high * stride)));
  }
  // False position, with the Illinois rule so that both ends close in.
  for (let k = 0, moved = 0; k < 60 && high - low > precision * low; k++) {
    const share = atLow / (atLow - atHigh);
    const phi = low + (high - low) * (share > 0 && share < 1 ? share : 0.5);
    const value = margin(phi);
    if (value > 0) [low, atLow, atHigh, moved] = [phi, value, moved < 0 ? atHigh / 2 : atHigh, -1];
    else [high, atHigh, atLow, moved] = [phi, value, moved > 0 ? atLow / 2 : atLow, 1];
  }
  return { threshold: low, proved: false };
}

/** Growth that is this many times its noise is trusted as it was measured. */
const TRUSTED = 100;

/**
 * Near a Hopf point the model's own growth in a step is lost in the `noise` of measuring, and a scan
 * stops only where the scheme's error rises out of that noise. That error is a power of the step, so
 * it is measured at longer steps and followed down to where it balances the model's growth.
 */
export function underNoise(
  site: Site,
  found: Limit,
  growth: (phi: number) => number,
  noise: number,
): Limit {
  const rate = Math.max(...site.spectrum.map(([real]) => real));
  const { threshold } = found;
  if (!(Math.abs(rate) * threshold < TRUSTED * noise)) return found;
  const [near, far] = [2, 4].map((k) => (rate * k * threshold - growth(k * threshold)) / rate) as [
    number,
    number,
  ];
  const power = Math.floor(Math.log2(far / near) + 0.3);
  // A fast mode that turns over all at once follows no power, and its threshold was sharp.
  if (!(near > 0 && near * Math.abs(rate) < 1e-3 && power >= 2)) return found;
  const balance = 2 * threshold * ((2 * threshold) / near) ** (1 / (power - 1));
  return { threshold: Math.min(threshold, balance), proved: false };
}
