/** The only file that touches jStat. */
import { createRequire } from 'node:module';
import { once } from '../../once.js';

interface JStat {
  readonly normal: { inv(probability: number, mean: number, deviation: number): number };
  readonly studentt: { inv(probability: number, freedom: number): number };
  readonly chisquare: { cdf(value: number, freedom: number): number };
  gammaln(value: number): number;
}

const jStat = once(() => createRequire(import.meta.url)('jstat') as JStat);

/** From here on, the first correction to the normal quantile is right to nine digits, and jStat's is not. */
const MANY_DEGREES = 1e5;

/** The half-width of a 95% interval in standard errors, where their scale has so many degrees of `freedom`. */
export function halfWidth(freedom: number): number {
  if (freedom < MANY_DEGREES) return jStat().studentt.inv(0.975, freedom);
  const z = jStat().normal.inv(0.975, 0, 1);
  return z + (z ** 3 + z) / (4 * freedom);
}

export const chiSquareTail = (value: number, freedom: number): number =>
  1 - jStat().chisquare.cdf(value, freedom);

export const logFactorial = (count: number): number => jStat().gammaln(count + 1);
