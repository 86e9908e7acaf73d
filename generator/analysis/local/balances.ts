/**
 * The equations of an equilibrium, each solved for a parameter and not for a species. With those put
 * in, a formula is free of the equations, and terms that they cancel are seen to cancel.
 */
import { derivative } from '../../algebra/derivative.js';
import { type Expr, negate, over, ZERO } from '../../algebra/expression.js';
import { tidy } from '../../algebra/polynomials/ring.js';
import { mentions, replace, substitute, symbolsOf } from '../../algebra/traverse.js';
import type { Site } from './site.js';

/** A parameter is taken only if it comes out positive for any values of the rest. */
export function balancesAt(site: Site, block: readonly number[]): ReadonlyMap<string, Expr> {
  const { names, states } = site.system;
  const solved = new Map<string, Expr>();
  for (const i of block.filter((each) => site.present.includes(names[each]!))) {
    const equation = substitute(site.perHead(i), solved);
    for (const name of [...symbolsOf(equation)].filter((each) => !states.has(each))) {
      const slope = derivative(equation, name);
      const value = mentions(slope, name)
        ? ZERO
        : tidy(over(negate(replace(equation, name, ZERO)), slope), site.style);
      if (!site.signs.isPositive(value)) continue;
      for (const [other, earlier] of solved)
        solved.set(other, tidy(replace(earlier, name, value), site.style));
      solved.set(name, value);
      break;
    }
  }
  return solved;
}
