/** The MathML operators that SBML allows, in terms of what a spec has. */
import { supplied } from '../supplied.js';
import { builtin, chain, isNumber, negated, number, type Term, total } from '../term.js';
import type { Translation } from '../translation.js';

interface Application {
  readonly args: readonly Term[];
  /** The value of the `degree` or the `logbase`. */
  readonly qualifier?: Term;
  readonly translation: Translation;
}

export interface Operator {
  /** The least and the most operands. */
  readonly arity: readonly [number, number];
  readonly qualifier?: string;
  readonly build: (application: Application) => Term;
}

const unary = (build: (a: Term, application: Application) => Term): Operator => ({
  arity: [1, 1],
  build: (application) => build(application.args[0]!, application),
});
const binary = (build: (a: Term, b: Term, application: Application) => Term): Operator => ({
  arity: [2, 2],
  build: (application) => build(application.args[0]!, application.args[1]!, application),
});
const many = (build: (args: readonly Term[]) => Term, least: number = 0): Operator => ({
  arity: [least, Infinity],
  build: ({ args }) => build(args),
});

const inverse = (a: Term): Term => builtin('/', number(1), a);

/** Any number but zero counts as true, and a truth value is 1 or 0. */
function truth(a: Term): Term {
  const isLogical = a.kind === 'builtin' && /^([<>]=?|[=!]=|and|or|not)$/.test(a.name);
  return isLogical ? a : builtin('!=', a, number(0));
}

const logical = (name: string, empty: number): Operator =>
  many((args) => chain(name, args.length === 1 ? args.map(truth) : args, empty));

const relation = (sign: string): Operator =>
  many((args) =>
    chain(
      'and',
      args.slice(1).map((right, i) => builtin(sign, args[i]!, right)),
      1,
    ),
  );

function root(a: Term, { qualifier = number(2) }: Application): Term {
  if (isNumber(qualifier, 2)) return builtin('sqrt', a);
  const principal = (of: Term): Term => builtin('^', of, inverse(qualifier));
  const isOdd = qualifier.kind === 'number' && Math.abs(qualifier.value) % 2 === 1;
  return isOdd
    ? builtin('if', builtin('<', a, number(0)), negated(principal(negated(a))), principal(a))
    : principal(a);
}

const CIRCULAR = ['sin', 'cos', 'tan', 'sinh', 'cosh', 'tanh'];
const RECIPROCALS = {
  csc: 'sin',
  sec: 'cos',
  cot: 'tan',
  csch: 'sinh',
  sech: 'cosh',
  coth: 'tanh',
};

export const OPERATORS: ReadonlyMap<string, Operator> = new Map<string, Operator>([
  ...['abs', 'exp', 'floor', 'not', ...CIRCULAR, ...Object.keys(RECIPROCALS)].map(
    (name) => [name, unary((a) => builtin(name, a))] as const,
  ),
  ...CIRCULAR.map((name) => [`arc${name}`, unary((a) => builtin(`a${name}`, a))] as const),
  ...Object.entries(RECIPROCALS).map(
    ([name, of]) => [`arc${name}`, unary((a) => builtin(`a${of}`, inverse(a)))] as const,
  ),
  ...Object.entries({ eq: '==', lt: '<', gt: '>', leq: '<=', geq: '>=' }).map(
    ([name, sign]) => [name, relation(sign)] as const,
  ),
  ...Object.entries<Operator>({
    plus: many(total),
    times: many((args) => chain('*', args, 1)),
    minus: {
      arity: [1, 2],
      build: ({ args: [a, b] }) => (b ? total([a!, negated(b)]) : negated(a!)),
    },
    divide: binary((a, b) => builtin('/', a, b)),
    power: binary((a, b) => builtin('^', a, b)),
    root: { ...unary(root), qualifier: 'degree' },
    ln: unary((a) => builtin('log', a)),
    log: {
      ...unary((a, { qualifier: base = number(10) }) =>
        isNumber(base, 10) ? builtin('log10', a) : builtin('log', a, base),
      ),
      qualifier: 'logbase',
    },
    ceiling: unary((a) => builtin('ceil', a)),
    arccot: unary((a) =>
      isNumber(a, 0) ? builtin('/', builtin('pi'), number(2)) : builtin('atan', inverse(a)),
    ),
    factorial: unary((a, { translation }) => supplied(translation, 'factorial', a)),
    quotient: binary((a, b, { translation }) => supplied(translation, 'quotient', a, b)),
    rem: binary((a, b, { translation }) => supplied(translation, 'rem', a, b)),
    min: many((args) => chain('min', args, 0), 1),
    max: many((args) => chain('max', args, 0), 1),
    neq: binary((a, b) => builtin('!=', a, b)),
    and: logical('and', 1),
    or: logical('or', 0),
    xor: many((args) =>
      args.length === 0 ? number(0) : args.map(truth).reduce((a, b) => builtin('!=', a, b)),
    ),
    implies: binary((a, b) => builtin('or', builtin('not', a), b)),
  }),
]);
