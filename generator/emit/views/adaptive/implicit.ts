/** What only the implicit method needs, as data for `implicit.ts.hbs`: the Jacobian's entries and their LU factors. */
import type { Slope } from '../../../analysis/system.js';
import { localName } from '../../../schemes/program.js';
import { wholeList } from '../../code/packed.js';
import { isRepetitive } from '../../lower/size.js';
import type { Context } from '../context.js';
import { type RoutineView, routineView } from '../routines.js';
import { type WrittenLu, writtenLu } from './written-lu.js';

export interface ImplicitView {
  readonly entries: RoutineView;
  /** Whether those are of the rates on given sides of their switches. */
  readonly takesSides: boolean;
  readonly size: number;
  readonly rows: string;
  readonly columns: string;
  /** There is none where loops do the work. */
  readonly written?: WrittenLu;
}

export function implicitView(context: Context, slopes: readonly Slope[]): ImplicitView {
  const { names } = context.system;
  const size = names.length;
  const others = slopes.filter(({ row, column }) => row !== column);
  const pattern = {
    rows: [...names.keys(), ...others.map(({ row }) => row)],
    columns: [...names.keys(), ...others.map(({ column }) => column)],
  };
  let next = size;
  return {
    entries: routineView(context, {
      name: 'jacobianEntries',
      comment: 'The entries of the Jacobian that `jacobianPattern` lists.',
      formulas: slopes.map(({ value }) => value),
      layout: {
        length: pattern.rows.length,
        places: slopes.map(({ row, column }) => (row === column ? row : next++)),
      },
      outputName: (k) => localName(names[slopes[k]!.row]!, `By:${names[slopes[k]!.column]}`),
    }),
    takesSides: context.inputs.length > size,
    size,
    rows: wholeList(pattern.rows),
    columns: wholeList(pattern.columns),
    written: isRepetitive(context.system.model, size) ? undefined : writtenLu(size, pattern),
  };
}
