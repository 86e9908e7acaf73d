/**
 * A signal is a function of time that a run supplies: a table of data, or a species' past.
 * `signal(source, t, lag)` is its value at `t - lag`. The time stays apart from the lag, so that a
 * stage at the end of a step is known to be there, and takes a jump from the right side.
 */
import { call, type Expr, minus, symbol, TIME } from './expression.js';
import { mapChildren, memoised, mentions, subexpressions } from './traverse.js';

export type Signal = Expr & { readonly kind: 'call' };

export const tableSource = (table: string): string => `@${table}:Table`;
export const pastSource = (species: string): string => `@${species}:Past`;

export const isPastSource = (name: string): boolean => name.endsWith(':Past');
export const isSource = (name: string): boolean => isPastSource(name) || name.endsWith(':Table');

export const hasSignal = (e: Expr): boolean => mentions(e, { has: isSource });
export const hasPast = (e: Expr): boolean => mentions(e, { has: isPastSource });

export function isSignal(e: Expr): e is Signal & { name: 'signal' | 'signalSlope' } {
  return e.kind === 'call' && (e.name === 'signal' || e.name === 'signalSlope');
}

export const signalAt = (source: Expr, time: Expr): Expr =>
  call('signal', source, TIME, minus(TIME, time));

/** `owner` is the table or the species, and `time` the moment that is read. */
export function partsOfSignal({ args }: Signal): {
  source: string;
  owner: string;
  lag: Expr;
  time: Expr;
} {
  const [{ name }, now, lag] = args as [Expr & { kind: 'symbol' }, Expr, Expr];
  return { source: name, owner: name.slice(1, name.lastIndexOf(':')), lag, time: minus(now, lag) };
}

export function signalsIn(formulas: readonly Expr[]): Signal[] {
  return subexpressions(formulas.filter(hasSignal)).filter(isSignal);
}

/** One function for many formulas, which puts `replacement` in the place of each signal. */
export function replacingSignals(replacement: (signal: Signal) => Expr): (e: Expr) => Expr {
  return memoised<Expr>((e, recurse) =>
    isSignal(e) ? replacement(e) : hasSignal(e) ? mapChildren(e, recurse) : e,
  );
}

/** Each past value becomes the present one, as it is at an equilibrium. */
export function withoutDelays(e: Expr): Expr {
  return replacingSignals((signal) => {
    const { source, owner } = partsOfSignal(signal);
    return isPastSource(source) ? symbol(owner) : signal;
  })(e);
}
