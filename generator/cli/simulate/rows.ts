/** What every run of `simulate` does with its rows, whether they are points or fields. */
import { isSolveError } from '../../run/module.js';
import type { Model } from '../../model/model.js';
import type { Writer } from './row-writers.js';
import { Sink } from '../sink.js';
import { ClosedPipe } from '../terminal.js';

/** Gives a function that words a warning, once, when a scheme that is not positive goes negative. */
export function negativeWatch(
  { species }: Model,
  isPositive: boolean,
): (t: number, state: Float64Array) => string | undefined {
  let isWatching = !isPositive;
  return (t, state) => {
    if (!isWatching) return undefined;
    const cells = state.length / species.length;
    for (let k = 0; k < state.length; k++) {
      if (!(state[k]! < 0)) continue;
      const { name, signed } = species[Math.floor(k / cells)]!;
      if (signed) continue;
      isWatching = false;
      return `"${name}" is negative at t = ${t}.`;
    }
    return undefined;
  };
}

export interface Run<Values> {
  readonly hasRows: boolean;
  readonly writerFor: (sink: Sink) => Writer<Values>;
  readonly stream: (add: Writer<Values>['add']) => void;
  readonly draw?: () => Promise<void>;
}

/** The rows before a blow-up are results, so they are written and drawn before it is reported. */
export async function deliverRun<Values>(
  out: string | undefined,
  { hasRows, writerFor, stream, draw }: Run<Values>,
): Promise<void> {
  const sink = new Sink(out);
  let writer = hasRows ? writerFor(sink) : undefined;
  // With a plot to make, the run goes on when the reader of its rows has left.
  const loseReader = (error: unknown): void => {
    if (!draw || !(error instanceof ClosedPipe)) throw error;
    writer = undefined;
  };
  const add = (t: number, values: Values): void => {
    try {
      writer?.add(t, values);
    } catch (error) {
      loseReader(error);
    }
  };
  let failure: Error | undefined;
  sink.fill(() => {
    try {
      stream(add);
    } catch (error) {
      if (!isSolveError(error)) throw error;
      failure = error;
    }
    try {
      writer?.finish();
    } catch (error) {
      loseReader(error);
    }
  });
  await draw?.();
  if (failure) throw failure;
}
