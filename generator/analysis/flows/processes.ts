/** The terms of the rates, gathered into the processes that they come from. */
import { call, type Expr, negate, sum, TIME_NAME, times, ZERO } from '../../algebra/expression.js';
import { mentions } from '../../algebra/traverse.js';
import { multiplyOut, separate } from '../conserved.js';
import { safeForm } from '../positivity/safe-form.js';
import { perHead } from '../positivity/per-head.js';
import type { System } from '../system.js';

/** One process: a non-negative shape, and how much of it each species gains or loses. */
export interface Process {
  /** The shape in safe form, as a whole and for each head of a species that loses by it. */
  readonly whole: () => Expr;
  readonly perHeadOf: (name: string) => Expr;
  readonly gains: ReadonlyMap<number, Expr>;
  readonly losses: ReadonlyMap<number, Expr>;
}

/** Terms of the `included` species that differ only by a constant factor are one process. */
export function processesOf(system: System, included: (species: number) => boolean): Process[] {
  const { signs, states } = system;
  const varying = new Set([...states, TIME_NAME]);
  const varies = (e: Expr): boolean => mentions(e, varying) || !signs.hasSign(e);
  const opens = (e: Expr): boolean =>
    e.kind === 'sum' &&
    mentions(e, states) &&
    (e.terms.every((term) => signs.isNonNegative(term)) ||
      e.terms.every((term) => signs.isNonPositive(term)));
  const processes = new Map<string, Process & Record<'gains' | 'losses', Map<number, Expr>>>();

  system.splits.forEach(({ terms }, i) => {
    if (!included(i)) return;
    for (const term of terms.flatMap(({ value }) => multiplyOut(value, opens))) {
      const { fixed, shape } = separate(term, varies);
      // A shape of unknown sign is two processes, one for each direction.
      const directions = signs.isNonNegative(shape)
        ? [1]
        : signs.isNonPositive(shape)
          ? [-1]
          : [1, -1];
      for (const direction of directions) {
        const directed = direction > 0 ? shape : negate(shape);
        const ownPart = (rate: Expr): Expr =>
          directions.length > 1 ? call('max', rate, ZERO) : rate;
        const key = `${shape.key} ${direction}`;
        const process = processes.get(key) ?? {
          whole: () => ownPart(safeForm(directed, system, 'rate')),
          perHeadOf: (name: string) => ownPart(perHead(directed, name, system)),
          gains: new Map<number, Expr>(),
          losses: new Map<number, Expr>(),
        };
        processes.set(key, process);
        const side = signs.isNonNegative(fixed) === direction > 0 ? process.gains : process.losses;
        side.set(i, sum([side.get(i) ?? ZERO, signs.isNonNegative(fixed) ? fixed : negate(fixed)]));
      }
    }
  });
  return [...processes.values()];
}

export function weighted(amounts: ReadonlyMap<number, Expr>, weights: readonly Expr[]): Expr {
  return sum([...amounts].map(([i, amount]) => times(weights[i]!, amount)));
}
