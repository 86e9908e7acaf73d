/** The textbook formulas for the roots of a polynomial, from its coefficients with the lowest power first. */
import {
  call,
  constant,
  type Expr,
  HALF,
  minus,
  negate,
  ONE,
  over,
  plus,
  power,
  times,
} from '../expression.js';

const raised = (e: Expr, exponent: number): Expr => power(e, constant(exponent));
const multiple = (count: number, ...factors: Expr[]): Expr => times(constant(count), ...factors);

/** This form stays finite as the square's coefficient goes through zero. */
export function quadraticForms([c, b, a]: readonly Expr[]): Expr[] {
  const radical = power(minus(raised(b!, 2), multiple(4, a!, c!)), HALF);
  return [radical, negate(radical)].map((each) => over(multiple(2, c!), minus(each, b!)));
}

/** Viète's three, which are real where all the roots are, and Cardano's for a lone real root with either sign under its cube root. */
export function cubicForms([d, c, b, a]: readonly Expr[]): Expr[] {
  const p = minus(raised(b!, 2), multiple(3, a!, c!));
  const q = plus(
    multiple(2, raised(b!, 3)),
    multiple(-9, a!, b!, c!),
    multiple(27, raised(a!, 2), d!),
  );
  const angle = call('acos', over(negate(q), multiple(2, raised(p, 1.5))));
  const three = [0, 2, 4].map((k) =>
    multiple(
      2,
      power(p, HALF),
      call('cos', over(plus(angle, multiple(k, call('pi'))), constant(3))),
    ),
  );
  const radical = power(minus(raised(q, 2), multiple(4, raised(p, 3))), HALF);
  const lone = [1, -1].map((sign) => {
    const root = power(times(HALF, plus(multiple(sign, q), radical)), over(ONE, constant(3)));
    return multiple(-sign, plus(root, over(p, root)));
  });
  return [...three, ...lone].map((part) => over(minus(part, b!), multiple(3, a!)));
}
