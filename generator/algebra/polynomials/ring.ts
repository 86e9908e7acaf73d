/**
 * Expressions as ratios of polynomials. Names become variables, and so does anything that is not
 * rational, such as `exp(-x)`: these are the ring's atoms.
 */
import { attempt, Budget, Exhausted } from '../budget.js';
import {
  baseAndExponent,
  coefficientOf,
  constant,
  type Expr,
  factorsOf,
  HALF,
  isUndefined,
  minus,
  negate,
  numberOf,
  over,
  power,
  product,
  sum,
  symbol,
  termsOf,
  times,
} from '../expression.js';
import { factorise } from './factor.js';
import { gcd } from './gcd.js';
import { exponentOf, Polynomial } from './polynomial.js';
import { bitLength, integerGcd, Rational } from '../rational.js';
import { memoised, mentions } from '../traverse.js';

export interface Fraction {
  readonly numerator: Polynomial;
  readonly denominator: Polynomial;
}

/** A higher power is kept whole, as an atom. */
const HIGHEST_POWER = 32;

export class Ring {
  readonly atoms: Expr[] = [];
  private readonly one: Polynomial;

  /** In lowest terms. The denominator is zero when the expression divides by zero. */
  readonly fraction: (e: Expr) => Fraction = memoised((e) => this.convert(e));

  constructor(budget: Budget) {
    this.one = Polynomial.constant(1n, budget);
  }

  variable(atom: Expr): number {
    const index = this.atoms.findIndex((known) => known.key === atom.key);
    return index >= 0 ? index : this.atoms.push(atom) - 1;
  }

  expression(p: Polynomial): Expr {
    this.one.budget.spend(8 * p.terms.size);
    const degree = (monomial: string): number =>
      this.atoms.reduce((total, _, v) => total + exponentOf(monomial, v), 0);
    const terms = [...p.terms].sort(([a], [b]) => degree(a) - degree(b) || (a < b ? 1 : -1));
    return sum(
      terms.map(([monomial, value]) =>
        product([
          constant(Rational.of(value)),
          ...this.atoms.flatMap((atom, v) =>
            exponentOf(monomial, v) > 0 ? [power(atom, constant(exponentOf(monomial, v)))] : [],
          ),
        ]),
      ),
    );
  }

  /** A product of factors over a product of factors, each turned so that `isUpright` accepts it. */
  factored(f: Fraction, isUpright: (factor: Expr) => boolean = leadsWithPlus): Expr {
    const asProduct = (p: Polynomial): Expr => {
      const factors = factorise(p)
        .sort((a, b) => a.terms.size - b.terms.size || a.variables[0]! - b.variables[0]!)
        .map((factor) => this.expression(factor))
        .flatMap((e) => (e.kind !== 'sum' || isUpright(e) ? [e] : [constant(-1), negate(e)]));
      return product([constant(Rational.of(p.isZero ? 0n : p.content)), ...factors]);
    };
    return over(asProduct(f.numerator), asProduct(f.denominator));
  }

  private reduced(numerator: Polynomial, denominator: Polynomial): Fraction {
    if (denominator.isZero) return { numerator: this.one, denominator };
    if (numerator.isZero) return { numerator, denominator: this.one };
    const [above, below] = [numerator.content, denominator.content];
    // Euclid's algorithm takes the product of the lengths, which counts once they are thousands of bits.
    this.one.budget.spend(256 * (bitLength(above) >> 10) * (bitLength(below) >> 10));
    const scale = this.one.constant(integerGcd(above, below));
    const common = gcd(numerator, denominator).times(scale);
    return { numerator: numerator.over(common)!, denominator: denominator.over(common)! };
  }

  private convert(e: Expr): Fraction {
    const { one } = this;
    const ofNumber = (value: Rational): Fraction => ({
      numerator: one.constant(value.numerator),
      denominator: one.constant(value.denominator),
    });
    if (isUndefined(e)) return { numerator: one, denominator: one.constant(0n) };
    if (e.kind === 'number') return ofNumber(e.value);
    if (e.kind === 'call' && e.name === 'group') return this.fraction(e.args[0]!);
    if (e.kind === 'call' && e.name === 'quotient')
      return this.fraction(over(e.args[0]!, e.args[1]!));
    if (e.kind === 'sum') {
      return e.terms
        .map((term) => this.fraction(term))
        .reduce((a, b) => {
          if (a.denominator.isZero || b.denominator.isZero) return a.denominator.isZero ? a : b;
          const common = gcd(a.denominator, b.denominator);
          const [left, right] = [a.denominator.over(common)!, b.denominator.over(common)!];
          return this.reduced(
            a.numerator.times(right).plus(b.numerator.times(left)),
            a.denominator.times(right),
          );
        });
    }
    if (e.kind === 'product') {
      return e.factors
        .map((factor) => this.fraction(factor))
        .reduce(
          (a, b) =>
            this.reduced(a.numerator.times(b.numerator), a.denominator.times(b.denominator)),
          ofNumber(e.coefficient),
        );
    }
    if (e.kind === 'power') {
      // The whole part of an exponent comes out, so x^(n - 1) and x^n share their atom.
      const offset = termsOf(e.exponent).find((term) => term.kind === 'number');
      const whole = offset ? Number(offset.value.floor()) : 0;
      if (whole !== 0 && Math.abs(whole) <= HIGHEST_POWER) {
        const base = this.fraction(e.base);
        const rest = this.fraction(power(e.base, minus(e.exponent, constant(whole))));
        if (base.denominator.isZero) return base;
        const [above, below] =
          whole > 0 ? [base.numerator, base.denominator] : [base.denominator, base.numerator];
        return this.reduced(
          above.pow(Math.abs(whole)).times(rest.numerator),
          below.pow(Math.abs(whole)).times(rest.denominator),
        );
      }
    }
    if (this.atoms.length > 400) throw new Exhausted();
    return { numerator: one.shifted(this.variable(e), 1), denominator: one };
  }
}

function leadsWithPlus(e: Expr): boolean {
  return coefficientOf(termsOf(e)[0]!).sign > 0;
}

const SMALL_JOB = 60_000;

/** True only when exact arithmetic shows the two to be the same function. */
export function provedEqual(a: Expr, b: Expr): boolean {
  const ring = new Ring(new Budget(SMALL_JOB));
  return a.key === b.key || attempt(() => ring.fraction(minus(a, b)).numerator.isZero) === true;
}

export interface Style {
  /** The order in which names stand in a term. */
  readonly order?: readonly string[];
  /** Which way round a factor is written: `1 - d` or `d - 1`. */
  readonly isUpright?: (factor: Expr) => boolean;
  /** How many times larger than the original the result may be. */
  readonly growth?: number;
}

/** The factored form of `e`, unless that is hard to find or too long. */
export function tidy(e: Expr, { order = [], isUpright, growth = 1 }: Style = {}): Expr {
  const ring = new Ring(new Budget(SMALL_JOB));
  for (const name of order) if (mentions(e, name)) ring.variable(symbol(name));
  const factored = attempt(() => ring.factored(ring.fraction(e), isUpright));
  return factored && !isUndefined(factored) && factored.size <= growth * e.size ? factored : e;
}

/** One polynomial over another, multiplied out, unless that is hard to find. */
export function expanded(e: Expr): Expr {
  const ring = new Ring(new Budget(SMALL_JOB));
  const whole = attempt(() => {
    const { numerator, denominator } = ring.fraction(e);
    return over(ring.expression(numerator), ring.expression(denominator));
  });
  return whole && !isUndefined(whole) ? whole : e;
}

/** A square root of `e`, of either sign, with its square factors taken outside. */
export function eitherRoot(e: Expr, style?: Style): Expr {
  const factored = tidy(e, { ...style, growth: 2 });
  const number =
    coefficientOf(factored).abs().sqrt() ??
    Rational.of(coefficientOf(factored).numerator % 4n === 0n ? 2n : 1n);
  const halves = factorsOf(factored)
    .map(baseAndExponent)
    .map(([base, exponent]) => power(base, constant(Math.trunc((numberOf(exponent) ?? 0) / 2))));
  const outside = product([constant(number), ...halves]);
  return times(outside, power(over(factored, times(outside, outside)), HALF));
}
