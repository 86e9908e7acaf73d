/** Branches made ready to draw: joined where they meet, and cut where their stability changes. */
import { largest } from '../runtime/numerics/matrix.js';
import { type Sample, SAMPLES } from './branches.js';
import type { PageModel, SliderRange } from './data.js';
import { faceOf } from './equilibria.js';

export interface Change {
  readonly value: number;
  readonly point: readonly number[];
  /** A complex pair crosses the imaginary axis, or two branches meet and vanish. */
  readonly kind?: 'Hopf' | 'fold';
}

export interface Diagram {
  /** Each has the stability of its first sample, and ends where the next begins. */
  readonly stretches: Sample[][];
  readonly changes: Change[];
}

/** Ends that are further apart than this share of each species' size do not meet. */
const WIDEST_GAP = 0.5;
/** The same, for two branches that cross within one face. */
const WIDEST_CROSSING = 0.05;

/** Where a branch gains or loses stability, from the zero of its leading real part. */
function changesAlong(branch: readonly Sample[]): Change[] {
  const decided = branch.filter(({ stability }) => stability !== 'non-hyperbolic');
  return decided.slice(1).flatMap((after, k): Change[] => {
    const before = decided[k]!;
    if (before.stability === after.stability) return [];
    const [from, to] = [before.spectrum[0]!, after.spectrum[0]!];
    const between = (a: number, b: number): number => a + ((b - a) * from[0]) / (from[0] - to[0]);
    return [
      {
        value: between(before.value, after.value),
        point: before.point.map((x, i) => between(x, after.point[i]!)),
        kind: from[1] !== 0 && to[1] !== 0 ? 'Hopf' : undefined,
      },
    ];
  });
}

function stretchesOf(branch: readonly Sample[]): Sample[][] {
  const stretches: Sample[][] = [];
  branch.forEach((sample, k) => {
    const last = stretches.at(-1);
    last?.push(sample);
    // A sample that happens to fall on a bifurcation is no stretch of its own.
    const isLasting = sample.stability === branch[k + 1]?.stability;
    if (isLasting && last?.[0]!.stability !== sample.stability) stretches.push([sample]);
  });
  return stretches;
}

export function diagramOf(
  model: PageModel,
  { min, max }: SliderRange,
  branches: readonly Sample[][],
): Diagram {
  const spacing = (max - min) / SAMPLES;
  const samples = branches.flat();
  const usual = model.species.map((_, i) => {
    const sizes = samples.map(({ point }) => Math.abs(point[i]!)).filter(Boolean);
    return sizes.sort((a, b) => a - b)[Math.floor(0.75 * sizes.length)] ?? 1;
  });
  const gap = (a: Sample, b: Sample): number =>
    largest(a.point.map((x, i) => (x - b.point[i]!) / largest([x, b.point[i]!, usual[i]!])));
  const nearest = (to: Sample, among: Sample[]): Sample | undefined =>
    among.filter((other) => gap(to, other) < WIDEST_GAP).sort((a, b) => gap(to, a) - gap(to, b))[0];

  const changes = branches.flatMap(changesAlong);
  /** Where a branch goes past its last sample: round a fold, or into another branch. */
  const beyond = (end: Sample, side: 0 | -1): Sample[] => {
    const value = end.value + (side === 0 ? -spacing : spacing);
    const isAlike = (other: Sample): boolean => faceOf(model, other) === faceOf(model, end);
    const next = samples.filter((other) => Math.abs(other.value - value) < spacing / 2);
    if (value < min || value > max) return [];
    const ends = branches.map((branch) => branch.at(side)!);
    const twin = nearest(
      end,
      ends.filter((other) => other !== end && other.value === end.value && isAlike(other)),
    );
    if (twin) {
      const point = end.point.map((x, i) => (x + twin.point[i]!) / 2);
      const tip = { ...end, value: (end.value + value) / 2, point };
      if (end.stability === 'stable') changes.push({ value: tip.value, point, kind: 'fold' });
      return [tip];
    }
    const met = nearest(end, next);
    const isJoined = met && (!isAlike(met) || gap(end, met) < WIDEST_CROSSING);
    return isJoined ? [{ ...end, value: met.value, point: met.point }] : [];
  };
  const joined = branches.map((branch) => [
    ...beyond(branch[0]!, 0),
    ...branch,
    ...beyond(branch.at(-1)!, -1),
  ]);
  return {
    stretches: joined.flatMap(stretchesOf),
    changes: changes.sort((a, b) => a.value - b.value),
  };
}
