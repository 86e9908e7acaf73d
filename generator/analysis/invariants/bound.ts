/**
 * A weighted total `W` with `W' <= A - μ W`, which ends up under `A / μ`. The weights are chosen so that
 * what one species gains is at most what another loses. Each sign is settled exactly, at the spec's parameters.
 */
import { evaluate } from '../../algebra/evaluate.js';
import {
  call,
  constant,
  type Expr,
  HALF,
  isZero,
  minus,
  negate,
  numberOf,
  ONE,
  over,
  plus,
  power,
  sum,
  times,
  TIME_NAME,
  ZERO,
} from '../../algebra/expression.js';
import { shortForm } from '../../algebra/polynomials/gather.js';
import { tidy } from '../../algebra/polynomials/ring.js';
import { isClearlyNonZero } from '../../algebra/rounding.js';
import type { Signs } from '../../algebra/sign.js';
import { distinct, mentions, substitute } from '../../algebra/traverse.js';
import { hasTimeline, parameterValues } from '../../model/model.js';
import { multiplyOut, separate } from '../conserved.js';
import { essential, strictSigns } from '../local/conditions.js';
import type { System } from '../system.js';
import { asMonomial, ceilingsOf, type Monomial } from './ceilings.js';
import { MOST_SPECIES } from './integrals.js';

export interface TotalBound {
  readonly weights: readonly Expr[];
  readonly limit: Expr;
  /** `μ`. Where it is zero the total never rises, and the limit is its initial value. */
  readonly rate: Expr;
  /** The formula holds while these are positive, or zero. */
  readonly conditions: readonly Expr[];
}

/** The terms of all the rates that vary in one way, with the factor that each species has. */
interface Flow {
  readonly shape: Expr;
  readonly amounts: Expr[];
  /** Whether its shape is one species alone. */
  readonly isLinear: boolean;
}

class NoProof extends Error {}

export function totalBound(system: System): TotalBound | undefined {
  const { model, names } = system;
  if (
    names.length > MOST_SPECIES ||
    hasTimeline(model) ||
    model.space ||
    model.species.some(({ signed }) => signed)
  )
    return undefined;
  const varying = new Set([...names, TIME_NAME]);
  const flows = new Map<number, Flow>();
  system.splits.forEach(({ terms }, i) => {
    const isOpened = (e: Expr): boolean =>
      mentions(e, varying) && !mentions(e, TIME_NAME) && e.size < 60 && isPolynomial(e);
    for (const term of terms.flatMap(({ value }) => multiplyOut(value, isOpened, 32))) {
      const { fixed, shape } = separate(term, (factor) => mentions(factor, varying));
      const flow = flows.get(shape.key) ?? {
        shape,
        amounts: names.map(() => ZERO),
        isLinear: shape.kind === 'symbol',
      };
      flow.amounts[i] = plus(flow.amounts[i]!, fixed);
      flows.set(shape.key, flow);
    }
  });
  const prover = new Prover(system, [...flows.values()], varying);
  const found = [prover.weightsBy(ONE), names.map(() => ONE), prover.weightsBy(HALF)].flatMap(
    (weights) => {
      try {
        return weights ? prover.boundFor(weights) : [];
      } catch (error) {
        if (error instanceof NoProof) return [];
        throw error;
      }
    },
  );
  const doubts = ({ conditions, rate }: TotalBound): number =>
    conditions.length + (isZero(rate) ? 100 : 0);
  return found.sort((a, b) => doubts(a) - doubts(b))[0];
}

function isPolynomial(e: Expr): boolean {
  if (e.kind === 'sum') return e.terms.every(isPolynomial);
  return e.kind === 'product' ? e.factors.every(isPolynomial) : e.kind !== 'call';
}

class Prover {
  private readonly values: ReadonlyMap<string, number>;
  private readonly exact: ReadonlyMap<string, Expr>;
  private readonly signs: Signs;
  private conditions: Expr[] = [];

  constructor(
    private readonly system: System,
    private readonly flows: readonly Flow[],
    private readonly varying: ReadonlySet<string>,
  ) {
    this.values = parameterValues(system.model);
    this.exact = new Map([...this.values].map(([name, value]) => [name, constant(value)]));
    this.signs = strictSigns(system);
  }

  /**
   * Each species weighs as much as it can while no meeting with another raises the total. One that is
   * fed at a rate for each head of another weighs as that does or, with a `share` under 1, takes that share of its loss.
   */
  weightsBy(share: Expr): Expr[] | undefined {
    const { names } = this.system;
    const sides = this.flows.map((flow) => {
      const [gainers, losers] = [1, -1].map((sign) =>
        [...names.keys()].filter((i) => sign * this.valueOf(flow.amounts[i]!) > 0),
      );
      return { ...flow, gainers: gainers!, losers: losers! };
    });
    const moves = sides.filter(({ gainers, losers }) => gainers.length > 0 && losers.length > 0);
    const weights: (Expr | undefined)[] = names.map(() => undefined);
    const allowed = (i: number): Expr[] =>
      moves
        .filter(({ gainers, losers }) => gainers.includes(i) && losers.every((k) => weights[k]))
        .map(({ amounts, gainers, losers, isLinear }) => {
          const lost = sum(losers.map((k) => times(weights[k]!, negate(amounts[k]!))));
          const ratio = over(lost, sum(gainers.map((k) => amounts[k]!)));
          return !isLinear ? ratio : share === ONE ? weights[losers[0]!]! : times(share, ratio);
        });
    // Those that wait on the fewest others come first.
    const waits = (i: number): number =>
      moves.reduce(
        (total, { gainers, losers, isLinear }) =>
          total +
          (gainers.includes(i) && !losers.every((k) => weights[k]) ? (isLinear ? 1 : 100) : 0),
        0,
      );
    for (const open = [...names.keys()]; open.length > 0;) {
      const i = open.sort((a, b) => waits(a) - waits(b) || a - b).shift()!;
      weights[i] = tidy(allowed(i).sort((a, b) => this.valueOf(a) - this.valueOf(b))[0] ?? ONE, {
        growth: 2,
      });
    }
    return weights.every((weight) => this.valueOf(weight!) > 0) ? (weights as Expr[]) : undefined;
  }

  boundFor(weights: readonly Expr[]): TotalBound {
    const { names, model } = this.system;
    this.conditions = [];
    for (const weight of weights) this.signOf(weight);
    const terms = this.flows.flatMap((flow) => this.ceilingOf(flow, weights));
    const parts = names.map((name) =>
      this.collected(terms.filter(({ species }) => species === name)),
    );
    const inflow = sum(terms.filter(({ species }) => !species).map(({ factor }) => factor));
    const slopeOf = (own: readonly Monomial[]): Expr =>
      own.find(({ exponent }) => exponent.key === ONE.key)?.factor ?? ZERO;
    const style = {
      order: [...this.values.keys()],
      isUpright: (e: Expr) => !(this.valueOf(e) < 0),
    };
    const result = (limit: Expr, rate: Expr): TotalBound => ({
      weights: weights.map((weight) => shortForm(weight, style)),
      limit,
      rate,
      conditions: essential(this.signs, this.conditions),
    });

    const brakes = parts.map((own) =>
      own.every(({ factor }) => this.valueOf(factor) <= 0) && this.valueOf(slopeOf(own)) < 0
        ? undefined
        : own.findLast(
            ({ factor, exponent }) => this.valueOf(exponent) > 1 && this.valueOf(factor) < 0,
          ),
    );
    const decays = names.flatMap((_, i) =>
      brakes[i] ? [] : tidy(negate(over(slopeOf(parts[i]!), weights[i]!))),
    );
    if (decays.some((decay) => this.signOf(decay) <= 0)) {
      if (!isZero(inflow) || parts.flat().some(({ factor }) => this.signOf(factor) > 0))
        throw new NoProof();
      return result(sum(weights.map((weight, i) => times(weight, model.species[i]!.start))), ZERO);
    }
    const growths = names
      .map((_, i) => tidy(over(slopeOf(parts[i]!), weights[i]!)))
      .filter((e) => this.valueOf(e) > 0);
    const least = distinct(decays).filter(
      (a, _, all) => !all.some((b) => b !== a && this.signs.isNonNegative(tidy(minus(a, b)))),
    );
    const rate = least.length > 0 ? least.reduce((a, b) => call('min', a, b)) : (growths[0] ?? ONE);
    this.signOf(rate);
    const peaks = parts.map((own, i) => {
      const others = own.filter(({ exponent }) => exponent.key !== ONE.key);
      if (brakes[i])
        return this.peakOf(
          [...others, { factor: plus(slopeOf(own), times(rate, weights[i]!)), exponent: ONE }],
          brakes[i],
        );
      if (others.some(({ factor }) => this.signOf(factor) > 0)) throw new NoProof();
      return ZERO;
    });
    return result(sum([inflow, ...peaks].map((part) => shortForm(over(part, rate), style))), rate);
  }

  private valueOf(e: Expr): number {
    return evaluate(e, this.values);
  }

  /** At the spec's parameters. The formula is then for those at which it is the same. */
  private signOf(e: Expr): number {
    const simple = tidy(e, { growth: 4 });
    const value = substitute(simple, this.exact);
    if (value.kind !== 'number' && !isClearlyNonZero(value)) throw new NoProof();
    const sign = Math.sign(evaluate(value));
    if (!isZero(simple)) this.conditions.push(sign > 0 ? simple : negate(simple));
    return sign;
  }

  /** What a flow adds to `W'` at most. */
  private ceilingOf({ shape, amounts }: Flow, weights: readonly Expr[]): Monomial[] {
    const { signs, states } = this.system;
    const net = tidy(sum(amounts.map((amount, i) => times(weights[i]!, amount))), { growth: 2 });
    const own = asMonomial(times(net, shape), states, this.varying);
    if (isZero(net) || own) return isZero(net) ? [] : [own!];
    if (!signs.isNonNegative(shape)) throw new NoProof();
    if (this.signOf(net) <= 0) return [];
    const [least] = ceilingsOf(shape, signs, states, this.varying)
      .filter(
        ({ factor, exponent }) => this.valueOf(exponent) >= 0 && this.valueOf(factor) < Infinity,
      )
      .sort((a, b) => this.valueOf(a.exponent) - this.valueOf(b.exponent));
    if (!least) throw new NoProof();
    return [{ ...least, factor: times(net, least.factor) }];
  }

  /** One for each power, from the lowest. */
  private collected(terms: readonly Monomial[]): Monomial[] {
    return distinct(terms.map(({ exponent }) => exponent))
      .map((exponent) => ({
        exponent,
        factor: sum(
          terms.filter((term) => term.exponent.key === exponent.key).map(({ factor }) => factor),
        ),
      }))
      .sort((a, b) => this.valueOf(a.exponent) - this.valueOf(b.exponent));
  }

  /** Each gain gets an equal part of the `brake`. The most of `a x^k - b x^p` is where `x^(p - k) = k a / (p b)`. */
  private peakOf(terms: readonly Monomial[], brake: Monomial): Expr {
    // The peak of a parabola is a bound whatever the sign of its slope.
    const isParabola = ({ factor, exponent }: Monomial): boolean =>
      exponent.key === ONE.key && numberOf(brake.exponent) === 2 && this.valueOf(factor) > 0;
    const gains = terms.filter((term) => isParabola(term) || this.signOf(term.factor) > 0);
    const [b, p] = [over(negate(brake.factor), constant(gains.length || 1)), brake.exponent];
    return sum(
      gains.map(({ factor: a, exponent: k }) => {
        if (this.signOf(minus(p, k)) <= 0 || this.signOf(k) <= 0) throw new NoProof();
        return times(
          a,
          minus(ONE, over(k, p)),
          power(over(times(k, a), times(p, b)), over(k, minus(p, k))),
        );
      }),
    );
  }
}
