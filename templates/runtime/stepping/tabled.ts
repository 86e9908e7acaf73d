/** The formulas of a large model, run as loops over one array of slots. */

import type { Signal } from '../timeline/signal.js';

export interface Tabled {
  /** Slots for the state, the time, the other inputs, the program's numbers, and then all it works out. */
  readonly work: Float64Array;
  readonly inputs: number;
  readonly numbers: readonly number[];
  readonly setup: readonly (() => void)[];
  readonly body: readonly ((signals: readonly Signal[]) => void)[];
  /** Pairs of a place in the output and the slot that it comes from. The other places are zero. */
  readonly results: Int32Array;
  readonly outputs: number;
  /** The routines of a program share its slots. This is the set-up of the one that had them last. */
  loaded?: Float64Array;
}

export type TabledRoutine = (state: Float64Array, out: Float64Array, t: number) => void;

/** Runs the set-up for `constants`, the inputs after the time. `out` may be `state` itself. */
export function prepareTabled(
  program: Tabled,
  constants: readonly number[],
  signals: readonly Signal[] = [],
): TabledRoutine {
  const { work, inputs, body, results, outputs } = program;
  const n = inputs - constants.length - 1;
  work.set([...constants, ...program.numbers], n + 1);
  for (const loops of program.setup) loops();
  const own = (program.loaded = work.slice());
  return (state, out, t) => {
    if (program.loaded !== own) work.set((program.loaded = own));
    for (let i = 0; i < n; i++) work[i] = state[i]!;
    work[n] = t;
    for (let k = 0; k < body.length; k++) body[k]!(signals);
    if (results.length < 2 * outputs) out.fill(0, 0, outputs);
    for (let at = 0; at < results.length; at += 2) out[results[at]!] = work[results[at + 1]!]!;
  };
}

/** A routine that sets itself up again only when it is given other parameter values. */
export function withParameters<Name extends string>(
  program: Tabled,
  names: readonly Name[],
  signalsIn?: (parameters: Readonly<Record<Name, number>>) => readonly Signal[],
): (
  state: Float64Array,
  out: Float64Array,
  parameters: Readonly<Record<Name, number>>,
  t: number,
) => void {
  let values: number[] = [];
  let routine: TabledRoutine | undefined;
  let signals: readonly Signal[] | undefined;
  let frozen: object | undefined;
  return (state, out, parameters, t) => {
    if (parameters !== frozen) {
      const own = signalsIn?.(parameters);
      if (!routine || own !== signals || names.some((name, i) => parameters[name] !== values[i])) {
        values = names.map((name) => parameters[name]);
        routine = prepareTabled(program, values, (signals = own));
      }
      frozen = Object.isFrozen(parameters) ? parameters : undefined;
    }
    routine!(state, out, t);
  };
}
