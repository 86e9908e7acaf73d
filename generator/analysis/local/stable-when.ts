/** The conditions of Routh and Hurwitz at an equilibrium, block by block. */
import { hurwitzMatrix } from '../../../templates/runtime/numerics/polynomials.js';
import { type Expr, minus, times, ZERO } from '../../algebra/expression.js';
import { shortest, shortForm, shortSides } from '../../algebra/polynomials/gather.js';
import { expanded, tidy } from '../../algebra/polynomials/ring.js';
import { substitute } from '../../algebra/traverse.js';
import { characteristic, determinant, type Formulas } from '../equilibria/characteristic.js';
import { balancesAt } from './balances.js';
import { inDoubt, isAlways, isNever } from './conditions.js';
import type { Invasion } from './invasion.js';
import { prefers, type Site, type Written } from './site.js';

export interface Condition extends Written {
  /** Where it says that a group cannot invade. */
  readonly invasion?: Invasion;
}

export interface StableWhen {
  /** Each is a formula that must be positive. A lone number means never. */
  readonly conditions: readonly Condition[];
  /** The species of blocks that are too large for a formula, and that must be stable too. */
  readonly untested: readonly number[];
}

/** In species, and in nodes of a condition as it is first written. */
const LARGEST = { block: 4, formula: 1500 };

/** In nodes. */
const LONG = 40;

/** By Liénard and Chipart, every other coefficient and one determinant are enough. */
function hurwitzTests(block: Formulas): Expr[] {
  const c = characteristic(block);
  if (block.length < 3) return c.slice(0, -1).reverse();
  return [
    c.at(-2)!,
    ...(block.length > 3 ? [c[1]!] : []),
    c[0]!,
    determinant(hurwitzMatrix(c, ZERO)),
  ];
}

/** The last condition for three species as papers give it, in the coefficients of the characteristic polynomial. */
function productTest(site: Site, forms: readonly Formulas[]): Expr {
  const polynomials = forms.map((block) => characteristic(block));
  const [c0, c1, c2] = [0, 1, 2].map(
    (k) =>
      site.written(
        polynomials
          .map((c) => c[k]!)
          .reduce((a, b) => (tidy(b, site.style).size < tidy(a, site.style).size ? b : a)),
      ).local,
  );
  return minus(times(c2!, c1!), c0!);
}

/** From forms of one condition that all have the same value at the site. `asWritten` may give another, for people. */
function conditionAt(
  site: Site,
  forms: readonly Expr[],
  granted: readonly Expr[],
  balances: ReadonlyMap<string, Expr>,
  asWritten: () => Expr[],
): Written {
  const { signs, style } = site;
  const reduce = (e: Expr): Expr => inDoubt(signs, e, granted);
  const settled = (all: readonly Expr[]): Written | undefined => {
    const number = all.find(({ kind }) => kind === 'number');
    return number && { local: number, alone: number };
  };
  const plain = forms.map(reduce);
  const balanced = settled(plain) ?? settled([reduce(expanded(substitute(forms[0]!, balances)))]);
  if (balanced) return balanced;
  const factored = forms.map((e) => reduce(tidy(e, style)));
  const known = settled(factored);
  if (known) return known;
  const least = factored.reduce((a, b) => (b.size < a.size ? b : a));
  const put = site.inParameters(least);
  const general = put && reduce(put);
  const decided = general && settled([general]);
  if (decided) return decided;
  const candidates = [
    ...(least.size > LONG ? asWritten() : []),
    least,
    reduce(shortForm(plain[0]!, style)),
  ];
  const isWorthwhile = ({ size }: Expr): boolean =>
    size <= 3 * Math.min(...candidates.map((each) => each.size));
  const own = shortest(candidates.filter(isWorthwhile).map((e) => shortSides(e, style)));
  const short =
    general && general.size <= LONG + 3 * own.size ? shortSides(general, style) : undefined;
  return {
    local: short && prefers(short, own) ? short : own,
    alone: site.standingAlone(short ?? general ?? own),
  };
}

/** There is nothing where a slope is undefined. */
export function stableWhen(site: Site, invasions: readonly Invasion[]): StableWhen | undefined {
  const blocks = site.blocks()?.sort((a, b) => a.species.length - b.species.length);
  if (!blocks) return undefined;
  const granted = [...(site.closed?.existence ?? [])];
  const [conditions, untested] = [[] as Condition[], [] as number[]];
  for (const { species, forms } of blocks) {
    const invasion = invasions.find((each) => each.species.join() === species.join());
    const isSame = forms[0]!.flat().every((entry, k) => entry.key === forms[1]!.flat()[k]!.key);
    const tests = invasion?.repelled
      ? [[invasion.repelled]]
      : species.length <= LARGEST.block
        ? forms.slice(isSame ? 1 : 0).map(hurwitzTests)
        : [];
    if (tests.length === 0 || tests.flat().some(({ size }) => size > LARGEST.formula)) {
      untested.push(...species);
      continue;
    }
    const balances = balancesAt(site, species);
    for (const k of tests[0]!.keys()) {
      const isProduct = species.length === 3 && k === 2;
      const condition = conditionAt(
        site,
        tests.map((each) => each[k]!),
        granted,
        balances,
        () => (isProduct ? [productTest(site, forms)] : []),
      );
      if (isNever(condition.local)) return { conditions: [condition], untested: [] };
      if (
        isAlways(condition.local) ||
        conditions.some(({ local }) => local.key === condition.local.key)
      )
        continue;
      conditions.push({ ...condition, invasion: invasion?.repelled && invasion });
      granted.push(tidy(condition.local, site.style));
    }
  }
  return { conditions, untested };
}
