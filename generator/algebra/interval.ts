/** Interval arithmetic, rounded outward, that can also tell "positive" from "non-negative". */
import { Rational } from './rational.js';

export interface Interval {
  readonly low: number;
  readonly high: number;
  /** False when zero is excluded, even if it is an end of the interval. */
  readonly zero: boolean;
}

export function interval(low: number, high: number, zero: boolean = true): Interval {
  if (Number.isNaN(low) || Number.isNaN(high)) return REAL;
  return { low, high, zero: zero && low <= 0 && high >= 0 };
}

export const REAL: Interval = interval(-Infinity, Infinity);
export const NON_NEGATIVE: Interval = interval(0, Infinity);
export const POSITIVE: Interval = interval(0, Infinity, false);

/** Moves a rounded value outward. Rounding never changes a sign, so neither does this. */
function widen(value: number, direction: number): number {
  if (Number.isFinite(value)) return value + direction * Math.abs(value) * 4 * Number.EPSILON;
  return value * direction > 0 ? value : -direction * Number.MAX_VALUE;
}

/** Small dyadic numbers, whose sums and products are exact in floating point. */
function isShort(value: number): boolean {
  return Math.abs(value) < 2 ** 16 && Number.isInteger(value * 2 ** 10);
}

export function enclose(value: Rational): Interval {
  const nearest = value.toNumber();
  if (isShort(nearest) && (value.isInteger || Rational.from(nearest).compare(value) === 0)) {
    return interval(nearest, nearest);
  }
  if (nearest === 0) return value.sign > 0 ? POSITIVE : opposite(POSITIVE);
  return interval(widen(nearest, -1), widen(nearest, 1), false);
}

export function opposite(a: Interval): Interval {
  return interval(-a.high, -a.low, a.zero);
}

export function hull(a: Interval, b: Interval): Interval {
  return interval(Math.min(a.low, b.low), Math.max(a.high, b.high), a.zero || b.zero);
}

export function add(a: Interval, b: Interval): Interval {
  const end = (x: number, y: number, direction: number): number =>
    isShort(x) && isShort(y) ? x + y : widen(x + y, direction);
  const oneSign = (a.low >= 0 && b.low >= 0) || (a.high <= 0 && b.high <= 0);
  return interval(end(a.low, b.low, -1), end(a.high, b.high, 1), !oneSign || (a.zero && b.zero));
}

function endOfProduct(x: number, y: number, direction: number): number {
  if (x === 0 || y === 0) return 0;
  return isShort(x) && isShort(y) ? x * y : widen(x * y, direction);
}

export function multiply(a: Interval, b: Interval): Interval {
  const end = (pick: typeof Math.min, direction: number): number =>
    pick(
      endOfProduct(a.low, b.low, direction),
      endOfProduct(a.low, b.high, direction),
      endOfProduct(a.high, b.low, direction),
      endOfProduct(a.high, b.high, direction),
    );
  return interval(end(Math.min, -1), end(Math.max, 1), a.zero || b.zero);
}

export function magnitude(a: Interval): Interval {
  return interval(Math.max(0, a.low, -a.high), Math.max(-a.low, a.high), a.zero);
}

/** The image of `a` under an increasing function that is exact at 0 and at the infinities. */
export function increasing(a: Interval, f: (x: number) => number, zero: boolean): Interval {
  const end = (x: number, direction: number): number =>
    x === 0 || !Number.isFinite(x) ? f(x) : widen(f(x), direction);
  return interval(end(a.low, -1), end(a.high, 1), zero);
}

/** Powers, wherever they are defined: a fractional power takes its base to be non-negative. */
export function raise(base: Interval, exponent: Interval, integer?: bigint): Interval {
  const size = magnitude(base);
  if (size.high === 0 && exponent.low >= 0 && !exponent.zero) return size;
  const corners = (direction: number): number[] =>
    [size.low, size.high].flatMap((x) =>
      [exponent.low, exponent.high].map((y) => (x === 1 || y === 0 ? 1 : widen(x ** y, direction))),
    );
  const zero = base.zero && exponent.high > 0;
  const result = interval(Math.min(...corners(-1)), Math.max(...corners(1)), zero);
  const isEven = integer !== undefined && integer % 2n === 0n;
  const isFraction = integer === undefined && Math.ceil(exponent.low) > exponent.high;
  if (base.low >= 0 || isEven || isFraction) return result;
  if (integer !== undefined && base.high <= 0) return opposite(result);
  return hull(result, opposite(result));
}
