/** How far a run is from the data, and how that changes with the unknowns. */
import { type Matrix, tabulate } from '../../../templates/runtime/numerics/matrix.js';
import { type CompiledSlopes, isSolveError } from '../../run/module.js';
import { NOISE } from '../noise.js';
import { observationsIn, type Series, type Task } from '../task.js';

export interface Misfit {
  readonly cost: number;
  /** Half the slopes of the cost, and half its curvature by Gauss and Newton. Both are in the unknowns themselves. */
  readonly gradient: readonly number[];
  readonly information: Matrix;
  readonly steps: number;
}

/** Some or all of the observations, with each of their times once. */
export class Window {
  readonly times: Float64Array;
  readonly count: number;

  constructor(readonly series: readonly Series[]) {
    const all = new Float64Array((this.count = observationsIn(series)));
    series.reduce((at, { times }) => (all.set(times, at), at + times.length), 0);
    this.times = all.sort().filter((t, k) => t !== all[k - 1]);
  }
}

export interface Effort {
  readonly tolerance: number;
  /** A run that needs more is given up. */
  readonly mostSteps: number;
}

/** For each series in turn, it holds the model's value and then its slope by each unknown. */
export type RowVisitor = (t: number, observed: Float64Array) => void;

class Rejection extends Error {}

export class Trials {
  /** Why the last run that failed did. */
  failure = '';

  constructor(
    readonly task: Task,
    private readonly module: CompiledSlopes,
  ) {}

  /** Gives the number of steps. There is none if the run fails. */
  run(
    values: readonly number[],
    times: Float64Array,
    { tolerance, mostSteps }: Effort,
    visit: RowVisitor,
  ): number | undefined {
    const { unknowns, series, from } = this.task;
    const given = (isInitial: boolean): Record<string, number> =>
      Object.fromEntries(
        unknowns.flatMap((each, k) =>
          each.isInitial === isInitial ? [[each.name, values[k]!]] : [],
        ),
      );
    const observed = new Float64Array(series.length * (unknowns.length + 1));
    let [steps, rows] = [0, 0];
    let parameters: Readonly<Record<string, number>>;
    try {
      this.module.run(
        {
          from,
          times,
          tolerance,
          parameters: given(false),
          initial: given(true),
          onStart: (own) => (parameters = own),
          onSteps(attempts) {
            if ((steps += attempts) > mostSteps)
              throw new Rejection(`The run needs more than ${mostSteps} steps.`);
          },
        },
        (t, state) => {
          this.module.observe(state, observed, parameters, t);
          visit(t, observed);
          rows++;
        },
      );
      if (rows === times.length) return steps;
      this.failure = `An event ends the run before the observation at t = ${times[rows]}.`;
    } catch (error) {
      const isRefusal = error instanceof Rejection || (error as Error).name === 'RangeError';
      if (!isRefusal && !isSolveError(error)) throw error;
      this.failure = (error as Error).message;
    }
    return undefined;
  }

  /** A run whose cost passes `ceiling` is given up. */
  misfit(
    values: readonly number[],
    { times, series }: Window,
    effort: Effort,
    ceiling: number = Number.MAX_VALUE,
  ): Misfit | undefined {
    const noise = NOISE[this.task.noise];
    const p = values.length;
    const [gradient, products] = [new Float64Array(p), new Float64Array(p * p)];
    const next = series.map(() => 0);
    let cost = 0;
    const steps = this.run(values, times, effort, (t, observed) => {
      for (let s = 0, at = 0; s < series.length; s++, at += p + 1) {
        const own = series[s]!;
        for (const m = observed[at]!; own.times[next[s]!] === t; next[s]!++) {
          const y = own.values[next[s]!]!;
          if (!((cost += noise.cost(m, y)) <= ceiling))
            throw new Rejection(
              `At t = ${t} the model has ${own.name} = ${m}, from which ${this.task.noise} noise cannot give ${y}.`,
            );
          const [weight, residual] = [noise.weight(m), noise.residual(m, y)];
          for (let j = 0; j < p; j++) {
            const slope = weight * observed[at + 1 + j]!;
            gradient[j]! += slope * residual;
            for (let k = 0; k <= j; k++)
              products[j * p + k]! += slope * (weight * observed[at + 1 + k]!);
          }
        }
      }
    });
    if (steps === undefined) return undefined;
    if (!products.every(Number.isFinite)) {
      this.failure = 'The slopes are not finite.';
      return undefined;
    }
    const entry = (j: number, k: number): number => products[Math.max(j, k) * p + Math.min(j, k)]!;
    const information = tabulate(p, (j) => tabulate(p, (k) => entry(j, k)));
    return { cost, gradient: [...gradient], information, steps };
  }
}
