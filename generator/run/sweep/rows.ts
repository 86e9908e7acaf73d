/** The CSV of a sweep. A row is one line, and only its last field, the status, may be quoted. */
import type { EventRecord } from '../../../templates/runtime/stepping/interface.js';
import { SolveError } from '../../../templates/runtime/stepping/trajectory.js';
import { printable } from '../../model/diagnostic.js';
import type { CompiledRun } from '../module.js';
import { decimals } from '../decimals.js';
import { FieldSummary } from './field-summary.js';
import { type Axis, pointAt } from './grid.js';
import { MOST_PEAKS, Peaks } from './peaks.js';
import { Summary } from './summary.js';
import type { Sweep } from './sweep.js';

export const OK = 'ok';

const LONGEST_REASON = 1000;

/** In bytes. A number has at most 25 characters, and a character at most 3 bytes. */
export function longestRow({ columns, peaks }: Sweep): number {
  return 26 * (columns.length + (peaks === undefined ? 0 : MOST_PEAKS)) + 3 * LONGEST_REASON;
}

/** Those of a row that follow its point. */
const numbersIn = ({ columns, axes }: Sweep): number => columns.length - axes.length - 1;

export function headerOf({ columns }: Sweep): string {
  return `${columns.join()}\n`;
}

/** The reason that a row gives for having no numbers, if it has none. */
export function failureIn(sweep: Sweep, row: string): string | undefined {
  if (row.endsWith(`,${OK}`)) return undefined;
  const field = row.split(',').slice(sweep.columns.length - 1);
  return field.join().slice(1, -1).replaceAll('""', '"');
}

/** Whether a line has the point's coordinates and the fields of a row. */
export function isRowOf(sweep: Sweep, index: number, line: string): boolean {
  const start = `${decimals(pointAt(sweep.axes, index))},`;
  const rest = /^([-+.\de, ]*),(ok|"([^"]|"")*")$/.exec(line.slice(start.length));
  return line.startsWith(start) && rest?.[1]!.split(',').length === numbersIn(sweep);
}

/** Gives a function from a point's index to its row, without the line break. */
export function rowMaker(sweep: Sweep, module: CompiledRun): (index: number) => string {
  const { axes, until, transient, step, tolerance } = sweep;
  const given = (role: Axis['role']): Record<string, number> =>
    Object.fromEntries(axes.filter((axis) => axis.role === role).map(({ name }) => [name, NaN]));
  // One set of options serves every point: for a short run, making them would cost more than it.
  const point = { parameter: given('parameter'), initial: given('initial') };
  const summary = sweep.isField ? new FieldSummary(sweep) : new Summary(sweep);
  const peaks =
    sweep.peaks === undefined ? undefined : new Peaks(sweep, sweep.species.indexOf(sweep.peaks));
  const visit = both(summary.visit, step === undefined ? undefined : peaks?.visit);
  const options = {
    until,
    h: step,
    times: step === undefined || sweep.isField ? [transient, until] : undefined,
    tolerance,
    parameters: point.parameter,
    initial: point.initial,
    ...(summary instanceof Summary
      ? { visitCurve: both(summary.visitCurve, peaks?.visitCurve) }
      : { progress: summary.visit }),
    onEvent({ name, t, stop }: EventRecord) {
      if (stop) throw new SolveError('event', t, name, 'is an event that ends the run.');
    },
  };
  return (index) => {
    const values = pointAt(axes, index);
    axes.forEach(({ role, name }, i) => (point[role][name] = values[i]!));
    const start = `${decimals(values)},`;
    try {
      summary.clear();
      peaks?.clear();
      module.stream(options, visit);
      const heights = peaks ? `${decimals(peaks.heights()).replaceAll(',', ' ')},` : '';
      return `${start}${decimals(summary.values())},${heights}${OK}`;
    } catch (error) {
      const blanks = ','.repeat(numbersIn(sweep));
      const reason = printable(reasonFor(error)).slice(0, LONGEST_REASON);
      return `${start}${blanks}"${reason.replaceAll('"', '""')}"`;
    }
  };
}

function both<Args extends unknown[]>(
  first: (...args: Args) => void,
  second?: (...args: Args) => void,
): (...args: Args) => void {
  return second ? (...args) => (first(...args), second(...args)) : first;
}

/** Any other error is a fault of ours, and stops the sweep. */
function reasonFor(error: unknown): string {
  const { name, message, reason } = error as Error & { reason?: string };
  if (name === 'SolveError') return `${reason}: ${message}`;
  if (name === 'RangeError') return `refused: ${message}`;
  throw error;
}
