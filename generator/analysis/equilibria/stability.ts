/** The linear stability of one equilibrium. */
import { type Complex, eigenvalues } from '../../../templates/runtime/numerics/eigenvalues.js';
import { type Field, rowsAt } from '../../../templates/runtime/stability/field.js';
import { largest, type Matrix } from '../../../templates/runtime/numerics/matrix.js';
import { hurwitzMatrix } from '../../../templates/runtime/numerics/polynomials.js';
import { modulus, NEGLIGIBLE, withoutZeros } from '../../../templates/runtime/stability/sites.js';
import { derivative } from '../../algebra/derivative.js';
import { constant, type Expr, isUndefined, isZero, ZERO } from '../../algebra/expression.js';
import { substitute } from '../../algebra/traverse.js';
import { parameterValues } from '../../model/model.js';
import type { ExactPoint } from './triangular-system.js';
import { characteristic, determinant, type Formulas } from './characteristic.js';
import type { System } from '../system.js';

export interface Stability {
  /** Without the zero that each conserved total brings, and empty where there is no Jacobian. */
  readonly eigenvalues: readonly Complex[];
  readonly stability: 'stable' | 'unstable' | 'non-hyperbolic';
  readonly kind:
    'node' | 'focus' | 'saddle' | 'saddle-focus' | 'centre' | 'degenerate' | 'singular';
  readonly hyperbolic: boolean;
  /** Whether exact arithmetic showed that it is not hyperbolic. */
  readonly isNeutral?: boolean;
}

/** Up to this many species, a small real part is tested for zero in exact arithmetic. */
const EXACT_SIZE = 5;

export function classify(
  system: System,
  field: Field,
  point: readonly number[],
  exact?: ExactPoint,
): Stability {
  const J = rowsAt(field.jacobian, point, point.length);
  if (!J.flat().every(Number.isFinite))
    return { eigenvalues: [], stability: 'non-hyperbolic', kind: 'singular', hyperbolic: false };

  const computed = withoutZeros(eigenvalues, system.totals.length)(J);
  const isExact = exact && point.length <= EXACT_SIZE;
  return stabilityOf(computed, J, isExact ? () => exactTest(system, exact) : undefined);
}

/** From the `computed` eigenvalues of `J`. Exact arithmetic is asked only where a real part is small. */
export function stabilityOf(
  computed: readonly Complex[],
  J: Matrix,
  exactly?: () => ReturnType<typeof exactTest>,
): Stability {
  const size = Math.max(largest(computed.map(modulus)), largest(J.map((row, i) => row[i]!)));
  const isSuspect = computed.some(([real]) => Math.abs(real) <= 1e-6 * size) || size < 1e-12;
  const test = isSuspect ? exactly?.() : undefined;
  const zeros = computed.toSorted((a, b) => modulus(a) - modulus(b)).slice(0, test?.zeros ?? 0);
  const noise = test ? (test.opposite ? 1e-9 * size : 0) : NEGLIGIBLE * size;
  const values = computed
    .map((value): Complex =>
      zeros.includes(value) ? [0, 0] : [Math.abs(value[0]) <= noise ? 0 : value[0], value[1]],
    )
    .sort((a, b) => a[0] - b[0] || b[1] - a[1]);

  const [grows, decays] = [values.some(([real]) => real > 0), values.some(([real]) => real < 0)];
  const spirals = values.some(([, imaginary]) => imaginary !== 0);
  const neutral = values.filter(([real]) => real === 0);
  if (neutral.length > 0 || values.length === 0) {
    const isCentre = neutral.length > 0 && neutral.every(([, imaginary]) => imaginary !== 0);
    return {
      eigenvalues: values,
      stability: grows ? 'unstable' : 'non-hyperbolic',
      kind: isCentre ? 'centre' : 'degenerate',
      hyperbolic: false,
      isNeutral: test !== undefined && (test.zeros > 0 || test.opposite),
    };
  }
  const kind = grows && decays ? (spirals ? 'saddle-focus' : 'saddle') : spirals ? 'focus' : 'node';
  return { eigenvalues: values, stability: grows ? 'unstable' : 'stable', kind, hyperbolic: true };
}

/** How many eigenvalues are exactly zero, and whether two of the others sum to zero. */
function exactTest(
  system: System,
  point: ExactPoint,
): { zeros: number; opposite: boolean } | undefined {
  const numbers = new Map(
    [...parameterValues(system.model)].map(([name, value]) => [name, constant(value)]),
  );
  const J = jacobianAt(system, new Map([...numbers, ...point.values]));
  if (!J.flat().every((entry) => entry.kind === 'number')) return undefined;
  const vanishes = (e: Expr): boolean =>
    isZero(e) ||
    (point.rounded.size > 0 && e.kind === 'number' && e.value.abs().toNumber() < 1e-50);
  const coefficients = characteristic(J).slice(system.totals.length);
  const zeros = coefficients.findIndex((c) => !vanishes(c));
  return { zeros, opposite: vanishes(determinant(hurwitzMatrix(coefficients.slice(zeros), ZERO))) };
}

/** Formulas with values put in for the species, and with what signs then decide settled. */
function formulasAt(
  system: System,
  formulas: Formulas,
  values: ReadonlyMap<string, Expr>,
): Expr[][] {
  return formulas.map((row) => row.map((entry) => system.signs.settle(substitute(entry, values))));
}

/** The plain derivatives serve where they are defined, since exact arithmetic can simplify them. */
export function jacobianAt(system: System, values: ReadonlyMap<string, Expr>): Expr[][] {
  const plain = system.model.species.map(({ rate }) =>
    system.names.map((name) => derivative(rate.value, name)),
  );
  return formulasAt(system, plain, values).map((row, i) =>
    row.map((entry, j) =>
      isUndefined(entry) ? formulasAt(system, [[system.jacobian[i]![j]!]], values)[0]![0]! : entry,
    ),
  );
}
