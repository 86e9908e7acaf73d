/** Nodes and weights for schemes that integrate a polynomial through their stages. */
import { polynomialAt, realRoots } from '../../templates/runtime/numerics/polynomials.js';
import { constant, type Expr } from '../algebra/expression.js';
import { Rational } from '../algebra/rational.js';

/** A coefficient as the simple fraction that it stands for, if it is one. */
export function fraction(value: number): Expr {
  let [p, q, pBefore, qBefore] = [1, 0, 0, 1];
  for (let rest = value; q < 1e6;) {
    const whole = Math.floor(rest);
    [p, q, pBefore, qBefore] = [whole * p + pBefore, whole * q + qBefore, p, q];
    if (q < 1e6 && Math.abs(p / q - value) <= 4e-16 * Math.max(1, Math.abs(value)))
      return constant(Rational.of(BigInt(p), BigInt(q)));
    rest = 1 / (rest - whole);
  }
  return constant(value);
}

/** The Legendre polynomial on [-1, 1], by Bonnet's recursion. */
function legendre(degree: number): number[] {
  let [before, current] = [[0], [1]];
  for (let k = 0; k < degree; k++) {
    [before, current] = [
      current,
      [0, ...current].map((c, i) => ((2 * k + 1) * c - k * (before[i] ?? 0)) / (k + 1)),
    ];
  }
  return current;
}

/** Gauss-Lobatto nodes on [0, 1], both ends included. */
export function lobattoNodes(count: number): number[] {
  const slope = legendre(count - 1)
    .slice(1)
    .map((c, i) => c * (i + 1));
  return [-1, ...realRoots(slope), 1].map((x) => (x + 1) / 2);
}

/** Entry `[m][r]` integrates the Lagrange polynomial of node `r` from zero to node `m`. */
export function integrationWeights(nodes: readonly number[]): number[][] {
  // Working about the midpoint keeps the coefficients small.
  const centred = nodes.map((node) => node - 0.5);
  const antiderivatives = centred.map((node, r) => {
    const lagrange = centred.reduce(
      (p, other, k) =>
        k === r ? p : [...p, 0].map((c, i) => ((p[i - 1] ?? 0) - other * c) / (node - other)),
      [1],
    );
    return [0, ...lagrange.map((c, i) => c / (i + 1))];
  });
  return centred.map((node) =>
    antiderivatives.map((p) => polynomialAt(p, node) - polynomialAt(p, -0.5)),
  );
}
