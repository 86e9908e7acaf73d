/** The adaptive solver against its peers, at equal achieved error. */
import * as Plot from '@observablehq/plot';
import { writePlot } from '../generator/cli/plot-file.js';
import * as current from '../generator/index.js';
import { BASELINE, baselineLibrary, type Library } from './baseline.js';
import {
  atEqualError,
  type Contender,
  modelOf,
  moduleContender,
  type Result,
  type Task,
} from './solvers/equal-error.js';
import { nativeContenders } from './solvers/native.js';
import { peersOf, type Solver } from './solvers/peers.js';
import { type Problem, PROBLEMS } from './solvers/problems.js';
import { STIFF_PROBLEMS } from './solvers/stiff-problems.js';
import { report, SCRATCH } from './timing.js';

const TARGETS = [1e-6, 1e-9];
const MANY_ROWS = 1000;

/** The reference is the release's solution, so that it cannot favour today's methods. */
const REFERENCE_TOLERANCE = 1e-13;

type Row = (string | number)[];
type Point = Result & Record<'problem' | 'solver', string>;

const isAsked = ({ name }: { name: string }): boolean =>
  new RegExp(process.env['STEPSMITH_MODELS'] ?? '').test(name);

function scriptPeers({ spec, until, rates }: Problem): Record<string, Solver> {
  return peersOf(
    rates,
    modelOf(spec).species.map(({ initial }) => initial),
    until,
  );
}

/** Whether a solver asks for the rates at a negative population, at a tolerance of 1e-3. */
function negativeOnes(problem: Problem): string {
  let isNegative = false;
  const rates: Problem['rates'] = (y, out, t) => {
    isNegative ||= Array.from(y).some((value) => value < 0);
    problem.rates(y, out, t);
  };
  const negative = Object.entries(scriptPeers({ ...problem, rates })).filter(([, solver]) => {
    isNegative = false;
    try {
      solver(1e-3);
    } catch {
      // What it did before it failed still counts.
    }
    return isNegative;
  });
  return negative.map(([name]) => name).join(', ') || 'none';
}

/** For each target, the results of today's solver, of the release's and of the `peers`. */
function compared(
  release: Library,
  task: Task,
  peers: readonly Contender[][],
  targets: readonly number[] = TARGETS,
): (Result | undefined)[][] {
  const [now, then] = [moduleContender(current, task), moduleContender(release, task)];
  return atEqualError(task, [[now], [then], ...peers], then.rows(REFERENCE_TOLERANCE), targets);
}

/** Our time, and then each other's as a multiple of it. */
function cells([own, ...others]: readonly (Result | undefined)[]): Row {
  const time = own?.microseconds ?? NaN;
  return [time, ...others.map((other) => (other ? other.microseconds / time : '-'))];
}

function finalStates(release: Library): Point[] {
  const names = ['stepsmith', BASELINE, 'rk8pd', 'ode45-cash-karp', 'dopri', 'odex', 'mathjs'];
  const targets = [1e-3, ...TARGETS];
  const points: Point[] = [];
  const rows = PROBLEMS.filter(isAsked).flatMap((problem) => {
    const task = { ...problem, rows: 1, isRelative: false };
    const scripts = Object.values(scriptPeers(problem)).map((solver) => [
      { rows: solver, timed: solver },
    ]);
    const results = compared(release, task, [nativeContenders('rk8pd', task), ...scripts], targets);
    for (const [k, result] of results.flatMap((each) => [...each.entries()]))
      if (result) points.push({ ...result, problem: problem.name, solver: names[k]! });
    return TARGETS.map((target, k) => [
      problem.name,
      target.toExponential(),
      ...cells(results[k + 1]!),
      k === 0 ? negativeOnes(problem) : '',
    ]);
  });
  report("The final state: stepsmith's µs, and the others' time over that", [
    ['model', 'error', ...names, 'negative stages'],
    ...rows,
  ]);
  return points;
}

function manyRows(release: Library): void {
  const rows = PROBLEMS.slice(0, 3)
    .filter(isAsked)
    .map((problem) => {
      const task = { ...problem, rows: MANY_ROWS, isRelative: false };
      const peers = [nativeContenders('rk8pd', task), nativeContenders('dense', task)];
      return [problem.name, ...cells(compared(release, task, peers, [1e-9])[0]!)];
    });
  report(`${MANY_ROWS} rows, each within 1e-9`, [
    ['model', 'stepsmith', BASELINE, 'rk8pd', 'CVODE'],
    ...rows,
  ]);
}

function stiffModels(release: Library): void {
  const rows = STIFF_PROBLEMS.filter(isAsked).flatMap((problem) =>
    (STIFF_PROBLEMS.indexOf(problem) < 2 ? [1, MANY_ROWS] : [1]).flatMap((count) => {
      const task = { ...problem, rows: count, isRelative: true };
      const peers = [nativeContenders('dense', task), nativeContenders('klu', task)];
      return compared(release, task, peers).map((results, k) => [
        problem.name,
        count,
        TARGETS[k]!.toExponential(),
        ...cells(results),
      ]);
    }),
  );
  report('Stiff models, with the error relative to each species', [
    ['model', 'rows', 'error', 'stepsmith', BASELINE, 'CVODE', 'CVODE with KLU'],
    ...rows,
  ]);
}

export async function run(): Promise<void> {
  const release = await baselineLibrary();
  const points = finalStates(release);
  manyRows(release);
  stiffModels(release);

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
