/** Floating-point values of expressions, for the generator's own searches and samples. */
import type { Expr } from './expression.js';
import { holds, isComparison, isMathFunction } from './functions.js';

export interface Values extends ReadonlyMap<string, number> {
  /** The value of a table or a past at `t - lag`. Without this, each is NaN. */
  readonly signalAt?: (source: string, t: number, lag: number) => number;
}

export function evaluate(e: Expr, values: Values = new Map()): number {
  evaluations++;
  return evaluator(e)(values);
}

type Evaluator = (values: Values) => number;
const evaluators = new WeakMap<Expr, Evaluator>();

function evaluator(e: Expr): Evaluator {
  let found = evaluators.get(e);
  if (!found) evaluators.set(e, (found = e.size > WORTH_KEEPING ? kept(build(e)) : build(e)));
  return found;
}

/** In nodes. A larger part may be a definition that is used many times, so its value is kept. */
const WORTH_KEEPING = 40;

let evaluations = 0;

/** Works a value out once in each evaluation. */
function kept(work: Evaluator): Evaluator {
  let [evaluation, value] = [-1, 0];
  return (values) => {
    if (evaluation !== evaluations) value = work(values);
    evaluation = evaluations;
    return value;
  };
}

function build(e: Expr): Evaluator {
  switch (e.kind) {
    case 'number': {
      const value = e.value.toNumber();
      return () => value;
    }
    case 'symbol':
      return (values) => values.get(e.name) ?? NaN;
    case 'sum': {
      const terms = e.terms.map(evaluator);
      return (values) => terms.reduce((total, term) => total + term(values), 0);
    }
    case 'product': {
      const coefficient = e.coefficient.toNumber();
      const factors = e.factors.map(evaluator);
      return (values) => factors.reduce((total, factor) => total * factor(values), coefficient);
    }
    case 'power': {
      const [base, exponent] = [evaluator(e.base), evaluator(e.exponent)];
      return (values) => base(values) ** exponent(values);
    }
    case 'call':
      return buildCall(e);
  }
}

function buildCall({ name, args }: Expr & { kind: 'call' }): Evaluator {
  const [a, b, c] = args.map(evaluator) as [Evaluator, Evaluator, Evaluator];
  if (isMathFunction(name)) return (v) => Math[name](a(v));
  if (isComparison(name)) return (v) => Number(holds(name, a(v) - b(v)));
  switch (name) {
    case 'min':
    case 'max':
      return (v) => Math[name](a(v), b(v));
    case 'and':
      return (v) => a(v) && b(v);
    case 'or':
      return (v) => a(v) || b(v);
    case 'not':
      return (v) => Number(!a(v));
    case 'if':
      return (v) => (a(v) ? b(v) : c(v));
    case 'quotient':
      return (v) => (a(v) === 0 ? 0 : a(v) / b(v));
    case 'group':
      return a;
    case 'signal': {
      const { name: source } = args[0] as Expr & { kind: 'symbol' };
      return (v) => v.signalAt?.(source, b(v), c(v)) ?? NaN;
    }
    case 'pi':
      return () => Math.PI;
    case 'signalSlope':
    case 'undefined':
      return () => NaN;
  }
}
