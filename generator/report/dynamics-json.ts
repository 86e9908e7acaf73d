/** The bound and the long run, as the JSON of the public interface. */
import { evaluate } from '../algebra/evaluate.js';
import { isZero } from '../algebra/expression.js';
import { print } from '../algebra/print.js';
import type { TotalBound } from '../analysis/invariants/bound.js';
import type { System } from '../analysis/system.js';
import type { LongRun } from '../dynamics/long-run.js';
import { parameterValues } from '../model/model.js';

type Values = Record<string, number>;

export interface BoundReport {
  /** The total with these weights ends up under the `limit`. */
  weights: Values;
  limit: number;
  formula: string;
  weightFormulas: Record<string, string>;
  /** Its excess over the limit falls at least this fast. With zero it never rises, and the limit is its initial value. */
  rate: number;
  /** The formulas hold for the parameters that meet these. */
  holdsWhen: string[];
}

export interface LongRunReport {
  kind: LongRun['kind'];
  min: Values | null;
  max: Values | null;
  period: number | null;
  /** Floquet's, largest first. */
  multipliers: [number, number][] | null;
  /** The largest exponent. */
  lyapunov: number | null;
  /** Why it is unknown, or what grows without bound. */
  reason: string | null;
}

export function boundJson(
  { model, names }: System,
  { weights, limit, rate, conditions }: TotalBound,
): BoundReport {
  const values = parameterValues(model);
  const clean = (value: number): number => Number(value.toPrecision(15));
  return {
    weights: Object.fromEntries(
      names.map((name, i) => [name, clean(evaluate(weights[i]!, values))]),
    ),
    limit: clean(evaluate(limit, values)),
    formula: print(limit),
    weightFormulas: Object.fromEntries(names.map((name, i) => [name, print(weights[i]!)])),
    rate: isZero(rate) ? 0 : clean(evaluate(rate, values)),
    holdsWhen: conditions.map((condition) => `${print(condition)} >= 0`),
  };
}

export function longRunJson({ names }: System, run: LongRun): LongRunReport {
  // The last digits of a solution may differ between engines.
  const clean = (value: number): number => Number(value.toPrecision(10));
  const bySpecies = (values?: readonly number[]): Values | null =>
    values ? Object.fromEntries(names.map((name, i) => [name, clean(values[i]!)])) : null;
  const { kind } = run;
  const [min, max] =
    kind === 'equilibrium'
      ? [run.state, run.state]
      : kind === 'unbounded'
        ? []
        : [run.min, run.max];
  const lyapunov = kind === 'cycle' ? 0 : 'lyapunov' in run ? run.lyapunov : undefined;
  return {
    kind,
    min: bySpecies(min),
    max: bySpecies(max),
    period: kind === 'cycle' ? clean(run.period) : null,
    multipliers:
      (kind === 'cycle' &&
        run.multipliers?.map(([real, imaginary]) => [clean(real), clean(imaginary)])) ||
      null,
    lyapunov: lyapunov === undefined ? null : clean(lyapunov),
    reason:
      kind === 'unknown'
        ? run.reason
        : kind === 'unbounded'
          ? `${run.species} grows without bound.`
          : null,
  };
}
