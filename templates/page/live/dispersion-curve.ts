/** How fast a wave on a uniform equilibrium grows, against its wavenumber. */
import {
  growthRate,
  lowestMode,
  spreadMatrix,
  type UniformMovement,
  waveDirection,
  waveMatrix,
  waveNumber,
} from '../../runtime/space/dispersion.js';
import { largest, type Matrix, tabulate } from '../../runtime/numerics/matrix.js';
import type { Point } from '../drawing/curves.js';
import type { GridAxis } from '../../runtime/space/grid.js';

export interface DispersionCurve {
  readonly points: Point[];
  /** The ends of the growing stretch of wavenumbers, and its fastest point. */
  readonly band?: { readonly from: number; readonly to: number; readonly peak: Point };
  /** The waves that fit the domain, if they are few enough to tell apart. */
  readonly modes: Point[];
}

const SAMPLES = 160;
const MOST_MODES = 60;

function wavenumbersOf(axes: readonly GridAxis[], top: number): number[] {
  const [across, up = [0]] = axes.map((axis) =>
    tabulate(MOST_MODES + 1, (m) => waveNumber(axis, lowestMode(axis) + m)),
  );
  const all = across!.flatMap((k) => up.map((l) => Math.hypot(k, l))).filter((k) => k <= top);
  return all.length > MOST_MODES ? [] : all;
}

export function dispersionCurve(
  { jacobian, point: state }: { jacobian: Matrix; point: readonly number[] },
  movement: UniformMovement,
  axes: readonly GridAxis[],
): DispersionCurve {
  const { diffusion, velocity } = movement;
  const [spread, direction] = [spreadMatrix(movement, state), waveDirection(movement)];
  const rateAt = (k: number): number =>
    growthRate(
      waveMatrix(
        jacobian,
        spread,
        direction.map((each) => k * each),
        velocity,
      ),
    );
  const pointAt = (k: number): Point => [k, rateAt(k)];
  const sampled = (top: number): Point[] =>
    tabulate(SAMPLES + 1, (m) => pointAt((top * m) / SAMPLES));
  // Past this, the slowest diffusion outweighs every slope of the reaction.
  const pace = largest(jacobian.map((row) => row.reduce((sum, x) => sum + Math.abs(x), 0))) || 1;
  const spreading = diffusion.filter((coefficient) => coefficient > 0);
  const farthest = Math.sqrt(pace / (spreading.length > 0 ? Math.min(...spreading) : 1));
  const lastGrowing = sampled(farthest).findLast(([, rate]) => rate > 0)?.[0];
  const top = lastGrowing ? 1.5 * lastGrowing : 0.7 * farthest;

  const points = sampled(top);
  // The curve is for waves along the current, and a plane has others.
  const modes = velocity && axes.length > 1 ? [] : wavenumbersOf(axes, top).map(pointAt);
  const first = points.findIndex(([, rate]) => rate > 0);
  if (first < 0) return { points, modes };
  const last = points.findLastIndex(([, rate]) => rate > 0);
  const zeroBetween = ([k, a]: Point, [l, b]: Point): number => k + ((l - k) * a) / (a - b);
  const band = {
    from: first === 0 ? 0 : zeroBetween(points[first - 1]!, points[first]!),
    to: last === SAMPLES ? Infinity : zeroBetween(points[last]!, points[last + 1]!),
    peak: points.reduce((best, point) => (point[1] > best[1] ? point : best)),
  };
  return { points, band, modes };
}
