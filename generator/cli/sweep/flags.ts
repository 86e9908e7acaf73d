import type { Shard } from '../../run/sweep/grid.js';
import type { SweepOptions } from '../../run/sweep/sweep.js';
import type { ModelFlags } from '../flags.js';

export interface SweepFlags extends ModelFlags, SweepOptions {
  readonly jobs?: number;
  readonly out?: string;
  readonly force?: boolean;
  readonly plot?: string;
  readonly shard?: Shard;
  readonly merge?: string[];
  readonly slurm?: number;
  readonly atOnce?: number;
  readonly sbatch?: string[];
}
