/** The adaptive solver against its peers, at equal achieved error. */
import * as Plot from '@observablehq/plot';
import { writePlot } from '../generator/cli/plot-file.js';
import { compile } from '../generator/index.js';
import { peersOf, type Solver } from './peers.js';
import { type Problem, PROBLEMS } from './problems.js';
import { race, report, SCRATCH } from './timing.js';

const TOLERANCES = Array.from({ length: 45 }, (_, k) => 10 ** (-2 - k / 4));

interface Outcome {
  readonly tolerance: number;
  readonly error: number;
}

function solversOf(
  { model, until, rates }: Problem,
  watched: Problem['rates'] = rates,
): Record<string, Solver> {
  const module = compile(model);
  const stepsmith: Solver = (tolerance) => {
    const { y } = module.solve({ until, tolerance, every: until });
    return module.species.map((name) => y[name]![1]!);
  };
  return { stepsmith, ...peersOf(watched, [...module.initialState()], until) };
}

/** Loosest first, until the solver is accurate enough, fails, or takes too long. */
function outcomesOf(solver: Solver, exact: ArrayLike<number>): Outcome[] {
  const outcomes: Outcome[] = [];
  for (
    const began = performance.now();
    outcomes.length < TOLERANCES.length && performance.now() - began < 2500;
  ) {
    const tolerance = TOLERANCES[outcomes.length]!;
    let error = Infinity;
    try {
      error = Math.max(...Array.from(solver(tolerance), (value, i) => Math.abs(value - exact[i]!)));
    } catch {
      // A failure counts as an infinite error.
    }
    outcomes.push({ tolerance, error });
    if (outcomes.length > 3 && outcomes.slice(-3).every((outcome) => outcome.error < 1e-10)) break;
  }
  return outcomes;
}

/** Whether a solver asks for the rates at a negative population, at a tolerance of 1e-3. */
function negativeOnes(problem: Problem): string {
  let isNegative = false;
  const solvers = solversOf(problem, (y, out, t) => {
    isNegative ||= Array.from(y).some((value) => value < 0);
    problem.rates(y, out, t);
  });
  const names = Object.keys(solvers)
    .slice(1)
    .filter((name) => {
      isNegative = false;
      try {
        solvers[name]!(1e-3);
      } catch {
        // What it did before it failed still counts.
      }
      return isNegative;
    });
  return names.join(', ') || 'none';
}

export async function run(): Promise<void> {
  const rows: (string | number)[][] = [];
  const points: { problem: string; solver: string; error: number; microseconds: number }[] = [];
  for (const problem of PROBLEMS) {
    const solvers = Object.entries(solversOf(problem));
    // The reference comes from a peer, so that it cannot favour us.
    const exact = solvers[1]![1](3e-15);
    const outcomes = solvers.map(([, solver]) => outcomesOf(solver, exact));
    for (const target of problem === PROBLEMS[0] || problem === PROBLEMS[1]
      ? [1e-3, 1e-6, 1e-9]
      : [1e-6, 1e-9]) {
      // The loosest tolerance that meets the target, with the next one too, so that luck does not count.
      const chosen = outcomes.map((list) =>
        list.find(({ error }, k) => error <= target && (list[k + 1]?.error ?? 0) <= target),
      );
      const times = race(
        solvers.map(
          ([, solver], k) =>
            () =>
              chosen[k] && solver(chosen[k].tolerance),
        ),
        9,
        0.002,
      ).map((seconds, k) => (chosen[k] ? seconds * 1e6 : Infinity));
      times.forEach(
        (microseconds, k) =>
          chosen[k] &&
          points.push({
            problem: problem.name,
            solver: solvers[k]![0],
            error: chosen[k].error,
            microseconds,
          }),
      );
      if (target < 1e-3)
        rows.push([
          problem.name,
          target.toExponential(),
          ...times.map((time) => (time < Infinity ? time : 'fails')),
          Math.min(...times.slice(1)) / times[0]!,
          target === 1e-6 ? negativeOnes(problem) : '',
        ]);
    }
  }
  report('Adaptive solvers: µs for one run, set-up included', [
    [
      'model',
      'error',
      'stepsmith',
      'ode45-cash-karp',
      'dopri',
      'odex',
      'mathjs',
      'speed-up',
      'negative stages',
    ],
    ...rows,
  ]);

  const panels = PROBLEMS.slice(0, 2).map(({ name }) => ({
    title: name,
    plot: {
      x: { type: 'log', label: 'error at the end', reverse: true },
      y: { type: 'log', label: 'µs for one run' },
      marks: [
        Plot.line(
          points.filter(({ problem }) => problem === name),
          { x: 'error', y: 'microseconds', stroke: 'solver', marker: 'circle' },
        ),
      ],
    } satisfies Plot.PlotOptions,
  }));
  await writePlot(`${SCRATCH}/work-precision.png`, { panels });
  console.log('The work-precision plot is .scratch/bench/work-precision.png');
}
