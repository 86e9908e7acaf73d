/** The threshold of any step, from differences of the step itself round an equilibrium. */
import { type Limit, scanThreshold, underNoise } from './bound.js';
import { type Field, type Routine, rowsAt } from './field.js';
import { largest } from '../numerics/matrix.js';
import type { Site } from './sites.js';

/** Growth smaller than this is lost in the rounding error of the differences. */
const DIFFERENCE_NOISE = 1e-9;

export function sampledThreshold(
  site: Site,
  field: Field,
  stepOf: (h: number) => Routine,
  least: number,
): Limit {
  const scale = site.point.map((value, i) => Math.abs(value) || Math.abs(field.start[i]!) || 1);
  const absent = site.point.flatMap((value, i) => (value === 0 && !field.signed[i] ? [i] : []));

  const growth = (h: number): number => {
    const step = stepOf(h);
    const next = (point: number[]): number[] => rowsAt(step, point, 1)[0]!;
    // The step is not differentiable where species are absent, only along a direction. So stand
    // a trace inside the orthant, in the direction that the step itself settles on.
    const point = site.point.slice();
    for (const i of absent) point[i] = 1e-30 * scale[i]!;
    for (let k = absent.length > 1 ? 12 : 0; k > 0; k--) {
      const moved = next(point);
      const size = largest(absent.map((i) => moved[i]! / scale[i]!));
      for (const i of absent) point[i] = 1e-30 * (moved[i]! / size || 0) + 1e-40 * scale[i]!;
    }
    const columns = point.map((value, j) => {
      const delta = 1e-5 * (field.signed[j] ? scale[j]! : value);
      const [above, below] = [delta, -delta].map((shift) =>
        next(point.map((y, i) => (i === j ? y + shift : y))),
      );
      // What present species do to a trace, and it to them, does not change the eigenvalues.
      return above!.map((y, i) =>
        absent.includes(i) === absent.includes(j)
          ? (y - below![i]!) / (2 * delta) - Number(i === j)
          : 0,
      );
    });
    const change = site
      .spectrumOf(columns)
      .map(([real, imaginary]) => real + (real ** 2 + imaginary ** 2) / 2);
    return Math.max(...change);
  };
  const allowance = site.stable ? -DIFFERENCE_NOISE : DIFFERENCE_NOISE;
  const found = scanThreshold(site, least, (h) => growth(h) + allowance, 1.5, 1e-8);
  return underNoise(site, found, growth, DIFFERENCE_NOISE);
}
