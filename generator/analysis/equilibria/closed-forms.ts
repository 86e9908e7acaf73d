/** Formulas in the parameters for the equilibria that were found, for people to read. */
import { isSamePoint } from '../../../templates/runtime/stability/search.js';
import { evaluate } from '../../algebra/evaluate.js';
import { type Expr, isZero, symbol, ZERO } from '../../algebra/expression.js';
import { type Style, tidy } from '../../algebra/polynomials/ring.js';
import { subexpressions, substitute } from '../../algebra/traverse.js';
import { formulasOf } from './triangular-system.js';
import { type Equilibria, knownValues } from './equilibria.js';
import { initialTotals, stagesOf, totalName } from './faces.js';
import { isolatedCases } from './run-time-points.js';
import { essential, isNever, strictSigns } from '../local/conditions.js';
import type { System } from '../system.js';

export interface ClosedForm {
  /** In the parameters and the totals, and in the parameters alone. */
  readonly general: ReadonlyMap<string, Expr>;
  readonly formula: ReadonlyMap<string, Expr>;
  /** It exists when all of these are positive. They may use the totals. */
  readonly existence: readonly Expr[];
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
  const signs = strictSigns(system);
  const stages = stagesOf(system);
  const forms = isolatedCases(equilibria.general).flatMap(({ absent, triangular }) =>
    formulasOf(triangular, style).map((solution) => {
      const general = new Map(
        names.map((name) => [name, absent.includes(name) ? ZERO : solution.get(name)!]),
      );
      const alone = (e: Expr): Expr =>
        system.totals.length > 0 ? simplify(withInitialTotals(system, e)) : e;
      const formula = new Map([...general].map(([name, value]) => [name, alone(value)]));
      const radicands = subexpressions([...general.values()]).flatMap((e) =>
        e.kind === 'power' && e.exponent.kind === 'number' && !e.exponent.value.isInteger
          ? [e.base]
          : [],
      );
      const sizes = model.species
        .filter(({ name, signed }) => !signed && !absent.includes(name))
        .filter(({ name }) => !(stages.has(name) && isZero(general.get(name)!)))
        .map(({ name }) => general.get(name)!);
      return {
        general,
        formula,
        existence: essential(signs, [...triangular.positive, ...radicands, ...sizes]),
      };
    }),
  );
  const candidates = forms.filter(
    ({ existence }) => !existence.some((e) => isNever(withInitialTotals(system, e))),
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
  return {
    found: matches,
    elsewhere: candidates.filter((candidate) => !matches.includes(candidate)),
  };
}

/** With each conserved total as the initial state fixes it. */
export function withInitialTotals(system: System, e: Expr): Expr {
  return substitute(e, new Map(initialTotals(system).map((total, k) => [totalName(k), total])));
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
