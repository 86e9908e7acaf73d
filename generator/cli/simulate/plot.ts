/** The plot of a run of `simulate`. */
import { fail } from '../../model/diagnostic.js';
import { phaseSketch, seriesSketch } from '../../plot/trajectory-chart.js';
import { columnsOf } from '../../run/columns.js';
import { type CompiledRun, isSolveError } from '../../run/module.js';
import type { Plan } from '../../schemes/plan.js';
import { writePlot } from '../plot-file.js';
import type { SimulateFlags } from './flags.js';
import { warn } from '../terminal.js';

export interface RunPlot {
  add(t: number, state: Float64Array): void;
  write(): Promise<void>;
}

/** A curve looks smooth with this many points. */
const SMOOTH = 1500;

export function runPlot(
  path: string,
  plan: Plan,
  module: CompiledRun,
  flags: SimulateFlags,
): RunPlot {
  const { step, tolerance, every, phase } = flags;
  const columns = columnsOf(plan.system, phase ?? flags.columns);
  if (phase && (phase.length !== 2 || columns.names[0] === columns.names[1]))
    fail('usage', '--phase takes two different names', undefined, 'write it as --phase X,Y');
  const sketch = phase ? phaseSketch(plan, module, columns, flags) : seriesSketch(columns, flags);
  let [reached, longest] = [0, 0];

  /** Adaptive steps can be too long to join with straight lines, so a second run fills them in. */
  const fillIn = (): void => {
    if (longest <= (2 * reached) / SMOOTH || !sketch.takesMore()) return;
    try {
      module.stream({ until: reached, tolerance, every: reached / SMOOTH }, sketch.add);
    } catch (error) {
      if (!isSolveError(error)) throw error;
    }
  };
  return {
    add(t, state) {
      [reached, longest] = [t, Math.max(longest, t - reached)];
      sketch.add(t, state);
    },
    async write() {
      if (step === undefined && every === undefined) fillIn();
      const method = step === undefined ? 'adaptive steps' : `${plan.scheme.name}, h = ${step}`;
      const { chart, warnings } = sketch.finish(`${plan.system.model.name} (${method})`);
      await writePlot(path, chart);
      warn(warnings);
    },
  };
}
