/** Polynomial bases and quadrature on [0, 1]. */
import { tabulate } from './matrix.js';

/** The Legendre polynomials of degrees 0 to `degree` at `2 tau - 1`, by Bonnet's recursion. */
export function legendreAt(degree: number, tau: number): number[] {
  const values = [1, 2 * tau - 1];
  for (let k = 1; k < degree; k++)
    values.push(((2 * k + 1) * values[1]! * values[k]! - k * values[k - 1]!) / (k + 1));
  return values.slice(0, degree + 1);
}

/** Gauss's rule, exact for polynomials of degree `2 count - 1`. */
export function gaussRule(count: number): { node: number; weight: number }[] {
  return tabulate(count, (k) => {
    let [x, slope] = [-Math.cos((Math.PI * (k + 0.75)) / (count + 0.5)), 0];
    for (let iteration = 0; iteration < 8; iteration++) {
      const values = legendreAt(count, (x + 1) / 2);
      slope = (count * (x * values[count]! - values[count - 1]!)) / (x * x - 1);
      x -= values[count]! / slope;
    }
    return { node: (x + 1) / 2, weight: 1 / ((1 - x * x) * slope * slope) };
  });
}
