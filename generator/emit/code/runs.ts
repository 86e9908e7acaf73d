/**
 * Pieces of source that differ only in their numbers, as those of a name with indices do. A long run
 * of them is written once, as a rule in their place `i`.
 */
import { runtimeName } from '../template.js';
import { decimalArray, decimalList } from './packed.js';
import { literal, propertyKey, quoted } from './text.js';

/** What may differ along a run: a number, and the numerals in a text such as `A_1_2`. */
export interface Holes {
  number(value: number): string;
  text(value: string): string;
  /** Whether the piece stands for a whole run. */
  readonly isRule: boolean;
}

export type Piece = (holes: Holes) => string;

export interface Run {
  readonly pieces: readonly Piece[];
  /** For each hole, its numbers. A run that is too short to be worth a rule has none. */
  readonly columns?: readonly (readonly number[])[];
}

const SHORTEST_RUN = 16;

export const NUMERALS = /(?<![\d.])([1-9]\d{0,8})(?![\d.])/;

export const WRITTEN_OUT: Holes = { number: String, text: quoted, isRule: false };

function holesFrom(number: Holes['number']): Holes {
  const part = (text: string, k: number): string => {
    if (k % 2 === 0) return quoted(text).slice(1, -1).replace(/[`$]/g, '\\$&');
    const source = number(Number(text));
    return source === text ? text : `\${${source}}`;
  };
  return { number, text: (text) => `\`${text.split(NUMERALS).map(part).join('')}\``, isRule: true };
}

export function shapeOf(piece: Piece): { shape: string; numbers: number[] } {
  const numbers: number[] = [];
  return { shape: piece(holesFrom((value) => (numbers.push(value), '#'))), numbers };
}

export function runsOf(pieces: readonly Piece[]): Run[] {
  const shapes = pieces.length < SHORTEST_RUN ? [] : pieces.map(shapeOf);
  const runs: Run[] = [];
  for (let from = 0, to = 1; from < pieces.length; from = to++) {
    while (to < shapes.length && shapes[to]!.shape === shapes[from]!.shape) to++;
    const rows = shapes.slice(from, to).map(({ numbers }) => numbers);
    const columns =
      rows.length < SHORTEST_RUN ? undefined : rows[0]!.map((_, k) => rows.map((row) => row[k]!));
    runs.push({ pieces: pieces.slice(from, to), columns });
  }
  return runs;
}

/** A formula in `i` for whole numbers that count evenly, perhaps in blocks and round a ring. */
function counting(column: readonly number[]): string | undefined {
  const first = column[0]!;
  const block = column.findIndex((value) => !Object.is(value, first));
  if (block < 0) return String(first);
  if (!column.every(Number.isSafeInteger)) return undefined;
  const count = block > 1 ? `Math.floor(i / ${block})` : 'i';
  const plus = (text: string, value: number): string =>
    value === 0 ? text : `${text} ${value < 0 ? '-' : '+'} ${Math.abs(value)}`;
  const step = column[block]! - first;
  if (column.every((value, i) => value === first + step * Math.floor(i / block)))
    return plus(step === 1 ? count : `${step} * ${count}`, first);
  const least = column.reduce((a, b) => Math.min(a, b));
  const size = column.reduce((a, b) => Math.max(a, b)) - least + 1;
  const shift = first - least;
  return column.every((value, i) => value === least + ((Math.floor(i / block) + shift) % size))
    ? plus(`(${plus(count, shift)}) % ${size}`, least)
    : undefined;
}

/** A call that makes the list of a run's values. `asBody` gives the function's body from the piece. */
function ruleOf({ pieces, columns }: Run, asBody: (source: string) => string): string {
  const listed: string[] = [];
  let usesPlace = false;
  const holes = columns!.map((column) => {
    const formula = counting(column);
    usesPlace ||= formula !== undefined && formula !== String(column[0]);
    if (formula !== undefined) return /^[\w.]+$/.test(formula) ? formula : `(${formula})`;
    const list = decimalList(column);
    if (!listed.includes(list)) listed.push(list);
    return `row[${listed.indexOf(list)}]!`;
  });
  const body = asBody(pieces[0]!(holesFrom(() => holes.shift()!)));
  const signature = listed.length > 0 ? `${usesPlace ? 'i' : '_'}, row` : usesPlace ? 'i' : '';
  return `${runtimeName('listOf')}(${[pieces.length, `(${signature}) => ${body}`, ...listed].join(', ')})`;
}

const writtenOut = ({ pieces }: Run): string[] => pieces.map((piece) => piece(WRITTEN_OUT));

export function arrayOf(pieces: readonly Piece[]): string {
  const runs = runsOf(pieces);
  const list = (run: Run): string => `/* @__PURE__ */ ${ruleOf(run, (source) => `(${source})`)}`;
  if (runs.length === 1 && runs[0]!.columns) return list(runs[0]!);
  return `[${runs.flatMap((run) => (run.columns ? `...${list(run)}` : writtenOut(run))).join(', ')}]`;
}

export function statementsOf(pieces: readonly Piece[]): string[] {
  return runsOf(pieces).flatMap((run) =>
    run.columns ? `${ruleOf(run, (source) => `{\n${source}\n}`)};` : writtenOut(run),
  );
}

/** Plain data as source text, with rules for its long runs. */
export function compact(value: unknown): string {
  return pieceOf(value)(WRITTEN_OUT);
}

function pieceOf(value: unknown): Piece {
  if (typeof value === 'number') return (holes) => holes.number(value);
  if (typeof value === 'string') return (holes) => holes.text(value);
  if (typeof value !== 'object' || value === null) return () => literal(value);
  if (Array.isArray(value) && value.length >= SHORTEST_RUN) {
    const isNumeric = value.every((each) => typeof each === 'number');
    const source = isNumeric ? decimalArray(value) : arrayOf(value.map(pieceOf));
    return () => source;
  }
  const isList = Array.isArray(value);
  const parts = Object.entries(value)
    .filter(([, each]) => isList || each !== undefined)
    .map(([key, each]) => ({ label: isList ? '' : `${propertyKey(key)}: `, piece: pieceOf(each) }));
  return (holes) => {
    const inside = parts.map(({ label, piece }) => label + piece(holes)).join(', ');
    return isList ? `[${inside}]` : `{ ${inside} }`;
  };
}
