/** The names, values and assumptions at the head of a module. Those of a model with indices are made by rules. */
import type { Expr } from '../../algebra/expression.js';
import { print } from '../../algebra/print.js';
import { symbolsOf } from '../../algebra/traverse.js';
import { type Assumption, assumptionText } from '../../analysis/domain.js';
import { followersOf, type Model, type Parameter } from '../../model/model.js';
import { type Code, codeOf, mapOperands } from '../code/code.js';
import { javaScriptOf } from '../code/javascript.js';
import {
  arrayOf,
  compact,
  type Holes,
  NUMERALS,
  type Piece,
  type Run,
  runsOf,
  shapeOf,
  statementsOf,
  WRITTEN_OUT,
} from '../code/runs.js';
import { commentText, literal, propertyKey, propertyOf, quoted } from '../code/text.js';
import { runtimeName } from '../template.js';

export interface Declarations {
  readonly species: string;
  /** Only a list that is made by a rule needs its type written. */
  readonly speciesType?: string;
  readonly signed: string;
  readonly parameters: readonly { readonly key: string; readonly comment: string }[];
  readonly parameterArrays?: string;
  readonly defaults: string;
  readonly initial: string;
  /** Statements that work out the parameters that follow others, and check all of them. */
  readonly resolving: readonly string[];
  /** The initial values, where they follow the parameters. */
  readonly starts?: string;
}

/** The longest tuple that TypeScript will make for `OneTo`. */
const LONGEST_TYPE = 9998;

export function declarationsOf(model: Model, assumptions: readonly Assumption[]): Declarations {
  const { species, parameters } = model;
  const hasIndices = model.arrays.size > 0;
  const names = species.map(({ name }) => name);
  const speciesRuns = typedRuns(hasIndices ? names : []);
  const isRuled = speciesRuns.length > 0;
  const arrays = typedRuns(hasIndices ? parameters.map(({ name }) => name) : []);
  const inArrays = new Set(arrays.flatMap((run) => run.names));
  const record = (keys: string, values: string): string =>
    `/* @__PURE__ */ ${runtimeName('recordOf')}(${keys}, ${values})`;
  const starts = (): string =>
    isRuled
      ? record('species', arrayOf(species.map(({ start }) => formulaPiece(start))))
      : `{ ${species.map(({ name, start }) => `${propertyKey(name)}: ${formulaPiece(start)(WRITTEN_OUT)}`).join(', ')} }`;
  return {
    species: isRuled ? compact(names) : literal(names),
    speciesType: isRuled ? unionOf(names, speciesRuns) : undefined,
    signed: compact(species.map(({ signed }) => signed)),
    parameters: parameters
      .filter(({ name }) => !inArrays.has(name))
      .map((each) => ({ key: propertyKey(each.name), comment: parameterComment(each) })),
    parameterArrays: arrays.map(({ type }) => type).join(' | ') || undefined,
    defaults:
      arrays.length > 0
        ? record('parameterNames', compact(parameters.map(({ value }) => value)))
        : literal(Object.fromEntries(parameters.map(({ name, value }) => [name, value]))),
    initial: isRuled
      ? record('species', compact(species.map(({ initial }) => initial)))
      : literal(Object.fromEntries(species.map(({ name, initial }) => [name, initial]))),
    resolving: [...followerStatements(model), ...statementsOf(byShape(assumptions.map(assuming)))],
    starts: species.some(({ start }) => symbolsOf(start).size > 0) ? starts() : undefined,
  };
}

interface TypedRun {
  readonly names: readonly string[];
  readonly type: string;
}

/** The runs of names that have every numeral from 1 along each index, with a type that says so. */
function typedRuns(names: readonly string[]): TypedRun[] {
  const rest = [...names];
  const typed = ({ pieces, columns }: Run): TypedRun[] => {
    const own = rest.splice(0, pieces.length);
    const sizes = columns?.map((column) => new Set(column).size) ?? [];
    const isWhole =
      sizes.reduce((a, b) => a * b, 1) === own.length &&
      columns?.every((column, k) => sizes[k] === 1 || column.every((n) => n <= sizes[k]!));
    if (!isWhole || sizes.some((size) => size > LONGEST_TYPE)) return [];
    const part = (text: string, k: number): string =>
      k % 2 === 0 || sizes[k >> 1] === 1 ? text : `\${${runtimeName('OneTo')}<${sizes[k >> 1]}>}`;
    return [{ names: own, type: `\`${own[0]!.split(NUMERALS).map(part).join('')}\`` }];
  };
  return runsOf(names.map((name) => (holes) => holes.text(name))).flatMap(typed);
}

function unionOf(names: readonly string[], runs: readonly TypedRun[]): string {
  const covered = new Set(runs.flatMap((run) => run.names));
  const others = names.filter((name) => !covered.has(name));
  return [...runs.map(({ type }) => type), ...others.map(quoted)].join(' | ');
}

function keyOf(name: string, holes: Holes): string {
  return holes.text(name) + (holes.isRule ? ' as keyof Parameters' : '');
}

function parameterIn(name: string, holes: Holes): string {
  return holes.isRule && NUMERALS.test(name)
    ? `parameters[${keyOf(name, holes)}]`
    : propertyOf('parameters', name);
}

function formulaPiece(e: Expr): Piece {
  const code = codeOf(e, (name) => name);
  return (holes) => {
    const filled = (part: Code): Code => {
      if (part.kind === 'number' && holes.isRule)
        return { kind: 'local', name: holes.number(part.value) };
      if (part.kind !== 'local') return mapOperands(part, filled);
      const { name } = part;
      return { ...part, name: name.startsWith('@') ? name.slice(1) : parameterIn(name, holes) };
    };
    return javaScriptOf(filled(code));
  };
}

function assuming(assumption: Assumption): Piece {
  const value = formulaPiece(assumption.value);
  return (holes) =>
    `${runtimeName('assume')}(${value(holes)} ${assumption.relation} ${holes.number(assumption.bound)}, ${holes.text(assumptionText(assumption))}, ${value(holes)});`;
}

/** Brings together those of one shape, among statements that may come in any order. */
function byShape(pieces: readonly Piece[]): Piece[] {
  const groups = new Map<string, Piece[]>();
  for (const piece of pieces) {
    const { shape } = shapeOf(piece);
    if (!groups.get(shape)?.push(piece)) groups.set(shape, [piece]);
  }
  return [...groups.values()].flat();
}

function followerStatements({ parameters }: Model): string[] {
  const depths = new Map<string, number>();
  const levels: Piece[][] = [];
  for (const { name, definition } of followersOf(parameters)) {
    const depth = [...symbolsOf(definition)].reduce(
      (most, each) => Math.max(most, (depths.get(each) ?? -1) + 1),
      0,
    );
    const value = formulaPiece(definition);
    depths.set(name, depth);
    (levels[depth] ??= []).push(
      (holes) =>
        `if (!${runtimeName('isGiven')}(given, ${keyOf(name, holes)})) ${parameterIn(name, holes)} = ${value(holes)};`,
    );
  }
  return statementsOf(levels.flatMap(byShape));
}

function parameterComment({ definition, description, unit, range }: Parameter): string {
  const parts = [
    description?.replace(/\.?\s*$/, '.'),
    unit && `In ${unit}.`,
    range && `From ${range[0]} to ${range[1]}.`,
    symbolsOf(definition).size > 0 && `${print(definition)}, unless it is given.`,
  ];
  return commentText(parts.filter(Boolean).join(' '));
}
