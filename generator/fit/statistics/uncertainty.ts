/** Standard errors, intervals and correlations at a minimum. */
import { dot } from '../../../templates/runtime/numerics/matrix.js';
import { NOISE } from '../noise.js';
import type { Minimum } from '../search/descent.js';
import type { Workshop } from '../search/jobs.js';
import type { Unknown } from '../task.js';
import { type Covariance, covarianceOf } from './covariance.js';
import { halfWidth } from './distributions.js';

/** A standard error of more than this many times the value, or a guess near zero, says nothing. */
const VAST_ERROR = 1e4;

export class Uncertainty {
  readonly values: readonly number[];
  /** There is none where the data cannot tell. */
  readonly errors: readonly (number | undefined)[];
  readonly covariance: Covariance;
  readonly freedom: number;
  /** Of one observation, as the noise measures it. */
  readonly variance: number;
  /** Of a 95% interval, in standard errors. */
  readonly reach: number;
  private readonly unknowns: readonly Unknown[];

  constructor({ trials: { task }, region, window }: Workshop, { point, misfit }: Minimum) {
    const { hasScale } = NOISE[task.noise];
    this.unknowns = task.unknowns;
    this.values = region.valuesAt(point);
    this.freedom = window.count - point.length;
    this.variance = hasScale ? misfit.cost / this.freedom : 1;
    this.reach = halfWidth(hasScale ? this.freedom : Infinity);
    const sizes = this.values.map(
      (value, k) => Math.max(Math.abs(value), Math.abs(task.unknowns[k]!.guess)) || 1,
    );
    const { inverse, idle, ties } = (this.covariance = covarianceOf(misfit.information, sizes));
    this.errors = sizes.map((size, k) => {
      const error = Math.sqrt(this.variance * inverse[k]![k]!);
      return [...idle, ...ties.flat()].includes(k) || error > VAST_ERROR * size ? undefined : error;
    });
  }

  /** The rise of the cost at the ends of a 95% interval. */
  get rise(): number {
    return this.variance * this.reach ** 2;
  }

  /** It is even in the logarithm for an unknown that has one sign and is told from zero, and is cut at the bounds. */
  intervalOf(k: number): [number, number] | undefined {
    const [value, error, { low, high }] = [this.values[k]!, this.errors[k], this.unknowns[k]!];
    if (error === undefined) return undefined;
    const isLogarithmic = (low >= 0 || high <= 0) && error < Math.abs(value);
    const end = (side: number): number => {
      const move = side * this.reach * error;
      return isLogarithmic ? value * Math.exp(move / value) : value + move;
    };
    return [Math.max(low, end(-1)), Math.min(high, end(1))];
  }

  correlationOf(j: number, k: number): number | undefined {
    const { inverse } = this.covariance;
    if (this.errors[j] === undefined || this.errors[k] === undefined) return undefined;
    return j === k ? 1 : inverse[j]![k]! / Math.sqrt(inverse[j]![j]! * inverse[k]![k]!);
  }

  /** The standard error of something that has these slopes by the unknowns. */
  errorAlong(slopes: readonly number[]): number {
    const spread = this.covariance.inverse.map((row) => dot(row, slopes));
    return Math.sqrt(this.variance * Math.max(0, dot(spread, slopes)));
  }
}
