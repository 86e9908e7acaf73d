/** The threshold of a one-stage scheme as a formula in the parameters. */
import { hurwitzMatrix } from '../../templates/runtime/numerics/polynomials.js';
import { attempt, Budget } from '../algebra/budget.js';
import { evaluate } from '../algebra/evaluate.js';
import {
  constant,
  type Expr,
  HALF,
  isUndefined,
  negate,
  over,
  plus,
  times,
  ZERO,
} from '../algebra/expression.js';
import { factorise } from '../algebra/polynomials/factor.js';
import { quadraticRoots } from '../algebra/nerdamer.js';
import { Ring, tidy } from '../algebra/polynomials/ring.js';
import { mapChildren } from '../algebra/traverse.js';
import { characteristic, determinant } from '../analysis/equilibria/characteristic.js';
import { styleOf } from '../analysis/equilibria/closed-forms.js';
import { formulasAt, jacobianAt, sharedBlocks } from '../analysis/equilibria/stability.js';
import { parameterValues } from '../model/model.js';
import type { Plan } from './plan.js';
import { PHI } from './program.js';

const LARGEST_BLOCK = 3;
const LONGEST = 400;

/**
 * `point` is the equilibrium that sets the threshold. The formula is the Jury condition that fails
 * first at the spec's parameters, so it holds for as long as that stays the first.
 */
export function thresholdFormula(
  { system, method, bound }: Plan,
  point: ReadonlyMap<string, Expr>,
): Expr | undefined {
  const { linearisation } = method;
  if (linearisation.kind !== 'nonlocal') return undefined;
  const values = parameterValues(system.model);
  const style = styleOf(system);
  const simplify = (e: Expr): Expr => tidy(e, style);
  const branchInUse = (e: Expr): Expr =>
    e.kind === 'call' && e.name === 'if'
      ? branchInUse(e.args[evaluate(e.args[0]!, values) ? 1 : 2]!)
      : mapChildren(e, branchInUse);
  const [J, B] = [jacobianAt(system, point), formulasAt(system, linearisation.implicit, point)].map(
    (matrix) => matrix.map((row) => row.map((entry) => simplify(branchInUse(entry)))),
  );
  if ([J!, B!].flat(2).some(isUndefined)) return undefined;

  const ring = new Ring(new Budget(300_000));
  const phi = ring.variable(PHI);
  const rootsOf = (condition: Expr): Expr[] =>
    factorise(ring.fraction(condition).numerator).flatMap((factor) => {
      const coefficients = factor.coefficients(phi).map((c) => ring.expression(c));
      if (coefficients.length === 2) return [negate(over(coefficients[0]!, coefficients[1]!))];
      return coefficients.length === 3 ? quadraticRoots(coefficients.map(simplify), style) : [];
    });

  for (const [slopes, implicit] of sharedBlocks([J!, B!], system.totals.length > 0)) {
    if (slopes!.length > LARGEST_BLOCK) continue;
    const pencil = slopes!.map((row, i) =>
      row.map((slope, j) =>
        plus(constant(Number(i === j)), times(PHI, plus(implicit![i]![j]!, times(HALF, slope)))),
      ),
    );
    const coefficients = characteristic(slopes!, pencil).slice(system.totals.length);
    for (const condition of [
      determinant(hurwitzMatrix(coefficients, ZERO)),
      coefficients.at(-1)!,
      coefficients[0]!,
    ]) {
      const root = attempt(() => rootsOf(condition))?.find(
        (e) => Math.abs(evaluate(e, values) / bound.threshold - 1) < 1e-7,
      );
      const formula = root && simplify(root);
      if (formula) return formula.size < LONGEST ? formula : undefined;
    }
  }
  return undefined;
}
