/** Greatest common divisors of polynomials, as primitive polynomials. */
import { exponentOf, type Polynomial } from './polynomial.js';

export function gcd(a: Polynomial, b: Polynomial): Polynomial {
  if (a.isZero || b.isZero) return (a.isZero ? b : a).primitive();
  const shared = a.variables.filter((v) => b.degree(v) > 0);
  const possible = shared.filter((v) => mayShareFactor(a, b, v));
  if (possible.length === 0) return a.constant(1n);

  const [small, large] = a.terms.size <= b.terms.size ? [a, b] : [b, a];
  if (large.over(small.primitive())) return small.primitive();
  const absent = [...a.variables, ...b.variables].find((v) => !possible.includes(v));
  if (absent !== undefined) return gcdOfAll([...a.coefficients(absent), ...b.coefficients(absent)]);

  // Euclid's algorithm on primitive parts, in the variable of least degree.
  const variable = possible.toSorted((v, w) => small.degree(v) - small.degree(w))[0]!;
  const withoutContent = (p: Polynomial): Polynomial => p.over(contentIn(p, variable))!;
  let [p, q] = [withoutContent(large), withoutContent(small)];
  while (q.degree(variable) > 0) {
    const rest = p.pseudoRemainder(q, variable);
    [p, q] = [q, rest.isZero ? rest : withoutContent(rest)];
  }
  const common = gcd(contentIn(a, variable), contentIn(b, variable));
  return q.isZero ? common.times(p).primitive() : common;
}

/** The largest factor of `p` that is free of `variable`. */
export function contentIn(p: Polynomial, variable: number): Polynomial {
  return gcdOfAll(p.coefficients(variable));
}

function gcdOfAll(polynomials: readonly Polynomial[]): Polynomial {
  const bySize = polynomials.filter((p) => !p.isZero).sort((p, q) => p.terms.size - q.terms.size);
  return bySize.reduce((common, p) => (common.isConstant ? common : gcd(common, p))).primitive();
}

/** Small enough for exact products in floating point. */
const PRIME = 67_108_859;

/**
 * False only when the gcd is certainly free of `variable`: the images of the two polynomials modulo
 * a prime, with the other variables fixed, keep their degrees and are coprime.
 */
function mayShareFactor(a: Polynomial, b: Polynomial, variable: number): boolean {
  let [p, q] = [image(a, variable), image(b, variable)];
  if (p.at(-1) === 0 || q.at(-1) === 0) return true;
  a.budget.spend((p.length * q.length) / 8);
  while (q.length > 0) {
    while (p.length >= q.length) {
      const [top, lead, shift] = [p.at(-1)!, q.at(-1)!, p.length - q.length];
      p = p.map((c, i) => (c * lead + (PRIME - top) * (q[i - shift] ?? 0)) % PRIME);
      while (p.at(-1) === 0) p.pop();
    }
    [p, q] = [q, p];
  }
  return p.length > 1;
}

/** The number for each variable. Under half the prime, its product with a residue is exact. */
const POINTS: number[] = [];

const residues = new WeakMap<Polynomial, number[]>();

/** Each term with a fixed number for every variable. */
function residuesOf(p: Polynomial): number[] {
  if (residues.has(p)) return residues.get(p)!;
  const modulus = BigInt(PRIME);
  const values = [...p.terms].map(([monomial, coefficient]) => {
    let value = Number(coefficient % modulus) + PRIME;
    for (let v = 0; v < monomial.length; v++)
      for (let k = monomial.charCodeAt(v); k > 0; k--) {
        const whole = value * (POINTS[v] ??= ((7919 * (v + 3) ** 3) % (PRIME >> 1)) + 1);
        value = whole - Math.floor(whole / PRIME) * PRIME;
      }
    return value;
  });
  residues.set(p, values);
  return values;
}

/** The variable keeps its number too, as a factor, which changes no common divisor. So one set of residues serves for all. */
function image(p: Polynomial, variable: number): number[] {
  p.budget.spend(p.terms.size / 2);
  const result = new Array<number>(p.degree(variable) + 1).fill(0);
  const values = residuesOf(p);
  let k = 0;
  for (const monomial of p.terms.keys()) result[exponentOf(monomial, variable)]! += values[k++]!;
  return result.map((total) => ((total % PRIME) + PRIME) % PRIME);
}
