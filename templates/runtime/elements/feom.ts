/** Srivastava and Khader's finite element method, over a whole interval. */
import { adaptiveSteps } from '../adaptive/driver.js';
import { demand } from '../stepping/arguments.js';
import type { Problem } from '../adaptive/problem.js';
import { type Element, elementCount, type ElementOptions, elementRows } from './elements.js';
import { FeomIteration } from './feom-iteration.js';
import { FeomSystem, shapesAt } from './feom-system.js';
import { Ticks } from '../stepping/rows.js';
import type { Visitor } from '../stepping/trajectory.js';

/** Entries of the band, which takes sixteen bytes for each. */
const LARGEST_BAND = 1e8;

export function feomRun(
  problem: Problem,
  degree: number,
  start: Float64Array,
  options: ElementOptions,
  visit: Visitor,
): void {
  const n = start.length;
  const count = elementCount(options);
  demand(
    count * degree * (2 * degree + 1) * n * n <= LARGEST_BAND,
    `${count} elements would not fit in memory. Take a larger step, or the galerkin scheme.`,
  );
  const ends = new Ticks(options.from, options.h, options.until);
  const times = Float64Array.from({ length: count + 1 }, (_, k) => ends.at(k));
  const nodes = firstGuess(problem, degree, start, times, options.h);
  if (count > 0)
    new FeomIteration(problem, new FeomSystem(problem, degree, times), nodes).run(
      (node) => times[Math.round(node / degree)]!,
    );

  const elementAt =
    (k: number, from: number, to: number): Element =>
    (theta, state, slope) => {
      const { values, slopes } = shapesAt(degree, theta > 1 - 1e-12 ? 1 : theta);
      for (let i = 0; i < n; i++) {
        state[i] = values.reduce(
          (total, value, a) => total + value * nodes[(k * degree + a) * n + i]!,
          0,
        );
        slope[i] =
          slopes.reduce((total, value, a) => total + value * nodes[(k * degree + a) * n + i]!, 0) /
          (to - from);
      }
    };
  elementRows(problem, start, options, elementAt, visit);
}

/** A rough positive solution. Newton's method over a long interval needs a start this near. */
function firstGuess(
  problem: Problem,
  degree: number,
  start: Float64Array,
  times: Float64Array,
  h: number,
): Float64Array {
  const n = start.length;
  const nodes = new Float64Array(((times.length - 1) * degree + 1) * n);
  let at = 0;
  adaptiveSteps(
    problem,
    start.slice(),
    { from: times[0]!, until: times[times.length - 1]!, every: h / degree },
    { tolerance: 1e-5 },
    (_, state) => {
      if (at < nodes.length) nodes.set(state, at);
      at += n;
    },
  );
  // A short last element has a node that no row fell on.
  if (at < nodes.length) nodes.copyWithin(at, at - n, at);
  return nodes;
}
