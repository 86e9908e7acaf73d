/** The points and the formulas that a triangular system of elimination stands for. */
import type { Budget } from '../../algebra/budget.js';
import { evaluate } from '../../algebra/evaluate.js';
import { constant, type Expr, ZERO } from '../../algebra/expression.js';
import { quadraticRoots } from '../../algebra/nerdamer.js';
import { Rational } from '../../algebra/rational.js';
import { type Style, tidy } from '../../algebra/polynomials/ring.js';
import { exactRealRoots } from '../../algebra/polynomials/roots.js';
import { isClearlyNonZero } from '../../algebra/rounding.js';
import { mentions, substitute } from '../../algebra/traverse.js';
import type { TriangularSystem } from './elimination.js';

export interface ExactPoint {
  /** Exact, or good to about sixty digits, unless the model is not rational. */
  readonly values: ReadonlyMap<string, Expr>;
  /** The names whose values are rounded. */
  readonly rounded: ReadonlySet<string>;
}

/** Under this, a rounded value is a zero that rounding disturbed. */
const DISTURBED = 1e-50;

/**
 * The solutions of a triangular system that has numbers for all its parameters. `certain` is false if a
 * polynomial had rounded coefficients, which could hide a double root, or if a value that was worked
 * out in floating point is too near zero to tell. `leastSign` is the least that a name's sign may be.
 */
export function pointsOf(
  triangular: TriangularSystem,
  start: ReadonlyMap<string, Expr>,
  leastSign: (name: string) => number,
  budget: Budget,
): { points: ExactPoint[]; certain: boolean } {
  let points: ExactPoint[] = [{ values: start, rounded: new Set() }];
  let certain = true;
  const numberAt = (
    e: Expr,
    point: ExactPoint,
  ): { value: Rational; exact: boolean } | undefined => {
    const result = substitute(e, point.values);
    if (result.kind === 'number')
      return { value: result.value, exact: !mentions(e, point.rounded) };
    const value = evaluate(result);
    if (!Number.isFinite(value)) return undefined;
    const isClear = isClearlyNonZero(result);
    certain &&= isClear;
    return { value: Rational.from(isClear ? value : 0), exact: false };
  };
  const signOf = (number: ReturnType<typeof numberAt>): number =>
    number && (number.exact || number.value.abs().toNumber() > DISTURBED) ? number.value.sign : 0;

  for (const link of triangular.links) {
    points = points.flatMap((point) => {
      const inputs = ('value' in link ? [link.value] : link.coefficients).map((e) =>
        numberAt(e, point),
      );
      if (!inputs.every((input) => input !== undefined)) return [];
      const isExact = inputs.every((input) => input.exact);
      certain &&= isExact || 'value' in link;
      const roots =
        'value' in link
          ? inputs
          : exactRealRoots(
              inputs.map((input) => input.value),
              budget,
            );
      return roots
        .map((root) => ({ ...root, exact: root.exact && isExact }))
        .filter((root) => signOf(root) >= leastSign(link.name))
        .map((root) => ({
          values: new Map(point.values).set(
            link.name,
            signOf(root) === 0 ? ZERO : constant(root.value),
          ),
          rounded: root.exact ? point.rounded : new Set(point.rounded).add(link.name),
        }));
    });
  }
  const counts = (point: ExactPoint): boolean =>
    triangular.nonZero.every((e) => signOf(numberAt(e, point)) !== 0) &&
    triangular.positive.every((e) => signOf(numberAt(e, point)) > 0);
  points = points.filter(counts);
  return { points, certain };
}

/** A formula longer than this helps nobody. */
const LONGEST = 600;

/** Each solution of a triangular system in radicals. There are none if it needs a root of degree over two. */
export function formulasOf(triangular: TriangularSystem, style: Style): Map<string, Expr>[] {
  const simplify = (e: Expr): Expr => tidy(e, style);
  let solutions = [new Map<string, Expr>()];
  for (const link of triangular.links) {
    if ('coefficients' in link && link.coefficients.length !== 3) return [];
    solutions = solutions.flatMap((known) => {
      const values =
        'value' in link
          ? [substitute(link.value, known)]
          : quadraticRoots(
              link.coefficients.map((c) => simplify(substitute(c, known))),
              style,
            );
      return values
        .filter((value) => value.size < 8 * LONGEST)
        .map(simplify)
        .filter((value) => value.size < LONGEST)
        .map((value) => new Map(known).set(link.name, value));
    });
  }
  return solutions;
}
