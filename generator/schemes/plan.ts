/** A model with its scheme chosen, applied and guarded: all that emission and the reports need. */
import { qFor } from '../../templates/runtime/stability/guard.js';
import { call, choose, constant, symbol, ZERO } from '../algebra/expression.js';
import { type Equilibria, findEquilibria } from '../analysis/equilibria/equilibria.js';
import { deriveSystem, type System } from '../analysis/system.js';
import { fail } from '../model/diagnostic.js';
import type { Model, SchemeOptions } from '../model/model.js';
import { once } from '../once.js';
import { type Choice, chooseScheme } from './auto.js';
import { optionsOf, schemeNamed } from './catalogue.js';
import { denominatorFor, usesQ } from './denominator.js';
import { localName, type StepProgram } from './program.js';
import type { Denominator, Method, PlanGuard, Scheme } from './scheme.js';
import { boundOf, overshoots, type SchemeBound } from './threshold.js';

/** Between fixed steps the past is a cubic. */
const ORDER_OF_THE_PAST = 4;

/** Only the system is worked out at once. The rest waits until it is read, which an adaptive run never does. */
export class Plan implements Choice {
  readonly system: System;
  readonly #choice: () => Choice;
  readonly #equilibria: () => Equilibria;
  readonly #program = once(() => withExtinction(this.method.program, this.system.model));
  readonly #guard = once(() => guardOf(this.scheme, this.system.model));
  readonly #bound = once(() => boundOf(this.system, this.equilibria, this, this.fixedWeights));
  readonly #denominator = once(() =>
    this.guard === 'denominator' ? denominatorFor(this.system, this.fullOrder) : undefined,
  );

  constructor(model: Model, earlier?: Study) {
    const { name, options, places } = model.scheme;
    const named = name === 'auto' ? undefined : schemeNamed(name, places.name);
    const system = (this.system = earlier ? { ...earlier.system, model } : deriveSystem(model));
    this.#choice = once(() =>
      named
        ? { scheme: named, method: named.apply(system, options) }
        : chooseScheme(system, options),
    );
    this.#equilibria = once(() => earlier?.equilibria ?? findEquilibria(system));
    // An option that the scheme lacks is a fault of the spec, whatever is run.
    if (Object.values(options).some((value) => value !== undefined))
      guardOf(named ?? this.scheme, model);
  }

  get scheme(): Scheme {
    return this.#choice().scheme;
  }

  get method(): Method {
    return this.#choice().method;
  }

  get reason(): string | undefined {
    return this.#choice().reason;
  }

  get equilibria(): Equilibria {
    return this.#equilibria();
  }

  /** The method's program, with extinction added where the spec asks for it. */
  get program(): StepProgram {
    return this.#program();
  }

  get guard(): PlanGuard {
    return this.#guard();
  }

  get bound(): SchemeBound {
    return this.#bound();
  }

  /** The weights that the spec or its guard fixes. Others are derived for each set of parameters. */
  get fixedWeights(): readonly number[] | undefined {
    const { model, names } = this.system;
    return (
      model.scheme.options.weights ?? (this.guard === 'weights' ? undefined : names.map(() => 0))
    );
  }

  get denominator(): Denominator | undefined {
    return this.#denominator();
  }

  /** Zero when no bound is needed, so that `φ = h`. */
  get q(): number | undefined {
    const { denominator } = this;
    if (!denominator || !usesQ(denominator)) return undefined;
    return this.system.model.scheme.options.q ?? qFor(this.bound) * finiteReach(denominator);
  }

  /** The scheme's order before its guard. */
  get fullOrder(): number {
    const order = this.method.order ?? this.scheme.order;
    return this.system.model.delays ? Math.min(order, ORDER_OF_THE_PAST) : order;
  }

  get order(): number {
    const { denominator, fullOrder } = this;
    return denominator && this.q !== 0 ? Math.min(fullOrder, denominator.order) : fullOrder;
  }

  /** Whether it is proved that no unsigned species can go negative. */
  get positive(): boolean {
    const { model, splits, doubts } = this.system;
    return (
      model.space?.method !== 'spectral' &&
      !overshoots(this) &&
      model.species.some(({ signed }) => !signed) &&
      doubts.length === 0 &&
      splits.every(({ proved }) => proved)
    );
  }
}

/** The part of the work that does not depend on the scheme. */
export type Study = Pick<Plan, 'system' | 'equilibria'>;

const plans = new WeakMap<Model, Plan>();

/** `earlier` may be the study of the same model under another scheme. */
export function planOf(model: Model, earlier?: Study): Plan {
  let plan = plans.get(model);
  if (!plan) plans.set(model, (plan = new Plan(model, earlier)));
  return plan;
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
