/** Expressions as text, in the spec's syntax. */
import {
  baseAndExponent,
  coefficientOf,
  constant,
  type Expr,
  factorsOf,
  HALF,
  negate,
  ONE,
  power,
  same,
  TIME,
  TIME_NAME,
} from './expression.js';
import { isComparison, isLogical } from './functions.js';
import { Rational } from './rational.js';
import { isSignal, partsOfSignal } from './signal.js';

/** How tightly a piece of text binds. */
export const BINDING = {
  choice: 0,
  or: 1,
  and: 2,
  comparison: 3,
  sum: 4,
  product: 5,
  power: 6,
  atom: 7,
} as const;

export interface Printed {
  readonly text: string;
  readonly binding: number;
}

export function print(e: Expr): string {
  return render(e).text;
}

/** The decimal form of a number, when it has a short exact one. */
export function decimalOf(value: Rational): string | undefined {
  const nearest = value.toNumber();
  const isExact = Number.isFinite(nearest) && Rational.from(nearest).compare(value) === 0;
  return isExact ? String(nearest) : undefined;
}

/**
 * A term as its sign and the factors above and below the line, none with a negative exponent. A
 * coefficient of over `mostBits` is rounded to floating point.
 */
export function asFraction(
  e: Expr,
  mostBits?: number,
): { negative: boolean; above: Expr[]; below: Expr[] } {
  const exact = coefficientOf(e).abs();
  const rounds = mostBits !== undefined;
  const size = rounds && exact.bits > mostBits ? Rational.from(exact.toNumber()) : exact;
  // The halves and quarters of the quadratic formula go under a line that is there already.
  const hasLine = factorsOf(e).some((factor) => coefficientOf(baseAndExponent(factor)[1]).sign < 0);
  const isDecimal =
    decimalOf(size) !== undefined &&
    (rounds || !hasLine || size.numerator > 1n || size.denominator > 4n);
  const numbers = (value: bigint): Expr[] => (value === 1n ? [] : [constant(Rational.of(value))]);
  const above = isDecimal && !size.isOne ? [constant(size)] : numbers(size.numerator);
  const below = isDecimal ? [] : numbers(size.denominator);
  for (const factor of factorsOf(e)) {
    const [base, exponent] = baseAndExponent(factor);
    if (coefficientOf(exponent).sign < 0) below.push(power(base, negate(exponent)));
    else above.push(factor);
  }
  return { negative: coefficientOf(e).sign < 0, above: above.length > 0 ? above : [ONE], below };
}

/** The terms of a sum in their order, but starting with one that is added if there is one. */
export function addedFirst(terms: readonly Expr[]): readonly Expr[] {
  const first = terms.findIndex((term) => coefficientOf(term).sign > 0);
  return first > 0 ? [terms[first]!, ...terms.toSpliced(first, 1)] : terms;
}

function render(e: Expr): Printed {
  const operand = (child: Expr, binding: number): string => {
    const printed = render(child);
    return printed.binding < binding ? `(${printed.text})` : printed.text;
  };
  const atom = (text: string): Printed => ({ text, binding: BINDING.atom });
  const magnitude = (term: Expr): string => {
    const { above, below } = asFraction(term);
    const join = (factors: Expr[]): string =>
      factors.map((f, i) => operand(f, i === 0 ? BINDING.product : BINDING.power)).join(' * ');
    if (below.length === 0) return join(above);
    const divisor = below.length > 1 ? `(${join(below)})` : operand(below[0]!, BINDING.power);
    return `${join(above)} / ${divisor}`;
  };

  if (e.kind === 'symbol') return atom(e.name === TIME_NAME ? 't' : e.name.replace(/^@/, ''));
  if (e.kind === 'number' && e.value.sign >= 0) {
    const text = decimalOf(e.value) ?? (e.value.isInteger ? String(e.value) : undefined);
    if (text !== undefined) return atom(text);
  }
  if (e.kind === 'sum') {
    const terms = addedFirst(e.terms).map((term, i) => {
      const negative = coefficientOf(term).sign < 0;
      return (i === 0 ? (negative ? '-' : '') : negative ? ' - ' : ' + ') + magnitude(term);
    });
    return { text: terms.join(''), binding: BINDING.sum };
  }
  const isReciprocal = e.kind === 'power' && coefficientOf(e.exponent).sign < 0;
  if (e.kind === 'product' || e.kind === 'number' || isReciprocal) {
    return {
      text: (coefficientOf(e).sign < 0 ? '-' : '') + magnitude(e),
      binding: BINDING.product,
    };
  }
  if (e.kind === 'power') {
    if (same(e.exponent, HALF)) return atom(`sqrt(${operand(e.base, 0)})`);
    const text = `${operand(e.base, BINDING.atom)}^${operand(e.exponent, BINDING.atom)}`;
    return { text, binding: BINDING.power };
  }
  const [a, b, c] = e.args as [Expr, Expr, Expr];
  if (e.name === 'if') {
    const text = `${operand(a, BINDING.or)} ? ${operand(b, BINDING.or)} : ${operand(c, 0)}`;
    return { text, binding: BINDING.choice };
  }
  if (e.name === 'not') return { text: `not ${operand(a, BINDING.atom)}`, binding: BINDING.sum };
  if (isLogical(e.name)) {
    const binding = isComparison(e.name) ? BINDING.comparison : BINDING[e.name as 'and' | 'or'];
    return { text: `${operand(a, binding + 1)} ${e.name} ${operand(b, binding + 1)}`, binding };
  }
  if (e.name === 'expm1') return { text: `exp(${operand(a, 0)}) - 1`, binding: BINDING.sum };
  if (e.name === 'group') return render(a);
  if (isSignal(e)) {
    const { owner, time } = partsOfSignal(e);
    return atom(same(time, TIME) ? owner : `${owner}(${operand(time, 0)})`);
  }
  if (e.name === 'quotient') {
    const text = `${operand(a, BINDING.product)} / ${operand(b, BINDING.power)}`;
    return { text, binding: BINDING.product };
  }
  if (e.args.length === 0) return atom(e.name === 'pi' ? 'pi' : '(0 / 0)');
  return atom(`${e.name}(${e.args.map((arg) => operand(arg, 0)).join(', ')})`);
}
