/** Whether the general solution of the faces can stand in for a search, in a generated module. */
import { realRoots } from '../../../templates/runtime/numerics/polynomials.js';
import { isSamePoint } from '../../../templates/runtime/stability/search.js';
import { evaluate } from '../../algebra/evaluate.js';
import { isClearlyNonZero } from '../../algebra/rounding.js';
import type { TriangularSystem } from './elimination.js';
import { type Equilibria, knownValues } from './equilibria.js';
import type { Faces } from './faces.js';
import type { System } from '../system.js';

export interface Case {
  readonly absent: readonly string[];
  readonly triangular: TriangularSystem;
}

/** The triangular systems that end in single points. */
export function isolatedCases({ faces }: Faces): Case[] {
  return faces.flatMap(({ absent, triangularSystems }) =>
    (triangularSystems === 'singular' ? [] : (triangularSystems ?? []))
      .filter(({ free }) => free.length === 0)
      .map((triangular) => ({ absent, triangular })),
  );
}

/**
 * True when the formulas give each hyperbolic equilibrium that the analysis found, or say themselves
 * that they do not apply at these values.
 */
export function agreesWithAnalysis(system: System, { general, points }: Equilibria): boolean {
  const values = knownValues(system);
  if (!general.pivots.every((pivot) => isClearlyNonZero(pivot, values))) return true;
  const given = isolatedCases(general).flatMap(({ absent, triangular }) => {
    if (!triangular.positive.every((e) => evaluate(e, values) > 0)) return [];
    let solutions = [new Map([...values, ...absent.map((name) => [name, 0] as const)])];
    for (const link of triangular.links)
      solutions = solutions.flatMap((known) =>
        ('value' in link
          ? [evaluate(link.value, known)]
          : realRoots(link.coefficients.map((c) => evaluate(c, known)))
        ).map((value) => new Map(known).set(link.name, value)),
      );
    return solutions.map((solution) => system.names.map((name) => solution.get(name)!));
  });
  return points.every(
    ({ point, hyperbolic }) => !hyperbolic || given.some((other) => isSamePoint(point, other)),
  );
}
