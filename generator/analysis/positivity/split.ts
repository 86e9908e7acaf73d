/** Each rate as production minus the species times its loss, both non-negative. */
import { evaluate } from '../../algebra/evaluate.js';
import {
  baseAndExponent,
  call,
  coefficientOf,
  type Expr,
  factorsOf,
  isUndefined,
  isZero,
  minus,
  negate,
  numberOf,
  over,
  product,
  same,
  sum,
  symbol,
  termsOf,
  TIME_NAME,
  times,
  ZERO,
} from '../../algebra/expression.js';
import { valueAtZero } from '../../algebra/limit.js';
import { tidy } from '../../algebra/polynomials/ring.js';
import type { Signs } from '../../algebra/sign.js';
import { mentions, replace, rewriteParts, symbolsOf } from '../../algebra/traverse.js';
import { fail } from '../../model/diagnostic.js';
import { type Model, sharedValues, type Species } from '../../model/model.js';
import { once } from '../../once.js';
import { refuseIfNegative } from './boundary.js';
import { holdsNow, type Orthant } from '../domain.js';
import { perHead } from './per-head.js';
import { isPlainlySafe, safeForm, withoutInnerFractions } from './safe-form.js';
import { coordinateNames } from '../space.js';

/** One term of a rate, as written. */
export interface Term {
  readonly value: Expr;
  /** Zero when the sign is only known at run time. */
  readonly sign: 1 | -1 | 0;
  /** Whether it is zero when its own species is. Every term that can be negative is. */
  readonly vanishes: boolean;
  /** Whether it vanishes by cancellation, so that it is noise when divided by a tiny species. */
  readonly isDifference?: boolean;
  /** Whether it is non-negative only inside the model's region. Outside, it counts as zero. */
  readonly isConfined?: boolean;
}

/** A non-negative part of a rate, in safe form. */
export interface Part {
  /** `growth` and `loss` are per head. */
  readonly kind: 'inflow' | 'growth' | 'loss';
  readonly value: Expr;
  readonly term: Term;
}

/**
 * `rate = inflow + species * (growth - loss)`. The inflow of a signed variable has any sign. The
 * parts are worked out when they are first read.
 */
export interface Split {
  readonly terms: readonly Term[];
  readonly parts: readonly Part[];
  readonly inflow: Expr;
  readonly growth: Expr;
  readonly loss: Expr;
  /** False when the inflow is non-negative only at the points that were sampled. */
  readonly proved: boolean;
  /** Factors that are non-negative so long as each of `conditions`, on the parameters, is. */
  readonly facts: readonly Expr[];
  readonly conditions: readonly Expr[];
}

/** Distributing stops at this many terms; what is left whole is split at run time. */
const MOST_TERMS = 256;

/** `isConfined` says that a region is proved to keep the species non-negative. */
export function splitRate(
  species: Species,
  model: Model,
  orthant: Orthant,
  isConfined: boolean = false,
): Split {
  const splitter = new Splitter(species, model, orthant, isConfined);
  const terms = species.signed ? splitter.signedTerms() : splitter.terms();
  const parts = once(() =>
    terms
      .flatMap((term) => splitter.parts(term))
      .map((part) => ({ ...part, value: withExactSigns(part.value, splitter.facts) })),
  );
  const [inflow, growth, loss] = (['inflow', 'growth', 'loss'] as const).map((kind) =>
    once(() => sum(parts().flatMap((part) => (part.kind === kind ? part.value : [])))),
  ) as [() => Expr, () => Expr, () => Expr];
  const { proved, facts, conditions } = splitter;
  return {
    terms,
    get parts() {
      return parts();
    },
    get inflow() {
      return inflow();
    },
    get growth() {
      return growth();
    },
    get loss() {
      return loss();
    },
    proved,
    facts,
    conditions,
  };
}

/**
 * `1 - p - q` is assumed non-negative, and is, at 0.9 and 0.1. In floating point it is -3e-17 there,
 * so each such sum of three or more terms is given the sign that it has in exact arithmetic.
 */
export function withExactSigns(e: Expr, facts: readonly Expr[]): Expr {
  const sums = facts.filter((fact) => termsOf(fact).length > 2);
  return sums.length > 0 ? rewriteParts(e, sums, (fact) => call('max', fact, ZERO)) : e;
}

class Splitter {
  proved = true;
  readonly facts: Expr[] = [];
  readonly conditions: Expr[] = [];
  private readonly name: string;

  constructor(
    private readonly species: Species,
    private readonly model: Model,
    private readonly orthant: Orthant,
    private readonly isConfined: boolean,
  ) {
    this.name = species.name;
  }

  terms(): Term[] {
    const { signs } = this.orthant;
    const terms = termsOf(this.species.rate.value).flatMap((written) => {
      const plain = this.distribute(written, signs);
      if (!plain.some(isDrain)) return plain;
      // `(1 - p) β S I` cannot be distributed, since `p β S I` is not a loss of this species.
      return this.underAssumptions(written) ?? plain;
    });
    if (!terms.some(isDrain)) return terms;

    // What is left takes from an empty population term by term, so it must be judged as a whole.
    const rest = sum(terms.filter((term) => !term.vanishes).map((term) => term.value));
    const boundary = valueAtZero(rest, this.name, signs);
    if (!boundary || boundary === 'infinite') {
      refuseIfNegative(this.species, this.model, rest);
      fail(
        'not-positive',
        `the rate of "${this.name}" has no value that we can find at ${this.name} = 0`,
        this.species.rate.place,
        `list it under "signed" to step it with no claim of positivity`,
      );
    }
    const change = minus(rest, boundary);
    const moving = isZero(change)
      ? []
      : [{ ...this.term(change, signs), vanishes: true, isDifference: true }];
    return [...terms.filter((term) => term.vanishes), ...moving, ...this.boundaryTerms(boundary)];
  }

  /** A signed variable has a loss only for its plain decay, which keeps large steps bounded. */
  signedTerms(): Term[] {
    const { signs } = this.orthant;
    return termsOf(this.species.rate.value)
      .flatMap((written) => this.distribute(written, signs))
      .map(({ value }) => {
        const decays =
          this.hasOwnFactor(value) && signs.isNonPositive(over(value, symbol(this.name)));
        return { value, sign: decays ? -1 : 0, vanishes: decays };
      });
  }

  parts(term: Term): Part[] {
    const { value, sign, vanishes } = term;
    const { name, orthant } = this;
    if (term.isConfined)
      return [{ kind: 'inflow', value: call('max', safeForm(value, orthant, 'rate'), ZERO), term }];
    const isPerHead =
      vanishes &&
      (sign !== 1 ||
        (this.hasOwnFactor(value) && !isUndefined(replace(over(value, symbol(name)), name, ZERO))));
    if (!isPerHead) return [{ kind: 'inflow', value: safeForm(value, orthant, 'rate'), term }];
    if (sign === -1) return [{ kind: 'loss', value: perHead(negate(value), name, orthant), term }];
    const rate = perHead(value, name, orthant);
    const gain = (e: Expr): Expr => (sign === 1 ? e : call('max', e, ZERO));
    const gained: Part =
      term.isDifference || this.overflows(rate)
        ? { kind: 'inflow', value: gain(safeForm(value, orthant, 'rate')), term }
        : { kind: 'growth', value: gain(rate), term };
    return sign === 1
      ? [gained]
      : [gained, { kind: 'loss', value: call('max', negate(rate), ZERO), term }];
  }

  /** The share `x / (x + y)` is finite where both are nearly gone, but for each head it is not. */
  private overflows(rate: Expr): boolean {
    const values = new Map([[TIME_NAME, 0]]);
    for (const name of symbolsOf(rate)) {
      const value = this.orthant.states.has(name)
        ? Number.MIN_VALUE
        : sharedValues(this.model).get(name);
      if (value !== undefined) values.set(name, value);
    }
    return evaluate(rate, Object.assign(values, { signalAt: () => 1 })) === Infinity;
  }

  private hasOwnFactor(value: Expr): boolean {
    return factorsOf(value)
      .map(baseAndExponent)
      .some(([base, exponent]) => same(base, symbol(this.name)) && (numberOf(exponent) ?? 0) >= 1);
  }

  private term(value: Expr, signs: Signs): Term {
    const atZero =
      this.hasOwnFactor(value) && isPlainlySafe(value, this.orthant)
        ? ZERO
        : valueAtZero(withoutInnerFractions(value, this.orthant), this.name, signs);
    const vanishes = atZero !== undefined && atZero !== 'infinite' && isZero(atZero);
    return {
      value,
      sign: signs.isNonNegative(value) ? 1 : signs.isNonPositive(value) ? -1 : 0,
      vanishes,
    };
  }

  /** Multiplies out the sums whose sign is open. A seasonal factor such as `1 + ε sin(t)` stays whole. */
  private distribute(value: Expr, signs: Signs, room: number = MOST_TERMS): Term[] {
    const factors = factorsOf(value);
    if (!factors.some(({ kind }) => kind === 'sum')) return [this.term(value, signs)];
    // A factor that may cancel the zero of a divisor, as in `v / (1 - exp(-v))`, stays beside it.
    const divisors = factors
      .map(baseAndExponent)
      .filter(([base, exponent]) => signs.isNonPositive(exponent) && !signs.hasSign(base));
    const cancels = (f: Expr): boolean =>
      divisors.some(([base]) =>
        [...symbolsOf(base)].some((name) => this.orthant.states.has(name) && mentions(f, name)),
      );
    const open = factors.findIndex(
      (f) =>
        f.kind === 'sum' &&
        f.terms.length <= room &&
        !signs.hasSign(f) &&
        !cancels(f) &&
        (mentions(f, this.orthant.states) || f.terms.every((part) => signs.hasSign(part))),
    );
    if (open < 0) return [this.term(value, signs)];
    const parts = termsOf(factors[open]!);
    return parts
      .flatMap((part) => termsOf(product(factors.with(open, part), coefficientOf(value))))
      .flatMap((part) => this.distribute(part, signs, room / parts.length));
  }

  /** The terms of `value`, if conditions that hold at the given parameters leave no drain in it. */
  private underAssumptions(value: Expr): Term[] | undefined {
    const { signs, states } = this.orthant;
    const varying = new Set([...states, TIME_NAME, ...coordinateNames(this.model)]);
    const found = factorsOf(value).flatMap((factor) => {
      const [fact] = baseAndExponent(factor);
      const condition = signs.hasSign(fact) ? undefined : signs.lowerBound(fact, varying);
      return condition && holdsNow(condition, this.model) ? [{ fact, condition }] : [];
    });
    const terms = this.distribute(value, signs.assuming(found.map(({ fact }) => fact)));
    if (terms.some(isDrain)) return undefined;
    this.facts.push(...found.map(({ fact }) => fact));
    this.conditions.push(
      ...found.map(({ condition }) => condition).filter((c) => !signs.isNonNegative(c)),
    );
    return terms;
  }

  private boundaryTerms(boundary: Expr): Term[] {
    if (this.isConfined) return [{ value: boundary, sign: 1, vanishes: false, isConfined: true }];
    const { signs } = this.orthant;
    const isUpright = (factor: Expr): boolean =>
      holdsNow(factor, this.model) || signs.isNonNegative(factor);
    const forms = [boundary, tidy(boundary, { isUpright, growth: Infinity })];
    if (forms.some(isZero)) return [];
    for (const form of forms) {
      const terms = this.underAssumptions(form);
      if (terms) return terms;
    }
    refuseIfNegative(this.species, this.model, boundary);
    this.proved = false;
    return [{ value: boundary, sign: 0, vanishes: false }];
  }
}

/** A term that could take from a population that is already empty. */
function isDrain({ sign, vanishes }: Term): boolean {
  return sign !== 1 && !vanishes;
}

export function productionOf({ inflow, growth }: Split, name: string): Expr {
  return sum([inflow, ...termsOf(growth).map((term) => times(term, symbol(name)))]);
}

/** Whether each term has its sign on the whole orthant, so that it can be matched with another's. */
export function isTermwise({ proved, terms }: Split): boolean {
  return proved && !terms.some(({ isConfined }) => isConfined);
}
