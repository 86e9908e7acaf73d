/**
 * One Patankar solve, `u = y + h (sources + inflows · u/σ - outflows · u/σ)`, written out as
 * assignments. The elimination is that of Grassmann, Taksar and Heyman: it has no subtraction, so
 * it is non-negative and conservative in floating point. It never divides by σ, so zero is exact.
 */
import {
  call,
  choose,
  coefficientOf,
  type Expr,
  isZero,
  minus,
  negate,
  ONE,
  over,
  plus,
  scale,
  sum,
  symbol,
  times,
  ZERO,
} from '../algebra/expression.js';
import type { Network } from '../analysis/flows/flows.js';
import { isZeroAt } from '../analysis/positivity/safe-form.js';
import type { System } from '../analysis/system.js';
import { nextName } from '../model/model.js';
import { PHI, type ProgramBuilder } from './program.js';

/** The rates at one stage. Sinks and flows are per head. */
export interface Sample {
  readonly state: readonly Expr[];
  readonly sources: readonly Expr[];
  readonly sinks: readonly Expr[];
  readonly flows: readonly Expr[];
}

type Mix = readonly { readonly sample: Sample; readonly weight: Expr }[];

/** A species' part in a solve: what it starts with, and the proportions in which that leaves it. */
interface Pool {
  supply: Expr;
  /** `stays` is the part that remains, and `settles` also counts what has left for good. */
  readonly stays: Expr;
  settles: Expr;
  readonly out: Map<number, Expr>;
}

export class PatankarSolver {
  constructor(
    private readonly system: System,
    private readonly network: Network,
    private readonly builder: ProgramBuilder,
  ) {}

  sample(state: readonly Expr[], time: Expr, label: string): Sample {
    const { builder, network, system } = this;
    const at = builder.at(state, time);
    return {
      state,
      sources: builder.bindAll(`Source${label}`, network.sources.map(at)),
      sinks: builder.bindAll(`Loss${label}`, network.sinks.map(at)),
      flows: network.flows.map(({ from, to, rate }) =>
        builder.bind(from, `To:${system.names[to]}:${label}`, at(rate)),
      ),
    };
  }

  /** The first-order solve as a nonlocal scheme, for its linearisation. */
  nonlocalRates(): Expr[] {
    const { weights, flows, sinks } = this.network;
    const next = this.system.names.map((name) => symbol(nextName(name)));
    const rates = sinks.map((sink, i) => [negate(times(sink, next[i]!))]);
    for (const { from, to, rate } of flows) {
      rates[from]!.push(negate(times(rate, next[from]!)));
      rates[to]!.push(times(over(weights[from]!, weights[to]!), rate, next[from]!));
    }
    return rates.map(sum);
  }

  solve(mix: Mix, sigma: readonly Expr[], role: string): Expr[] {
    const { builder, network, system } = this;
    const forward = mix.filter(({ weight }) => coefficientOf(weight).sign > 0);
    // A negative weight reverses its flows, and swaps its sources with its sinks.
    const backward = mix
      .filter(({ weight }) => coefficientOf(weight).sign < 0)
      .map((part) => ({ ...part, weight: negate(part.weight) }));
    const weighted = (parts: Mix, rate: (sample: Sample) => Expr): Expr =>
      sum(parts.map(({ sample, weight }) => times(weight, rate(sample))));
    // When every rate is taken at σ itself, σ cancels.
    const cancels = backward.length === 0 && forward.every(({ sample }) => sample.state === sigma);
    const heads = (sample: Sample, i: number): Expr => (cancels ? ONE : sample.state[i]!);

    const pools = builder.state.map((x, i): Pool => {
      const sources = (parts: Mix): Expr => weighted(parts, (sample) => sample.sources[i]!);
      const sinks = (parts: Mix): Expr =>
        weighted(parts, (sample) => times(sample.sinks[i]!, heads(sample, i)));
      if (system.model.species[i]!.signed && !cancels) {
        // A signed σ cannot be divided by, so its decay acts on the distance from σ instead.
        const change = weighted(mix, (sample) =>
          minus(sample.sources[i]!, times(sample.sinks[i]!, sample.state[i]!)),
        );
        const decay = scale(
          PHI,
          weighted([...forward, ...backward], (sample) => sample.sinks[i]!),
        );
        return {
          supply: plus(x, times(PHI, change), times(decay, sigma[i]!)),
          stays: ONE,
          settles: plus(ONE, decay),
          out: new Map(),
        };
      }
      const stays = cancels ? ONE : sigma[i]!;
      const supply = plus(x, scale(PHI, plus(sources(forward), sinks(backward))));
      return {
        supply,
        stays,
        settles: plus(stays, scale(PHI, plus(sinks(forward), sources(backward)))),
        out: new Map(),
      };
    });
    const connect = (from: number, to: number, rate: Expr): void => {
      const { out } = pools[from]!;
      if (!isZero(rate)) out.set(to, plus(out.get(to) ?? ZERO, scale(PHI, rate)));
    };
    network.flows.forEach(({ from, to }, k) => {
      const moved = (parts: Mix): Expr =>
        weighted(parts, (sample) => times(sample.flows[k]!, heads(sample, from)));
      connect(from, to, moved(forward));
      connect(to, from, scale(over(network.weights[from]!, network.weights[to]!), moved(backward)));
    });
    return this.eliminate(pools, role, cancels);
  }

  private eliminate(pools: Pool[], role: string, isRegular: boolean): Expr[] {
    const { builder, network, system } = this;
    const stage = role === 'Next' ? '' : role.slice('Stage'.length);
    const bind = (i: number, what: string, value: Expr, other?: number): Expr =>
      builder.bind(
        i,
        `${what}${other === undefined ? '' : `:${system.names[other]}:`}${stage}`,
        value,
      );
    const exchange = (from: number, to: number): Expr =>
      over(network.weights[from]!, network.weights[to]!);
    const feeders = pools.map(() => new Set<number>());
    pools.forEach(({ out }, j) => {
      for (const [i, rate] of out) {
        feeders[i]!.add(j);
        out.set(i, bind(j, 'Into', rate, i));
      }
    });

    const eliminated = eliminationOrder(pools, feeders).map((k) => {
      const pool = pools[k]!;
      const whole = bind(k, 'Whole', sum([pool.settles, ...pool.out.values()]));
      // With nothing to lose and nowhere to lose it, a species keeps all that it gets.
      const share = (part: Expr, ifEmpty: Expr): Expr =>
        part === whole
          ? ONE
          : isRegular
            ? over(part, whole)
            : choose(isZeroAt(whole), ifEmpty, over(part, whole));
      const supply = pool.out.size > 0 ? bind(k, 'Supply', pool.supply) : pool.supply;
      const shares = [...pool.out].map(
        ([i, rate]) => [i, bind(k, 'Share', share(rate, ZERO), i)] as const,
      );
      for (const [i, part] of shares) {
        pools[i]!.supply = plus(pools[i]!.supply, times(exchange(k, i), part, supply));
        feeders[i]!.delete(k);
      }
      const settled = feeders[k]!.size > 0 ? bind(k, 'Kept', share(pool.settles, ONE)) : ZERO;
      const arrivals = [...feeders[k]!].map((j) => {
        const feeder = pools[j]!;
        const rate = bind(j, 'Via', feeder.out.get(k)!, k);
        feeder.out.delete(k);
        feeder.settles = plus(feeder.settles, times(rate, settled));
        for (const [i, part] of shares.filter(([i]) => i !== j)) {
          feeder.out.set(i, plus(feeder.out.get(i) ?? ZERO, times(rate, part)));
          feeders[i]!.add(j);
        }
        return { j, rate };
      });
      return { k, supply, share, arrivals };
    });

    // What passes through each species is known once it is known for those that feed it.
    const through = new Map<number, (part: Expr) => Expr>();
    const values: Expr[] = [];
    for (const { k, supply, share, arrivals } of eliminated.toReversed()) {
      const received = arrivals.map(({ j, rate }) => times(exchange(j, k), through.get(j)!(rate)));
      const total =
        network.flows.length > 0 ? bind(k, 'Through', sum([supply, ...received])) : supply;
      through.set(k, (part) => times(total, call('group', share(part, ZERO))));
      const kept = share(pools[k]!.stays, ONE);
      values[k] = builder.bind(k, role, times(total, kept));
    }
    return values;
  }
}

/**
 * Species with the fewest new links first, which keeps a sparse network sparse. Each round takes
 * species that are not neighbours, so that large networks become a few long loops.
 */
function eliminationOrder(
  pools: readonly Pool[],
  feeders: readonly ReadonlySet<number>[],
): number[] {
  const neighbours = new Map(
    pools.map(({ out }, k) => [k, new Set([...out.keys(), ...feeders[k]!])]),
  );
  const order: number[] = [];
  while (neighbours.size > 0) {
    const fewest = Math.min(...[...neighbours.values()].map(({ size }) => size));
    const touched = new Set<number>();
    for (const [k, around] of neighbours) {
      if (around.size > fewest + 1 || touched.has(k)) continue;
      for (const i of around) {
        touched.add(i);
        neighbours.get(i)!.delete(k);
        for (const j of around) if (j !== i) neighbours.get(i)!.add(j);
      }
      neighbours.delete(k);
      order.push(k);
    }
  }
  return order;
}
