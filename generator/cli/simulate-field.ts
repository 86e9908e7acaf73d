/** `simulate` for a model with a `space` block. */
import { fail } from '../model/diagnostic.js';
import type { Plan } from '../schemes/plan.js';
import type { SimulateFlags } from './simulate.js';

export function simulateField({ system }: Plan, { until }: SimulateFlags): Promise<boolean> {
  fail('unsupported', `"${system.model.name}" is spatial, and cannot be run to t = ${until} yet`);
}
