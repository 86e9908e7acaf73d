/** The operations of the expression tree other than sums, products and powers. */

/** Functions of one argument that a spec may call and that `Math` has under the same name. */
export const MATH_FUNCTIONS = [
  ...['exp', 'expm1', 'log', 'abs', 'floor', 'ceil', 'sign'],
  ...['sin', 'cos', 'tan', 'asin', 'acos', 'atan'],
  ...['sinh', 'cosh', 'tanh', 'asinh', 'acosh', 'atanh'],
] as const;

export const COMPARISONS = ['<', '<=', '>', '>=', '==', '!='] as const;

export type MathFunction = (typeof MATH_FUNCTIONS)[number];
export type Comparison = (typeof COMPARISONS)[number];

/**
 * `undefined` is what division by an exact zero leaves. `quotient(a, b)` is `a / b` taken in that
 * order, and zero whenever `a` is. `group(a)` is `a`, kept from merging with its neighbours.
 * `signal` and its slope in time are described in signal.ts.
 */
export type Operation =
  | MathFunction
  | Comparison
  | 'min'
  | 'max'
  | 'and'
  | 'or'
  | 'not'
  | 'if'
  | 'pi'
  | 'undefined'
  | 'quotient'
  | 'group'
  | 'signal'
  | 'signalSlope';

export function isMathFunction(name: string): name is MathFunction {
  return (MATH_FUNCTIONS as readonly string[]).includes(name);
}

export function isComparison(name: string): name is Comparison {
  return (COMPARISONS as readonly string[]).includes(name);
}

/** Whether an operation gives a truth value, which the tree holds as 1 or 0. */
export function isLogical(name: Operation): boolean {
  return isComparison(name) || name === 'and' || name === 'or' || name === 'not';
}

/** Whether an operation is constant but for its jumps. */
export function isJump(name: Operation): boolean {
  return isComparison(name) || name === 'floor' || name === 'ceil' || name === 'sign';
}

/** Whether an operation is continuous but has corners. */
export function isKink(name: Operation): boolean {
  return name === 'min' || name === 'max' || name === 'abs';
}

/** The outcome of a comparison whose left side minus its right has the given sign. */
export function holds(comparison: Comparison, sign: number): boolean {
  if (comparison === '!=') return sign !== 0;
  if (sign === 0) return comparison.endsWith('=');
  return comparison.startsWith(sign < 0 ? '<' : '>');
}
