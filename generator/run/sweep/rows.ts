/** The CSV of a sweep. A row is one line, and only its last field, the status, may be quoted. */
import { printable } from '../../model/diagnostic.js';
import type { CompiledModel } from '../compile.js';
import { pointAt } from './grid.js';
import { Summary } from './summary.js';
import type { Sweep } from './sweep.js';

export const OK = 'ok';

const LONGEST_REASON = 1000;

/** In bytes. A number has at most 25 characters, and a character at most 3 bytes. */
export function longestRow({ columns }: Sweep): number {
  return 26 * columns.length + 3 * LONGEST_REASON;
}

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
  const start = `${pointAt(sweep.axes, index).join()},`;
  const rest = /^([-+.\de,]*),(ok|"([^"]|"")*")$/.exec(line.slice(start.length));
  return line.startsWith(start) && rest?.[1]!.split(',').length === 4 * sweep.species.length;
}

/** Gives a function from a point's index to its row, without the line break. */
export function rowMaker(sweep: Sweep, module: CompiledModel): (index: number) => string {
  const { axes, until, step, tolerance } = sweep;
  let resolved = module.defaults;
  const summary = new Summary(sweep, (state, out, t) => module.rhs(state, out, resolved, t));
  return (index) => {
    const point = pointAt(axes, index);
    const [parameters, initial] = ['parameter', 'initial'].map((role) =>
      Object.fromEntries(
        axes.flatMap((axis, i) => (axis.role === role ? [[axis.name, point[i]!] as const] : [])),
      ),
    );
    try {
      resolved = module.resolveParameters(parameters);
      summary.clear();
      module.stream({ until, h: step, tolerance, parameters, initial }, summary.visit);
      return `${point.join()},${summary.values().join()},${OK}`;
    } catch (error) {
      const blanks = ','.repeat(4 * sweep.species.length);
      const reason = printable(reasonFor(error)).slice(0, LONGEST_REASON);
      return `${point.join()}${blanks},"${reason.replaceAll('"', '""')}"`;
    }
  };
}

/** Any other error is a fault of ours, and stops the sweep. */
function reasonFor(error: unknown): string {
  const { name, message, reason } = error as Error & { reason?: string };
  if (name === 'SolveError') return `${reason}: ${message}`;
  if (name === 'RangeError') return `refused: ${message}`;
  throw error;
}
