import type { RunFlags } from '../flags.js';

export interface SimulateFlags extends RunFlags {
  readonly every?: number;
  readonly columns?: string[];
  readonly format: 'csv' | 'json';
  readonly out?: string;
  readonly plot?: string;
  readonly phase?: string[];
  readonly log?: boolean;
  readonly logTime?: boolean;
}
