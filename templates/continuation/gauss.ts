/** Collocation at four Gauss points, on one interval of length 1. It is of order 8 at the ends and 5 inside. */
import { solveLinear, tabulate } from '../runtime/numerics/matrix.js';
import { gaussRule } from '../runtime/numerics/quadrature.js';

export const STAGES = 4;

const RULE = gaussRule(STAGES);
export const GAUSS_WEIGHTS = RULE.map(({ weight }) => weight);

/** The start, and then the stages. An interval's polynomial is kept as its values at these. */
export const KNOTS = [0, ...RULE.map(({ node }) => node)];

/** `POWERS[k][s]` is the coefficient of the `k`-th power in the polynomial that is 1 at knot `s` alone. */
export const POWERS = solveLinear(
  KNOTS.map((knot) => KNOTS.map((_, k) => knot ** k)),
  KNOTS.map((_, s) => KNOTS.map((_, r) => Number(r === s))),
);

/** Butcher's matrix: what each stage's slope adds to the value at each stage. */
export const GAUSS_MATRIX = tabulate(STAGES, (s) =>
  solveLinear(
    tabulate(STAGES, (k) => RULE.map(({ node }) => node ** k)),
    tabulate(STAGES, (k) => [KNOTS[s + 1]! ** (k + 1) / (k + 1)]),
  ).flat(),
);
