/** Holds formulas to the limits, which a short spec can pass through functions of functions. */
import {
  baseAndExponent,
  coefficientOf,
  type Expr,
  factorsOf,
  isUndefined,
  numberOf,
  termsOf,
} from '../../algebra/expression.js';
import type { Syntax } from '../../algebra/mathjs.js';
import { childrenOf, mentions, subexpressions } from '../../algebra/traverse.js';
import { fail, halt, type Place } from '../../model/diagnostic.js';
import { LIMITS } from '../../model/limits.js';
import type { Formula } from '../../model/model.js';

/** The work that reading one spec may take, counted in parts of formulas. */
export class Allowance {
  private spent = 0;

  spend(parts: number, place: Place): void {
    this.spent += parts;
    if (this.spent > LIMITS.expandedSpec) {
      halt(
        'limit',
        `with its functions written out, the spec has over ${LIMITS.expandedSpec} parts`,
        place,
        'simplify the definitions',
      );
    }
  }

  /** A product or a sum is rebuilt for each new part, and reducing a fraction takes the square of its length. */
  spendOn(e: Expr, place: Place): void {
    if (e.kind === 'symbol') return this.spend(1, place);
    const factors = factorsOf(e);
    const numbers = [...termsOf(e), ...factors.map((factor) => baseAndExponent(factor)[1])];
    let parts = 1 + (factors.length >> 3) + (termsOf(e).length >> 3);
    for (const number of numbers.map(coefficientOf)) {
      const bits = number.isOne ? 0 : number.bits;
      if (bits > LIMITS.exactBits) {
        halt(
          'limit',
          `the numbers in this formula make a fraction of over ${LIMITS.exactBits} bits`,
          place,
          'make some of them parameters',
        );
      }
      parts += (bits >> 7) ** 2;
    }
    this.spend(parts, place);
  }
}

const syntaxDepths = new WeakMap<Syntax, number>();

function depthOf(syntax: Syntax): number {
  if (syntax.kind === 'leaf') return 1;
  let depth = syntaxDepths.get(syntax);
  if (depth === undefined) {
    const parts = syntax.args;
    syntaxDepths.set(
      syntax,
      (depth = 1 + parts.reduce((most, part) => Math.max(most, depthOf(part)), 0)),
    );
  }
  return depth;
}

export function checkDepth(syntax: Syntax, place: Place): Syntax {
  if (depthOf(syntax) > LIMITS.expandedDepth) {
    fail(
      'limit',
      `with its definitions written out, this formula is over ${LIMITS.expandedDepth} deep`,
      place,
      'simplify the definitions',
    );
  }
  return syntax;
}

/** `varying` are the names of the species and the time. */
export function checkFormula(
  { value, written, place }: Formula,
  varying: Pick<Set<string>, 'has'>,
): void {
  const isLong = (e: Expr): boolean => e.size > LIMITS.writtenOut;
  if (isLong(value) && subexpressions([value]).some((e) => isLong(e) && !mentions(e, varying))) {
    fail(
      'limit',
      `with its definitions written out, a formula without species may have ${LIMITS.writtenOut} parts`,
      place,
      'make some of its definitions parameters',
    );
  }
  if (
    checkedNesting(written, place) > LIMITS.writtenNesting ||
    checkedNesting(value, place) > LIMITS.expandedNesting
  ) {
    fail(
      'limit',
      `a formula may be nested ${LIMITS.writtenNesting} deep, or ${LIMITS.expandedNesting} through its definitions`,
      place,
      'simplify it',
    );
  }
}

const nestings = new WeakMap<Expr, number>();

/** A part that many formulas share is checked once. */
function checkedNesting(e: Expr, place: Place): number {
  if (e.kind === 'symbol') return 0;
  let nesting = nestings.get(e);
  if (nesting === undefined) {
    nesting = childrenOf(e).reduce(
      (most, child) => Math.max(most, 1 + checkedNesting(child, place)),
      0,
    );
    checkPart(e, place);
    nestings.set(e, nesting);
  }
  return nesting;
}

function checkPart(part: Expr, place: Place): void {
  if (isUndefined(part)) {
    fail(
      'invalid-value',
      'the formula divides by zero, or takes the log of a number that is not positive',
      place,
      'check its numbers',
    );
  }
  if (part.kind === 'power' && Math.abs(numberOf(part.exponent) ?? 0) > LIMITS.exponent) {
    fail('limit', `an exponent may be at most ${LIMITS.exponent}`, place, 'rescale the model');
  }
  const number = part.kind === 'product' ? part.coefficient.toNumber() : numberOf(part);
  if (!Number.isFinite(number ?? 0))
    fail(
      'limit',
      'a number in the formula is too large for floating point',
      place,
      'rescale the model',
    );
}
