/** One species over part of an adaptive step, from the solver's own curve. Times count from the step's start. */
import type { Curve } from '../../../templates/runtime/adaptive/curve.js';

/** Gauss-Legendre on [0, 1] with three points, exact up to degree five. */
const OFFSET = Math.sqrt(0.15);

/** A step is searched for turning points in this many equal parts. */
const PARTS = 4;

/** A turning value's error is the square of its time's, so this many halvings are plenty. */
const HALVINGS = 24;

/** An exponential is cut into so many parts for each factor of e, over which it is close to a quintic. */
const EXPONENTIAL_PARTS = { perFold: 4, most: 4096 };

/** Hands over the polynomial's value at each turning point between the two times. */
export function turningValues(
  curve: Curve,
  i: number,
  from: number,
  to: number,
  include: (i: number, value: number) => void,
): void {
  let rises = curve.slopeOf(i, from) > 0;
  for (let part = 1; part <= PARTS; part++) {
    let low = from + ((part - 1) / PARTS) * (to - from);
    let high = from + (part / PARTS) * (to - from);
    if (curve.slopeOf(i, high) > 0 === rises) continue;
    for (let k = 0; k < HALVINGS; k++) {
      const middle = (low + high) / 2;
      if (curve.slopeOf(i, middle) > 0 === rises) low = middle;
      else high = middle;
    }
    include(i, curve.valueOf(i, (low + high) / 2));
    rises = !rises;
  }
}

/** The integral of the polynomial from the start of the step. */
export function areaUpTo({ terms, degree, stretch }: Curve, i: number, to: number): number {
  let total = 0;
  for (let k = degree; k >= 0; k--)
    total = total * to * stretch + terms[i * (degree + 1) + k]! / (k + 1);
  return total * to;
}

/** The integral of the polynomial's exponential. */
export function exponentialArea(curve: Curve, i: number, from: number, to: number): number {
  const at = (elapsed: number): number => Math.exp(curve.valueOf(i, elapsed));
  const steepest = Math.max(Math.abs(curve.slopeOf(i, from)), Math.abs(curve.slopeOf(i, to)));
  const { perFold, most } = EXPONENTIAL_PARTS;
  const parts = Math.min(PARTS + Math.floor(perFold * steepest * (to - from)), most);
  const width = (to - from) / parts;
  let total = 0;
  for (let k = 0; k < parts; k++) {
    const middle = from + (k + 0.5) * width;
    total +=
      (5 * (at(middle - OFFSET * width) + at(middle + OFFSET * width)) + 8 * at(middle)) / 18;
  }
  return total * width;
}
