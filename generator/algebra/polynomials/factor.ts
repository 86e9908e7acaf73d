/**
 * Partial factorisation. It separates repeated factors, factors that lack some variable, and
 * quadratics with a square discriminant. The product is exact; a factor may still be reducible.
 */
import { contentIn, gcd } from './gcd.js';
import { exponentOf, type Polynomial } from './polynomial.js';
import { Rational } from '../rational.js';

/** Primitive factors, repeated by multiplicity, whose product is `p` over its integer content. */
export function factorise(p: Polynomial, tryQuadratics: boolean = true): Polynomial[] {
  if (p.isConstant) return [];
  const whole = p.primitive();
  const part = properFactor(whole, tryQuadratics);
  if (!part) return [whole];
  return [part, whole.over(part)!].flatMap((factor) => factorise(factor, tryQuadratics));
}

function properFactor(p: Polynomial, tryQuadratics: boolean): Polynomial | undefined {
  const variables = p.variables.sort((v, w) => p.degree(v) - p.degree(w));
  const common = variables.find((v) => [...p.terms.keys()].every((m) => exponentOf(m, v) > 0));
  if (common !== undefined && (p.terms.size > 1 || p.degree(common) > 1))
    return p.constant(1n).shifted(common, 1);
  for (const variable of variables) {
    const content = contentIn(p, variable);
    if (!content.isConstant) return content;
    if (p.degree(variable) === 1) return undefined;
  }
  const variable = variables[0]!;
  const slope = p.derivative(variable);
  const repeated = gcd(p, slope);
  if (!repeated.isConstant) return repeated;
  if (!tryQuadratics || p.degree(variable) !== 2) return undefined;

  const [c, b, a] = p.coefficients(variable) as [Polynomial, Polynomial, Polynomial];
  const root = squareRoot(b.times(b).plus(a.times(c), -4n));
  return root && gcd(p, slope.plus(root));
}

function squareRoot(p: Polynomial): Polynomial | undefined {
  const scale = Rational.of(p.content).sqrt();
  if (!scale) return undefined;
  let root = p.constant(scale.numerator);
  const unpaired: Polynomial[] = [];
  for (const factor of factorise(p, false)) {
    const twin = unpaired.findIndex((other) => other.equals(factor));
    if (twin < 0) unpaired.push(factor);
    else root = root.times(unpaired.splice(twin, 1)[0]!);
  }
  return unpaired.length === 0 ? root : undefined;
}
