/** The wavenumbers at which a disturbance grows, and the domain's modes among them. */
import { lowestMode, waveNumber } from '../../../templates/runtime/space/dispersion.js';
import { largest, type Matrix, tabulate } from '../../../templates/runtime/numerics/matrix.js';
import { isZero } from '../../algebra/expression.js';
import { type Space } from '../../model/space.js';

export interface Mode {
  /** Whole waves along a periodic axis, and half waves along any other. One fixed side adds a half to that. */
  readonly index: readonly number[];
  readonly k2: number;
  readonly growthRate: number;
}

export interface Band {
  /** The upper end is infinite when what grows does not diffuse. */
  readonly band: readonly [number, number];
  readonly fastest: number;
  readonly growthRate: number;
  /** The domain's modes in the band, fastest first. */
  readonly modes: readonly Mode[];
  readonly modeCount: number;
}

/** The growth rate is sampled over many decades of `k²`, and each of its peaks is then located. */
export function bandsOf(
  J: Matrix,
  scales: readonly number[],
  rate: (k2: number) => number,
): Pick<Band, 'band' | 'fastest' | 'growthRate'>[] {
  const spreading = scales.filter((coefficient) => coefficient > 0);
  if (spreading.length === 0) return [];
  const pace = largest(J.flat());
  const [low, high] = [
    (1e-7 * pace) / Math.max(...spreading),
    (1e5 * pace) / Math.min(...spreading),
  ];
  const count = Math.ceil((J.length > 12 ? 8 : 40) * Math.log10(high / low));
  const grid = tabulate(count + 1, (k) => low * (high / low) ** (k / count));
  const rates = grid.map(rate);
  const crossing = (inside: number, outside: number): number => {
    for (let k = 0; k < 60; k++) {
      const middle = (inside + outside) / 2;
      [inside, outside] = rate(middle) > 0 ? [middle, outside] : [inside, middle];
    }
    return inside;
  };

  const peaks = grid.flatMap((k2, k) => {
    if (k === 0 || rates[k]! <= rates[k - 1]! || rates[k]! < (rates[k + 1] ?? -Infinity)) return [];
    let [a, b] = [grid[k - 1]!, grid[k + 1] ?? k2];
    for (let n = 0; n < 60; n++) {
      const [p, q] = [a + (b - a) / 3, b - (b - a) / 3];
      [a, b] = rate(p) < rate(q) ? [p, b] : [a, q];
    }
    if (!(rate(a) > 1e-11 * pace)) return [];
    const before = grid.findLast((other, m) => other < a && rates[m]! <= 0);
    const after = grid.find((other, m) => other > a && rates[m]! <= 0);
    const band = [before ? crossing(a, before) : 0, after ? crossing(a, after) : Infinity] as const;
    return [{ band, fastest: k === count ? Infinity : a, growthRate: rate(a) }];
  });
  const isBeaten = (peak: (typeof peaks)[number]): boolean =>
    peaks.some(
      (other) =>
        other !== peak &&
        other.growthRate >= peak.growthRate &&
        other.fastest >= peak.band[0] &&
        other.fastest <= peak.band[1],
    );
  return peaks.filter((peak) => !isBeaten(peak));
}

/** Only those that the grid can hold, and among the first thousand along each axis. */
export function modesIn(
  space: Space,
  [low, high]: Band['band'],
  rateOf: (wave: readonly number[]) => number,
): Mode[] {
  const [across, down = [{ index: 0, k: 0 }]] = space.axes.map((axis) => {
    const held = axis.sides[0] === 'periodic' ? (axis.points >> 1) + 1 : axis.points;
    const indices = tabulate(
      Math.min(space.axes.length === 1 ? held : 1000, held),
      (k) => lowestMode(axis) + k,
    );
    return indices.map((index) => ({ index, k: waveNumber(axis, index) }));
  });
  // A slanting current tells a wave from its mirror image.
  const isSlanted =
    space.axes.length > 1 &&
    space.axes.every((_, k) => space.velocity?.some((own) => !isZero(own[k]!)));
  const modes: Mode[] = [];
  for (const m of across!)
    for (const n of down) {
      const k2 = m.k ** 2 + n.k ** 2;
      if (k2 >= high) break;
      if (k2 <= low) continue;
      for (const sign of isSlanted && m.k * n.k > 0 ? [1, -1] : [1]) {
        const [index, wave] = [
          [m.index, sign * n.index],
          [m.k, sign * n.k],
        ].map((pair) => pair.slice(0, space.axes.length));
        const rate = rateOf(wave!);
        if (rate > 0) modes.push({ index: index!, k2, growthRate: rate });
      }
    }
  return modes.sort((a, b) => b.growthRate - a.growthRate);
}
