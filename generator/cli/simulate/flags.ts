import type { RunFlags } from '../flags.js';

export interface SimulateFlags extends RunFlags {
  readonly from: number;
  readonly every?: number;
  readonly times?: readonly number[];
  readonly columns?: string[];
  readonly format: 'csv' | 'json';
  readonly out?: string;
  readonly plot?: string;
  readonly phase?: string[];
  readonly log?: boolean;
  readonly logTime?: boolean;
}
