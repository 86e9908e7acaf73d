/** Holds formulas to the limits, which a short spec can pass once its definitions are written out. */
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
import { childrenOf, subexpressions } from '../../algebra/traverse.js';
import { fail, halt, type Place } from '../../model/diagnostic.js';
import { LIMITS } from '../../model/limits.js';

/** The work that reading one spec may take, counted in parts of formulas. */
export class Allowance {
  private spent = 0;

  spend(parts: number, place: Place): void {
    this.spent += parts;
    if (this.spent > LIMITS.expandedSpec) {
      halt(
        'limit',
        `with its definitions written out, the spec has over ${LIMITS.expandedSpec} parts`,
        place,
        'simplify the definitions',
      );
    }
  }

  /** A product is rebuilt for each new factor, and reducing a fraction takes the square of its length. */
  spendOn(e: Expr, place: Place): void {
    const factors = factorsOf(e);
    const numbers = [...termsOf(e), ...factors.map((factor) => baseAndExponent(factor)[1])];
    let parts = factors.length >> 3;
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

const measures = new WeakMap<Syntax, { size: number; depth: number }>();

/** The number of nodes and the depth of a formula as if nothing in it were shared. */
export function measure(syntax: Syntax): { size: number; depth: number } {
  let found = measures.get(syntax);
  if (!found) {
    const parts = syntax.kind === 'leaf' ? [] : syntax.args.map(measure);
    const size = parts.reduce((total, part) => total + part.size, 1);
    measures.set(
      syntax,
      (found = {
        size,
        depth: 1 + parts.reduce((deepest, part) => Math.max(deepest, part.depth), 0),
      }),
    );
  }
  return found;
}

export function checkSize(syntax: Syntax, place: Place): Syntax {
  const { size, depth } = measure(syntax);
  if (size > LIMITS.expandedFormula || depth > LIMITS.expandedDepth) {
    fail(
      'limit',
      `with its definitions written out, this formula has over ${LIMITS.expandedFormula} parts or is over ${LIMITS.expandedDepth} deep`,
      place,
      'simplify the definitions',
    );
  }
  return syntax;
}

export function checkValue(value: Expr, place: Place): void {
  const depths = new Map<number, number>();
  for (const part of subexpressions([value])) {
    const depth = childrenOf(part).reduce(
      (most, { key }) => Math.max(most, depths.get(key)! + 1),
      0,
    );
    depths.set(part.key, depth);
    if (depth > LIMITS.expandedNesting) {
      fail(
        'limit',
        `with its definitions written out, a formula may be nested ${LIMITS.expandedNesting} deep`,
        place,
        'simplify it',
      );
    }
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
}
