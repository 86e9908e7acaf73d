/** The derivative of a formula by one parameter or initial value, in terms of the slopes of the species. */
import { slopeName } from '../../../templates/runtime/slopes/slope-run.js';
import { derivative } from '../../algebra/derivative.js';
import {
  baseAndExponent,
  call,
  choose,
  type Expr,
  factorsOf,
  isZero,
  minus,
  numberOf,
  ONE,
  scale,
  sum,
  symbol,
  times,
  ZERO,
} from '../../algebra/expression.js';
import {
  isPastSource,
  partsOfSignal,
  pastSource,
  replacingSignals,
  type Signal,
} from '../../algebra/signal.js';
import {
  childrenOf,
  rewriteParts,
  subexpressions,
  mentions,
  substitute,
  symbolsOf,
} from '../../algebra/traverse.js';
import { changingParameters, followersOf, type Model, type Parameter } from '../../model/model.js';
import { isZeroAt } from '../positivity/safe-form.js';

/** The parameters whose values depend on `by`, or may come to. */
export function movedBy(model: Model, by: string): Set<string> {
  const moved = changingParameters(model);
  if (model.parameters.some(({ name }) => name === by)) moved.add(by);
  for (const { name, definition } of followersOf(model.parameters))
    if (mentions(definition, moved)) moved.add(name);
  return moved;
}

export class Tangent {
  /** The slopes of the parameters that follow `by`, or that events set. They are parameters themselves. */
  readonly parameters: readonly Parameter[];
  private readonly slopes = new Map<string, Expr>();
  private readonly species: ReadonlySet<string>;

  /** The variable of a `relative` species is the slope of its logarithm. */
  constructor(
    model: Model,
    readonly by: string,
    private readonly relative: ReadonlySet<string>,
  ) {
    const [moved, changing] = [movedBy(model, by), changingParameters(model)];
    const held = model.parameters.filter(
      ({ name }) => moved.has(name) && (name !== by || changing.has(name)),
    );
    this.species = new Set(model.species.map(({ name }) => name));
    this.slopes.set(by, ONE);
    for (const { name } of [...model.species, ...held])
      this.slopes.set(name, symbol(slopeName(name, by)));
    this.parameters = held.map(({ name, definition }) => ({
      name: slopeName(name, by),
      definition: name === by ? ONE : this.of(definition),
      value: NaN,
    }));
  }

  /** Time is held fixed. Each partial derivative is one node, which the slopes by all names share. */
  of(e: Expr): Expr {
    const signals = new Map<string, Signal>();
    const plain = replacingSignals((signal) => {
      signals.set(`@signal${signal.key}`, signal);
      return symbol(`@signal${signal.key}`);
    })(e);
    return sum(
      [...symbolsOf(plain)].map((name) => {
        const signal = signals.get(name);
        const slope = signal ? this.ofSignal(signal) : (this.slopes.get(name) ?? ZERO);
        if (isZero(slope)) return ZERO;
        const size = this.relative.has(name) ? symbol(name) : ONE;
        const partial = substitute(
          this.atZero(scale(size, derivative(plain, name)), plain),
          signals,
        );
        const isShared = slope !== ONE && partial.size > 3 && mentions(partial, this.species);
        const term = times(isShared ? call('group', partial) : partial, slope);
        // A root has no slope at zero, which is no matter while its species does not move.
        const hasRoot = this.species.has(name) && this.powersIn(partial).length > 0;
        return hasRoot && size === ONE ? choose(isZeroAt(slope), ZERO, term) : term;
      }),
    );
  }

  /** Of the logarithm of `e`. A relative species that is a factor of it may be too rare to hold. */
  ofLogarithm(e: Expr): Expr {
    return sum(
      factorsOf(e).map((factor) => {
        const [base, exponent] = baseAndExponent(factor);
        return base.kind === 'symbol' && this.relative.has(base.name) && exponent.kind === 'number'
          ? times(exponent, this.slopes.get(base.name)!)
          : call('quotient', this.of(factor), factor);
      }),
    );
  }

  /** Those of species that need not be whole. */
  private powersIn(e: Expr): Expr[] {
    return subexpressions([e]).filter(
      (part) =>
        part.kind === 'power' &&
        !Number.isInteger(numberOf(part.exponent)) &&
        mentions(part.base, this.species),
    );
  }

  /** `x^n log(x)`, the slope of a power in `e` by its exponent, is zero where `x` is. */
  private atZero(partial: Expr, e: Expr): Expr {
    const logarithms = this.powersIn(e).map((part) => call('log', baseAndExponent(part)[0]));
    return rewriteParts(partial, logarithms, (logarithm) =>
      choose(isZeroAt(childrenOf(logarithm)[0]!), ZERO, logarithm),
    );
  }

  private ofSignal(signal: Signal): Expr {
    const { source, owner, lag } = partsOfSignal(signal);
    const [, now] = signal.args as [Expr, Expr];
    const own = isPastSource(source)
      ? call('signal', symbol(pastSource(slopeName(owner, this.by))), now, lag)
      : ZERO;
    return minus(own, times(call('signalSlope', ...signal.args), this.of(lag)));
  }
}
