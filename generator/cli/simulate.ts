import { fail } from '../model/diagnostic.js';
import { type Columns, columnsOf } from '../run/columns.js';
import { compilePlan, isSolveError } from '../run/compile.js';
import { stepWarnings } from '../schemes/warnings.js';
import type { ModelFlags } from './flags.js';
import { planFrom } from './spec.js';
import { Sink, warn } from './terminal.js';

export interface SimulateFlags extends ModelFlags {
  readonly until: number;
  readonly step?: number;
  readonly tolerance?: number;
  readonly every?: number;
  readonly columns?: string[];
  readonly format: 'csv' | 'json';
  readonly out?: string;
  readonly plot?: string;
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

export async function run(spec: string, flags: SimulateFlags): Promise<boolean> {
  const { until, step, tolerance, every, scheme } = flags;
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
  if (space) return (await import('./simulate-field.js')).simulateField(plan, flags);
  const columns = columnsOf(plan.system, flags.columns);
  const module = compilePlan(plan);

  const sink = new Sink(flags.out);
  const writer = (flags.format === 'json' ? jsonWriter : csvWriter)(sink, columns);
  let isWatched = !plan.positive;
  try {
    module.stream({ until, h: step, tolerance, every }, (t, state) => {
      const negative = isWatched && species.find(({ signed }, i) => !signed && state[i]! < 0);
      if (negative) warn([`"${negative.name}" is negative at t = ${t}.`]);
      isWatched &&= !negative;
      writer.row(t, columns.valuesAt(t, state));
    });
  } catch (error) {
    // The rows before a blow-up are results, and are kept.
    if (isSolveError(error)) writer.finish();
    else sink.abandon();
    throw error;
  }
  writer.finish();
  return true;
}
