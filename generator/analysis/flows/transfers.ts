/**
 * Transfers: gains that are a constant times another species' loss, where no total is conserved.
 * Under weights for which none of them gains, each is a flow, and what it loses on the way is a sink.
 */
import { evaluate } from '../../algebra/evaluate.js';
import {
  call,
  choose,
  constant,
  type Expr,
  isZero,
  minus,
  ONE,
  over,
  plus,
  times,
  ZERO,
} from '../../algebra/expression.js';
import { parameterValues } from '../../model/model.js';
import type { Flow, Network } from './flows.js';
import { type Process, processesOf, weighted } from './processes.js';
import { isZeroAt } from '../positivity/safe-form.js';
import { isTermwise } from '../positivity/split.js';
import type { System } from '../system.js';

/** The part of a process that goes from species that lose by it to others that gain. */
interface Transfer {
  readonly process: Process;
  readonly donors: ReadonlyMap<number, Expr>;
  readonly recipients: ReadonlyMap<number, Expr>;
  /** The donor whose weight is raised to cover the gains, and those gains for each unit of its loss. */
  readonly payer: number;
  readonly yields: readonly (readonly [species: number, share: number])[];
}

/** A gain within this share of its loss is taken to equal it. */
const ROUNDING = 1e-12;

/** Weights that still grow after this many passes have no limit. */
const MOST_PASSES = 300;

/** `network` with the transfers among the species that it has left without flows. */
export function withTransfers(system: System, network: Network): Network {
  const { names, model, splits } = system;
  const isFree = (i: number): boolean =>
    isZero(network.weights[i]!) && !model.species[i]!.signed && isTermwise(splits[i]!);
  const processes = processesOf(system, isFree);
  const all = processes.flatMap((process) => transferOf(process, system) ?? []);
  const transfers = consistent(all, names.length);
  const joined = new Set(
    transfers.flatMap(({ donors, recipients }) => [...donors.keys(), ...recipients.keys()]),
  );
  const weights = weightsFor(transfers, system).map((weight, i) =>
    joined.has(i) ? weight : network.weights[i]!,
  );

  const sources = network.sources.map((source, i) => (joined.has(i) ? ZERO : source));
  const sinks = network.sinks.map((sink, i) => (joined.has(i) ? ZERO : sink));
  const flows = new Map<string, Flow>();
  const connect = (from: number, to: number, rate: Expr): void => {
    const earlier = flows.get(`${from} ${to}`)?.rate ?? ZERO;
    flows.set(`${from} ${to}`, { from, to, rate: plus(earlier, rate) });
  };
  for (const process of processes) {
    const transfer = transfers.find((each) => each.process === process);
    const parts = transfer && partsOf(transfer, weights);
    for (const [i, gain] of process.gains) {
      const share = transfer?.recipients.has(i) ? parts!.unpaid : ONE;
      if (joined.has(i)) sources[i] = plus(sources[i]!, times(share, gain, process.whole()));
    }
    for (const [from, loss] of process.losses) {
      if (!joined.has(from)) continue;
      const rate = times(loss, process.perHeadOf(names[from]!));
      const isDonor = transfer?.donors.has(from);
      sinks[from] = plus(sinks[from]!, times(isDonor ? parts!.wasted : ONE, rate));
      if (isDonor) for (const [to, share] of parts!.shares) connect(from, to, times(share, rate));
    }
  }
  const untied = all
    .filter((transfer) => !transfers.includes(transfer))
    .flatMap(({ payer, recipients }) => [...recipients.keys()].map((to) => ({ from: payer, to })));
  return {
    ...network,
    weights,
    flows: [...network.flows, ...flows.values()],
    sources,
    sinks,
    untied,
  };
}

function transferOf(process: Process, { model }: System): Transfer | undefined {
  const { gains, losses } = process;
  const values = parameterValues(model);
  // A species that both gains and loses is a recipient if another pays, and else a donor.
  const outright = [...losses].filter(([i]) => !gains.has(i));
  const donors = new Map(outright.length > 0 ? outright : losses);
  const recipients = new Map([...gains].filter(([i]) => !donors.has(i)));
  if (donors.size === 0 || recipients.size === 0) return undefined;
  const [payer, loss] = [...donors]
    .map(([i, amount]) => [i, evaluate(amount, values)] as const)
    .reduce((a, b) => (b[1] > a[1] ? b : a));
  const yields = [...recipients].map(
    ([i, gain]) => [i, loss && evaluate(gain, values) / loss] as const,
  );
  return { process, donors, recipients, payer, yields };
}

/** The least weights of one or more under which no transfer gains, at the spec's parameters. */
function leastWeights(transfers: readonly Transfer[], size: number): number[] | undefined {
  const weights = Array<number>(size).fill(1);
  for (let pass = 0; pass < size + MOST_PASSES; pass++) {
    let hasGrown = false;
    for (const { payer, yields } of transfers) {
      const needed = yields.reduce((total, [i, share]) => total + share * weights[i]!, 0);
      if (needed === Infinity) return undefined;
      if (!(needed > weights[payer]! * (1 + ROUNDING / 100))) continue;
      weights[payer] = needed;
      hasGrown = true;
    }
    if (!hasGrown) return weights;
  }
  return undefined;
}

/**
 * A cycle that gives more than it takes, as births do, has no such weights. Those of its transfers
 * that yield the most are then left out.
 */
function consistent(transfers: readonly Transfer[], size: number): readonly Transfer[] {
  if (leastWeights(transfers, size)) return transfers;
  const yieldOf = ({ yields }: Transfer): number =>
    yields.reduce((total, [, share]) => total + share, 0);
  return transfers
    .toSorted((a, b) => yieldOf(a) - yieldOf(b))
    .reduce<Transfer[]>(
      (kept, each) => (leastWeights([...kept, each], size) ? [...kept, each] : kept),
      [],
    );
}

/**
 * Formulas that follow the parameters, from the top of the web down. Without a cycle they cover every
 * transfer at any values. A cycle is closed with the weight that the spec's own values give.
 */
function weightsFor(transfers: readonly Transfer[], { names, signs }: System): Expr[] {
  const least = leastWeights(transfers, names.length)!;
  const weights: Expr[] = [];
  const weightOf = (i: number): Expr => {
    if (weights[i]) return weights[i];
    weights[i] = constant(least[i]!);
    const needs = transfers
      .filter(({ payer }) => payer === i)
      .map(({ donors, recipients }) => {
        for (const to of recipients.keys()) weightOf(to);
        const loss = donors.get(i)!;
        const need = over(weighted(recipients, weights), loss);
        return signs.isPositive(loss) ? need : choose(isZeroAt(loss), ZERO, need);
      });
    // As a group, a weight is worked out once, and is never multiplied into a sum.
    return (weights[i] = call(
      'group',
      needs.reduce((a, b) => call('max', a, b), weights[i]),
    ));
  };
  return names.map((_, i) => weightOf(i));
}

/**
 * The `shares` of the donors' loss that reach each recipient, and the share that is `wasted`. Where
 * the parameters leave the loss short of the gain, the `unpaid` share of the gain is a source.
 */
function partsOf(
  { donors, recipients }: Transfer,
  weights: readonly Expr[],
): { shares: [number, Expr][]; wasted: Expr; unpaid: Expr } {
  const [lost, gained] = [donors, recipients].map((side) =>
    call('group', weighted(side, weights)),
  ) as [Expr, Expr];
  const isShort = call('>', gained, times(constant(1 + ROUNDING), lost));
  const whole = choose(isShort, gained, lost);
  return {
    shares: [...recipients].map(([to, gain]) => [
      to,
      call('quotient', times(weights[to]!, gain), whole),
    ]),
    wasted: choose(call('<', gained, lost), minus(ONE, over(gained, lost)), ZERO),
    unpaid: choose(isShort, minus(ONE, over(lost, gained)), ZERO),
  };
}
