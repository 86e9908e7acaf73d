/**
 * Exact solution of a system of equations by elimination. The result is a list of triangular systems, each of
 * which gives the unknowns one after another, and which together hold every solution.
 */
import { type Budget, Exhausted } from '../../algebra/budget.js';
import { call, type Expr, minus, power, reciprocal, symbol } from '../../algebra/expression.js';
import { factorise } from '../../algebra/polynomials/factor.js';
import { gcd } from '../../algebra/polynomials/gcd.js';
import type { Polynomial } from '../../algebra/polynomials/polynomial.js';
import { Ring } from '../../algebra/polynomials/ring.js';
import type { Signs } from '../../algebra/sign.js';
import { mentions, replace, rewriteParts } from '../../algebra/traverse.js';

/** An unknown in terms of earlier ones: a formula, or each real root of a polynomial. */
export type Link = { readonly name: string } & (
  { readonly value: Expr } | { readonly coefficients: readonly Expr[] }
);

export interface TriangularSystem {
  readonly links: readonly Link[];
  /** Unknowns that the equations leave open. */
  readonly free: readonly string[];
  /** A solution counts only where none of these is zero, and all of `positive` are positive. */
  readonly nonZero: readonly Expr[];
  readonly positive: readonly Expr[];
}

export interface Elimination {
  readonly triangularSystems: readonly TriangularSystem[];
  /** Formulas in the parameters alone, taken to be non-zero. Where one is zero, triangular systems may be missing. */
  readonly pivots: readonly Expr[];
}

/**
 * `signs` must have each unknown as positive, non-negative or any real number. Throws `Exhausted` past the
 * budget, and for equations that no rule here can solve.
 */
export function eliminate(
  equations: readonly Expr[],
  unknowns: readonly string[],
  signs: Signs,
  budget: Budget,
): Elimination {
  const solver = new Eliminator(new Set(unknowns), signs, budget);
  return { triangularSystems: solver.solve(equations, unknowns, [], 0), pivots: solver.pivots };
}

const DEEPEST = 100;

class Eliminator {
  readonly pivots: Expr[] = [];
  private readonly ring: Ring;

  constructor(
    private readonly unknowns: ReadonlySet<string>,
    private readonly signs: Signs,
    private readonly budget: Budget,
  ) {
    this.ring = new Ring(budget);
  }

  solve(
    equations: readonly Expr[],
    open: readonly string[],
    given: readonly Expr[],
    depth: number,
  ): TriangularSystem[] {
    const { ring } = this;
    this.budget.spend(20);
    if (depth > DEEPEST) throw new Exhausted();
    const fractions = equations.map(ring.fraction);
    const nonZero = [
      ...given,
      ...fractions
        .filter((f) => !f.denominator.isConstant)
        .map((f) => ring.expression(f.denominator)),
    ];
    const excluded = given
      .map(ring.fraction)
      .flatMap((f) => [f.numerator, f.denominator])
      .concat(fractions.map((f) => f.denominator));
    if (excluded.some((p) => p.isZero)) return [];

    const factored = fractions
      .filter((f) => !f.numerator.isZero)
      .map((f) => this.factorsThatCanVanish(f.numerator, excluded));
    if (factored.some((factors) => factors.length === 0)) return [];
    if (factored.length === 0) return [{ links: [], free: open, nonZero, positive: [] }];

    const reducible = factored.find((factors) => factors.length > 1);
    if (reducible) {
      const others = factored
        .filter((factors) => factors !== reducible)
        .map((factors) => ring.expression(factors.reduce((a, b) => a.times(b))));
      const cases = reducible.map((factor) => ring.expression(factor));
      return cases.flatMap((e, i) =>
        this.solve([e, ...others], open, [...nonZero, ...cases.slice(0, i)], depth + 1),
      );
    }
    const system = factored.map(([only]) => only!);
    const step = { system, open, nonZero, depth: depth + 1 };
    return this.bySubstitution(step) ?? this.byInversion(step) ?? this.byRemainders(step);
  }

  private factorsThatCanVanish(p: Polynomial, excluded: readonly Polynomial[]): Polynomial[] {
    const kept: Polynomial[] = [];
    for (let factor of factorise(p)) {
      const e = this.ring.expression(factor);
      if (this.isSettled(e)) continue;
      for (const other of excluded) factor = factor.over(gcd(factor, other))!;
      if (!factor.isConstant && !kept.some((known) => known.equals(factor))) kept.push(factor);
    }
    return kept;
  }

  /** Whether `e` may be taken as non-zero: by its sign, or as a pivot. */
  private isSettled(e: Expr): boolean {
    if (this.signs.isNonZero(e)) return true;
    if (mentions(e, this.unknowns)) return false;
    const factors = factorise(this.ring.fraction(e).numerator).map((p) => this.ring.expression(p));
    this.pivots.push(...factors.filter((factor) => !this.signs.isNonZero(factor)));
    return true;
  }

  /** The variable of an unknown, unless `p` also has the unknown inside a function. */
  private plainVariable(p: Polynomial, name: string): number | undefined {
    const variable = this.ring.variable(symbol(name));
    return p.variables.some((v) => v !== variable && mentions(this.ring.atoms[v]!, name))
      ? undefined
      : variable;
  }

  private bySubstitution(step: Step): TriangularSystem[] | undefined {
    const { ring, signs } = this;
    const [best] = step.system
      .flatMap((p) =>
        step.open.flatMap((name) => {
          const variable = this.plainVariable(p, name);
          if (variable === undefined || p.degree(variable) !== 1) return [];
          const [rest, lead] = p.coefficients(variable) as [Polynomial, Polynomial];
          const unknownsIn = (q: Polynomial): number =>
            q.variables.filter((v) => mentions(ring.atoms[v]!, this.unknowns)).length;
          const risk = unknownsIn(lead) === 0 ? 0 : signs.isNonZero(ring.expression(lead)) ? 1 : 2;
          return [
            {
              p,
              name,
              variable,
              rest,
              lead,
              cost: 1000 * (unknownsIn(p) === 1 ? -1 : risk) + p.terms.size,
            },
          ];
        }),
      )
      .sort((a, b) => a.cost - b.cost);
    if (!best) return undefined;

    const { p, name, variable, rest, lead } = best;
    const value = ring.factored({ numerator: lead.constant(0n).minus(rest), denominator: lead });
    const mustBePositive = signs.isPositive(symbol(name));
    const put = (e: Expr): Expr => replace(e, name, value);
    const triangularSystems =
      mustBePositive && signs.isNonPositive(value)
        ? []
        : this.solve(
            this.others(step, p).map(put),
            step.open.filter((other) => other !== name),
            [...step.nonZero.map(put), ring.expression(lead), ...(mustBePositive ? [value] : [])],
            step.depth,
          );
    return [
      ...triangularSystems.map((triangular) => ({
        ...triangular,
        links: [...triangular.links, { name, value }],
      })),
      ...this.whereLeadVanishes(step, p, variable),
    ];
  }

  /** Undoes the one `exp`, `log` or power through which an equation depends on the unknowns. */
  private byInversion(step: Step): TriangularSystem[] | undefined {
    const { ring, unknowns } = this;
    for (const p of step.system) {
      const [variable, another] = p.variables.filter((v) => mentions(ring.atoms[v]!, unknowns));
      if (another !== undefined || p.degree(variable!) !== 1) continue;
      const [rest, lead] = p.coefficients(variable!) as [Polynomial, Polynomial];
      const value = ring.factored({ numerator: lead.constant(0n).minus(rest), denominator: lead });
      const atom = ring.atoms[variable!]!;
      const isLog = atom.kind === 'call' && atom.name === 'log';
      let equation: Expr;
      if (atom.kind === 'call' && (isLog || atom.name === 'exp')) {
        equation = minus(atom.args[0]!, call(isLog ? 'exp' : 'log', value));
      } else if (
        atom.kind === 'power' &&
        !mentions(atom.exponent, unknowns) &&
        this.signs.isPositive(atom.base)
      ) {
        equation = minus(atom.base, power(value, reciprocal(atom.exponent)));
      } else continue;
      this.isSettled(ring.expression(lead));
      if (!isLog && this.signs.isNonPositive(value)) return [];
      // Left to come back as `((a / b)^(1 / q))^q`, the atom would not cancel against `a / b`.
      const put = (e: Expr): Expr => rewriteParts(e, [atom], () => value);
      return this.solve(
        [equation, ...this.others(step, p).map(put)],
        step.open,
        step.nonZero.map(put),
        step.depth,
      ).map((triangular) => ({
        ...triangular,
        positive: isLog ? triangular.positive : [...triangular.positive, value],
      }));
    }
    return undefined;
  }

  /** Euclid's algorithm in one unknown, until a single polynomial holds it. */
  private byRemainders(step: Step): TriangularSystem[] {
    const { ring } = this;
    const name = step.open.find((open) =>
      step.system.some((p) => mentions(ring.expression(p), open)),
    )!;
    if (step.system.some((p) => this.plainVariable(p, name) === undefined)) throw new Exhausted();
    const variable = ring.variable(symbol(name));
    const [p, ...sharing] = step.system
      .filter((q) => q.degree(variable) > 0)
      .sort((a, b) => a.degree(variable) - b.degree(variable)) as [Polynomial, ...Polynomial[]];
    const coefficients = p.coefficients(variable).map((c) => ring.expression(c));
    const nonZero = [...step.nonZero, coefficients.at(-1)!];
    const degenerate = this.whereLeadVanishes(step, p, variable);
    if (sharing.length > 0) {
      const reduced = step.system.map((q) =>
        ring.expression(sharing.includes(q) ? q.pseudoRemainder(p, variable) : q),
      );
      return [...this.solve(reduced, step.open, nonZero, step.depth), ...degenerate];
    }
    const triangularSystems = this.solve(
      this.others(step, p),
      step.open.filter((other) => other !== name),
      nonZero.filter((e) => !mentions(e, name)),
      step.depth,
    );
    const later = nonZero.filter((e) => mentions(e, name));
    return [
      ...triangularSystems.map((triangular) => ({
        ...triangular,
        links: [...triangular.links, { name, coefficients }],
        nonZero: [...triangular.nonZero, ...later],
      })),
      ...degenerate,
    ];
  }

  private whereLeadVanishes(step: Step, p: Polynomial, variable: number): TriangularSystem[] {
    const lead = p.coefficients(variable).at(-1)!;
    if (this.isSettled(this.ring.expression(lead))) return [];
    const lower = p.minus(lead.shifted(variable, p.degree(variable)));
    const equations = [lead, lower].map((q) => this.ring.expression(q));
    return this.solve([...equations, ...this.others(step, p)], step.open, step.nonZero, step.depth);
  }

  private others({ system }: Step, p: Polynomial): Expr[] {
    return system.filter((q) => q !== p).map((q) => this.ring.expression(q));
  }
}

interface Step {
  readonly system: readonly Polynomial[];
  readonly open: readonly string[];
  readonly nonZero: readonly Expr[];
  readonly depth: number;
}
