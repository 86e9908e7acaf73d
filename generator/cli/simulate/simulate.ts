import { spanOf } from '../../../templates/runtime/stepping/rows.js';
import { fail } from '../../model/diagnostic.js';
import { hasTimeline } from '../../model/model.js';
import { columnsOf } from '../../run/columns.js';
import { compileRun } from '../../run/compile.js';
import { accuracyWarnings, RowSample } from '../../run/step-error.js';
import type { Plan } from '../../schemes/plan.js';
import { EventLog } from './event-log.js';
import type { SimulateFlags } from './flags.js';
import { isAnimation, plotFormat } from '../plot-file.js';
import { csvRows, jsonRows } from './row-writers.js';
import { deliverRun, negativeWatch } from './rows.js';
import { checkOutputs, checkWritable } from '../sink.js';
import { runPlanFrom } from '../spec.js';
import { isScreen, warn } from '../terminal.js';

/** The first flag given that says how to plot a trajectory. */
function styleFlag({ phase, log, logTime }: SimulateFlags): string | undefined {
  return phase ? '--phase' : log ? '--log' : logTime ? '--log-time' : undefined;
}

function checkPlotFlags(flags: SimulateFlags): void {
  const { plot } = flags;
  if (plot === undefined) {
    const stray = styleFlag(flags);
    if (stray) fail('usage', `${stray} needs --plot`, undefined, 'add --plot FILE.svg');
    return;
  }
  // A GIF is for a spatial model only, which is not known until the spec has been read.
  if (isAnimation(plot)) checkWritable(plot);
  else plotFormat(plot);
}

type Defaulted = 'from' | 'until' | 'format';
type GivenFlags = Omit<SimulateFlags, Defaulted> & Partial<Pick<SimulateFlags, Defaulted>>;

export async function run(spec: string, given: GivenFlags): Promise<boolean> {
  if (given.until === undefined && !given.times)
    fail('usage', 'the run has no end', undefined, 'add --until TIME, or --times A,B,C');
  const { from, until } = spanOf(given);
  const { format = /\.json$/i.test(given.out ?? '') ? 'json' : 'csv' } = given;
  const flags = { ...given, from, until, format };
  checkPlotFlags(flags);
  checkOutputs(spec, flags);
  const plan = runPlanFrom(spec, flags);
  if (!plan.system.model.space) await simulatePoint(plan, flags);
  else if (flags.slopes) fail('unsupported', 'a model with "space" has no slopes');
  else if (styleFlag(flags)) fail('usage', `${styleFlag(flags)} is not for a spatial model`);
  else await (await import('./field.js')).simulateField(plan, flags);
  return true;
}

async function simulatePoint(plan: Plan, flags: SimulateFlags): Promise<void> {
  const { from, until, step, tolerance, every, times } = flags;
  const { model } = plan.system;
  if (flags.plot !== undefined && isAnimation(flags.plot))
    fail('usage', 'a GIF needs a model with "space"', undefined, 'end --plot with .svg or .png');
  const hasResidual = step !== undefined && !!plan.method.elements && !hasTimeline(model);
  const columns = columnsOf(plan.system, flags.columns, hasResidual);
  const module = compileRun(plan, step);
  const slopes = model.slopes && (await import('./slopes.js')).slopeRows(plan.system, model.slopes);
  const plot =
    flags.plot === undefined
      ? undefined
      : (await import('./plot.js')).runPlot(flags.plot, plan, module, flags);
  const watch = negativeWatch(model, step !== undefined && plan.positive);
  const fixed = step === undefined ? undefined : { from, until, h: step, every, times };
  const sample = fixed && new RowSample(fixed);
  const log = new EventLog(model, flags);
  const onStart = (parameters: Readonly<Record<string, number>>): void => {
    columns.follow?.(parameters);
    plot?.follow(parameters);
  };
  const options = { from, until, h: step, tolerance, every, times, onStart, onEvent: log.add };

  await deliverRun(flags.out, {
    // With a plot to make, rows go to a file or a pipe but not to a terminal.
    hasRows: !plot || flags.out !== undefined || !isScreen('output'),
    writerFor: (sink) =>
      flags.format === 'json'
        ? jsonRows(sink, columns.names, log.json, slopes)
        : csvRows(sink, [...columns.names, ...(slopes?.names ?? [])]),
    stream: (add) =>
      (slopes ?? module).stream(options, (t, state, residual) => {
        const warning = watch(t, state);
        if (warning) warn([warning]);
        const values = columns.valuesAt(t, state, residual);
        add(t, slopes ? slopes.after(values) : values);
        plot?.add(t, state);
        sample?.add(t, state);
      }),
    draw: plot?.write,
  });
  log.noteStop();
  if (sample) warn(accuracyWarnings(plan, module, fixed, sample));
}
