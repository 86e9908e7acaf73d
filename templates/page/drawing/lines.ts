/** A line with no more points than the eye can tell, since each one costs time to draw. */
import type { Point } from './curves.js';
import { drawablePoints, type Extent, shareAlong } from './extent.js';

export interface Plane {
  readonly x: Extent;
  readonly y: Extent;
  /** In pixels. */
  readonly width: number;
  readonly height: number;
}

/** In pixels. */
const STRAY = 0.4;

/** Leaves out points for as long as they go on along one straight strip (Reumann and Witkam). Gaps stay. */
export function sparseLine({ x, y, width, height }: Plane, points: readonly Point[]): Point[] {
  const kept: Point[] = [];
  // The strip starts at (u, v) and runs along the unit vector (du, dv). The line has `reached` so far along it.
  let [u, v, du, dv, reached, lastU, lastV] = [NaN, NaN, 0, 0, 0, NaN, NaN];
  for (const point of points) {
    const right = width * shareAlong(x, point[0]);
    const high = height * shareAlong(y, point[1]);
    const along = (right - u) * du + (high - v) * dv;
    if (along >= reached && Math.abs((right - u) * dv - (high - v) * du) < STRAY) {
      kept[kept.length - 1] = point;
      reached = along;
    } else {
      kept.push(point);
      u = lastU;
      v = lastV;
      reached = Math.hypot(right - u, high - v);
      du = (right - u) / reached;
      dv = (high - v) / reached;
    }
    lastU = right;
    lastV = high;
  }
  return drawablePoints(kept, x, y);
}
