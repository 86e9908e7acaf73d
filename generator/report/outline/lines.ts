/** What an outline is made of. */
import type { Expr } from '../../algebra/expression.js';
import { sidesOf } from '../../algebra/polynomials/gather.js';

/** A name with a mark: `x'`, `∂x'/∂y`, or plain. */
export type Subject =
  | { readonly name: string; readonly rate?: boolean; readonly by?: string }
  | { readonly words: string };

export interface Relation {
  readonly left: Expr | Subject;
  readonly relation: string;
  readonly right: Expr | number;
  readonly value?: number;
}

export type Piece = string | Relation;

export interface Line {
  readonly indent: number;
  readonly label?: string;
  readonly pieces: readonly Piece[];
}

export interface Section {
  readonly heading: string;
  readonly lines: readonly Line[];
}

/** Past this many species the Jacobian, the split and absent species are left to the JSON. */
export const LARGEST_SHOWN = 12;

export function line(indent: number, ...pieces: Piece[]): Line {
  return { indent, pieces };
}

export function labelled(indent: number, label: string, ...pieces: Piece[]): Line {
  return { indent, label, pieces };
}

/** The letters in the longest label at an indent. */
export function labelWidth(lines: readonly Line[], indent: number): number {
  return Math.max(0, ...lines.map((each) => (each.indent === indent && each.label?.length) || 0));
}

export function equals(left: Expr | Subject, right: Expr | number, value?: number): Relation {
  return { left, relation: '=', right, value };
}

/** With commas between them. */
export function listed(pieces: readonly Piece[]): Piece[] {
  return pieces.flatMap((piece, k) => (k === 0 ? [piece] : [', ', piece]));
}

/** As in `x = 1, y = 2`. */
export function valueList(names: readonly string[], values: readonly (Expr | number)[]): Piece[] {
  return listed(names.map((name, i) => equals({ name }, values[i]!)));
}

/** `1 - d - c d > 0` reads better as `d + c d < 1`. */
export function inequality(condition: Expr, orEqual: '' | '=' = ''): Piece {
  const [more, less] = sidesOf(condition);
  return more.kind === 'number'
    ? { left: less, relation: `<${orEqual}`, right: more }
    : { left: more, relation: `>${orEqual}`, right: less };
}

/** Lines of which only the first has the label. */
export function stacked(
  indent: number,
  label: string,
  rows: readonly (readonly Piece[])[],
): Line[] {
  return rows.map((pieces, k) => labelled(indent, k === 0 ? label : '', ...pieces));
}

const LONGEST_CONDITIONS = 200;

export function conditionLines(label: string, conditions: readonly Expr[]): Line[] {
  if (conditions.length === 0) return [labelled(2, label, 'always')];
  if (conditions.reduce((size, condition) => size + condition.size, 0) > LONGEST_CONDITIONS)
    return [labelled(2, label, 'under conditions too long for the page; --json has them')];
  if (conditions[0]!.kind === 'number') return [labelled(2, label, 'never')];
  return stacked(
    2,
    label,
    conditions.map((condition, k) => [k === 0 ? 'when ' : 'and ', inequality(condition)]),
  );
}
