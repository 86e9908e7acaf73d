/** When a program is too large for straight-line code. */
import { type Expr, factorsOf, termsOf } from '../../algebra/expression.js';
import { subexpressions } from '../../algebra/traverse.js';
import type { Model } from '../../model/model.js';
import type { Lowered } from './lower.js';

/**
 * V8 does not optimise a function of over 60 kB of bytecode, and an operation takes about twelve
 * bytes. Only the step and the rates are worth the seconds that so much code takes to generate.
 */
export const LARGEST = { hot: 3500, other: 1500 };

/** Loading, checking and storing a species takes the bytecode of this many operations. */
const SPECIES_COST = 8;

export function operationsOf({ body, outputs }: Lowered): number {
  return subexpressions([...body.map(({ value }) => value), ...outputs]).reduce(
    (total, e) => total + Math.max(termsOf(e).length, factorsOf(e).length, 2) - 1,
    0,
  );
}

/** A program `isHot` if runs spend their time in it. */
export function isLarge(lowered: Lowered, isHot: boolean): boolean {
  const operations = operationsOf(lowered);
  return isHot
    ? operations + SPECIES_COST * lowered.outputs.length > LARGEST.hot
    : operations > LARGEST.other;
}

/** Sharing does not save two operations in three, so it need not be tried on these. */
export function isSurelyLarge(formulas: readonly Expr[]): boolean {
  return operationsOf({ setup: [], body: [], outputs: formulas }) > 3 * LARGEST.hot;
}

/** With indices, more lines than this are one line many times over, and are better as a loop. */
const MOST_REPEATS = 100;

/** The loops cannot read a field's coordinates. */
export function isRepetitive({ arrays, space }: Model, lines: number): boolean {
  return arrays.size > 0 && !space && lines > MOST_REPEATS;
}
