/**
 * An equilibrium as a person would solve for it: each species in terms of those before it. A species
 * that has been found stays a name. Where an equation factors, the factor that is zero at the point is taken.
 */
import { attempt, Budget } from '../../algebra/budget.js';
import {
  constant,
  type Expr,
  isUndefined,
  isZero,
  minus,
  negate,
  ONE,
  over,
  power,
  scale,
  sum,
  symbol,
  termsOf,
  times,
} from '../../algebra/expression.js';
import { factorise } from '../../algebra/polynomials/factor.js';
import { decimalScale, shortest, shortForm } from '../../algebra/polynomials/gather.js';
import { Ring, tidy } from '../../algebra/polynomials/ring.js';
import { mentions, replace, substitute } from '../../algebra/traverse.js';
import { multiplyOut, separate } from '../conserved.js';
import { totalName } from '../equilibria/faces.js';
import { switchesOf } from '../switches.js';
import { essential } from './conditions.js';
import { hasRadical, prefers, type Site } from './site.js';

/** A species is a `value`, a root of a polynomial with these `coefficients` from the lowest, or a zero of a `formula`. */
export type Step = { readonly name: string } & (
  { readonly value: Expr } | { readonly coefficients: readonly Expr[] } | { readonly formula: Expr }
);

export interface TriangularForm {
  readonly steps: readonly Step[];
  /** Positive exactly when it exists. They are missing where that needs more than signs. */
  readonly existence?: readonly Expr[];
}

/** In polynomial operations. */
const WORK = 80_000;

/** A factor is zero at the point if it is under this share of its terms. */
const VANISHING = 1e-8;

export function triangularForm(site: Site): TriangularForm | undefined {
  const { system, closed } = site;
  const found =
    switchesOf(system.model).length === 0 ? attempt(() => new Solver(site).solve()) : undefined;
  if (!found) return undefined;
  const known = new Map<string, Expr>();
  const steps = found.map((step): Step => {
    const general = closed?.general.get(step.name);
    const short = general && !hasRadical([general]) ? shortForm(general, site.style) : undefined;
    const put = (e: Expr): Expr => shortForm(substitute(e, known), site.style);
    if (!('value' in step) && short) return { name: step.name, value: short };
    if ('coefficients' in step) {
      const size = constant(decimalScale(step.coefficients.flatMap(termsOf)));
      return {
        ...step,
        coefficients: step.coefficients.map((c) => put(scale(over(ONE, size), c))),
      };
    }
    if ('formula' in step) return { ...step, formula: substitute(step.formula, known) };
    const own = put(step.value);
    const value = short && prefers(short, own) ? short : own;
    if (value.size === 1) known.set(step.name, value);
    return { ...step, value };
  });
  return { steps, existence: existenceOf(site, steps) };
}

/** By Descartes' rule, a polynomial whose other coefficients share a sign has a positive root just when its constant has the other. */
function existenceOf({ system, signs, style }: Site, steps: readonly Step[]): Expr[] | undefined {
  const isSigned = (name: string): boolean =>
    system.model.species.some((each) => each.name === name && each.signed);
  const tests = steps.map((step) => {
    if ('value' in step) return isSigned(step.name) ? constant(1) : step.value;
    if ('formula' in step || isSigned(step.name)) return undefined;
    const [first, ...others] = step.coefficients;
    return others.every((c) => signs.isNonNegative(c)) && others.some((c) => signs.isPositive(c))
      ? negate(first!)
      : undefined;
  });
  return tests.every((test) => test !== undefined)
    ? essential(
        signs,
        tests.map((test) => tidy(test, style)),
      )
    : undefined;
}

/** What is zero where a species is a root. Its highest power comes first. */
export function equationOf(step: Exclude<Step, { value: Expr }>): Expr {
  if ('formula' in step) return step.formula;
  const terms = step.coefficients.map((c, k) => times(c, power(symbol(step.name), constant(k))));
  return sum(terms.reverse());
}

/** What is zero at the point: the rate of each species that is present, and each total less its value. */
export function restEquations(site: Site): Expr[] {
  const { names, totals } = site.system;
  const sums = totals.map((weights, k) =>
    site.onFace(
      minus(
        sum(weights.map((weight, i) => times(weight, symbol(names[i]!)))),
        symbol(totalName(k)),
      ),
    ),
  );
  return [...site.present.map((name) => site.perHead(names.indexOf(name))), ...sums];
}

class Solver {
  private readonly ring = new Ring(new Budget(WORK));
  private open: string[];
  private equations: Expr[];

  constructor(private readonly site: Site) {
    for (const name of site.style.order!) this.ring.variable(symbol(name));
    this.open = [...site.present];
    this.equations = restEquations(site);
  }

  /** What is put off until last is put into the other equations. */
  solve(): Step[] | undefined {
    const [first, last] = [[] as Step[], [] as Step[]];
    while (this.open.length > 0) {
      if (this.equations.some(isUndefined)) return undefined;
      const options = this.equations.flatMap((equation) => this.optionsOf(equation));
      const best = options.sort((a, b) => a.cost - b.cost)[0];
      if (!best) return undefined;
      const { step, equation, isAlone } = best;
      this.open = this.open.filter((name) => name !== step.name);
      this.equations = this.equations.filter((other) => other !== equation);
      if (isAlone) first.push(step);
      else last.unshift(step);
      const isPut = 'value' in step && (!isAlone || this.site.system.totals.length > 0);
      // A total makes one equation needless, which shows only when the others are put in.
      if (isPut)
        this.equations = this.equations.map((other) => replace(other, step.name, step.value));
    }
    return [...first, ...last];
  }

  private optionsOf(
    equation: Expr,
  ): { step: Step; equation: Expr; isAlone: boolean; cost: number }[] {
    const { ring, site } = this;
    const factor = factorise(ring.fraction(equation).numerator).find((each) => {
      const terms = termsOf(ring.expression(each)).map((term) => site.valueOf(term));
      return (
        Math.abs(terms.reduce((a, b) => a + b)) <=
        VANISHING * terms.reduce((a, b) => a + Math.abs(b), 0)
      );
    });
    const unknowns = factor
      ? this.open.filter((name) => mentions(ring.expression(factor), name))
      : [];
    const isAlone = unknowns.length === 1;
    return unknowns.flatMap((name) => {
      const variable = ring.variable(symbol(name));
      const isPlain = factor!.variables.every(
        (v) => v === variable || !mentions(ring.atoms[v]!, name),
      );
      const option = (step: Step, cost: number): ReturnType<Solver['optionsOf']> => [
        { step, equation, isAlone, cost: cost + factor!.terms.size },
      ];
      if (!isPlain) return isAlone ? option({ name, formula: equation }, 3000) : [];
      const coefficients = factor!.coefficients(variable).map((c) => ring.expression(c));
      const lead = site.valueOf(coefficients.at(-1)!);
      if (!(Math.abs(lead) > 0)) return [];
      if (coefficients.length > 2)
        return isAlone
          ? option(
              { name, coefficients: lead < 0 ? coefficients.map(negate) : coefficients },
              2000 + 100 * coefficients.length,
            )
          : [];
      const solved = tidy(over(negate(coefficients[0]!), coefficients[1]!), site.style);
      const value = shortest([solved, ...this.asWritten(equation, name)]);
      const readers = this.equations.filter((other) => mentions(other, name)).length;
      const isDivided = this.open.some((other) => mentions(coefficients[1]!, other));
      return option({ name, value }, isAlone ? 0 : 1000 + 100 * (Number(isDivided) + readers));
    });
  }

  /** The solution in the shape of the equation, where the unknown is only a factor of some of its terms. */
  private asWritten(equation: Expr, name: string): Expr[] {
    const has = (e: Expr): boolean => mentions(e, name);
    const terms = multiplyOut(equation, has, 16).map((term) => separate(term, has));
    const part = (exponent: number): Expr =>
      sum(
        terms
          .filter(({ shape }) => shape.key === power(symbol(name), constant(exponent)).key)
          .map(({ fixed }) => fixed),
      );
    const isOf = (exponents: number[]): boolean =>
      terms.every(({ shape }) =>
        exponents.some((k) => shape.key === power(symbol(name), constant(k)).key),
      );
    const low = [0, -1].find((k) => isOf([k, k + 1]));
    if (low === undefined || isZero(part(low + 1))) return [];
    const isTurned = this.site.valueOf(part(low + 1)) < 0;
    return [
      isTurned ? over(part(low), negate(part(low + 1))) : over(negate(part(low)), part(low + 1)),
    ];
  }
}
