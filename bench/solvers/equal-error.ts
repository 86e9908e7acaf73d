/** The time that each solver takes to reach the same error. */
import * as current from '../../generator/index.js';
import type { Library } from '../baseline.js';
import { race, warmUp } from '../timing.js';

/** A file's path, or its content. Each release makes its own model of it. */
export type Spec = string | object;

export function modelOf(spec: Spec, library: Library = current): current.Model {
  return typeof spec === 'string' ? library.loadModel(spec) : library.parseModel(spec);
}

export interface Task {
  readonly spec: Spec;
  readonly until: number;
  /** After the start, evenly spaced. */
  readonly rows: number;
  /** Whether an error counts against the species' largest value in those rows. Else it is absolute. */
  readonly isRelative: boolean;
}

/** A solver with all its settings but the tolerance. */
export interface Contender {
  /** One after another. */
  rows(tolerance: number): ArrayLike<number>;
  /** The same work, as an entrant of `race`. */
  timed(tolerance: number): unknown;
}

export interface Result {
  readonly error: number;
  readonly microseconds: number;
}

const TOLERANCES = Array.from({ length: 49 }, (_, k) => 10 ** (-2 - k / 4));

/** The search for a tolerance gives up after this long. */
const SEARCH_MILLISECONDS = 2500;

export function moduleContender(library: Library, { spec, until, rows }: Task): Contender {
  const module = library.compile(modelOf(spec, library), { scheme: 'pesn' });
  const { species } = module;
  const timed = (tolerance: number): ReturnType<typeof module.solve> =>
    module.solve({ until, tolerance, every: until / rows });
  warmUp(() => timed(1e-6));
  return {
    timed,
    rows(tolerance) {
      const { y } = timed(tolerance);
      const n = species.length;
      return Array.from(
        { length: rows * n },
        (_, at) => y[species[at % n]!]![1 + Math.floor(at / n)]!,
      );
    },
  };
}

/** For each tolerance, loosest first, until the solver is accurate enough or takes too long. */
function errorsOf(
  contender: Contender,
  task: Task,
  exact: ArrayLike<number>,
  least: number,
): number[] {
  const n = exact.length / task.rows;
  const sizes = new Float64Array(n).fill(task.isRelative ? 0 : 1);
  for (let at = 0; task.isRelative && at < exact.length; at++)
    sizes[at % n] = Math.max(sizes[at % n]!, Math.abs(exact[at]!));
  const errors: number[] = [];
  const began = performance.now();
  for (const tolerance of TOLERANCES) {
    let error = 0;
    try {
      const rows = contender.rows(tolerance);
      for (let at = 0; at < exact.length; at++)
        error = Math.max(error, Math.abs(rows[at]! - exact[at]!) / sizes[at % n]!);
    } catch {
      error = Infinity;
    }
    errors.push(error);
    const isEnough = errors.length > 1 && errors.slice(-2).every((each) => each <= least);
    if (isEnough || performance.now() - began > SEARCH_MILLISECONDS) break;
  }
  return errors;
}

/**
 * For each target, and each solver in its quickest settings. It gets the loosest tolerance that meets
 * the target with the next one too, so that luck does not count. There is no result if none does.
 */
export function atEqualError(
  task: Task,
  solvers: readonly (readonly Contender[])[],
  exact: ArrayLike<number>,
  targets: readonly number[],
): (Result | undefined)[][] {
  const scanned = solvers.flatMap((contenders, solver) =>
    contenders.map((each) => ({
      solver,
      each,
      errors: errorsOf(each, task, exact, Math.min(...targets)),
    })),
  );
  return targets.map((target) => {
    const chosen = scanned.flatMap(({ solver, each, errors }) => {
      const k = errors.findIndex((error, at) => error <= target && errors[at + 1]! <= target);
      return k < 0 ? [] : { solver, error: errors[k]!, entrant: () => each.timed(TOLERANCES[k]!) };
    });
    const times = race(
      chosen.map(({ entrant }) => entrant),
      21,
      0.002,
    );
    const results = chosen
      .map(({ solver, error }, k) => ({ solver, error, microseconds: 1e6 * times[k]! }))
      .sort((a, b) => a.microseconds - b.microseconds);
    return solvers.map((_, k) => results.find(({ solver }) => solver === k));
  });
}
