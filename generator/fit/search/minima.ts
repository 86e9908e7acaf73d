/** The minima that the starts reach, the best first. */
import { largest, tabulate } from '../../../templates/runtime/numerics/matrix.js';
import type { Crew } from './crew.js';
import { costOfRounding, type Minimum } from './descent.js';
import type { Workshop } from './jobs.js';
import { SEARCHING, windowTo } from './start.js';

export interface Reached extends Minimum {
  readonly starts: number;
}

export interface Minima {
  /** Each has been polished on all the data. There are none if every start failed. */
  readonly found: readonly Reached[];
  readonly starts: number;
  readonly failures: readonly string[];
  readonly mostSteps: number;
}

/** Starts come in rounds, until so many agree on the best minimum. */
const STARTS = { round: 8, agreeing: 3, most: 64 };

/** A trial may take `factor` times the steps of the guess, within these limits. */
const STEPS = { factor: 50, fewest: 20_000, most: 5e6 };

/** Two costs are one if they differ by under this many variances, and two points if by under this in each coordinate. */
const SAME = { cost: 0.02, point: 0.05 };

/** So many minima are polished, if their costs are within so many variances of the best. */
const RIVALS = { most: 4, within: 20 };

export async function findMinima(workshop: Workshop, crew: Crew, wanted?: number): Promise<Minima> {
  const { trials, window } = workshop;
  const guesses = trials.task.unknowns.map(({ guess }) => guess);
  const effort = { tolerance: SEARCHING.tolerance, mostSteps: STEPS.most };
  const steps = trials.run(guesses, window.times.slice(-1), effort, () => undefined) ?? 0;
  const mostSteps = Math.min(STEPS.most, Math.max(STEPS.fewest, STEPS.factor * steps));
  const thinned = windowTo(trials.task.series, Infinity);
  const floor = costOfRounding(trials, thinned, SEARCHING.tolerance);
  const varianceOf = (cost: number, count: number): number => cost / count + floor;

  const answers: (Minimum | string)[] = [];
  let groups: Reached[];
  const agreeing = (): number =>
    groups
      .filter(({ misfit }) => isLevel(misfit.cost, groups[0]!.misfit.cost, thinned.count))
      .reduce((total, { starts }) => total + starts, 0);
  const isLevel = (cost: number, lower: number, count: number): boolean =>
    cost - lower <= SAME.cost * varianceOf(lower, count);
  const grouped = (minima: readonly Reached[], count: number): Reached[] =>
    minima
      .toSorted((a, b) => a.misfit.cost - b.misfit.cost)
      .reduce((kept: Reached[], each) => {
        const at = kept.findIndex(
          ({ misfit, point }) =>
            isLevel(each.misfit.cost, misfit.cost, count) &&
            largest(point.map((u, k) => u - each.point[k]!)) < SAME.point,
        );
        return at < 0
          ? [...kept, each]
          : kept.with(at, { ...kept[at]!, starts: kept[at]!.starts + each.starts });
      }, []);
  do {
    const done = answers.length;
    const jobs = tabulate(
      wanted ?? STARTS.round,
      (k) => ({ kind: 'start', index: done + k, mostSteps }) as const,
    );
    answers.push(...(await crew.answers(jobs, done)));
    const reached = answers.flatMap((each) => (typeof each === 'string' ? [] : each));
    groups = grouped(
      reached.map((each) => ({ ...each, starts: 1 })),
      thinned.count,
    );
  } while (!wanted && agreeing() < STARTS.agreeing && answers.length < STARTS.most);

  const lowest = groups[0]?.misfit.cost ?? NaN;
  const rivals = groups
    .filter(
      ({ misfit }) => misfit.cost - lowest <= RIVALS.within * varianceOf(lowest, thinned.count),
    )
    .slice(0, RIVALS.most);
  // Along a ridge each start ends at a point of its own, and yet they agree.
  const unpolished = agreeing() - rivals.reduce((total, { starts }) => total + starts, 0);
  const polished = await crew.answers(
    // The tighter tolerance takes more steps.
    rivals.map(({ point }) => ({ kind: 'polish', point, mostSteps: 4 * mostSteps }) as const),
  );
  const found = polished.flatMap((each, k) =>
    typeof each === 'string'
      ? []
      : { ...each, starts: rivals[k]!.starts + (k === 0 ? Math.max(0, unpolished) : 0) },
  );
  return {
    found: grouped(found, window.count),
    starts: answers.length,
    failures: [...answers, ...polished].filter((each) => typeof each === 'string'),
    mostSteps: 4 * mostSteps,
  };
}
