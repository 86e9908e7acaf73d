/** The dispersion relation and the conditions for a band, as formulas. */
import { type Matrix } from '../../../templates/runtime/numerics/matrix.js';
import { derivative } from '../../algebra/derivative.js';
import { replace } from '../../algebra/traverse.js';
import {
  constant,
  type Expr,
  HALF,
  isUndefined,
  isZero,
  reciprocal,
  scale,
  ZERO,
  minus,
  negate,
  over,
  plus,
  power,
  sum,
  symbol,
  times,
} from '../../algebra/expression.js';
import { tidy } from '../../algebra/polynomials/ring.js';
import { type Space } from '../../model/space.js';
import { characteristic, determinant } from '../equilibria/characteristic.js';
import { styleOf } from '../equilibria/closed-forms.js';
import { jacobianAt } from '../equilibria/stability.js';
import type { System } from '../system.js';

export interface DispersionFormulas {
  /** `det(s I - J + k² D + i k V)`, whose roots `s` are the growth rates. */
  readonly relation?: Expr;
  /** For two species: formulas that are both positive exactly when there is a band. */
  readonly conditions?: readonly Expr[];
  readonly criticalRatio?: Expr;
}

/** A symbol of ours that prints as no name of the model does. */
function unusedName(name: string, system: System): string {
  const isTaken = system.model.parameters.some((parameter) => parameter.name === name);
  return isTaken ? unusedName(`${name}_`, system) : `@${name}`;
}

/** The ratio of the activator's diffusion to the inhibitor's under which two species have a band. */
export function criticalRatioOf(
  M: readonly (readonly Expr[])[],
  activator: number,
  tidied: (e: Expr) => Expr = (e) => e,
): Expr {
  const own = times(M[activator]![activator]!, M[activator]![activator]!);
  const roots = [determinant(M), negate(times(M[0]![1]!, M[1]![0]!))].map((e) =>
    power(tidied(over(e, own)), HALF),
  );
  return power(sum(roots), constant(-2));
}

/** `spread` is the matrix of diffusion and taxis at the spec's parameters. There may be no `activator`. */
export function dispersionFormulas(
  system: System,
  space: Space,
  formula: ReadonlyMap<string, Expr>,
  spread: Matrix,
  activator?: number,
): DispersionFormulas {
  const n = system.names.length;
  if (n > 3) return {};
  const style = styleOf(system);
  const simplify = (e: Expr): Expr => tidy(e, style);
  const M = jacobianAt(system, formula).map((row) => row.map(simplify));
  if (M.flat().some((entry) => isUndefined(entry) || entry.size > 150)) return {};
  const wave = unusedName('k2', system);
  const S = system.names.map((name, i) =>
    M.map((_, j) =>
      minus(
        i === j ? space.diffusion[i]! : ZERO,
        times(formula.get(name)!, space.taxis?.[i]![j] ?? ZERO),
      ),
    ),
  );
  const turn = (i: number): Expr =>
    sum(
      (space.velocity?.[i] ?? []).map((speed, axis) =>
        times(
          speed,
          symbol(unusedName(space.axes.length > 1 ? `ik_${space.axes[axis]!.name}` : 'ik', system)),
        ),
      ),
    );
  const damped = M.map((row, i) =>
    row.map((slope, j) =>
      minus(slope, plus(times(S[i]![j]!, symbol(wave)), i === j ? turn(i) : ZERO)),
    ),
  );
  // Gathered by powers of the wave number, each with its coefficient factored.
  const gathered = (e: Expr, degree: number): Expr =>
    isZero(e) || degree > n
      ? ZERO
      : plus(
          times(simplify(replace(e, wave, ZERO)), power(symbol(wave), constant(degree))),
          gathered(scale(reciprocal(constant(degree + 1)), derivative(e, wave)), degree + 1),
        );
  const relation = sum(
    characteristic(damped)
      .map((c, k) => times(gathered(c, 0), power(symbol(unusedName('s', system)), constant(k))))
      .reverse(),
  );
  // The two conditions hold only while the shortest waves fade.
  const isDamped = n === 2 && spread[0]![0]! * spread[1]![1]! >= spread[0]![1]! * spread[1]![0]!;
  if (!isDamped || space.velocity) return { relation };
  const cross = simplify(
    minus(
      plus(times(S[1]![1]!, M[0]![0]!), times(S[0]![0]!, M[1]![1]!)),
      plus(times(S[0]![1]!, M[1]![0]!), times(S[1]![0]!, M[0]![1]!)),
    ),
  );
  const conditions = [
    cross,
    minus(times(cross, cross), times(constant(4), determinant(S), simplify(determinant(M)))),
  ];
  const criticalRatio =
    activator === undefined ? undefined : criticalRatioOf(M, activator, simplify);
  return { relation, conditions, criticalRatio };
}
