/** A vector or a matrix from a CSV file, with or without headings for its rows and columns. */
import { fail } from '../../model/diagnostic.js';
import type { Index } from '../indices/indices.js';
import type { Text } from '../text/document.js';
import type { Row } from './csv.js';
import { folded, isNumeric, type Sheet } from './sheet.js';

/** Where an index has names and the file has headings, they must be the same, in any order. */
function orderOf(
  { name, size, labels }: Index,
  headings: readonly string[] | undefined,
  refuse: (at: number, fault: string, advice: string) => never,
): number[] {
  const order = [...Array(size).keys()];
  if (!labels || !headings || headings.every(isNumeric)) return order;
  const found = labels.map((label) => headings.findIndex((each) => folded(each) === folded(label)));
  const stray = order.find((at) => !found.includes(at));
  if (stray === undefined) return found;
  refuse(stray, `is headed "${headings[stray]}"`, `${name} needs "${labels[found.indexOf(-1)]}"`);
}

export function matrixIn(
  sheet: Sheet,
  over: readonly Index[],
): (positions: readonly number[]) => Text {
  const filled = sheet.rows.filter(({ cells }) => cells.some(isNumeric));
  const isOneRow = over.length === 1 && over[0]!.size > 1 && filled.length === 1;
  const [down, across] = isOneRow ? [undefined, over[0]] : over;
  const [height, width] = [down?.size ?? 1, across?.size ?? 1];
  const widthOf = ({ cells }: Row): number => cells.findLastIndex(Boolean) + 1;
  const isCounting = (cells: readonly string[]): boolean =>
    cells.every((cell, k) => Number(cell) === k + 1);
  const hasNumberedTop =
    filled.length === height + 1 && isCounting(filled[0]!.cells.filter(isNumeric));
  const body = filled.slice(hasNumberedTop ? 1 : 0);
  const firsts = body.map(({ cells }) => cells[0]!);
  const widest = body.reduce((most, row) => Math.max(most, widthOf(row)), 0);
  const margin = Number(
    firsts.every((cell) => !isNumeric(cell)) || (widest > width && isCounting(firsts)),
  );
  if (body.length !== height || widest - margin !== width)
    fail(
      'invalid-data',
      `${sheet.file} has ${body.length} rows of ${Math.max(0, widest - margin)} numbers, but ${over.map(({ name }) => name).join(' by ')} needs ${height} of ${width}`,
      over[0]!.place,
      'give a row for each value of the first index',
    );

  const above = sheet.rows[sheet.rows.indexOf(body[0]!) - 1];
  const top = above && widthOf(above) >= width ? above : undefined;
  const skipped = top ? widthOf(top) - width : 0;
  const rows =
    down &&
    orderOf(down, margin ? firsts : undefined, (at, ...rest) =>
      sheet.refuse(body[at]!, 0, ...rest),
    );
  const columns =
    across &&
    orderOf(across, top?.cells.slice(skipped), (at, ...rest) =>
      sheet.refuse(top!, skipped + at, ...rest),
    );
  return (positions) => {
    const row = body[rows ? rows[positions[0]! - 1]! : 0]!;
    const column = margin + (columns ? columns[positions.at(-1)! - 1]! : 0);
    const value =
      sheet.numberAt(row, column) ?? sheet.refuse(row, column, 'has no value', 'write 0 for none');
    return { kind: 'text', value: String(value), place: sheet.placeOf(row, column) };
  };
}
