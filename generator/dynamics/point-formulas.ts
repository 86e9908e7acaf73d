/**
 * Where a point of bifurcation lies, as a formula in the other parameters. The equations of the
 * equilibrium and the point's own condition are solved for the species and the parameter together.
 */
import { hurwitzMatrix } from '../../templates/runtime/numerics/polynomials.js';
import { attempt, Budget } from '../algebra/budget.js';
import {
  constant,
  type Expr,
  HALF,
  isUndefined,
  minus,
  negate,
  over,
  plus,
  power,
  symbol,
  termsOf,
  times,
  ZERO,
} from '../algebra/expression.js';
import { factorise } from '../algebra/polynomials/factor.js';
import { shortForm } from '../algebra/polynomials/gather.js';
import type { Polynomial } from '../algebra/polynomials/polynomial.js';
import { eitherRoot, Ring } from '../algebra/polynomials/ring.js';
import { mentions, substitute } from '../algebra/traverse.js';
import { characteristic, determinant } from '../analysis/equilibria/characteristic.js';
import { withInitialTotals } from '../analysis/equilibria/closed-forms.js';
import { Site } from '../analysis/local/site.js';
import { restEquations } from '../analysis/local/triangular-form.js';
import type { System } from '../analysis/system.js';
import type { Point } from '../../templates/continuation/diagram.js';
import { followersOf } from '../model/model.js';

type Located = Point & { readonly parameters: Readonly<Record<string, number>> };

/** In polynomial operations, for one point and for all. */
const WORK = { one: 120_000, all: 400_000 };

/** In species, and in nodes. */
const LARGEST = { model: 8, block: 3, formula: 80 };

/** A fold's coordinates are known to about this share, so a factor that is under it counts as zero. */
const VANISHING = 1e-6;

export function pointFormulas(
  system: System,
  name: string,
  points: readonly Located[],
): (Expr | undefined)[] {
  const budget = new Budget(WORK.all);
  return points.map((point) => {
    if (point.cycle || point.kind === 'switch' || system.names.length > LARGEST.model)
      return undefined;
    const parameters = system.model.parameters.map((each) => ({
      ...each,
      value: point.parameters[each.name]!,
    }));
    const site = new Site({ ...system, model: { ...system.model, parameters } }, point.state);
    return attempt(() => formulaAt(site, name, point.kind === 'hopf', budget.portion(WORK.one)));
  });
}

function formulaAt(site: Site, name: string, isHopf: boolean, budget: Budget): Expr | undefined {
  const { system, style } = site;
  const followers = new Map<string, Expr>();
  for (const { name: own, definition } of followersOf(system.model.parameters)) {
    const value = substitute(definition, followers);
    if (own !== name && mentions(value, name)) followers.set(own, value);
  }
  const ring = new Ring(budget);
  for (const each of style.order!) ring.variable(symbol(each));
  const shareOf = (p: Polynomial): number => {
    const terms = termsOf(ring.expression(p)).map((term) => site.valueOf(term));
    return Math.abs(terms.reduce((a, b) => a + b, 0)) / terms.reduce((a, b) => a + Math.abs(b), 0);
  };
  const vanishing = (p: Polynomial): Polynomial[] =>
    factorise(p)
      .filter((factor) => shareOf(factor) < VANISHING)
      .sort((a, b) => shareOf(a) - shareOf(b))
      .slice(0, 1);
  const zeroOf = (e: Expr): Polynomial[] =>
    isUndefined(e)
      ? []
      : vanishing(ring.fraction(substitute(withInitialTotals(system, e), followers)).numerator);

  const tests = (site.blocks() ?? [])
    .filter(({ species }) => species.length <= LARGEST.block && (!isHopf || species.length > 1))
    .map(({ forms }) => characteristic(forms[0]!))
    .flatMap((c) => zeroOf(isHopf ? determinant(hurwitzMatrix(c, ZERO)) : c[0]!));
  if (tests.length === 0) return undefined;
  let equations = [tests[0]!, ...restEquations(site).flatMap(zeroOf)];
  const open = site.present.map((each) => ring.variable(symbol(each)));
  const isPlain = (p: Polynomial, own: string): boolean =>
    p.variables.every((v) => ring.atoms[v]!.kind === 'symbol' || !mentions(ring.atoms[v]!, own));
  if (!equations.every((p) => [name, ...site.present].every((each) => isPlain(p, each))))
    return undefined;

  // Euclid's algorithm takes one species out after another, starting each time with the simplest equation.
  for (;;) {
    const [next] = equations
      .flatMap((p) =>
        open
          .filter((v) => p.degree(v) > 0)
          .map((v) => ({ p, v, cost: 1000 * p.degree(v) + p.terms.size })),
      )
      .sort((a, b) => a.cost - b.cost);
    if (!next) break;
    const { p, v } = next;
    const others = equations.filter((q) => q !== p);
    const reduced = others.flatMap((q) =>
      q.degree(v) > 0 ? vanishing(q.pseudoRemainder(p, v)) : [q],
    );
    equations = reduced.some((q) => q.degree(v) > 0) ? [p, ...reduced] : reduced;
  }

  const variable = ring.variable(symbol(name));
  const roots = equations.flatMap((p) => {
    const [c, b, a, ...higher] = p.coefficients(variable).map((each) => ring.expression(each));
    if (!b || higher.length > 0) return [];
    if (!a) return [over(negate(c!), b)];
    const radical = eitherRoot(minus(times(b, b), times(constant(4), a, c!)), style);
    return [radical, negate(radical)].map((each) =>
      times(HALF, plus(negate(b), each), power(a, constant(-1))),
    );
  });
  const at = site.values.get(name)!;
  const root = roots.find(
    (each) => Math.abs(site.valueOf(each) - at) <= VANISHING * Math.abs(at) + 1e-12,
  );
  const formula = root && shortForm(root, style);
  return formula && formula.size <= LARGEST.formula ? formula : undefined;
}
