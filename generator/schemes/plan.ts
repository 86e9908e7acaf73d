/** A model with its scheme chosen, applied and guarded: all that emission and the reports need. */
import { qFor } from '../../templates/runtime/stability/guard.js';
import { call, choose, constant, symbol, ZERO } from '../algebra/expression.js';
import { type Equilibria, findEquilibria } from '../analysis/equilibria/equilibria.js';
import { deriveSystem, type System } from '../analysis/system.js';
import { fail } from '../model/diagnostic.js';
import type { Model, SchemeOptions } from '../model/model.js';
import { type Choice, chooseScheme } from './auto.js';
import { optionsOf, schemeNamed } from './catalogue.js';
import { denominatorFor, usesQ } from './denominator.js';
import { localName, type StepProgram } from './program.js';
import type { Denominator, PlanGuard, Scheme } from './scheme.js';
import { boundOf, overshoots, type SchemeBound } from './threshold.js';

export interface Plan extends Choice {
  readonly system: System;
  readonly equilibria: Equilibria;
  /** The method's program, with extinction added where the spec asks for it. */
  readonly program: StepProgram;
  readonly guard: PlanGuard;
  readonly bound: SchemeBound;
  /** The weights that the spec or its guard fixes. Others are derived for each set of parameters. */
  readonly fixedWeights?: readonly number[];
  readonly denominator?: Denominator;
  /** Zero when no bound is needed, so that `φ = h`. */
  readonly q?: number;
  /** The scheme's order before, and after, its guard. */
  readonly fullOrder: number;
  readonly order: number;
  /** Whether it is proved that no unsigned species can go negative. */
  readonly positive: boolean;
}

/** The part of the work that does not depend on the scheme. */
export type Study = Pick<Plan, 'system' | 'equilibria'>;

const plans = new WeakMap<Model, Plan>();

/** `earlier` may be the study of the same model under another scheme. */
export function planOf(model: Model, earlier?: Study): Plan {
  let plan = plans.get(model);
  if (!plan) plans.set(model, (plan = makePlan(model, earlier)));
  return plan;
}

function makePlan(model: Model, earlier?: Study): Plan {
  const { name, options, places } = model.scheme;
  const named = name === 'auto' ? undefined : schemeNamed(name, places.name);
  const system = earlier ? { ...earlier.system, model } : deriveSystem(model);
  const choice = named
    ? { scheme: named, method: named.apply(system, options) }
    : chooseScheme(system, options);
  const { scheme, method } = choice;
  const guard = guardOf(scheme, model);
  const fullOrder = method.order ?? scheme.order;
  const denominator = guard === 'denominator' ? denominatorFor(system, fullOrder) : undefined;

  const equilibria = earlier?.equilibria ?? findEquilibria(system);
  const fixedWeights =
    options.weights ?? (guard === 'weights' ? undefined : system.names.map(() => 0));
  const bound = boundOf(system, equilibria, choice, fixedWeights);
  const q =
    denominator && usesQ(denominator)
      ? (options.q ?? qFor(bound) * finiteReach(denominator))
      : undefined;
  return {
    ...choice,
    system,
    equilibria,
    program: withExtinction(method.program, model),
    guard,
    bound,
    fixedWeights,
    denominator,
    q,
    fullOrder,
    order: denominator && q !== 0 ? Math.min(fullOrder, denominator.order) : fullOrder,
    positive:
      model.space?.method !== 'spectral' &&
      !overshoots(choice) &&
      model.species.some(({ signed }) => !signed) &&
      system.splits.every(({ proved }) => proved),
  };
}

export function finiteReach({ reach }: Denominator): number {
  return Number.isFinite(reach) ? reach : 1;
}

/** The guard that was named, or that an option implies, or the scheme's own. */
function guardOf(scheme: Scheme, { scheme: { options, places } }: Model): PlanGuard {
  const accepted: (keyof SchemeOptions)[] = [...optionsOf(scheme), 'simd'];
  for (const key of Object.keys(options) as (keyof SchemeOptions)[]) {
    if (options[key] !== undefined && !accepted.includes(key)) {
      fail(
        'invalid-option',
        `${scheme.name} has no option "${key}"`,
        places[key],
        `it takes ${accepted.join(', ')}`,
      );
    }
  }
  const hasDenominator = options.q !== undefined || options.denominator !== undefined;
  const guard = options.guard ?? (hasDenominator ? 'denominator' : scheme.guard);
  if (guard === 'weights' && !scheme.options.includes('weights')) {
    fail(
      'invalid-option',
      `${scheme.name} has no weights`,
      places.guard,
      'guard it with denominator or substep',
    );
  }
  return guard;
}

/**
 * A negative value, which only a baseline can give, is left as it is. A step that checks itself
 * leaves extinction to the solver.
 */
function withExtinction(program: StepProgram, { extinctBelow, species }: Model): StepProgram {
  if (!extinctBelow || program.check) return program;
  const assignments = [...program.assignments];
  const next = program.next.map((value, i) => {
    const { name, signed } = species[i]!;
    if (signed) return value;
    assignments.push({ name: localName(name, 'Trial'), value });
    const trial = symbol(localName(name, 'Trial'));
    const isLow = call('<', trial, call('min', constant(extinctBelow), symbol(name)));
    return choose(call('and', call('>', trial, ZERO), isLow), ZERO, trial);
  });
  return { ...program, assignments, next };
}
