/** Every branch of equilibria that passes through a seed or crosses another, with the points on each. */
import { largest } from '../runtime/numerics/matrix.js';
import { isInside } from '../runtime/stability/field.js';
import {
  acrossParameter,
  along,
  type Change,
  changesIn,
  correct,
  follow,
  inner,
  type Levels,
  shareOf,
  type Station,
} from './arclength.js';
import type { Ending, EquilibriumBranch, Point, PointKind } from './diagram.js';
import { EquilibriumCurve } from './equilibrium-curve.js';
import { Face, type Family } from './family.js';
import { eigenvectorOf } from './null-vectors.js';

type Stop = Station<EquilibriumCurve>;

export interface Seed {
  readonly share: number;
  readonly state: readonly number[];
}

export interface Hopf {
  readonly point: Point;
  readonly at: Stop;
  readonly frequency: number;
  /** The sign of the change of the parameter that makes the pair grow. */
  readonly unstableSide: number;
}

/** As shares of a species' peak on the branch: it has died out, and it is so rare that a zero eigenvalue is only that. */
const RARE = { gone: 1e-9, fading: 1e-5 };

/** As multiples of its scale. */
const UNBOUNDED = 1e7;

/** A new branch is sought this far from the one that it crosses, as a share of each scale. */
const BRANCH_OFFSET = 1e-4;

/** The weighted distance to which a point is located, within which two are one, and under which a row adds nothing. */
const WIDTH = { located: 1e-13, same: 1e-6, row: 5e-4 };

/** An eigenvalue that is further from the axis than this share of the `clearance` has jumped across it. */
const ON_AXIS = 1e-3;

const MOST = { steps: 1500, branches: 300 };

/** Whether the curve goes through `x` between two of its points. */
function passesThrough({ curve, x: a }: Stop, b: Float64Array, x: Float64Array): boolean {
  const weights = curve.weights(a);
  const [chord, offset] = [along(b, a, -1), along(x, a, -1)];
  const squared = inner(chord, chord, weights);
  const share = inner(offset, chord, weights) / squared;
  if (!(share > -0.01 && share < 1.01 && inner(offset, offset, weights) < 1.2 * squared))
    return false;
  const found = correct(curve, along(a, chord, share), chord);
  const gap = found && along(found.x, x, -1);
  if (!gap) return false;
  const across = along(gap, found.tangent, -inner(gap, found.tangent, curve.weights(found.x)));
  return inner(across, across, weights) < WIDTH.same ** 2;
}

/** As a share of the range. A mode that comes to zero at its very end, as all of a species' do with its rate of growth, is not seen to cross. */
const END = 1e-9;

/** A branch that neither attracts nor repels for so many steps in a row is not just passing a bifurcation. */
const NEUTRAL_STEPS = 8;

export class EquilibriumBranches {
  readonly branches: EquilibriumBranch[] = [];
  readonly points: Point[] = [];
  readonly hopfs: Hopf[] = [];
  isCut = false;
  hasContinuum = false;
  hasNeutral = false;
  private readonly family: Family;
  /** For each face, its curve and the steps that have been taken on it. */
  private readonly faces = new Map<string, { curve: EquilibriumCurve; steps: [Stop, Stop][] }>();
  private readonly waiting: Stop[] = [];
  /** The furthest that all eigenvalues have been from the axis, on the branch at hand. */
  private clearance = 0;

  constructor(family: Family) {
    this.family = family;
  }

  add({ share, state }: Seed): void {
    const { curve } = this.faceOf(state);
    const x = Float64Array.of(...curve.face.coordinatesOf(state), share);
    const start = correct(curve, x, acrossParameter(x.length));
    // A search may end on its way to zero, or where the rates have no slope.
    const isFaint = state.some(
      (value, i) =>
        value > 0 && value < RARE.gone * this.family.scales[i]! && !this.family.signed[i],
    );
    if (curve.modesAt(x).levels.length === 0) return;
    if (!curve.isIsolated(x)) this.hasContinuum ||= !isFaint;
    else if (start) this.waiting.push(start);
    for (let next; (next = this.waiting.shift());) if (!this.isKnown(next)) this.trace(next);
  }

  private faceOf(state: readonly number[]): { curve: EquilibriumCurve; steps: [Stop, Stop][] } {
    const face = new Face(this.family, (i) => state[i]! > 0);
    const key = face.present.join();
    if (!this.faces.has(key)) this.faces.set(key, { curve: new EquilibriumCurve(face), steps: [] });
    return this.faces.get(key)!;
  }

  private stepsOn({ face }: EquilibriumCurve): [Stop, Stop][] {
    return this.faces.get(face.present.join())!.steps;
  }

  private isKnown({ curve, x }: Stop): boolean {
    return this.stepsOn(curve).some(([a, b]) => passesThrough(a, b.x, x));
  }

  private trace(start: Stop): void {
    if (!start.curve.isIsolated(start.x)) return;
    if ((this.isCut ||= this.branches.length >= MOST.branches)) return;
    const forward = this.half(start);
    const backward =
      forward.end === 'loop'
        ? { rows: forward.rows.slice(0, 1), end: forward.end }
        : this.half({ ...start, tangent: start.tangent.map((value) => -value) });
    const rows = [...backward.rows.toReversed(), ...forward.rows.slice(1)];
    if (rows.length < 2) return;
    const isReversed = rows[0]!.share > rows.at(-1)!.share;
    this.branches.push({
      kind: 'equilibrium',
      rows: isReversed ? rows.reverse() : rows,
      ends: isReversed ? [forward.end, backward.end] : [backward.end, forward.end],
    });
  }

  private half(start: Stop): { rows: EquilibriumBranch['rows'][number][]; end: Ending } {
    const { curve } = start;
    const { signed, scales } = this.family;
    const rowOf = ({ x }: Stop, stable: boolean): EquilibriumBranch['rows'][number] => ({
      share: shareOf(x),
      state: curve.face.stateOf(x),
      stable,
    });
    let modes = curve.modesAt(start.x);
    this.clearance = 0;
    const rows = [rowOf(start, modes.stable)];
    let [last, peaks, count, neutral] = [rows[0]!, rows[0]!.state, 0, 0];
    const under = (share: number, i: number): boolean =>
      !signed[i] && peaks[i]! > 0 && last.state[i]! < share * peaks[i]!;
    const visit = (from: Stop, to: Stop, length: number): Ending | undefined => {
      const [before, after] = [modes, (modes = curve.modesAt(to.x))];
      if (!isInside(this.family.fieldAt(shareOf(to.x)), curve.face.stateOf(to.x))) return 'region';
      for (const { spectrum } of [before, after].filter(({ levels }) => levels.length > 0))
        this.clearance = Math.max(
          this.clearance,
          Math.min(...spectrum.map(([real]) => Math.abs(real))),
        );
      neutral = !after.stable && after.levels[0]! <= 0 ? neutral + 1 : 0;
      this.hasNeutral ||= neutral >= NEUTRAL_STEPS;
      const isClosed = count++ > 3 && passesThrough(from, to.x, start.x);
      const isFading = signed.some((_, i) => under(RARE.fading, i));
      this.stepsOn(curve).push([from, to]);
      const levelsAt = ({ x }: Stop): Levels => curve.modesAt(x).levels;
      for (const change of changesIn([from, to], length, [before.levels, after.levels], levelsAt, {
        width: WIDTH.located,
        level: 0,
      }))
        if (this.classify(change, from, to, isFading))
          rows.push({ ...rowOf(change.at, before.stable), isPoint: true });
      last = isClosed ? rows[0]! : rowOf(to, after.stable);
      peaks = peaks.map((peak, i) => Math.max(peak, last.state[i]!));
      const { share, state, isPoint } = rows.at(-1)!;
      const moved = state.map(
        (value, i) => (last.state[i]! - value) / (Math.abs(peaks[i]!) || scales[i]!),
      );
      if (isPoint || largest([last.share - share, ...moved]) > WIDTH.row) rows.push(last);
      if (isClosed) return 'loop';
      if (signed.some((_, i) => under(RARE.gone, i))) return 'boundary';
      return last.state.some((value, i) => Math.abs(value) > UNBOUNDED * scales[i]!)
        ? 'unbounded'
        : undefined;
    };
    const mayHaveJumped = (from: Stop, to: Stop): boolean =>
      !signed.some((_, i) => under(RARE.fading, i)) &&
      curve.orientationAt(from.x, from.tangent) * curve.orientationAt(to.x, to.tangent) < 0;
    let end = follow(start, { mostSteps: MOST.steps, visit, mayHaveJumped });
    if (end === 'stalled' && signed.some((_, i) => under(RARE.fading, i))) end = 'boundary';
    if (rows.at(-1) === last && rows.length > 1) rows.pop();
    const state = last.state.map((value, i) => (under(RARE.fading, i) ? 0 : value));
    const edge = Math.round(last.share);
    const isAtEdge = Math.abs(last.share - edge) < WIDTH.same;
    if (count > 0)
      rows.push(
        end === 'boundary'
          ? { share: isAtEdge ? edge : last.share, state, stable: rows.at(-1)!.stable }
          : last,
      );
    return { rows, end: end === 'boundary' && isAtEdge ? 'range' : end };
  }

  /** Notes the point at which a mode turns, and tells whether it is one. */
  private classify(
    { at, before, after }: Change<EquilibriumCurve>,
    from: Stop,
    to: Stop,
    isFading: boolean,
  ): boolean {
    const { curve, x } = at;
    const { spectrum } = curve.modesAt(x);
    if (spectrum.length === 0) return false;
    const [real, imaginary] = spectrum.reduce((a, b) => (Math.abs(b[0]) < Math.abs(a[0]) ? b : a));
    const hasJumped = Math.abs(real) > ON_AXIS * this.clearance;
    const turns = shareOf(from.tangent) * shareOf(to.tangent) < 0;
    const isAtEnd = Math.min(shareOf(x), 1 - shareOf(x)) < END;
    if ((isFading || isAtEnd) && imaginary === 0 && !turns) return false;
    const state = curve.face.stateOf(x);
    const kind: PointKind = hasJumped
      ? 'switch'
      : imaginary !== 0
        ? 'hopf'
        : this.kindOfZero(at, turns);
    const point = { kind, share: shareOf(x), state };
    const isAgain = ({ share, state: other }: Point): boolean =>
      Math.abs(share - point.share) < WIDTH.same &&
      other.every(
        (value, i) =>
          Math.abs(value - state[i]!) < 1e-3 * (Math.abs(value) + 1e-3 * this.family.scales[i]!),
      );
    if (this.points.some(isAgain)) return true;
    this.points.push(point);
    const unstableSide = Math.sign((after - before) * shareOf(at.tangent));
    if (kind === 'hopf')
      this.hopfs.push({ point, at, frequency: Math.abs(imaginary), unstableSide });
    return true;
  }

  /** At a zero eigenvalue that is no fold, another branch crosses. It is sought along the eigenvector. */
  private kindOfZero({ curve, x }: Stop, turns: boolean): PointKind {
    const { scales, signed } = this.family;
    const state = curve.face.stateOf(x);
    const vector = eigenvectorOf(curve.jacobianAt(x), 0);
    const invaders = curve.face.absent.filter((i) => Math.abs(vector[i]!) > 1e-9);
    if (turns && invaders.length === 0) return 'fold';
    const starts = [1, -1].flatMap((sign) => {
      const size = largest(
        vector.map((v, i) => (signed[i] || state[i] === 0 ? v : (v * scales[i]!) / state[i]!)),
      );
      const moves = vector.map((v, i) =>
        state[i] === 0 && !signed[i] && !invaders.includes(i)
          ? 0
          : (sign * BRANCH_OFFSET * v * scales[i]!) / size,
      );
      if (invaders.some((i) => moves[i]! < 0)) return [];
      const beside = state.map((value, i) => value + moves[i]!);
      const other = this.faceOf(beside).curve;
      const guess = Float64Array.of(...other.face.coordinatesOf(beside), shareOf(x));
      const direction = Float64Array.of(
        ...other.face.present.map((i) => moves[i]! / (signed[i] ? scales[i]! : beside[i]!)),
        0,
      );
      return correct(other, guess, direction) ?? [];
    });
    this.waiting.push(...starts.filter((start) => shareOf(start.x) > 0 && shareOf(start.x) < 1));
    const [first, second] = starts.map((start) => shareOf(start.x) - shareOf(x));
    return invaders.length === 0 && first! * second! > 0 ? 'pitchfork' : 'transcritical';
  }
}
