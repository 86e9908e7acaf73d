/**
 * Formulas as trees of machine operations, in the order in which they are done. Each printer takes
 * one operator or instruction for each node, so that all forms of a step round alike.
 */
import { coefficientOf, type Expr, HALF, numberOf, same } from '../../algebra/expression.js';
import { type Comparison, isComparison } from '../../algebra/functions.js';
import { addedFirst, asFraction, decimalOf } from '../../algebra/print.js';
import type { Assignment } from '../../schemes/program.js';

export type Operator = '+' | '-' | '*' | '/' | Comparison | 'and' | 'or';

export type Code = Readonly<
  | { kind: 'number'; value: number }
  | { kind: 'local'; name: string }
  | { kind: 'negative' | 'not'; operand: Code }
  | { kind: 'binary'; operator: Operator; left: Code; right: Code }
  | { kind: 'choice'; test: Code; yes: Code; no: Code }
  /** A function of `Math`, unless it has another `owner`. */
  | { kind: 'call'; owner?: string; name: string; args: readonly Code[] }
>;

/** The declaration of a constant. */
export interface Statement {
  readonly name: string;
  readonly value: Code;
}

/** Gives the identifier for a symbol. */
export type NameOf = (name: string) => string;

export const number = (value: number): Code => ({ kind: 'number', value });

export const binary = (operator: Operator, left: Code, right: Code): Code => ({
  kind: 'binary',
  operator,
  left,
  right,
});

export function operandsOf(code: Code): readonly Code[] {
  if ('operand' in code) return [code.operand];
  if (code.kind === 'binary') return [code.left, code.right];
  if (code.kind === 'choice') return [code.test, code.yes, code.no];
  return code.kind === 'call' ? code.args : [];
}

export function mapOperands(code: Code, change: (operand: Code) => Code): Code {
  const args = operandsOf(code).map((operand) => change(operand));
  const [a, b, c] = args as [Code, Code, Code];
  if ('operand' in code) return { ...code, operand: a };
  if (code.kind === 'binary') return { ...code, left: a, right: b };
  if (code.kind === 'choice') return { ...code, test: a, yes: b, no: c };
  return code.kind === 'call' ? { ...code, args } : code;
}

const productOf = (factors: readonly Code[]): Code => factors.reduce((a, b) => binary('*', a, b));

/** A sign is exact wherever it stands in a product, and reads best on the first factor. */
function negative(code: Code): Code {
  return code.kind === 'binary' && (code.operator === '*' || code.operator === '/')
    ? { ...code, left: negative(code.left) }
    : { kind: 'negative', operand: code };
}

/** These are multiplied out, which is several times quicker than `Math.pow`. */
export function isSmallPower(e: Expr): boolean {
  return e.kind === 'power' && [2, 3, 4].includes(Math.abs(numberOf(e.exponent) ?? 0));
}

/** A fraction of more bits than this is rounded to one number, and is not left as a division. */
const SHORT_FRACTION = 48;

export function codeOf(formula: Expr, nameOf: NameOf): Code {
  const magnitude = (term: Expr): Code => {
    const { above, below } = asFraction(term, SHORT_FRACTION);
    const top = productOf(above.map(convert));
    return below.length > 0 ? binary('/', top, productOf(below.map(convert))) : top;
  };
  const isNegative = (term: Expr): boolean => coefficientOf(term).sign < 0;
  const signed = (term: Expr): Code =>
    isNegative(term) ? negative(magnitude(term)) : magnitude(term);

  function convert(e: Expr): Code {
    switch (e.kind) {
      case 'symbol':
        return { kind: 'local', name: nameOf(e.name) };
      case 'number': {
        const { value } = e;
        const isOneNumber = value.isInteger || value.bits > SHORT_FRACTION || decimalOf(value);
        return isOneNumber && value.sign >= 0 ? number(value.toNumber()) : signed(e);
      }
      case 'sum': {
        const [first, ...rest] = addedFirst(e.terms);
        return rest.reduce(
          (total, term) => binary(isNegative(term) ? '-' : '+', total, magnitude(term)),
          signed(first!),
        );
      }
      case 'product':
        return signed(e);
      case 'power': {
        if (isNegative(e.exponent)) return magnitude(e);
        const base = convert(e.base);
        if (isSmallPower(e)) return productOf(Array<Code>(numberOf(e.exponent)!).fill(base));
        return same(e.exponent, HALF)
          ? { kind: 'call', name: 'sqrt', args: [base] }
          : { kind: 'call', name: 'pow', args: [base, convert(e.exponent)] };
      }
      case 'call':
        return operation(e.name, e.args.map(convert));
    }
  }
  return convert(formula);
}

function operation(name: (Expr & { kind: 'call' })['name'], args: readonly Code[]): Code {
  const [a, b, c] = args as [Code, Code, Code];
  if (isComparison(name) || name === 'and' || name === 'or') return binary(name, a, b);
  switch (name) {
    case 'group':
      return a;
    case 'not':
      return { kind: 'not', operand: a };
    case 'if':
      return { kind: 'choice', test: a, yes: b, no: c };
    case 'quotient':
      return {
        kind: 'choice',
        test: binary('==', a, number(0)),
        yes: number(0),
        no: binary('/', a, b),
      };
    case 'signal':
    case 'signalSlope': {
      const { name: owner } = a as Code & { kind: 'local' };
      const isNow = c.kind === 'number' && c.value === 0;
      return {
        kind: 'call',
        owner,
        name: name === 'signal' ? 'at' : 'slopeAt',
        args: isNow ? [b] : [b, c],
      };
    }
    case 'pi':
      return number(Math.PI);
    case 'undefined':
      return number(NaN);
    default:
      return { kind: 'call', name, args };
  }
}

export function statementsOf(assignments: readonly Assignment[], nameOf: NameOf): Statement[] {
  return assignments.map(({ name, value }) => ({
    name: nameOf(name),
    value: codeOf(value, nameOf),
  }));
}
