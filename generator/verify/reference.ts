/** The spec's equations as mathjs evaluates them, so that a fault in our algebra cannot cancel itself. */
import { largest } from '../../templates/runtime/numerics/matrix.js';
import { type ReferenceFormula, referenceFormula } from '../algebra/mathjs.js';
import { pastSource } from '../algebra/signal.js';
import { probePosition } from '../analysis/space.js';
import { leafName, TIME_LEAF } from '../spec/formulas/builtins.js';
import { changingParameters, type Formula, type Model, sourcesOf } from '../model/model.js';
import { tableValue } from './timed/table-values.js';

export interface Reference {
  /** A spatial model is taken at its probe, unless a `position` is given. */
  rates(state: readonly number[], t: number, position?: readonly number[]): number[];
  /** The rates of some species alone. */
  ratesOf(species: readonly number[], state: readonly number[]): number[];
  /** The species whose rates use this one. */
  readersOf(species: number): number[];
  /** The row, column and value of each entry that is not zero. */
  slopes(state: readonly number[], t: number): [number, number, number][];
  valueOf(formula: Formula, state: readonly number[], t: number): number;
  signalAt(source: string, time: number): number;
}

/** A run that the reference is part of. Without one, the parameters are the spec's and all the past is history. */
interface Run {
  readonly parameters: ReadonlyMap<string, number>;
  readonly start: readonly number[];
  /** For a time from zero on. */
  pastAt(species: number, time: number): number;
}

const compiled = new WeakMap<Formula, ReferenceFormula>();

function compiledOf(formula: Formula): ReferenceFormula {
  if (!compiled.has(formula)) compiled.set(formula, referenceFormula(formula.syntax));
  return compiled.get(formula)!;
}

export function referenceOf(model: Model, run?: Run): Reference {
  const leaves = model.species.map(({ name }) => leafName(name));
  const formulas = model.species.map(({ rate }) => compiledOf(rate));
  const scope = new Map(model.parameters.map(({ name, value }) => [leafName(name), value]));
  const first = new Map(scope);
  const changing = changingParameters(model);
  const sources = sourcesOf(model);
  const tables = new Map(model.tables.map((table, k) => [sources[k]!, table]));
  const owners = new Map(model.species.map(({ name }, i) => [pastSource(name), i]));
  const signalAt = (source: string, time: number): number => {
    const table = tables.get(source);
    if (table) return tableValue(table, time);
    const i = owners.get(source)!;
    if (run && time >= 0) return run.pastAt(i, time);
    const { history, initial } = model.species[i]!;
    return history
      ? compiledOf(history).value(first.set(TIME_LEAF, time))
      : (run?.start[i] ?? initial);
  };
  sources.forEach((source, k) => scope.set(leafName(source), k));
  // A scope of mathjs holds functions too.
  (scope as Map<string, unknown>).set('signal', (k: number, time: number) =>
    signalAt(sources[k]!, time),
  );
  const probe = [...probePosition(model)].map(([name, value]) => ({ leaf: leafName(name), value }));
  const moveTo = (state: readonly number[], t: number, position?: readonly number[]): void => {
    probe.forEach(({ leaf, value }, axis) => scope.set(leaf, position?.[axis] ?? value));
    leaves.forEach((leaf, i) => scope.set(leaf, state[i]!));
    scope.set(TIME_LEAF, t);
    for (const name of run ? changing : []) scope.set(leafName(name), run!.parameters.get(name)!);
  };
  let entries:
    | { i: number; j: number; slope: ReturnType<(typeof formulas)[number]['derivative']> }[]
    | undefined;

  /** A five-point difference, for the functions that mathjs cannot differentiate. */
  const difference = (i: number, j: number, at: number): number => {
    const delta = 1e-4 * (Math.abs(at) || 1);
    const [a, b, c, d] = [-2, -1, 1, 2].map((k) =>
      formulas[i]!.value(scope.set(leaves[j]!, at + k * delta)),
    ) as [number, number, number, number];
    scope.set(leaves[j]!, at);
    const [near, far] = [(c - b) / (2 * delta), (d - a) / (4 * delta)];
    const isSmooth =
      Math.abs(near - far) <= 1e-4 * Math.abs(near) + (1e-13 * largest([a, d])) / delta;
    return isSmooth ? (4 * near - far) / 3 : NaN;
  };
  return {
    signalAt,
    valueOf(formula, state, t) {
      moveTo(state, t);
      return compiledOf(formula).value(scope);
    },
    rates(state, t, position) {
      moveTo(state, t, position);
      return formulas.map((formula) => formula.value(scope));
    },
    ratesOf(species, state) {
      moveTo(state, 0);
      return species.map((i) => formulas[i]!.value(scope));
    },
    readersOf: (j) => [...formulas.keys()].filter((i) => formulas[i]!.names.has(leaves[j]!)),
    slopes(state, t) {
      moveTo(state, t);
      entries ??= formulas.flatMap((formula, i) =>
        leaves.flatMap((leaf, j) =>
          formula.names.has(leaf) ? [{ i, j, slope: formula.derivative(leaf) }] : [],
        ),
      );
      return entries
        .map(({ i, j, slope }): [number, number, number] => [
          i,
          j,
          slope ? slope(scope) : difference(i, j, state[j]!),
        ])
        .filter(([, , value]) => value !== 0);
    },
  };
}

const EXTRAPOLATIONS = 7;

/**
 * The state after `span`, to thirteen digits unless fewer are asked for, by the extrapolated midpoint rule of Gragg, Bulirsch
 * and Stoer. There is none if the solution is not smooth enough over that stretch.
 */
export function extrapolate(
  reference: Pick<Reference, 'rates'>,
  start: readonly number[],
  t: number,
  span: number,
  { relative, floor } = { relative: 1e-13, floor: 0 },
): number[] | undefined {
  const slope = reference.rates(start, t);
  let above: number[][] = [];
  for (let k = 0; k < EXTRAPOLATIONS; k++) {
    const steps = 2 * (k + 1);
    const h = span / steps;
    // Working in the change from the start keeps rounding error small.
    let [before, now] = [start.map(() => 0), slope.map((rate) => h * rate)];
    for (let n = 1; n < steps; n++) {
      const rates = reference.rates(
        now.map((change, i) => start[i]! + change),
        t + n * h,
      );
      [before, now] = [now, before.map((change, i) => change + 2 * h * rates[i]!)];
    }
    const row = [now];
    above.forEach((earlier, j) =>
      row.push(
        row[j]!.map((value, i) => value + (value - earlier[i]!) / (((k + 1) / (k - j)) ** 2 - 1)),
      ),
    );
    const end = row[k]!.map((change, i) => start[i]! + change);
    if (
      k > 2 &&
      row[k]!.every(
        (value, i) =>
          Math.abs(value - row[k - 1]![i]!) <= relative * largest([start[i]!, end[i]!, floor]),
      )
    )
      return end;
    above = row;
  }
  return undefined;
}

/** Twelve digits are the same on every JavaScript engine, though the last bits may not be. */
export function rounded(value: number, digits: number = 12): number {
  return Number(value.toPrecision(digits));
}
