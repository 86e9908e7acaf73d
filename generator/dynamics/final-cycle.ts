/** The cycle that a run is on, or is closing in on. */
import type { Complex } from '../../templates/runtime/numerics/eigenvalues.js';
import { largest, tabulate } from '../../templates/runtime/numerics/matrix.js';
import { type Field, rowsAt } from '../../templates/runtime/stability/field.js';
import { modulus } from '../../templates/runtime/stability/sites.js';
import { acrossParameter, correct } from '../../templates/continuation/arclength.js';
import { CycleCurve } from '../../templates/continuation/cycle-curve.js';
import type { Extent } from '../../templates/continuation/diagram.js';
import { Face, pulledToTotals } from '../../templates/continuation/family.js';
import { multipliersOf } from '../../templates/continuation/multipliers.js';
import { FINENESS, Orbit } from '../../templates/continuation/orbit.js';
import type { Trail } from './trail.js';

export interface Cycle extends Extent {
  /** Largest first. There are none where the rates have switches, or a species underflows. */
  readonly multipliers?: readonly Complex[];
}

/** The states at these times after `start`. */
export type Sampler = (start: readonly number[], times: readonly number[]) => number[][];

export interface Course {
  readonly field: Field;
  readonly sample: Sampler;
  readonly isSmooth: boolean;
  /** The size of each species over the run. One that has always been zero cannot invade. */
  readonly peaks: readonly number[];
}

/** As shares of the orbit's size: a return that is worth a closer look, one from which Newton's method may start, and one that is exact. */
const GAP = { worth: 0.08, near: 0.01, closed: 1e-7 };

const MOST = { returns: 4, intervals: 300 };

/** Multipliers nearer to the unit circle than this are on it. */
const NEUTRAL = 1e-5;

export function finalCycle(course: Course, trail: Trail): Cycle | undefined {
  for (const { period: rough } of trail
    .returns()
    .filter(({ gap }) => gap < GAP.worth)
    .slice(0, MOST.returns)) {
    const { period, gap, y } = exactReturn(course, trail, rough, trail.end.y);
    // Chaos comes back too, but then goes further off.
    if (!(gap < GAP.closed || (gap < GAP.near && exactReturn(course, trail, period, y).gap < gap)))
      continue;
    const cycle = course.isSmooth ? collocated(course, trail, period, gap) : undefined;
    if (cycle || gap < GAP.closed) return cycle ?? sampled(course, trail, period);
  }
  return undefined;
}

/** Newton's method on the time at which the run comes back to the plane through `y`. */
function exactReturn(
  { field, sample }: Course,
  trail: Trail,
  rough: number,
  y: readonly number[],
): { period: number; gap: number; y: readonly number[] } {
  const from = trail.coordinatesOf(y);
  const instant = 1e-7 * rough;
  const pace = trail
    .coordinatesOf(rowsAt(field.rates, y, 1)[0]!.map((rate, i) => y[i]! + instant * rate))
    .map((z, i) => (z - from[i]!) / instant);
  let [period, gaps, end] = [rough, [NaN], y];
  for (let round = 0; round < 5 && period > rough / 2 && period < 2 * rough; round++) {
    gaps = trail.coordinatesOf((end = sample(y, [period])[0]!)).map((z, i) => z - from[i]!);
    period -=
      gaps.reduce((total, gap, i) => total + gap * pace[i]!, 0) /
      pace.reduce((total, rate) => total + rate * rate, 0);
  }
  return { period, gap: largest(gaps) / trail.size(), y: end };
}

function sampled({ sample }: Course, trail: Trail, period: number): Cycle {
  const states = sample(
    trail.end.y,
    tabulate(5000, (k) => (period * k) / 5000),
  );
  const extreme = (pick: typeof Math.min): number[] =>
    trail.lasts.map((lasts, i) => (lasts ? pick(...states.map((y) => y[i]!)) : 0));
  return { period, min: extreme(Math.min), max: extreme(Math.max) };
}

function collocated(
  { field, sample, peaks }: Course,
  trail: Trail,
  period: number,
  gap: number,
): Cycle | undefined {
  const scales = peaks.map((peak) => peak || 1);
  const faceOf = (own: Field): Face =>
    new Face({ fieldAt: () => own, signed: field.signed, scales }, (i) => trail.lasts[i]!);
  const face = faceOf(pulledToTotals(field, scales));
  const along = (curve: CycleCurve): Float64Array =>
    Float64Array.from([
      ...sample(
        trail.end.y,
        curve.phases().map((phase) => phase * period),
      ).flatMap((y) => face.coordinatesOf(y)),
      Math.log(period),
      0,
    ]);
  const phases = trail.phasesIn(period);
  const count = Math.min(MOST.intervals, Math.max(40, phases.length));
  const mesh = tabulate(count + 1, (j) => {
    const at = (j * phases.length) / count;
    const [low, high] = [phases[Math.ceil(at) - 2] ?? 0, phases[Math.ceil(at) - 1] ?? 0];
    return high - (Math.ceil(at) - at) * (high - low);
  });
  if (face.size < 2) return undefined;
  const first = new CycleCurve(face, mesh);
  const rough = along(first);
  if (!rough.every(Number.isFinite)) return undefined;
  let curve = new Orbit(first, rough).adapted(FINENESS.fine);
  const run = along(curve);
  curve.linearise(run);

  // One of a family of cycles is singular to Newton's method, and the run itself is then the cycle.
  const isNeutral =
    gap < GAP.closed &&
    multipliersOf(curve, run).within.some((each) => Math.abs(modulus(each) - 1) < 100 * NEUTRAL);
  let x = isNeutral ? run : correct(curve, run, acrossParameter(run.length))?.x;
  if (x && !isNeutral) {
    const orbit = new Orbit(curve, x);
    curve = orbit.adapted(FINENESS.fine);
    x = correct(curve, orbit.on(curve), acrossParameter(orbit.on(curve).length))?.x;
  }
  if (!x) return undefined;
  const extent = new Orbit(curve, x).extent();
  const [low, high] = [trail.coordinatesOf(extent.min), trail.coordinatesOf(extent.max)];
  if (!(largest(high.map((z, i) => z - low[i]!)) > trail.size() / 2)) return undefined;

  const unpulled = new CycleCurve(faceOf(field), curve.mesh);
  unpulled.linearise(x);
  const { within, invading } = multipliersOf(unpulled, x);
  const own = within
    .toSorted((a, b) => modulus([a[0] - 1, a[1]]) - modulus([b[0] - 1, b[1]]))
    .slice(field.totals.length);
  const couldInvade = face.absent.some((i) => peaks[i]! > 0);
  if (
    [...own, ...(couldInvade ? invading : [])].some(
      (each) => !(modulus(each) < 1 + (isNeutral ? 100 : 1) * NEUTRAL),
    )
  )
    return undefined;
  const multipliers: Complex[] = [
    [1, 0],
    ...own.map((each): Complex =>
      isNeutral && modulus([each[0] - 1, each[1]]) < 100 * NEUTRAL ? [1, 0] : each,
    ),
    ...invading,
  ];
  return { ...extent, multipliers: multipliers.sort((a, b) => modulus(b) - modulus(a)) };
}
