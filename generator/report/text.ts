/** The analysis for a terminal. */
import type { Expr } from '../algebra/expression.js';
import { print } from '../algebra/print.js';
import { wrap } from '../emit/wrap.js';
import { printable } from '../model/diagnostic.js';
import { brief } from '../schemes/warnings.js';
import type { Findings } from './findings.js';
import { labelWidth, type Line, type Piece, type Subject } from './outline/lines.js';
import { outlineOf } from './outline/outline.js';

const WIDTH = 100;

function sideText(side: Expr | Subject | number): string {
  if (typeof side === 'number') return brief(side);
  if ('kind' in side) return print(side);
  if ('words' in side) return side.words;
  return side.by === undefined
    ? `${side.name}${side.rate ? "'" : ''}`
    : `∂${side.name}'/∂${side.by}`;
}

function pieceText(piece: Piece): string {
  if (typeof piece === 'string') return piece;
  const text =
    `${sideText(piece.left)} ${piece.relation} ${sideText(piece.right)}${piece.value === undefined ? '' : ` = ${brief(piece.value)}`}`.trimStart();
  // A short relation is never broken across lines, and a long one only before a sign.
  return text.length < 30
    ? text.replaceAll(' ', '\u00a0')
    : text.replace(/(?<!\)) \* (?!\()/g, '\u00a0*\u00a0').replace(/ ([-+/*]) /g, ' $1\u00a0');
}

function setLines(lines: readonly Line[]): string[] {
  return lines.flatMap(({ indent, label, pieces }) => {
    const margin =
      (indent === 1 ? '  ' : '      ') +
      (label === undefined ? '' : `${label.padEnd(labelWidth(lines, indent))}  `);
    const rows = wrap(
      pieces.map(pieceText).join(''),
      WIDTH - margin.length,
      label === undefined && pieces.some((piece) => typeof piece !== 'string') ? 4 : 0,
    );
    return rows.map(
      (row, k) => (k === 0 ? margin : ' '.repeat(margin.length)) + row.replaceAll('\u00a0', ' '),
    );
  });
}

export function analysisText(findings: Findings): string {
  const { name, description } = findings.plan.system.model;
  const title = [printable(name), ...(description ? wrap(printable(description), WIDTH) : [])];
  const sections = outlineOf(findings).map(({ heading, lines }) => [heading, ...setLines(lines)]);
  return `${[title, ...sections].map((rows) => rows.join('\n')).join('\n\n')}\n`;
}

/** Rows under a header, with each column as wide as its widest cell. */
export function table(rows: readonly (readonly string[])[]): string {
  const widths = rows[0]!.map((_, column) =>
    Math.max(...rows.map((row) => row[column]?.length ?? 0)),
  );
  return rows
    .map(
      (row) =>
        `${row
          .map((cell, column) => cell.padEnd(widths[column]!))
          .join('  ')
          .trimEnd()}\n`,
    )
    .join('');
}
