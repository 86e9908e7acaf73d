/** Other JavaScript solvers, behind one signature. Each gives the state at the end. */
import { createRequire } from 'node:module';
import type { Problem, Writable } from './problems.js';

export type Solver = (tolerance: number) => ArrayLike<number>;
type Rates = Problem['rates'];

const require = createRequire(import.meta.url);

/** Loaded afresh for each problem, so that its call of the rates sees one function, as a user's would. */
function fresh<T>(name: string): T {
  for (const path of Object.keys(require.cache))
    if (path.includes(name)) delete require.cache[path];
  return require(name) as T;
}

type CashKarp = (
  y: number[],
  rates: (out: Writable, y: number[], t: number) => void,
  t: number,
  h: number,
  options: object,
) => { y: number[]; steps(count: number, until: number): void };
interface Dopri {
  integrate(
    rates: (t: number, y: number[], out: Writable) => void,
    y: number[],
    from: number,
    until: number,
    control: object,
  ): (times: number[]) => number[][];
}
interface MathJs {
  solveODE(
    rates: (t: number, y: number[]) => number[],
    span: number[],
    y: number[],
    options: object,
  ): { y: number[][] };
}
interface Odex {
  Solver: new (size: number) => {
    solve(
      rates: (t: number, y: number[]) => number[],
      from: number,
      y: number[],
      until: number,
    ): { y: number[] };
  };
}

export function peersOf(
  rates: Rates,
  start: readonly number[],
  until: number,
): Record<string, Solver> {
  const [cashKarp, dopri, odex] = [
    fresh<CashKarp>('ode45-cash-karp'),
    fresh<Dopri>('dopri'),
    fresh<Odex>('odex'),
  ];
  const { solveODE } = require('mathjs/lib/browser/math.js') as MathJs;
  const returning = (t: number, y: number[]): number[] => {
    const out = y.slice();
    rates(y, out, t);
    return out;
  };
  const reversed = (out: Writable, y: number[], t: number): void => rates(y, out, t);
  const timed = (t: number, y: number[], out: Writable): void => rates(y, out, t);
  return {
    'ode45-cash-karp': (tol) => {
      const solver = cashKarp(start.slice(), reversed, 0, 1e-2, { tol, verbose: false });
      solver.steps(1e6, until);
      return solver.y;
    },
    dopri: (tol) =>
      dopri.integrate(timed, start.slice(), 0, until, { atol: tol, rtol: tol, maxSteps: 1e6 })([
        until,
      ])[0]!,
    odex: (tol) =>
      Object.assign(new odex.Solver(start.length), {
        absoluteTolerance: tol,
        relativeTolerance: tol,
        maxSteps: 1e5,
      }).solve(returning, 0, start.slice(), until).y,
    mathjs: (tol) =>
      solveODE(returning, [0, until], start.slice(), { tol, maxIter: 3000 }).y.at(-1)!,
  };
}
