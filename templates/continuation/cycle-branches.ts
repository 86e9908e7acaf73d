/** The branches of cycles that start at Hopf points, and at the period doublings on those. */
import { dot, largest, tabulate } from '../runtime/numerics/matrix.js';
import { modulus } from '../runtime/stability/sites.js';
import {
  along,
  changesIn,
  correct,
  follow,
  growingIn,
  inner,
  type Levels,
  shareOf,
  STEP,
  type Station,
} from './arclength.js';
import { CycleCurve, periodOf } from './cycle-curve.js';
import type { CycleBranch, Ending, Extent, Point, PointKind } from './diagram.js';
import type { Hopf } from './equilibrium-branches.js';
import { matrixProduct } from './dense.js';
import { multipliersOf, transitionsOf } from './multipliers.js';
import { eigenvectorOf, oscillationOf } from './null-vectors.js';
import { Orbit } from './orbit.js';

type Stop = Station<CycleCurve>;
type CycleRow = CycleBranch['rows'][number];

/** Where a branch is born: its point, the orbit there, and the way in which it grows. */
interface Birth {
  readonly point: Point;
  readonly curve: CycleCurve;
  readonly x: Float64Array;
  readonly direction: Float64Array;
  /** The doublings that lie between it and a Hopf point. */
  readonly depth: number;
  readonly unstableSide?: number;
}

/** In the weighted distance: the size of the first cycle, the longest step, and how closely a point is located. */
const SIZE = { first: 1e-3, step: 2 * STEP.longest, located: 1e-9 };

/** A first cycle whose parameter is nearer than this to the Hopf point's has no side, and its branch stands upright until it is further than the second. */
const NO_SIDE = 2e-10;
const UPRIGHT = 1e-6;

/** The period has no bound once it is `longest` times the first, or `long` times with the parameter at this `pace` beside it. */
const PERIOD = { longest: 1000, long: 2, pace: 1e-6 };

/** A multiplier is outside the circle by over `noise`, and located once `on` it. One that is not even `near` has jumped. */
const CIRCLE = { noise: 1e-9, on: 1e-8, near: 0.05 };

/** Doublings that are followed, steps of one branch, and evaluations of the rates times species in all. */
const MOST = { depth: 1, steps: 600, work: 2e6 };

/** As a share of its peak on the branch. */
const GONE = 1e-7;

const FIRST_MESH = tabulate(25, (j) => j / 24);

function birthAt({ point, at, frequency, unstableSide }: Hopf): Birth {
  const curve = new CycleCurve(at.curve.face, FIRST_MESH);
  const { real, imaginary } = oscillationOf(at.curve.slopesAt(at.x), frequency);
  const phases = curve.phases().map((phase) => 2 * Math.PI * phase);
  const wave = phases.flatMap((a) =>
    real.map((value, k) => value * Math.cos(a) - imaginary[k]! * Math.sin(a)),
  );
  const rest = phases.flatMap(() => [...at.x.subarray(0, -1)]);
  const x = Float64Array.of(...rest, Math.log((2 * Math.PI) / frequency), point.share);
  return { point, curve, x, direction: Float64Array.of(...wave, 0, 0), depth: 0, unstableSide };
}

/** The orbit twice over. It grows along the mode that changes sign in each round. */
function doublingAt(point: Point, { curve: single, x: once }: Stop, depth: number): Birth {
  const { mesh, face } = single;
  const curve = new CycleCurve(
    face,
    [...mesh.slice(0, -1), ...mesh.map((phase) => 1 + phase)].map((phase) => phase / 2),
  );
  const x = new Orbit(single, once).on(curve, 2);
  x[x.length - 2]! += Math.LN2;
  curve.linearise(x);
  const transitions = transitionsOf(curve).slice(0, single.count);
  let mode = eigenvectorOf(
    transitions.reduce((whole, next) => matrixProduct(next, whole)),
    -1,
  );
  const half = transitions.flatMap((transition) => {
    const before = mode;
    mode = transition.map((row) => dot(row, before));
    return before;
  });
  const nodes = Float64Array.of(...half, ...half.map((value) => -value), 0, 0);
  return { point, curve, x, direction: curve.withStages(nodes, 0), depth };
}

/** How far it is from the orbit half a period later. That is zero at a Hopf point, and at the doubling that it came from. */
function sizeOf({ curve, x }: Stop, orbit: Orbit): number {
  const gap = new Float64Array(x.length);
  for (let j = 0; j < curve.count; j++)
    orbit
      .at(curve.mesh[j]! + 0.5)
      .forEach((z, k) => (gap[curve.placeOf(j) + k] = (x[curve.placeOf(j) + k]! - z) / 2));
  return Math.sqrt(inner(gap, gap, curve.weights(x)));
}

function levelsAt({ curve, x }: Stop): Levels {
  const { within, invading } = multipliersOf(curve, x);
  const levels = [...within, ...invading].map(
    (value) => Math.log(modulus(value) + Number.MIN_VALUE) - CIRCLE.noise,
  );
  return levels.some(Number.isNaN) ? [] : levels.sort((a, b) => b - a);
}

function kindAt({ curve, x }: Stop, turns: boolean): PointKind | undefined {
  curve.linearise(x);
  const { within, invading } = multipliersOf(curve, x);
  const distance = (value: (typeof within)[number]): number => Math.abs(modulus(value) - 1);
  const nearest = [...within, ...invading].reduce((a, b) => (distance(b) < distance(a) ? b : a));
  if (!(distance(nearest) < CIRCLE.near)) return undefined;
  if (invading.includes(nearest)) return 'cycle-transcritical';
  if (nearest[1] !== 0) return 'torus';
  return nearest[0] < 0 ? 'period-doubling' : turns ? 'cycle-fold' : 'cycle-transcritical';
}

export class CycleBranches {
  readonly branches: CycleBranch[] = [];
  readonly points: Point[] = [];
  isCut = false;
  private readonly births: Birth[];
  private work = 0;

  constructor(hopfs: readonly Hopf[]) {
    this.births = hopfs.map(birthAt);
    const starts = new Map(this.births.map((birth) => [birth, this.startOf(birth)]));
    for (let birth; (birth = this.births.shift());) {
      const start = starts.get(birth) ?? this.startOf(birth);
      if (this.work > MOST.work) this.isCut = true;
      else if (start) this.trace(birth, start);
    }
  }

  /** The first cycle. The side on which it lies gives a Hopf point its direction. */
  private startOf({ point, curve, x, direction, unstableSide }: Birth): Stop | undefined {
    const length = Math.sqrt(inner(direction, direction, curve.weights(x)));
    const start = correct(curve, along(x, direction, SIZE.first / length), direction);
    const side = start ? shareOf(start.x) - point.share : 0;
    if (unstableSide !== undefined)
      point.supercritical = Math.abs(side) > NO_SIDE ? side * unstableSide > 0 : null;
    return start;
  }

  private trace(birth: Birth, start: Stop): void {
    const { depth } = birth;
    const rowAt = ({ x }: Stop, extent: Extent, stable: boolean): CycleRow => ({
      share: shareOf(x),
      stable,
      ...extent,
    });
    const rowOf = ({ point, curve, x }: Birth, stable: boolean): CycleRow => ({
      ...new Orbit(curve, x).extent(),
      share: point.share,
      stable,
      isPoint: true,
    });
    start.curve.linearise(start.x);
    let [orbit, levels] = [
      new Orbit(start.curve, start.x),
      birth.point.supercritical === null ? [] : levelsAt(start),
    ];
    let [size, isShrinking] = [sizeOf(start, orbit), false];
    const rows = [
      rowOf(birth, growingIn(levels) === 0),
      rowAt(start, orbit.extent(), growingIn(levels) === 0),
    ];
    let [peaks, spent] = [rows[0]!.max, start.curve.face.evaluations];

    const visit = (from: Stop, to: Stop, length: number): Ending | undefined => {
      const before = levels;
      // A family of cycles at one value of the parameter is neutral, whatever rounding says.
      const isUpright =
        birth.point.supercritical === null && Math.abs(shareOf(to.x) - birth.point.share) < UPRIGHT;
      levels = isUpright ? [] : levelsAt(to);
      for (const { at } of changesIn([from, to], length, [before, levels], levelsAt, {
        width: SIZE.located,
        level: CIRCLE.on,
      })) {
        const paces = [from, to].map(({ tangent }) => shareOf(tangent));
        const kind = kindAt(at, paces[0]! * paces[1]! < 0 || largest(paces) < 1e-4);
        const cycle = new Orbit(at.curve, at.x).extent();
        rows.push({ ...rowAt(at, cycle, growingIn(before) === 0), isPoint: true });
        if (kind)
          this.note(
            { kind, share: shareOf(at.x), state: at.curve.face.stateOf(at.x), cycle },
            at,
            depth,
          );
      }
      orbit = new Orbit(to.curve, to.x);
      const row = rowAt(to, orbit.extent(), growingIn(levels) === 0);
      rows.push(row);
      peaks = peaks.map((peak, i) => Math.max(peak, row.max[i]!));
      isShrinking = size > (size = sizeOf(to, orbit));
      if (isShrinking && size < SIZE.first) return depth === 0 ? 'hopf' : 'period-doubling';
      const { signed } = to.curve.face.family;
      if (row.max.some((value, i) => !signed[i] && value < GONE * peaks[i]!)) return 'boundary';
      const growth = row.period / rows[0]!.period;
      const isSteep = Math.abs(shareOf(to.tangent)) < PERIOD.pace * to.tangent.at(-2)!;
      const isStill =
        isSteep &&
        row.max.every(
          (value, i) => Math.abs(value - rows.at(-2)!.max[i]!) <= 1e-4 * Math.abs(peaks[i]!),
        );
      if (growth > PERIOD.longest || (growth > PERIOD.long && isStill)) return 'long-period';
      const { face } = to.curve;
      this.work += (face.evaluations - spent) * face.size;
      spent = face.evaluations;
      return this.work > MOST.work ? 'limit' : undefined;
    };
    const prepare = ({ curve: old, tangent }: Stop): { station: Stop; longest: number } => {
      const curve = orbit.adapted();
      const station = { curve, x: orbit.on(curve), tangent: new Orbit(old, tangent).on(curve) };
      return { station, longest: Math.min(SIZE.step, isShrinking ? size / 2 : 2 * size) };
    };

    const end = follow(start, { mostSteps: MOST.steps, visit, prepare });
    const met =
      end === 'hopf' || end === 'period-doubling' ? this.meet(rows.at(-1)!, depth) : undefined;
    if (met) rows.push(rowOf(met, growingIn(levels) === 0));
    this.branches.push({
      kind: 'cycle',
      rows,
      ends: [depth === 0 ? 'hopf' : 'period-doubling', end],
    });
  }

  private note(point: Point, at: Stop, depth: number): void {
    this.points.push(point);
    if (point.kind === 'period-doubling' && depth < MOST.depth)
      this.births.push(doublingAt(point, at, depth + 1));
  }

  /** The birth that a branch has come to, which then needs no branch of its own. */
  private meet({ share, period, max }: CycleRow, depth: number): Birth | undefined {
    const isHere = ({ point, curve, x, depth: own }: Birth): boolean =>
      own === depth &&
      Math.abs(point.share - share) < 0.01 &&
      Math.abs(periodOf(x) / period - 1) < 0.02 &&
      new Orbit(curve, x)
        .extent()
        .max.every(
          (value, i) =>
            Math.abs(value - max[i]!) <=
            0.1 *
              (Math.abs(value) + (curve.face.family.signed[i] ? curve.face.family.scales[i]! : 0)),
        );
    const [met] = this.births
      .filter(isHere)
      .sort((a, b) => Math.abs(a.point.share - share) - Math.abs(b.point.share - share));
    if (met) this.births.splice(this.births.indexOf(met), 1);
    return met;
  }
}
