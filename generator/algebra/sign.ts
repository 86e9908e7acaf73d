/** Proofs of the sign of an expression, given the range of each name. */
import {
  call,
  coefficientOf,
  constant,
  type Expr,
  factorsOf,
  minus,
  product,
  sum,
  termsOf,
  times,
} from './expression.js';
import { holds, isComparison } from './functions.js';
import {
  add,
  enclose,
  hull,
  increasing,
  type Interval,
  interval,
  magnitude,
  multiply,
  NON_NEGATIVE,
  opposite,
  raise,
  REAL,
} from './interval.js';
import { mapChildren, memoised, mentions } from './traverse.js';

const TRUE = interval(1, 1);
const FALSE = interval(0, 0);
const EITHER = interval(0, 1);

/** In nodes. A larger part may be a definition in which conditions are nested, each with two branches. */
const LARGEST_REVISITED = 2000;

export class Signs {
  private readonly ranges = new Map<number, Interval>();
  private readonly known: ReadonlySet<number>;

  /** `facts` are expressions that may be taken as non-negative. `outer` has fewer of them. */
  constructor(
    private readonly domain: (name: string) => Interval,
    private readonly facts: readonly Expr[] = [],
    private readonly outer?: Signs,
  ) {
    this.known = new Set(facts.map((fact) => fact.key));
  }

  /** An interval that holds every value that the expression takes. */
  range(e: Expr): Interval {
    let found = this.ranges.get(e.key);
    if (found) return found;
    found = (e.size > LARGEST_REVISITED && this.outer?.recalled(e)) || this.enclosure(e);
    if (this.known.has(e.key)) found = interval(Math.max(0, found.low), found.high, found.zero);
    this.ranges.set(e.key, found);
    return found;
  }

  private recalled(e: Expr): Interval | undefined {
    return this.ranges.get(e.key) ?? this.outer?.recalled(e);
  }

  where(ranges: ReadonlyMap<string, Interval>): Signs {
    return new Signs((name) => ranges.get(name) ?? this.domain(name), this.facts);
  }

  assuming(facts: readonly Expr[]): Signs {
    return new Signs(this.domain, [...this.facts, ...facts], this);
  }

  isNonNegative(e: Expr): boolean {
    return this.range(e).low >= 0;
  }

  isNonPositive(e: Expr): boolean {
    return this.range(e).high <= 0;
  }

  isNonZero(e: Expr): boolean {
    return !this.range(e).zero;
  }

  isPositive(e: Expr): boolean {
    return this.isNonNegative(e) && this.isNonZero(e);
  }

  isZero(e: Expr): boolean {
    return this.isNonNegative(e) && this.isNonPositive(e);
  }

  hasSign(e: Expr): boolean {
    return this.isNonNegative(e) || this.isNonPositive(e);
  }

  /** Settles every condition, `min`, `max` and `abs` that signs decide, and drops what is zero. */
  settle(expression: Expr): Expr {
    return memoised<Expr>((node, recurse) => {
      const e = mapChildren(node, recurse);
      const { low, high } = this.range(e);
      if (low === high && e.kind !== 'number' && Number.isFinite(low)) return constant(low);
      if (e.kind !== 'call') return e;
      const [a, b] = e.args as [Expr, Expr];
      if (e.name === 'abs' && this.isNonNegative(a)) return a;
      if (e.name !== 'min' && e.name !== 'max') return e;
      const gap = minus(a, b);
      if (!this.hasSign(gap)) return e;
      return this.isNonNegative(gap) === (e.name === 'max') ? a : b;
    })(expression);
  }

  /**
   * A formula free of `varying` that `e` never goes under: `1 - ε` for `1 + ε sin(t)`. There is
   * none when a varying part is unbounded.
   */
  lowerBound(e: Expr, varying: ReadonlySet<string>): Expr | undefined {
    const bounds: Expr[] = [];
    for (const term of termsOf(e)) {
      const factors = factorsOf(term);
      const moving = product(factors.filter((f) => mentions(f, varying)));
      const fixed = product([
        constant(coefficientOf(term)),
        ...factors.filter((f) => !mentions(f, varying)),
      ]);
      const { low, high } = this.range(moving);
      const end = this.isNonNegative(fixed) ? low : high;
      if (!Number.isFinite(end)) return undefined;
      if (low === high || this.hasSign(fixed)) bounds.push(times(constant(end), fixed));
      else if (!Number.isFinite(low)) return undefined;
      else bounds.push(call('min', times(constant(low), fixed), times(constant(high), fixed)));
    }
    return sum(bounds);
  }

  private enclosure(e: Expr): Interval {
    switch (e.kind) {
      case 'number':
        return enclose(e.value);
      case 'symbol':
        return this.domain(e.name);
      case 'sum':
        return e.terms.map((term) => this.range(term)).reduce(add);
      case 'product':
        return e.factors.map((f) => this.range(f)).reduce(multiply, enclose(e.coefficient));
      case 'power': {
        const { exponent } = e;
        const isInteger = exponent.kind === 'number' && exponent.value.isInteger;
        const integer = isInteger ? exponent.value.numerator : undefined;
        return raise(this.range(e.base), this.range(exponent), integer);
      }
      case 'call':
        return this.callEnclosure(e);
    }
  }

  private callEnclosure({ name, args }: Expr & { kind: 'call' }): Interval {
    if (name === 'if') return this.branches(args as [Expr, Expr, Expr]);
    const [a, b] = args.map((arg) => this.range(arg)) as [Interval, Interval];
    if (isComparison(name)) {
      const gap = this.range(minus(args[0]!, args[1]!));
      const signs = [gap.low < 0 ? [-1] : [], gap.zero ? [0] : [], gap.high > 0 ? [1] : []].flat();
      const outcomes = signs.map((sign) => holds(name, sign));
      return !outcomes.includes(false) ? TRUE : outcomes.includes(true) ? EITHER : FALSE;
    }
    switch (name) {
      case 'exp':
        return increasing(a, Math.exp, false);
      case 'log':
        return increasing(interval(Math.max(0, a.low), a.high), Math.log, true);
      case 'atan':
        return multiply(increasing(a, Math.atan, a.zero), interval(0.99, 1.01));
      case 'expm1':
      case 'sinh':
      case 'asinh':
        return increasing(a, Math[name], a.zero);
      case 'tanh': {
        const image = increasing(a, Math.tanh, a.zero);
        return interval(Math.max(-1, image.low), Math.min(1, image.high), a.zero);
      }
      case 'cosh':
        return increasing(magnitude(a), Math.cosh, false);
      case 'asin':
      case 'atanh':
        return interval(a.low < 0 ? -Infinity : 0, a.high > 0 ? Infinity : 0, a.zero);
      case 'acos':
      case 'acosh':
        return NON_NEGATIVE;
      case 'floor':
      case 'ceil':
      case 'sign':
        return interval(Math[name](a.low), Math[name](a.high));
      case 'abs':
        return magnitude(a);
      case 'sin':
      case 'cos':
        return interval(-1, 1);
      case 'min':
      case 'and':
        return interval(Math.min(a.low, b.low), Math.min(a.high, b.high), a.zero || b.zero);
      case 'max':
      case 'or': {
        const isPositive = [a, b].some((side) => side.low >= 0 && !side.zero);
        return interval(Math.max(a.low, b.low), Math.max(a.high, b.high), !isPositive);
      }
      case 'not':
        return add(TRUE, opposite(a));
      case 'quotient':
        return multiply(a, raise(b, opposite(TRUE), -1n));
      case 'group':
      case 'signal':
        return a;
      case 'pi':
        return interval(3.14159265358979, 3.1415926535898);
      default:
        return REAL;
    }
  }

  /**
   * Each branch may use its condition: `x > K ? x - K : 0` is non-negative. A branch is visited
   * once, or a chain of conditions would cost twice as much with each link.
   */
  private branches([test, yes, no]: [Expr, Expr, Expr]): Interval {
    const truth = this.range(test);
    if (!truth.zero || truth.high === 0) return this.range(truth.zero ? no : yes);
    if (test.kind !== 'call' || !/^[<>]/.test(test.name)) {
      return hull(this.range(yes), this.range(no));
    }
    const [a, b] = test.args as [Expr, Expr];
    const [above, below] = test.name.startsWith('>') ? [a, b] : [b, a];
    return hull(
      this.assuming([minus(above, below)]).range(yes),
      this.assuming([minus(below, above)]).range(no),
    );
  }
}
