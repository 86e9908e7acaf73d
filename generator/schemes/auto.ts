/** `auto`: `safe-rk4`, unless an option asks for a scheme that takes its steps unchecked. */
import { type Expr, numberOf } from '../algebra/expression.js';
import { subexpressions } from '../algebra/traverse.js';
import type { System } from '../analysis/system.js';
import { SpecError } from '../model/diagnostic.js';
import type { SchemeOptions } from '../model/model.js';
import { CATALOGUE, GUARD_OPTIONS } from './catalogue.js';
import type { StepProgram } from './program.js';
import { safeRk4 } from './safe-rk4.js';
import type { Method, Scheme } from './scheme.js';

export interface Choice {
  readonly scheme: Scheme;
  readonly method: Method;
  readonly reason?: string;
}

/** In multiplications, roughly as a processor takes them. */
const DIVISION = 4;
const FUNCTION = 20;

function costOf(e: Expr): number {
  if (e.kind === 'sum') return e.terms.length - 1;
  if (e.kind === 'product') return e.factors.length - 1;
  if (e.kind === 'power') {
    const exponent = numberOf(e.exponent) ?? 0.5;
    return !Number.isInteger(exponent) ? FUNCTION : exponent < 0 ? DIVISION : 1;
  }
  if (e.kind !== 'call') return 0;
  return e.name === 'quotient'
    ? DIVISION
    : /^(exp|log|a?sin|a?cos|a?tan)/.test(e.name)
      ? FUNCTION
      : 1;
}

/** The arithmetic in one step. */
export function stepCost({ assignments, next }: StepProgram): number {
  return subexpressions([...assignments.map(({ value }) => value), ...next]).reduce(
    (total, e) => total + costOf(e),
    0,
  );
}

export function chooseScheme(system: System, options: SchemeOptions): Choice {
  const keys = [...GUARD_OPTIONS, 'weights', 'order', 'transfers'] as const;
  const asked = keys.find((key) => options[key] !== undefined);
  if (asked === undefined) {
    const reason = 'It is the one scheme that controls its error at any step size.';
    return { scheme: safeRk4, method: safeRk4.apply(system, options), reason };
  }
  const choice = cheapestUnchecked(system, options);
  return { ...choice, reason: `The option "${asked}" rules out safe-rk4. ${choice.reason}` };
}

/**
 * The cheapest scheme of order two or more, with no check, that has every guarantee the model allows.
 * Stored sweeps and specs with a guard's options rely on this choice, so it must not change.
 */
export function cheapestUnchecked(system: System, options: SchemeOptions): Choice {
  const wantsWeights = options.guard === 'weights' || options.weights !== undefined;
  const eligible = CATALOGUE.filter(
    (scheme) =>
      scheme.order >= 2 &&
      !scheme.options.includes('degree') &&
      scheme.positive &&
      scheme !== safeRk4 &&
      (options.transfers === undefined || scheme.options.includes('transfers')) &&
      (scheme.guard === 'weights') === wantsWeights,
  );
  // A scheme with an option for its order costs at least as much as the fixed one of that order.
  const fitting = eligible.filter((scheme) =>
    (['weights', 'order'] as const).every(
      (key) => scheme.options.includes(key) === (options[key] !== undefined),
    ),
  );
  const candidates = (fitting.length > 0 ? fitting : eligible).flatMap((scheme) => {
    try {
      const method = scheme.apply(system, options);
      return [{ scheme, method, cost: stepCost(method.program) }];
    } catch (error) {
      if (error instanceof SpecError && error.code === 'unsuitable-scheme') return [];
      throw error;
    }
  });
  const [best, ...others] = candidates.sort(
    (a, b) => b.method.kept.length - a.method.kept.length || a.cost - b.cost,
  );
  const { scheme, method, cost } = best!;
  if (others.length === 0)
    return { scheme, method, reason: 'This is the scheme that takes the options given.' };
  const guarantees = `is positive${method.kept.length > 0 ? ', keeps the conserved totals' : ''} and needs no guard that slows the model's clock`;
  const rivals = others
    .filter((other) => other.method.kept.length === method.kept.length)
    .map((other) => `${other.scheme.name} ${other.cost}`);
  return {
    scheme,
    method,
    reason: `This is the cheapest other scheme of order two or more that ${guarantees}: about ${cost} operations a step (${rivals.join(', ')}).`,
  };
}
