import { resolve } from 'node:path';
import { isatty } from 'node:tty';
import { fail } from '../model/diagnostic.js';
import { type Columns, columnsOf } from '../run/columns.js';
import { compilePlan, isSolveError } from '../run/compile.js';
import { stepWarnings } from '../schemes/warnings.js';
import type { ModelFlags } from './flags.js';
import { plotFormat } from './plot-file.js';
import { planFrom } from './spec.js';
import { checkWritable, ClosedPipe, Sink, warn } from './terminal.js';

export interface SimulateFlags extends ModelFlags {
  readonly until: number;
  readonly step?: number;
  readonly tolerance?: number;
  readonly every?: number;
  readonly columns?: string[];
  readonly format: 'csv' | 'json';
  readonly out?: string;
  readonly plot?: string;
  readonly phase?: string[];
  readonly log?: boolean;
  readonly logTime?: boolean;
}

interface Writer {
  row(t: number, values: ArrayLike<number>): void;
  finish(): void;
}

function csvWriter(sink: Sink, { names }: Columns): Writer {
  sink.write(`t,${names.join()}\n`);
  return {
    row(t, values) {
      let text = String(t);
      for (let i = 0; i < values.length; i++) text += `,${values[i]}`;
      sink.write(`${text}\n`);
    },
    finish: () => sink.close(),
  };
}

function jsonWriter(sink: Sink, { names }: Columns): Writer {
  const times: number[] = [];
  const series = names.map((): number[] => []);
  return {
    row(t, values) {
      times.push(t);
      series.forEach((column, i) => column.push(values[i]!));
    },
    finish: () =>
      sink
        .write(
          `${JSON.stringify({ t: times, y: Object.fromEntries(names.map((name, i) => [name, series[i]])) })}\n`,
        )
        .close(),
  };
}

/** With a plot to make, the run goes on when the reader of its rows has left, or there is none. */
function besidePlot(writer: Writer, isRead: boolean): Writer {
  const attempt = (write: () => void): void => {
    try {
      if (isRead) write();
    } catch (error) {
      if (!(error instanceof ClosedPipe)) throw error;
      isRead = false;
    }
  };
  return {
    row: (t, values) => attempt(() => writer.row(t, values)),
    finish: () => attempt(() => writer.finish()),
  };
}

/** The first flag given that says how to plot a trajectory. */
function styleFlag({ phase, log, logTime }: SimulateFlags): string | undefined {
  return phase ? '--phase' : log ? '--log' : logTime ? '--log-time' : undefined;
}

function checkPlotFlags(flags: SimulateFlags): void {
  const { plot, out } = flags;
  if (plot === undefined) {
    const stray = styleFlag(flags);
    if (stray) fail('usage', `${stray} needs --plot`, undefined, 'add --plot FILE.svg');
    return;
  }
  // A GIF is for a spatial model only, which is not known until the spec has been read.
  if (/\.gif$/i.test(plot)) checkWritable(plot);
  else plotFormat(plot);
  if (out !== undefined && resolve(out) === resolve(plot))
    fail('usage', '--out and --plot name the same file', undefined, 'give each its own');
}

export async function run(spec: string, flags: SimulateFlags): Promise<boolean> {
  const { until, step, tolerance, every, scheme } = flags;
  checkPlotFlags(flags);
  const plan = planFrom(spec, flags);
  if (
    step === undefined &&
    scheme !== undefined &&
    !['auto', 'dopri5'].includes(scheme.toLowerCase())
  ) {
    fail(
      'usage',
      `--scheme ${scheme} needs --step`,
      undefined,
      'add --step, or leave out --scheme for the adaptive solver',
    );
  }
  if (step !== undefined) warn(stepWarnings(plan, step));
  const { species, space } = plan.system.model;
  if (space && styleFlag(flags)) fail('usage', `${styleFlag(flags)} is not for a spatial model`);
  if (space) return (await import('./simulate-field.js')).simulateField(plan, flags);
  if (flags.plot !== undefined) plotFormat(flags.plot);
  const columns = columnsOf(
    plan.system,
    flags.columns,
    step !== undefined && !!plan.method.elements,
  );
  const module = compilePlan(plan);
  const plot =
    flags.plot === undefined
      ? undefined
      : (await import('./simulate-plot.js')).runPlot(flags.plot, plan, module, flags);

  const sink = new Sink(flags.out);
  const rows = (flags.format === 'json' ? jsonWriter : csvWriter)(sink, columns);
  const writer = plot ? besidePlot(rows, flags.out !== undefined || !isatty(1)) : rows;
  let isWatched = !plan.positive;
  try {
    module.stream({ until, h: step, tolerance, every }, (t, state, residual) => {
      const negative = isWatched && species.find(({ signed }, i) => !signed && state[i]! < 0);
      if (negative) warn([`"${negative.name}" is negative at t = ${t}.`]);
      isWatched &&= !negative;
      writer.row(t, columns.valuesAt(t, state, residual));
      plot?.add(t, state);
    });
  } catch (error) {
    // The rows before a blow-up are results, and are kept.
    if (isSolveError(error)) {
      writer.finish();
      await plot?.write();
    } else sink.abandon();
    throw error;
  }
  writer.finish();
  await plot?.write();
  return true;
}
