/** The spec's equations as mathjs evaluates them, so that a fault in our algebra cannot cancel itself. */
import { largest } from '../../templates/runtime/numerics/matrix.js';
import { referenceFormula } from '../algebra/mathjs.js';
import { probePosition } from '../analysis/space.js';
import { leafName, TIME_LEAF } from '../spec/formulas/builtins.js';
import type { Model } from '../model/model.js';

export interface Reference {
  /** A spatial model is taken at its probe, unless a `position` is given. */
  rates(state: readonly number[], t: number, position?: readonly number[]): number[];
  /** The row, column and value of each entry that is not zero. */
  slopes(state: readonly number[], t: number): [number, number, number][];
}

export function referenceOf(model: Model): Reference {
  const leaves = model.species.map(({ name }) => leafName(name));
  const formulas = model.species.map(({ rate }) => referenceFormula(rate.syntax));
  const scope = new Map(model.parameters.map(({ name, value }) => [leafName(name), value]));
  const probe = [...probePosition(model)].map(([name, value]) => ({ leaf: leafName(name), value }));
  const moveTo = (state: readonly number[], t: number, position?: readonly number[]): void => {
    probe.forEach(({ leaf, value }, axis) => scope.set(leaf, position?.[axis] ?? value));
    leaves.forEach((leaf, i) => scope.set(leaf, state[i]!));
    scope.set(TIME_LEAF, t);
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
    rates(state, t, position) {
      moveTo(state, t, position);
      return formulas.map((formula) => formula.value(scope));
    },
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
