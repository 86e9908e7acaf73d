/** What an outline is made of. */
import { coefficientOf, type Expr, negate, sum, termsOf } from '../../algebra/expression.js';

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
function inequality(condition: Expr): Piece {
  const side = (sign: number): Expr =>
    sum(termsOf(condition).filter((term) => coefficientOf(term).sign === sign));
  const [more, less] = [side(1), negate(side(-1))];
  return more.kind === 'number'
    ? { left: less, relation: '<', right: more }
    : { left: more, relation: '>', right: less };
}

const LONGEST_CONDITIONS = 110;

export function conditionLines(
  label: string,
  conditions: readonly Expr[],
  always: string = 'always',
): Line[] {
  if (conditions.length === 0) return [labelled(2, label, always)];
  if (conditions.reduce((size, condition) => size + condition.size, 0) > LONGEST_CONDITIONS) {
    return [labelled(2, label, 'under conditions too long for the page; --json has them')];
  }
  if (conditions[0]!.kind === 'number') return [labelled(2, label, 'never')];
  return conditions.map((condition, k) =>
    labelled(2, k === 0 ? label : '', k === 0 ? 'when ' : 'and ', inequality(condition)),
  );
}
