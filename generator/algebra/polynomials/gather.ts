/** Shorter ways to write a formula: factored, and with common factors taken out of parts of its sums. */
import {
  baseAndExponent,
  coefficientOf,
  constant,
  type Expr,
  factorsOf,
  isCondition,
  minus,
  negate,
  numberOf,
  over,
  plus,
  reciprocal,
  scale,
  sum,
  termsOf,
  times,
} from '../expression.js';
import { decimalOf, print } from '../print.js';
import { Rational } from '../rational.js';
import { mapChildren, symbolsOf } from '../traverse.js';
import { provedEqual, type Style, tidy } from './ring.js';

/** In nodes. A larger formula would not be read however it were written. */
export const LARGEST_GATHERED = 400;

/** A sum of more terms seldom factors, and takes long to try. */
const MOST_FACTORED = 12;

/** In letters, with a number as one, so that whole numbers gain nothing over the model's own decimals. */
export const lengthOf = (e: Expr): number =>
  e.size > 5 * LARGEST_GATHERED ? 4 * e.size : print(e).replace(/(?<![\w.])[\d.]+/g, '1').length;

/** The first of those that are shortest in print. */
export function shortest(forms: readonly Expr[]): Expr {
  return forms.reduce((a, b) => (b.key !== a.key && lengthOf(b) < lengthOf(a) ? b : a));
}

/** The terms that are added, and those that are taken away. */
export function sidesOf(e: Expr): [Expr, Expr] {
  const side = (sign: number): Expr =>
    sum(termsOf(e).filter((term) => coefficientOf(term).sign === sign));
  return [side(1), negate(side(-1))];
}

/** The factor or divisor that saves the most by being taken out, with the terms that have it. */
function commonest(terms: readonly Expr[]): { factor: Expr; holders: Expr[] } | undefined {
  const found = new Map<number, { factor: Expr; holders: Expr[] }>();
  for (const term of terms)
    for (const whole of factorsOf(term)) {
      const [base, exponent] = baseAndExponent(whole);
      const count = numberOf(exponent) ?? 0.5;
      const factor = !Number.isInteger(count) ? whole : count > 0 ? base : reciprocal(base);
      if (!found.get(factor.key)?.holders.push(term))
        found.set(factor.key, { factor, holders: [term] });
    }
  const saving = ({ factor, holders }: { factor: Expr; holders: Expr[] }): number =>
    (holders.length - 1) * (holders.length === terms.length ? 100 : 2 + factor.size);
  return [...found.values()]
    .filter((each) => saving(each) > 0)
    .sort((a, b) => saving(b) - saving(a))[0];
}

class Gatherer {
  private readonly known = new Map<number, Expr>();

  constructor(private readonly style: Style) {}

  readonly gather = (e: Expr): Expr => {
    if (!this.known.has(e.key)) {
      this.known.set(e.key, e);
      this.known.set(e.key, e.kind === 'sum' ? this.ofSum(e) : mapChildren(e, this.gather));
    }
    return this.known.get(e.key)!;
  };

  bySides(e: Expr): Expr {
    const [more, less] = sidesOf(e);
    return minus(this.gather(more), this.gather(less));
  }

  private ofSum(e: Expr): Expr {
    const terms = termsOf(e);
    const common = commonest(terms);
    const forms = [mapChildren(e, this.gather)];
    if (!common) return forms[0]!;
    const factored =
      terms.length > 3 && terms.length <= MOST_FACTORED && e.size < LARGEST_GATHERED / 4
        ? tidy(e, { ...this.style, growth: 1 })
        : e;
    if (factored.kind !== 'sum') forms.push(this.gather(factored));
    if (sidesOf(e).every((side) => termsOf(side).length > 0)) forms.push(this.bySides(e));
    const inside = sum(common.holders.map((term) => over(term, common.factor)));
    const isTaken = termsOf(inside).every((term) => coefficientOf(term).sign < 0);
    const part = times(common.factor, this.gather(isTaken ? negate(inside) : inside));
    const others = this.gather(sum(terms.filter((term) => !common.holders.includes(term))));
    return shortest([...forms, isTaken ? minus(others, part) : plus(part, others)]);
  }
}

/** The number to take out of terms, so that a model's `r - 0.1` does not come back as `10 r - 1`. */
export function decimalScale(terms: readonly Expr[]): Rational {
  const sizes = terms
    .filter(({ kind }) => kind !== 'number')
    .map((term) => coefficientOf(term).abs());
  const count = (size: Rational): number =>
    sizes.filter((other) => other.compare(size) === 0).length;
  const [usual] = sizes.sort((a, b) => count(b) - count(a) || b.compare(a));
  return usual &&
    usual.toNumber() >= 5 &&
    decimalOf(Rational.of(usual.denominator, usual.numerator))
    ? usual
    : Rational.one;
}

function withDecimals(e: Expr): Expr {
  if (
    e.kind === 'product' ||
    (e.kind === 'power' && e.exponent.kind === 'number' && e.exponent.value.isInteger)
  )
    return mapChildren(e, withDecimals);
  if (e.kind !== 'sum') return e;
  const size = constant(decimalScale(e.terms));
  return times(size, scale(reciprocal(size), e));
}

function withTidyArguments(e: Expr, style: Style): Expr {
  const isFunction = e.kind === 'call' && !isCondition(e) && e.name !== 'if';
  return mapChildren(e, (part) =>
    isFunction ? tidy(part, style) : withTidyArguments(part, style),
  );
}

/** The arguments of functions are brought to one form first, since the ring takes each call as a name. */
function checked(form: Expr, e: Expr): Expr {
  const normal = (part: Expr): Expr =>
    withTidyArguments(part, { order: [...symbolsOf(e)], growth: 100 });
  return form.key === e.key || provedEqual(normal(form), normal(e)) ? form : e;
}

/** The shortest form that was found, and that exact arithmetic shows to be the same function. */
export function shortForm(e: Expr, style: Style = {}): Expr {
  if (e.size < 4 || e.size > 5 * LARGEST_GATHERED) return e;
  const { gather } = new Gatherer(style);
  const forms = [
    e,
    withTidyArguments(withDecimals(tidy(e, { ...style, growth: 4 })), style),
  ].filter(({ size }) => size <= LARGEST_GATHERED);
  return checked(shortest([...forms.map(gather), e]), e);
}

/** The same for a formula that is to be read as an inequality, whose two sides stay apart. It may be scaled. */
export function shortSides(e: Expr, style: Style = {}): Expr {
  if (e.size > LARGEST_GATHERED) return e;
  const scaled = e.kind === 'sum' ? scale(reciprocal(constant(decimalScale(e.terms))), e) : e;
  return checked(new Gatherer(style).bySides(scaled), scaled);
}
