/** The functions and constants of a spec, and the step from parsed syntax to an expression. */
import {
  asNumber,
  call,
  choose,
  coefficientOf,
  constant,
  type Expr,
  HALF,
  isCondition,
  minus,
  MINUS_ONE,
  negate,
  ONE,
  over,
  power,
  reciprocal,
  sum,
  symbol,
  termsOf,
  TIME,
  times,
  withoutCoefficient,
  ZERO,
} from '../../algebra/expression.js';
import { type Comparison, MATH_FUNCTIONS } from '../../algebra/functions.js';
import type { Syntax } from '../../algebra/mathjs.js';
import { Rational } from '../../algebra/rational.js';
import { signalAt } from '../../algebra/signal.js';

interface Builtin {
  /** The least and the most arguments. */
  readonly arity: readonly [number, number];
  readonly build: (...args: Expr[]) => Expr;
}

const unary = (build: (a: Expr) => Expr): Builtin => ({ arity: [1, 1], build });
const log = (a: Expr, base?: Expr): Expr =>
  base ? over(call('log', a), call('log', base)) : call('log', a);
const RECIPROCALS = {
  sec: 'cos',
  csc: 'sin',
  cot: 'tan',
  sech: 'cosh',
  csch: 'sinh',
  coth: 'tanh',
} as const;

/** By their names in mathjs. */
const FUNCTIONS = new Map<string, Builtin>([
  ...MATH_FUNCTIONS.map((name) => [name, unary((a) => call(name, a))] as const),
  ...Object.entries(RECIPROCALS).map(
    ([name, of]) => [name, unary((a) => reciprocal(call(of, a)))] as const,
  ),
  ...(['min', 'max'] as const).map((name): [string, Builtin] => [
    name,
    { arity: [2, Infinity], build: (...args) => args.reduce((a, b) => call(name, a, b)) },
  ]),
  ['log', { arity: [1, 2], build: log }],
  ['log2', unary((a) => log(a, constant(2)))],
  ['log10', unary((a) => log(a, constant(10)))],
  ['sqrt', unary((a) => power(a, HALF))],
  ['pow', { arity: [2, 2], build: power }],
  ['mod', { arity: [2, 2], build: (a, b) => minus(a, times(b, call('floor', over(a, b)))) }],
]);

export const FUNCTION_NAMES: readonly string[] = ['ln', ...FUNCTIONS.keys()];

/** A built-in function under its name in mathjs, with the number of arguments that it takes. */
export function builtinFunction(
  written: string,
): { name: string; arity: Builtin['arity'] } | undefined {
  const name = written === 'ln' ? 'log' : written.replace(/^arc/, 'a');
  const found = FUNCTIONS.get(name);
  return found && { name, arity: found.arity };
}

export const TIME_LEAF = 'time';

const CONSTANTS = new Map([
  ['pi', call('pi')],
  ['e', call('exp', ONE)],
  [TIME_LEAF, TIME],
]);

/** The leaf that stands for a name. It is plain ASCII and means nothing to mathjs. */
export function leafName(name: string): string {
  return `n${Buffer.from(name).toString('hex')}`;
}

const COMPARISON_SIGNS = new Map<string, Comparison>([
  ['smaller', '<'],
  ['smallerEq', '<='],
  ['larger', '>'],
  ['largerEq', '>='],
  ['equal', '=='],
  ['unequal', '!='],
]);

const built = new WeakMap<Syntax, Expr>();

/** Sees each expression as it is built, and may stop the building by throwing. */
export type Meter = (e: Expr) => void;

export function toExpression(syntax: Syntax, meter?: Meter): Expr {
  return asNumber(build(syntax, meter));
}

function toCondition(syntax: Syntax, meter?: Meter): Expr {
  const e = build(syntax, meter);
  return isCondition(e) ? e : call('!=', e, ZERO);
}

function build(syntax: Syntax, meter?: Meter): Expr {
  let e = built.get(syntax);
  if (!e) {
    e = syntax.kind === 'leaf' ? buildLeaf(syntax.name) : buildApplication(syntax, meter);
    meter?.(e);
    built.set(syntax, e);
  }
  return e;
}

function buildLeaf(name: string): Expr {
  if (name.startsWith('n')) return symbol(Buffer.from(name.slice(1), 'hex').toString());
  return CONSTANTS.get(name) ?? constant(Rational.parse(name));
}

function buildApplication(syntax: Syntax & { kind: 'apply' }, meter?: Meter): Expr {
  const { name, args } = syntax;
  if (name === 'add' || name === 'subtract') return buildSum(syntax, meter);
  if (name === 'and' || name === 'or' || name === 'not')
    return call(name, ...args.map((arg) => toCondition(arg, meter)));
  if (name === 'if')
    return choose(
      toCondition(args[0]!, meter),
      toExpression(args[1]!, meter),
      toExpression(args[2]!, meter),
    );
  const values = args.map((arg) => toExpression(arg, meter));
  const [a, b] = values as [Expr, Expr];
  const comparison = COMPARISON_SIGNS.get(name);
  if (comparison) return call(comparison, a, b);
  if (name === 'signal') return signalAt(a, b);
  if (name === 'multiply') return times(a, b);
  if (name === 'divide') return over(a, b);
  if (name === 'unaryMinus') return times(MINUS_ONE, a);
  return name === 'unaryPlus' ? a : FUNCTIONS.get(name)!.build(...values);
}

/** A long sum is a deep tree, so it is walked in a loop. */
function buildSum(syntax: Syntax, meter?: Meter): Expr {
  const terms: Expr[] = [];
  let rest = syntax;
  while (rest.kind === 'apply' && (rest.name === 'add' || rest.name === 'subtract')) {
    const term = toExpression(rest.args[1]!, meter);
    terms.push(rest.name === 'add' ? term : negate(term));
    rest = rest.args[0]!;
  }
  const parts = [toExpression(rest, meter), ...terms.reverse()];
  if (meter) meterLikeTerms(parts.flatMap(termsOf), meter);
  return sum(parts);
}

/** Adding fractions multiplies their denominators, so the meter sees each partial sum. */
function meterLikeTerms(terms: readonly Expr[], meter: Meter): void {
  const totals = new Map<number, Expr>();
  for (const term of terms.filter((each) => !coefficientOf(each).isInteger)) {
    const { key } = withoutCoefficient(term);
    const total = totals.has(key) ? sum([totals.get(key)!, term]) : term;
    meter(total);
    totals.set(key, total);
  }
}
