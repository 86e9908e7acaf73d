/** Formulas in the parameters for the equilibria that were found, for people to read. */
import { isSamePoint } from '../../../templates/runtime/stability/search.js';
import { evaluate } from '../../algebra/evaluate.js';
import {
  baseAndExponent,
  coefficientOf,
  constant,
  type Expr,
  factorsOf,
  isZero,
  negate,
  product,
  symbol,
  ZERO,
} from '../../algebra/expression.js';
import { type Style, tidy } from '../../algebra/polynomials/ring.js';
import { distinct, subexpressions, substitute } from '../../algebra/traverse.js';
import { formulasOf } from './triangular-system.js';
import { type Equilibria, knownValues } from './equilibria.js';
import { initialTotals, stagesOf, totalName } from './faces.js';
import { isolatedCases } from './run-time-points.js';
import { routhHurwitz } from './stability.js';
import type { System } from '../system.js';

export interface ClosedForm {
  readonly formula: ReadonlyMap<string, Expr>;
  /** It exists when all of these are positive. */
  readonly existence: readonly Expr[];
  /** It is stable when all of these are positive. */
  readonly conditions?: readonly Expr[];
}

/** Parameters before species, and each factor turned so that it is positive at the model's values. */
export function styleOf(system: System): Style {
  const values = knownValues(system);
  return {
    order: [...values.keys(), ...system.names],
    isUpright: (factor) => !(evaluate(factor, values) < 0),
    growth: 2,
  };
}

/** One for each of the equilibria, where it has one; and those that need other parameter values. */
export function closedForms(
  system: System,
  equilibria: Equilibria,
): { found: (ClosedForm | undefined)[]; elsewhere: ClosedForm[] } {
  const { names, model } = system;
  const values = knownValues(system);
  const style = styleOf(system);
  const simplify = (e: Expr): Expr => tidy(e, style);
  const totals = new Map(initialTotals(system).map((total, k) => [totalName(k), total]));
  const stages = stagesOf(system);
  const forms = isolatedCases(equilibria.general).flatMap(({ absent, triangular }) =>
    formulasOf(triangular, style).map((solution) => {
      const formula = new Map(
        names.map((name) => [
          name,
          absent.includes(name) ? ZERO : simplify(substitute(solution.get(name)!, totals)),
        ]),
      );
      const radicands = subexpressions([...formula.values()]).flatMap((e) =>
        e.kind === 'power' && e.exponent.kind === 'number' && !e.exponent.value.isInteger
          ? [e.base]
          : [],
      );
      const sizes = model.species
        .filter(({ name, signed }) => !signed && !absent.includes(name))
        .filter(({ name }) => !(stages.has(name) && isZero(formula.get(name)!)))
        .map(({ name }) => formula.get(name)!);
      return {
        formula,
        existence: essential(system, [...triangular.positive, ...radicands, ...sizes]),
      };
    }),
  );
  const candidates = forms.filter(
    ({ existence }) => !existence.some((e) => system.signs.isNonPositive(e)),
  );
  const pointOf = ({ formula }: ClosedForm): number[] =>
    names.map((name) => evaluate(formula.get(name)!, values));
  const matches = equilibria.points.map(({ point }) =>
    candidates.find(
      (candidate) =>
        isSamePoint(point, pointOf(candidate)) &&
        candidate.existence.every((e) => evaluate(e, values) >= 0),
    ),
  );
  const zeros = new Map(
    model.parameters.filter(({ value }) => value === 0).map(({ name }) => [name, ZERO]),
  );
  const found = matches.map((match, k) => {
    const { kind, hyperbolic } = equilibria.points[k]!;
    const isSmooth = kind !== 'singular' && names.length <= 4;
    const conditions =
      match && isSmooth
        ? routhHurwitz(system, new Map([...zeros, ...match.formula]), simplify)
        : undefined;
    return (
      match && {
        ...match,
        // A condition that is always zero leaves an eigenvalue on the axis, and decides nothing.
        conditions: conditions?.every((c) => c.size < 400 && (hyperbolic || !isZero(c)))
          ? essential(system, conditions, match.existence)
          : undefined,
      }
    );
  });
  return {
    found,
    elsewhere: candidates.filter((candidate) => !matches.includes(candidate)),
  };
}

/** Conditions `> 0` without the factors that are positive anyway, or by an earlier condition. */
function essential(
  system: System,
  conditions: readonly Expr[],
  granted: readonly Expr[] = [],
): Expr[] {
  const kept: Expr[] = [];
  for (const condition of conditions) {
    const known = [...granted, ...kept];
    let sign = coefficientOf(condition).sign;
    const open = factorsOf(condition).flatMap((factor) => {
      const [base, exponent] = baseAndExponent(factor);
      if (
        system.signs.isPositive(factor) ||
        (exponent.kind === 'number' && exponent.value.numerator % 2n === 0n)
      )
        return [];
      const core = exponent.kind === 'number' && exponent.value.isInteger ? base : factor;
      const isPositive = (e: Expr): boolean =>
        system.signs.isPositive(e) || known.some(({ key }) => key === e.key);
      if (isPositive(core)) return [];
      if (!isPositive(negate(core))) return [core];
      sign = -sign;
      return [];
    });
    const reduced =
      open.length === 1 && sign < 0 ? negate(open[0]!) : product([constant(sign), ...open]);
    if (!system.signs.isPositive(reduced)) kept.push(reduced);
  }
  const impossible = kept.find((e) => e.kind === 'number');
  return impossible ? [impossible] : distinct(kept);
}

/** The formulas of a continuum, with its free species standing for themselves. */
export function continuumFormula(
  system: System,
  { absent, triangular }: Equilibria['continua'][number],
): Map<string, Expr> | undefined {
  const [solution, another] = formulasOf(triangular, styleOf(system));
  if (!solution || another) return undefined;
  return new Map(
    system.names.map((name) => [
      name,
      absent.includes(name) ? ZERO : (solution.get(name) ?? symbol(name)),
    ]),
  );
}
