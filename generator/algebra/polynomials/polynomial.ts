/** Sparse polynomials in several variables with integer coefficients. */
import type { Budget } from '../budget.js';
import { bitLength, integerGcd } from '../rational.js';

/**
 * Character `v` of a monomial holds the exponent of variable `v`, without trailing zeros, so that
 * the order of strings is the lexicographic order of monomials.
 */
type Monomial = string;

export function exponentOf(monomial: Monomial, variable: number): number {
  return monomial.charCodeAt(variable) || 0;
}

function combine(a: Monomial, b: Monomial, sign: 1 | -1): Monomial | undefined {
  const exponents: number[] = [];
  for (let v = 0; v < a.length || v < b.length; v++) {
    const exponent = exponentOf(a, v) + sign * exponentOf(b, v);
    if (exponent < 0) return undefined;
    exponents.push(exponent);
  }
  while (exponents.at(-1) === 0) exponents.pop();
  return String.fromCharCode(...exponents);
}

function monomialOf(variable: number, exponent: number): Monomial {
  return exponent === 0 ? '' : '\0'.repeat(variable) + String.fromCharCode(exponent);
}

function accumulate(terms: Map<Monomial, bigint>, monomial: Monomial, amount: bigint): void {
  const total = (terms.get(monomial) ?? 0n) + amount;
  if (total === 0n) terms.delete(monomial);
  else terms.set(monomial, total);
}

export class Polynomial {
  private knownDegrees: number[] | undefined = undefined;

  private constructor(
    readonly terms: ReadonlyMap<Monomial, bigint>,
    readonly budget: Budget,
  ) {}

  static constant(value: bigint, budget: Budget): Polynomial {
    return new Polynomial(new Map(value === 0n ? [] : [['', value]]), budget);
  }

  constant(value: bigint): Polynomial {
    return Polynomial.constant(value, this.budget);
  }

  get isZero(): boolean {
    return this.terms.size === 0;
  }

  get isConstant(): boolean {
    return this.isZero || (this.terms.size === 1 && this.terms.has(''));
  }

  get variables(): number[] {
    return [...this.degrees().keys()].filter((v) => this.degree(v) > 0);
  }

  /** The greatest common divisor of the coefficients, with the sign of the leading one. */
  get content(): bigint {
    const common = [...this.terms.values()].reduce(integerGcd, 0n);
    return this.isZero ? 1n : this.terms.get(this.leadingMonomial())! < 0n ? -common : common;
  }

  degree(variable: number): number {
    return this.degrees()[variable] ?? 0;
  }

  equals(other: Polynomial): boolean {
    return (
      this.terms.size === other.terms.size &&
      [...this.terms].every(([monomial, value]) => other.terms.get(monomial) === value)
    );
  }

  plus(other: Polynomial, sign: bigint = 1n): Polynomial {
    this.budget.spend(1 + this.terms.size / 4 + other.terms.size);
    const terms = new Map(this.terms);
    for (const [monomial, value] of other.terms) accumulate(terms, monomial, sign * value);
    return new Polynomial(terms, this.budget);
  }

  minus(other: Polynomial): Polynomial {
    return this.plus(other, -1n);
  }

  times(other: Polynomial): Polynomial {
    this.budget.spend(1 + this.terms.size * other.terms.size * this.weight() * other.weight());
    const terms = new Map<Monomial, bigint>();
    for (const [a, x] of this.terms) {
      for (const [b, y] of other.terms) accumulate(terms, combine(a, b, 1)!, x * y);
    }
    return new Polynomial(terms, this.budget);
  }

  pow(exponent: number): Polynomial {
    let result = this.constant(1n);
    for (let i = 0; i < exponent; i++) result = result.times(this);
    return result;
  }

  /** This polynomial times a power of one variable. */
  shifted(variable: number, exponent: number): Polynomial {
    return this.times(new Polynomial(new Map([[monomialOf(variable, exponent), 1n]]), this.budget));
  }

  primitive(): Polynomial {
    const { content } = this;
    this.budget.spend(this.terms.size * this.weight() ** 2);
    return new Polynomial(new Map([...this.terms].map(([m, c]) => [m, c / content])), this.budget);
  }

  /** The coefficient of each power of `variable`, lowest first. */
  coefficients(variable: number): Polynomial[] {
    this.budget.spend(this.terms.size);
    const parts = Array.from(
      { length: this.degree(variable) + 1 },
      () => new Map<Monomial, bigint>(),
    );
    for (const [monomial, value] of this.terms) {
      const exponent = exponentOf(monomial, variable);
      parts[exponent]!.set(combine(monomial, monomialOf(variable, exponent), -1)!, value);
    }
    return parts.map((terms) => new Polynomial(terms, this.budget));
  }

  derivative(variable: number): Polynomial {
    const terms = new Map<Monomial, bigint>();
    for (const [monomial, value] of this.terms) {
      const lower = combine(monomial, monomialOf(variable, 1), -1);
      if (lower !== undefined) terms.set(lower, value * BigInt(exponentOf(monomial, variable)));
    }
    return new Polynomial(terms, this.budget);
  }

  /** The quotient, when the division leaves no remainder. */
  over(divisor: Polynomial): Polynomial | undefined {
    const lead = divisor.leadingMonomial();
    const leadValue = divisor.terms.get(lead)!;
    const rest = new Map(this.terms);
    const quotient = new Map<Monomial, bigint>();
    while (rest.size > 0) {
      this.budget.spend(rest.size / 8 + divisor.terms.size * divisor.weight());
      const top = new Polynomial(rest, this.budget).leadingMonomial();
      const monomial = combine(top, lead, -1);
      if (monomial === undefined || rest.get(top)! % leadValue !== 0n) return undefined;
      const value = rest.get(top)! / leadValue;
      quotient.set(monomial, value);
      for (const [m, c] of divisor.terms) accumulate(rest, combine(m, monomial, 1)!, -c * value);
    }
    return new Polynomial(quotient, this.budget);
  }

  /** The remainder in `variable`, after scaling by a power of the divisor's leading coefficient. */
  pseudoRemainder(divisor: Polynomial, variable: number): Polynomial {
    const degree = divisor.degree(variable);
    const lead = divisor.coefficients(variable).at(-1)!;
    let rest = new Polynomial(this.terms, this.budget);
    while (!rest.isZero && rest.degree(variable) >= degree) {
      const top = rest.coefficients(variable).at(-1)!;
      const multiple = top.shifted(variable, rest.degree(variable) - degree);
      rest = rest.times(lead).minus(divisor.times(multiple));
    }
    return rest.primitive();
  }

  private degrees(): number[] {
    if (this.knownDegrees) return this.knownDegrees;
    const degrees: number[] = (this.knownDegrees = []);
    for (const monomial of this.terms.keys())
      for (let v = 0; v < monomial.length; v++)
        degrees[v] = Math.max(degrees[v] ?? 0, monomial.charCodeAt(v));
    return degrees;
  }

  private leadingMonomial(): Monomial {
    let lead = '';
    for (const monomial of this.terms.keys()) if (monomial > lead) lead = monomial;
    return lead;
  }

  /** The cost of arithmetic on a coefficient, judged from the first. */
  private weight(): number {
    return 1 + bitLength(this.terms.values().next().value ?? 0n) / 256;
  }
}
