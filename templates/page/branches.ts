/** Equilibria along one parameter, joined into branches. */
import { largest } from '../runtime/numerics/matrix.js';
import type { Numbers, PageModel, SliderRange } from './data.js';
import { faceOf, followedEquilibria, type Rest, searchedEquilibria } from './equilibria.js';
import { refusalOf } from './runs.js';

export interface Sample extends Rest {
  readonly value: number;
}

export const SAMPLES = 240;
/** A full search is made at one sample in so many, and what it finds is followed both ways. */
const SEARCH_EVERY = 12;

/** Between samples, a branch moves by less than this share of each species' size. */
const LONGEST_LINK = 0.35;

/** Yields the branches so far after each value. `settle` gives the setting for a value, or throws. */
export function* followBranches(
  model: PageModel,
  { min, max }: SliderRange,
  settle: (value: number) => { parameters: Numbers; start: readonly number[] },
): Generator<Sample[][], void> {
  const branches: Sample[][] = [];
  let open: Sample[][] = [];
  // The ends of a range are often degenerate, as where a rate is zero, so stay just inside.
  const valueOf = (k: number): number =>
    min + (max - min) * Math.min(0.999, Math.max(0.001, k / SAMPLES));
  let start: readonly number[] = [];
  const restsAt = (k: number, find: (at: ReturnType<typeof settle>) => Rest[]): Sample[] => {
    try {
      const at = settle(valueOf(k));
      start = at.start;
      return find(at).map((rest) => ({ ...rest, value: valueOf(k) }));
    } catch (error) {
      refusalOf(error);
      return [];
    }
  };

  /** What has been followed back from the next search, nearest last. */
  const ahead: Sample[][] = [];
  for (let k = 0; k <= SAMPLES; k++) {
    if (ahead.length === 0) {
      const next = Math.ceil(k / SEARCH_EVERY) * SEARCH_EVERY;
      ahead.push(restsAt(next, (at) => searchedEquilibria(model, at)));
      for (let back = next - 1; back >= k; back--)
        ahead.push(restsAt(back, (at) => followedEquilibria(model, at, ahead.at(-1)!)));
    }
    const tips = open.map((branch) => branch.at(-1)!);
    const known = [...ahead.pop()!, ...tips];
    const found = restsAt(k, (at) => followedEquilibria(model, at, known));
    const distance = (a: Sample, b: Sample): number =>
      faceOf(model, a) !== faceOf(model, b)
        ? Infinity
        : largest(
            a.point.map((x, i) => (x - b.point[i]!) / (largest([x, b.point[i]!, start[i]!]) || 1)),
          );
    const nearest = (to: Sample, among: Sample[]): Sample | undefined =>
      among
        .filter((other) => distance(to, other) < LONGEST_LINK)
        .sort((a, b) => distance(to, a) - distance(to, b))[0];
    open = found.map((sample) => {
      const tip = nearest(sample, tips);
      const branch = tip && nearest(tip, found) === sample ? open[tips.indexOf(tip)]! : [];
      if (branch.length === 0) branches.push(branch);
      branch.push(sample);
      return branch;
    });
    yield branches;
  }
}
