/** Keller's pseudo-arclength continuation of a curve. The last unknown is the parameter, from 0 to 1. */

/** Equations with one more unknown than they fix. */
export interface Curve {
  /**
   * Newton's `move` towards the curve, with `row · move = 0`, and the `tangent` with `row · tangent = 1`.
   * They are not finite where the equations are singular or undefined.
   */
  solve(x: Float64Array, row: Float64Array): { move: Float64Array; tangent: Float64Array };
  /** What each unknown is multiplied by in a distance. */
  weights(x: Float64Array): Float64Array;
}

export interface Station<C extends Curve = Curve> {
  readonly curve: C;
  readonly x: Float64Array;
  /** Of unit length. */
  readonly tangent: Float64Array;
}

/** A move under `settled`, or in a step under `ofStep`, leaves an error of about its square. One over `wild` is not converging. */
const NEWTON = { rounds: 10, settled: 1e-9, ofStep: 1e-6, wild: 1 };

/** In the weighted distance. A step is halved if the tangent turns by over `turn` radians. */
export const STEP = { first: 0.002, longest: 0.0125, shortest: 1e-8, corner: 1e-6, turn: 0.2 };

export const shareOf = (x: Float64Array): number => x[x.length - 1]!;

export function inner(a: Float64Array, b: Float64Array, weights: Float64Array): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i]! * b[i]! * weights[i]! * weights[i]!;
  return total;
}

export function along(x: Float64Array, direction: Float64Array, length: number): Float64Array {
  const moved = new Float64Array(x.length);
  for (let i = 0; i < x.length; i++) moved[i] = x[i]! + length * direction[i]!;
  return moved;
}

/** The direction in which only the parameter changes. */
export function acrossParameter(length: number, sign: number = 1): Float64Array {
  return new Float64Array(length).fill(sign, length - 1);
}

/** The point of the curve on the plane through `guess` that is square to `direction`. */
export function correct<C extends Curve>(
  curve: C,
  guess: Float64Array,
  direction: Float64Array,
  settled: number = NEWTON.settled,
): Station<C> | undefined {
  const weights = curve.weights(guess);
  const row = direction.map((value, i) => value * weights[i]! ** 2);
  let x = guess;
  for (let round = 0, before = Infinity; round < NEWTON.rounds; round++) {
    const { move, tangent } = curve.solve(x, row);
    const size = Math.sqrt(inner(move, move, weights));
    if (!(size < NEWTON.wild) || (round > 2 && size > before)) return undefined;
    x = along(x, move, 1);
    before = size;
    if (size > settled) continue;
    const length = Math.sqrt(inner(tangent, tangent, curve.weights(x)));
    return length < Infinity ? { curve, x, tangent: tangent.map((v) => v / length) } : undefined;
  }
  return undefined;
}

export interface Follower<C extends Curve, End> {
  readonly mostSteps: number;
  /** Is told of each step, and gives a reason to end there, if there is one. */
  visit(from: Station<C>, to: Station<C>, length: number): End | undefined;
  /** Such a step is halved until it either follows a turn, or is so short that two branches do cross there. */
  mayHaveJumped?(from: Station<C>, to: Station<C>): boolean;
  /** The same point on a curve that suits it better, and the longest step from there. */
  prepare?(station: Station<C>): { station: Station<C>; longest: number };
}

/** The first two reasons to end are those of any curve: it leaves the range, or no step can be taken. */
export function follow<C extends Curve, End>(
  start: Station<C>,
  follower: Follower<C, End>,
): End | 'range' | 'stalled' | 'limit' {
  let [from, length] = [start, STEP.first];
  for (let tries = 0; tries < follower.mostSteps; tries++) {
    const step = attemptFrom(from, length);
    if (step === 'range') return step;
    if (!step || (length > STEP.corner && follower.mayHaveJumped?.(from, step.to))) {
      if ((length /= 2) < STEP.shortest) return 'stalled';
      continue;
    }
    const end = follower.visit(from, step.to, step.length);
    if (end !== undefined || step.isLast) return end ?? 'range';
    const { station = step.to, longest = STEP.longest } = follower.prepare?.(step.to) ?? {};
    from = station;
    length = Math.min(longest, step.turn < STEP.turn / 2 ? 1.6 * length : length);
  }
  return 'limit';
}

/** A step that would leave the range lands on its end. */
function attemptFrom<C extends Curve>(
  from: Station<C>,
  wanted: number,
): { to: Station<C>; length: number; turn: number; isLast: boolean } | 'range' | undefined {
  const { curve, x, tangent } = from;
  const pace = shareOf(tangent);
  const room = pace === 0 ? Infinity : (Number(pace > 0) - shareOf(x)) / pace;
  if (room < STEP.shortest / 100) return 'range';
  const [isLast, length] = [room <= wanted, Math.min(room, wanted)];
  const guess = along(x, tangent, length);
  if (isLast) guess[x.length - 1] = Number(pace > 0);
  const to = correct(
    curve,
    guess,
    isLast ? acrossParameter(x.length, Math.sign(pace)) : tangent,
    Math.min(NEWTON.ofStep, length / 1000) + NEWTON.settled,
  );
  if (!to || (!isLast && !(shareOf(to.x) >= 0 && shareOf(to.x) <= 1))) return undefined;
  const weights = curve.weights(x);
  const cosine =
    inner(tangent, to.tangent, weights) / Math.sqrt(inner(to.tangent, to.tangent, weights));
  const turn = Math.acos(Math.min(1, cosine));
  const drift = along(to.x, guess, -1);
  const distance = Math.sqrt(inner(drift, drift, weights));
  // A point far from its guess is on another branch. Only at a corner may the shortest steps turn sharply.
  const isSmooth = turn <= STEP.turn && distance <= STEP.turn * length + NEWTON.settled;
  const isCorner = wanted < STEP.corner && distance < 100 * STEP.corner;
  return isSmooth || isCorner ? { to, length, turn, isLast } : undefined;
}

export interface Change<C extends Curve> {
  readonly at: Station<C>;
  /** The counts on either side. */
  readonly before: number;
  readonly after: number;
}

/** For each mode, a number that is positive if it grows, largest first. There are none where the rates have no slope. */
export type Levels = readonly number[];

export const growingIn = (levels: Levels): number =>
  levels.length > 0 ? levels.filter((level) => level > 0).length : NaN;

/** A trial is at least this share of its bracket from each end. */
const MARGIN = 1e-3;

/**
 * Where the count of growing modes changes inside a step. Each place is closed in on by false position,
 * with halving between, until its bracket is under `within.width` or its level under `within.level`.
 */
export function changesIn<C extends Curve>(
  [from, to]: readonly [Station<C>, Station<C>],
  length: number,
  [first, last]: readonly [Levels, Levels],
  levelsAt: (station: Station<C>) => Levels,
  within: { readonly width: number; readonly level: number },
): Change<C>[] {
  interface End {
    readonly x: Float64Array;
    readonly levels: Levels;
  }
  const search = (
    low: End,
    high: End,
    span: number,
    round: number,
    near?: Station<C>,
  ): Change<C>[] => {
    const [before, after] = [growingIn(low.levels), growingIn(high.levels)];
    if (before === after || Number.isNaN(before + after)) return [];
    const [a, b] = [low, high].map(({ levels }) => levels[Math.min(before, after)]!) as [
      number,
      number,
    ];
    const secant = Math.min(1 - MARGIN, Math.max(MARGIN, a / (a - b)));
    const share = round % 3 !== 2 && secant > 0 ? secant : 0.5;
    const isThere =
      span <= within.width ||
      (Math.abs(near?.x === low.x ? a : b) < within.level && near !== undefined);
    const guess = along(low.x, along(high.x, low.x, -1), share);
    const at = isThere ? undefined : correct(from.curve, guess, from.tangent);
    // Newton's method fails on a point where two branches cross, and a short chord is then as good.
    if (!at)
      return [
        {
          at: !isThere && span < 2 * STEP.corner ? { ...from, x: guess } : (near ?? to),
          before,
          after,
        },
      ];
    const middle = { x: at.x, levels: levelsAt(at) };
    return [
      ...search(low, middle, span * share, round + 1, at),
      ...search(middle, high, span * (1 - share), round + 1, at),
    ];
  };
  return search({ x: from.x, levels: first }, { x: to.x, levels: last }, length, 0);
}
