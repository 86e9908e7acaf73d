/** The formulas of a large model, run as loops over one array of slots. */
import { unpack } from './packed.js';

export type Loops = (work: Float64Array, table: Int32Array) => void;

/** Slots hold the state, the time, the other inputs, the program's numbers, and then all it works out. */
export interface Tabled {
  readonly inputs: number;
  readonly numbers: readonly number[];
  readonly size: number;
  /** The operands of the loops, in base 36. */
  readonly table: readonly string[];
  readonly setup: readonly Loops[];
  readonly body: readonly Loops[];
  /** Pairs of a place in the output and the slot that it comes from. The other places are zero. */
  readonly results: readonly string[];
  readonly outputs: number;
}

export type TabledRoutine = (state: Float64Array, out: Float64Array, t: number) => void;

/** Runs the set-up for `constants`, the inputs after the time. `out` may be `state` itself. */
export function prepareTabled(program: Tabled, constants: readonly number[]): TabledRoutine {
  const { inputs, body, outputs } = program;
  const n = inputs - constants.length - 1;
  const [table, results] = [unpack(program.table), unpack(program.results)];
  const work = new Float64Array(program.size);
  work.set([...constants, ...program.numbers], n + 1);
  for (const loops of program.setup) loops(work, table);
  return (state, out, t) => {
    for (let i = 0; i < n; i++) work[i] = state[i]!;
    work[n] = t;
    for (let k = 0; k < body.length; k++) body[k]!(work, table);
    if (results.length < 2 * outputs) out.fill(0, 0, outputs);
    for (let at = 0; at < results.length; at += 2) out[results[at]!] = work[results[at + 1]!]!;
  };
}

/** A routine that sets itself up again only when it is given other parameter values. */
export function withParameters<Name extends string>(
  program: Tabled,
  names: readonly Name[],
): (
  state: Float64Array,
  out: Float64Array,
  parameters: Readonly<Record<Name, number>>,
  t: number,
) => void {
  let values: number[] = [];
  let routine: TabledRoutine | undefined;
  let frozen: object | undefined;
  return (state, out, parameters, t) => {
    if (parameters !== frozen) {
      if (!routine || names.some((name, i) => parameters[name] !== values[i])) {
        values = names.map((name) => parameters[name]);
        routine = prepareTabled(program, values);
      }
      frozen = Object.isFrozen(parameters) ? parameters : undefined;
    }
    routine!(state, out, t);
  };
}
