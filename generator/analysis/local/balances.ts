/**
 * The equations of an equilibrium, each solved for a parameter and not for a species. With those put
 * in, a formula is free of the equations, and terms that they cancel are seen to cancel.
 */
import { derivative } from '../../algebra/derivative.js';
import { type Expr, negate, over, ZERO } from '../../algebra/expression.js';
import { tidy } from '../../algebra/polynomials/ring.js';
import { mentions, replace, substitute, symbolsOf } from '../../algebra/traverse.js';
import type { Site } from './site.js';

const known = new WeakMap<Site, Map<string, Expr>>();

/** A parameter is taken only if it comes out positive for any values of the rest. */
export function balancesAt(site: Site): ReadonlyMap<string, Expr> {
  if (known.has(site)) return known.get(site)!;
  const { names, states } = site.system;
  const solved = new Map<string, Expr>();
  for (const species of site.present) {
    const equation = substitute(site.perHead(names.indexOf(species)), solved);
    for (const name of [...symbolsOf(equation)].filter((each) => !states.has(each))) {
      const slope = derivative(equation, name);
      const value = mentions(slope, name)
        ? ZERO
        : tidy(over(negate(replace(equation, name, ZERO)), slope), site.style);
      if (!site.signs.isPositive(value)) continue;
      for (const [other, earlier] of solved) solved.set(other, replace(earlier, name, value));
      solved.set(name, value);
      break;
    }
  }
  known.set(site, solved);
  return solved;
}
