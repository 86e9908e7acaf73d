/** The threshold: the largest φ under which every hyperbolic equilibrium keeps its stability. */
import { largest } from './matrix.js';
import { modulus, type Site } from './sites.js';

export type Claim = 'proved' | 'checked' | 'no';

export interface Limit {
  readonly threshold: number;
  /** False when the threshold comes from sampling. */
  readonly proved: boolean;
}

export interface Bound {
  readonly threshold: number;
  /** What is known of stability under the threshold. */
  readonly claim: Claim;
  /** The equilibrium that sets the threshold. */
  readonly site?: Site;
  readonly weights?: readonly number[];
}

/** `limitAt` need not look past the `least` threshold found so far. */
export function leastBound(
  sites: readonly Site[],
  complete: boolean,
  limitAt: (site: Site, least: number) => Limit,
): Bound {
  let [threshold, proved] = [Infinity, complete];
  let setter: Site | undefined;
  for (const site of sites) {
    const limit = limitAt(site, threshold);
    proved &&= limit.proved;
    if (limit.threshold < threshold) [threshold, setter] = [limit.threshold, site];
  }
  return { threshold, claim: proved ? 'proved' : 'checked', site: setter };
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
  while (!(atLow > 0) && low > 1e-9 * fast) {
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
