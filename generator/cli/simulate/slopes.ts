/** The further columns of a run with `--slopes`. */
import { slopeName, type SlopePlan } from '../../../templates/runtime/slopes/slope-run.js';
import type { System } from '../../analysis/system.js';
import type { CompiledRun } from '../../run/module.js';
import { slopeStream } from '../../run/slopes.js';

export interface SlopeRows extends Pick<SlopePlan, 'species' | 'by'> {
  readonly names: readonly string[];
  /** It hands over the species alone. */
  readonly stream: CompiledRun['stream'];
  /** The values, and after them the slopes of the row at hand. */
  after(values: ArrayLike<number>): number[];
}

export function slopeRows(system: System, by: readonly string[]): SlopeRows {
  const species = system.names;
  const stream = slopeStream(system, by);
  let row: Float64Array;
  return {
    species,
    by,
    names: species.flatMap((name) => by.map((other) => slopeName(name, other))),
    stream: (options, visit) =>
      stream(options, (t, all) => visit(t, (row = all).subarray(0, species.length))),
    after: (values) => [...Array.from(values), ...row.subarray(species.length)],
  };
}
