/** The stability of an equilibrium with its delays, and the least delay that takes it away. */
import { largest, solveLinear, submatrix } from '../../../templates/runtime/numerics/matrix.js';
import { modulus } from '../../../templates/runtime/stability/sites.js';
import { evaluate } from '../../algebra/evaluate.js';
import { type Expr, symbol } from '../../algebra/expression.js';
import { partsOfSignal, replacingSignals, withoutDelays } from '../../algebra/signal.js';
import { mentions, symbolsOf } from '../../algebra/traverse.js';
import { followersOf, type Model, parameterValues } from '../../model/model.js';
import type { Equilibrium } from '../equilibria/equilibria.js';
import { stabilityOf } from '../equilibria/stability.js';
import { type Slope, slopesOf, type System } from '../system.js';
import { growingRoots, type Lagged, reachOf, rightmostRoots, summed } from './characteristic.js';

/** The model with each past value as the present one. It has the same equilibria. */
export function undelayed(model: Model): Model {
  const present = <F extends { value: Expr; written: Expr }>(formula: F): F => ({
    ...formula,
    value: withoutDelays(formula.value),
    written: withoutDelays(formula.written),
  });
  return {
    ...model,
    species: model.species.map((each) => ({ ...each, rate: present(each.rate) })),
    definitions: model.definitions.map(present),
  };
}

/** So many roots are listed, besides one for each species. */
const MORE_ROOTS = 3;

/** Lags are tried from `least` to `most` times the point's fastest time scale, each `ratio` times the last. */
const SCAN = { least: 0.01, most: 300, ratio: 1.08, halvings: 36 };

type Values = Map<string, number>;

export class DelayedStability {
  private readonly lags: readonly Expr[];
  /** By the species, and then by each of them at each lag in turn. */
  private readonly slopes: readonly Slope[];
  private readonly variables: readonly string[];
  private readonly rates: readonly Expr[];

  constructor(private readonly system: System) {
    const { model, names } = system;
    const lags = (this.lags = model.delays!.lags);
    const nameAt = (k: number, species: string): string => `@${species}:Lag${k}`;
    const apart = replacingSignals((signal) => {
      const { owner, lag } = partsOfSignal(signal);
      return symbol(
        nameAt(
          lags.findIndex(({ key }) => key === lag.key),
          owner,
        ),
      );
    });
    this.rates = model.species.map(({ rate }) => apart(rate.value));
    this.variables = [...names, ...lags.flatMap((_, k) => names.map((name) => nameAt(k, name)))];
    this.slopes = slopesOf(this.rates, this.variables, system);
  }

  at(point: readonly number[]): Omit<Equilibrium, 'point'> {
    const { model, totals } = this.system;
    const linear = this.linearised(parameterValues(model), point);
    if (!isDefined(linear))
      return { eigenvalues: [], stability: 'non-hyperbolic', kind: 'singular', hyperbolic: false };
    const roots = rightmostRoots(linear, point.length + MORE_ROOTS);
    const zeros = roots.toSorted((a, b) => modulus(a) - modulus(b)).slice(0, totals.length);
    const found = stabilityOf(
      roots.filter((root) => !zeros.includes(root)),
      linear[0]!.slopes,
    );
    // The count covers roots that the collocation is too coarse for.
    const grows = growingRoots(linear) ?? 0;
    const varied = [...new Set(this.lags.flatMap((lag) => [...symbolsOf(lag)]))];
    return {
      ...found,
      ...(grows > 0 && found.stability === 'stable' && { stability: 'unstable' as const }),
      criticalDelay: Object.fromEntries(varied.map((name) => [name, this.critical(name, point)])),
    };
  }

  private place(values: Values, point: readonly number[]): Values {
    this.variables.forEach((name, k) => values.set(name, point[k % point.length]!));
    return values;
  }

  private linearised(values: Values, point: readonly number[]): Lagged {
    const n = point.length;
    const lags = [0, ...this.lags.map((lag) => evaluate(lag, values))];
    const linear = lags.map((lag) => ({ lag, slopes: point.map(() => point.map(() => 0)) }));
    this.place(values, point);
    for (const { row, column, value } of this.slopes)
      linear[Math.floor(column / n)]!.slopes[row]![column % n] = evaluate(value, values);
    return linear;
  }

  private valuesWith(name: string, value: number): Values {
    const { model } = this.system;
    const values = parameterValues(model).set(name, value);
    for (const follower of followersOf(model.parameters))
      if (follower.name !== name) values.set(follower.name, evaluate(follower.definition, values));
    return values;
  }

  /** A lag may stand in the rates too, as in a survival `exp(-d lag)`. This is where the equilibrium then moves to, if it lasts. */
  private moved(values: Values, near: readonly number[]): number[] | undefined {
    const { species } = this.system.model;
    const present = [...near.keys()].filter((i) => near[i] !== 0 || species[i]!.signed);
    const point = [...near];
    for (let round = 0; round < 30; round++) {
      const J = summed(this.linearised(values, point));
      const rates = present.map((i) => evaluate(this.rates[i]!, values));
      const isAtRest = present.every(
        (i, k) =>
          Math.abs(rates[k]!) <= 1e-13 * largest(J[i]!.map((slope, j) => slope * point[j]!)),
      );
      if (isAtRest)
        return present.every((i) => point[i]! > 0 || species[i]!.signed) ? point : undefined;
      const change = solveLinear(
        submatrix(J, present),
        rates.map((rate) => [rate]),
      );
      present.forEach((i, k) => (point[i]! -= change[k]![0]!));
    }
    return undefined;
  }

  private critical(name: string, point: readonly number[]): number | null {
    const { model } = this.system;
    const now = parameterValues(model).get(name)!;
    const changed = this.valuesWith(name, now + 1);
    const moving = model.parameters
      .filter((each) => changed.get(each.name) !== each.value)
      .map((each) => each.name);
    const moves = model.species.some(({ rate }) =>
      mentions(withoutDelays(rate.value), new Set(moving)),
    );
    const reach = reachOf(this.linearised(parameterValues(model), point));
    if (reach === 0) return null;
    const trials = [0];
    for (
      let value = SCAN.least / reach;
      value < Math.max(SCAN.most / reach, 2 * now);
      value *= SCAN.ratio
    )
      trials.push(value);

    // The equilibrium is followed outwards from the spec's own value, as far as it lasts.
    const points = new Map<number, readonly number[]>();
    for (const side of [
      trials.filter((value) => value < now).reverse(),
      [now, ...trials.filter((value) => value > now)],
    ]) {
      let near: readonly number[] | undefined = point;
      for (const value of side)
        if ((near &&= moves ? this.moved(this.valuesWith(name, value), near) : near))
          points.set(value, near);
    }
    const isUnstable = (value: number, near: readonly number[]): boolean | undefined => {
      const values = this.valuesWith(name, value);
      const linear = this.linearised(values, (moves && this.moved(values, near)) || near);
      if (!isDefined(linear) || linear.some(({ lag }) => lag < 0)) return false;
      const count = growingRoots(linear);
      return count === undefined ? undefined : count > 0;
    };
    let low: number | undefined;
    for (const [value, near] of [...points].sort(([a], [b]) => a - b)) {
      const grows = isUnstable(value, near);
      if (grows === undefined) return null;
      if (!grows) low = value;
      else if (low === undefined) return value;
      else {
        let high = value;
        for (let k = 0; k < SCAN.halvings; k++) {
          const middle: number = (low + high) / 2;
          if (isUnstable(middle, near)) high = middle;
          else low = middle;
        }
        return Number(high.toPrecision(8));
      }
    }
    return null;
  }
}

const isDefined = (linear: Lagged): boolean =>
  linear.every(({ lag, slopes }) => [lag, ...slopes.flat()].every(Number.isFinite));
