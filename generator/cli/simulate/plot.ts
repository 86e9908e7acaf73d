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
  follow(parameters: Readonly<Record<string, number>>): void;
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
  const { from, step, tolerance, every, times, phase } = flags;
  const columns = columnsOf(plan.system, phase ?? flags.columns);
  if (phase && (phase.length !== 2 || columns.names[0] === columns.names[1]))
    fail('usage', '--phase takes two different names', undefined, 'write it as --phase X,Y');
  const sketch = phase ? phaseSketch(plan, module, columns, flags) : seriesSketch(columns, flags);
  let [reached, longest] = [from, 0];

  /** Adaptive steps can be too long to join with straight lines, so a second run fills them in. */
  const fillIn = (): void => {
    const spacing = (reached - from) / SMOOTH;
    if (longest <= 2 * spacing || !sketch.takesMore()) return;
    try {
      module.stream(
        { from, until: reached, tolerance, every: spacing, onStart: columns.follow },
        sketch.add,
      );
    } catch (error) {
      if (!isSolveError(error)) throw error;
    }
  };
  return {
    add(t, state) {
      [reached, longest] = [t, Math.max(longest, t - reached)];
      sketch.add(t, state);
    },
    follow: (parameters) => columns.follow?.(parameters),
    async write() {
      if (step === undefined && every === undefined && !times) fillIn();
      const method = step === undefined ? 'adaptive steps' : `${plan.scheme.name}, h = ${step}`;
      const { chart, warnings } = sketch.finish(`${plan.system.model.name} (${method})`);
      await writePlot(path, chart);
      warn(warnings);
    },
  };
}
