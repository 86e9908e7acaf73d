/** The rates as flows between species, with sources and sinks for whatever is not conserved. */
import { evaluate } from '../algebra/evaluate.js';
import {
  call,
  type Expr,
  isZero,
  negate,
  over,
  sum,
  TIME_NAME,
  times,
  ZERO,
} from '../algebra/expression.js';
import { provedEqual, tidy } from '../algebra/ring.js';
import { mentions } from '../algebra/traverse.js';
import { parameterValues } from '../model/model.js';
import { multiplyOut, separate, type Total } from './conserved.js';
import { perHead, productionOf } from './split.js';
import type { System } from './system.js';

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
}

/** One process: a non-negative shape, and how much of it each species gains or loses. */
interface Process {
  readonly perHeadOf: (name: string) => Expr;
  readonly gains: Map<number, Expr>;
  readonly losses: Map<number, Expr>;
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
    const { processes, unmatched } = processesOf(system, weights);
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

/** Terms that differ only by a constant factor are one process. */
function processesOf(
  system: System,
  weights: readonly Expr[],
): { processes: Process[]; unmatched: number[] } {
  const { signs, states } = system;
  const varying = new Set([...states, TIME_NAME]);
  const varies = (e: Expr): boolean => mentions(e, varying) || !signs.hasSign(e);
  const opens = (e: Expr): boolean =>
    e.kind === 'sum' &&
    mentions(e, states) &&
    (e.terms.every((term) => signs.isNonNegative(term)) ||
      e.terms.every((term) => signs.isNonPositive(term)));
  const processes = new Map<string, Process>();
  const unmatched: number[] = [];

  system.splits.forEach(({ terms, proved }, i) => {
    if (isZero(weights[i]!)) return;
    if (!proved) unmatched.push(i);
    for (const term of terms.flatMap(({ value }) => multiplyOut(value, opens))) {
      const { fixed, shape } = separate(term, varies);
      // A shape of unknown sign is two processes, one for each direction.
      const directions = signs.isNonNegative(shape)
        ? [1]
        : signs.isNonPositive(shape)
          ? [-1]
          : [1, -1];
      for (const direction of directions) {
        const perHeadOf = (name: string): Expr => {
          const rate = perHead(direction > 0 ? shape : negate(shape), name, system);
          return directions.length > 1 ? call('max', rate, ZERO) : rate;
        };
        const key = `${shape.key} ${direction}`;
        const process = processes.get(key) ?? {
          perHeadOf,
          gains: new Map<number, Expr>(),
          losses: new Map<number, Expr>(),
        };
        processes.set(key, process);
        const side = signs.isNonNegative(fixed) === direction > 0 ? process.gains : process.losses;
        side.set(i, sum([side.get(i) ?? ZERO, signs.isNonNegative(fixed) ? fixed : negate(fixed)]));
      }
    }
  });
  for (const { gains, losses } of processes.values()) {
    if (!provedEqual(weighted(gains, weights), weighted(losses, weights)))
      unmatched.push(...gains.keys(), ...losses.keys());
  }
  return { processes: [...processes.values()], unmatched };
}

function weighted(amounts: ReadonlyMap<number, Expr>, weights: readonly Expr[]): Expr {
  return sum([...amounts].map(([i, amount]) => times(weights[i]!, amount)));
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
