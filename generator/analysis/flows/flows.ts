/** The rates as flows between species, with sources and sinks for whatever is not conserved. */
import { evaluate } from '../../algebra/evaluate.js';
import { call, type Expr, isZero, over, sum, times, ZERO } from '../../algebra/expression.js';
import { provedEqual, tidy } from '../../algebra/polynomials/ring.js';
import { parameterValues } from '../../model/model.js';
import type { Total } from '../conserved.js';
import { type Process, processesOf, weighted } from './processes.js';
import { isTermwise, productionOf, withExactSigns } from '../positivity/split.js';
import type { System } from '../system.js';

/** Species `from` loses `rate` per head, and `to` gains as much in terms of their weights. */
export interface Flow {
  readonly from: number;
  readonly to: number;
  readonly rate: Expr;
}

export interface Network {
  /** Positive for the species that flows join, and zero for the rest. */
  readonly weights: readonly Expr[];
  readonly flows: readonly Flow[];
  readonly sources: readonly Expr[];
  /** Per head. */
  readonly sinks: readonly Expr[];
  /** The totals that a scheme keeps by treating each flow as one quantity. */
  readonly kept: readonly Total[];
  /** The transfers that were asked for but had to stay a source and a sink. */
  readonly untied?: readonly { readonly from: number; readonly to: number }[];
}

export function networkOf(system: System): Network {
  const { names, splits, signs, model } = system;
  const values = parameterValues(model);
  const isUsable = (total: Total): boolean =>
    total.every(
      (weight, i) =>
        isZero(weight) ||
        (signs.isPositive(weight) && evaluate(weight, values) > 0 && !model.species[i]!.signed),
    );
  let totals = system.totals.filter(isUsable);
  for (;;) {
    const weights = names.map((_, i) => tidy(sum(totals.map((total) => total[i]!))));
    const processes = processesOf(system, (i) => !isZero(weights[i]!));
    const unmatched = unmatchedIn(system, processes, weights);
    const matched = totals.filter((total) => unmatched.every((i) => isZero(total[i]!)));
    if (matched.length < totals.length) {
      totals = matched;
      continue;
    }
    // A process with two donors is shared out between them, which keeps only the combined total.
    const shared = processes
      .filter(({ losses }) => losses.size > 1)
      .flatMap(({ gains, losses }) => [...gains.keys(), ...losses.keys()]);
    const isAlone = (total: Total): boolean =>
      totals.every(
        (other) =>
          other === total || other.every((weight, i) => isZero(weight) || isZero(total[i]!)),
      );
    const kept = totals.filter((total) => isAlone(total) || shared.every((i) => isZero(total[i]!)));
    return {
      weights,
      flows: flowsOf(processes, weights, names),
      sources: splits.map((split, i) =>
        isZero(weights[i]!) ? productionOf(split, names[i]!) : ZERO,
      ),
      sinks: splits.map((split, i) => (isZero(weights[i]!) ? split.loss : ZERO)),
      kept: kept.length < totals.length ? [...kept, weights] : kept,
    };
  }
}

/** The network with no amount that rounding can make negative. Nothing more can be proved of it. */
export function withSafeAmounts(network: Network, { splits }: System): Network {
  const facts = splits.flatMap((split) => split.facts);
  const safe = (e: Expr): Expr => withExactSigns(e, facts);
  return {
    ...network,
    flows: network.flows.map((flow) => ({ ...flow, rate: safe(flow.rate) })),
    sources: network.sources.map(safe),
    sinks: network.sinks.map(safe),
  };
}

/** The species of a total whose terms cannot all be taken as flows. */
function unmatchedIn(
  { splits }: System,
  processes: readonly Process[],
  weights: readonly Expr[],
): number[] {
  const unbalanced = processes.filter(
    ({ gains, losses }) => !provedEqual(weighted(gains, weights), weighted(losses, weights)),
  );
  return [
    ...splits.flatMap((split, i) => (isTermwise(split) ? [] : [i])),
    ...unbalanced.flatMap(({ gains, losses }) => [...gains.keys(), ...losses.keys()]),
  ];
}

function flowsOf(
  processes: readonly Process[],
  weights: readonly Expr[],
  names: readonly string[],
): Flow[] {
  const flows = new Map<string, Flow>();
  for (const { perHeadOf, gains, losses } of processes) {
    for (const [from, lost] of losses) {
      for (const [to, gained] of gains) {
        if (to === from) continue;
        const share = times(weights[to]!, gained);
        const amount =
          gains.size === 1
            ? lost
            : losses.size === 1
              ? over(share, weights[from]!)
              : call('quotient', times(lost, share), weighted(losses, weights));
        const earlier = flows.get(`${from} ${to}`)?.rate ?? ZERO;
        flows.set(`${from} ${to}`, {
          from,
          to,
          rate: sum([earlier, times(amount, perHeadOf(names[from]!))]),
        });
      }
    }
  }
  return [...flows.values()];
}
