/** Invasion and reproduction numbers, from the next-generation matrix of van den Driessche and Watmough (2002). */
import { eigenvalues } from '../../../templates/runtime/numerics/eigenvalues.js';
import {
  blocksOf,
  largest,
  type Matrix,
  solveLinear,
} from '../../../templates/runtime/numerics/matrix.js';
import { modulus } from '../../../templates/runtime/stability/sites.js';
import { derivative } from '../../algebra/derivative.js';
import {
  constant,
  type Expr,
  HALF,
  isUndefined,
  isZero,
  minus,
  negate,
  ONE,
  over,
  plus,
  power,
  sum,
  termsOf,
  times,
} from '../../algebra/expression.js';
import { tidy } from '../../algebra/polynomials/ring.js';
import { mentions, subexpressions } from '../../algebra/traverse.js';
import { multiplyOut } from '../conserved.js';
import { characteristic, determinant, type Formulas } from '../equilibria/characteristic.js';
import type { System } from '../system.js';
import type { Site, Written } from './site.js';

export interface Invasion {
  /** A group of absent species that give rise to one another. */
  readonly species: readonly number[];
  /** Over 1, it invades. */
  readonly number: number;
  readonly formula?: Written;
  /** Positive exactly when the number is under 1 and the group dies away, for any parameters. */
  readonly repelled?: Expr;
}

/** One term's part in an entry of the Jacobian. It is a `transfer` if it is taken from the species that it depends on. */
interface Slope {
  readonly term: Expr;
  readonly value: Expr;
  readonly isTransfer: boolean;
}

/** Of a group, for a formula. */
const MOST_SPECIES = 7;

const slopesBySystem = new WeakMap<System, Map<string, Slope[]>>();

function slopesOf(system: System, i: number, j: number): Slope[] {
  const known = slopesBySystem.get(system) ?? slopesBySystem.set(system, new Map()).get(system)!;
  if (known.has(`${i} ${j}`)) return known.get(`${i} ${j}`)!;
  const by = system.names[j]!;
  // A difference such as `1 - exp(-x)`, or one of parameters, is one factor of a gain.
  const isOpened = (e: Expr): boolean =>
    mentions(e, system.states) && subexpressions([e]).every(({ kind }) => kind !== 'call');
  const terms = (k: number): Expr[] =>
    multiplyOut(system.model.species[k]!.rate.value, isOpened, 64);
  const opened = (e: Expr): Expr[] => multiplyOut(e, () => true, 32);
  const losses =
    i === j
      ? []
      : terms(j)
          .flatMap(opened)
          .map((term) => negate(term).key);
  const slopes = terms(i)
    .filter((term) => mentions(term, by))
    .map((term) => ({
      term,
      value: derivative(term, by),
      isTransfer: opened(term).some(({ key }) => losses.includes(key)),
    }));
  known.set(`${i} ${j}`, slopes);
  return slopes;
}

/** `V⁻¹ F`, if `V` is such that every newcomer dies or leaves in the end. */
function offspringOf(F: Matrix, V: Matrix): Matrix | undefined {
  const stays = solveLinear(
    V,
    V.map(() => [1]),
  ).flat();
  return stays.every((time) => time > 0 && time < Infinity) ? solveLinear(V, F) : undefined;
}

/** Formulas come only `withFormulas`. */
export function invasionsAt(site: Site, withFormulas: boolean): Invasion[] {
  const { system } = site;
  const absent = site.absent.map((name) => system.names.indexOf(name));
  const present = new Set(site.present);
  const valueOf = ({ value }: Slope): number => {
    const plain = site.valueOf(value);
    return Number.isNaN(plain) ? site.valueOf(site.onFace(value)) : plain;
  };
  const entries = absent.map((i) =>
    absent.map((j) => slopesOf(system, i, j).filter((slope) => valueOf(slope) !== 0)),
  );
  // Where no gain depends on a species that is present, as for prey in an empty world, each that is no transfer is a birth.
  const rules = [
    (slope: Slope): boolean => valueOf(slope) > 0 && mentions(slope.term, present),
    (slope: Slope): boolean =>
      valueOf(slope) > 0 && (mentions(slope.term, present) || !slope.isTransfer),
  ];
  return blocksOf(absent.length, (a, b) => entries[a]![b]!.length > 0).flatMap((block) => {
    for (const isBirth of rules) {
      const parts = (births: boolean): Slope[][][] =>
        block.map((a) =>
          block.map((b) => entries[a]![b]!.filter((slope) => isBirth(slope) === births)),
        );
      const numbers = (rows: Slope[][][], sign: number): Matrix =>
        rows.map((row) =>
          row.map((slopes) => sign * slopes.reduce((total, slope) => total + valueOf(slope), 0)),
        );
      const [births, others] = [parts(true), parts(false)];
      const offspring =
        births.flat(2).length > 0 && offspringOf(numbers(births, 1), numbers(others, -1));
      if (!offspring || !(largest(offspring.flat()) < Infinity)) continue;
      const found = {
        species: block.map((a) => absent[a]!),
        number: largest(eigenvalues(offspring).map(modulus)),
      };
      if (!withFormulas || block.length > MOST_SPECIES) return found;
      const formulas = (rows: Slope[][][]): Expr[][] =>
        rows.map((row) => row.map((slopes) => sum(slopes.map(({ value }) => site.onFace(value)))));
      return {
        ...found,
        ...radiusOf(
          site,
          formulas(births),
          formulas(others).map((row) => row.map(negate)),
        ),
      };
    }
    return [];
  });
}

/** The spectral radius of `F V⁻¹`, where its characteristic polynomial is of degree two or a pure power. */
function radiusOf(site: Site, F: Formulas, V: Formulas): Pick<Invasion, 'formula' | 'repelled'> {
  if ([F, V].flat(2).some(isUndefined)) return {};
  const simplify = (e: Expr): Expr => tidy(e, site.style);
  const whole = determinant(V);
  const inverse = (i: number, j: number): Expr =>
    over(
      times(
        constant((-1) ** (i + j)),
        determinant(V.toSpliced(j, 1).map((row) => row.toSpliced(i, 1))),
      ),
      whole,
    );
  const born = [...F.keys()].filter((i) => !F[i]!.every(isZero));
  if (born.length > 4) return {};
  const K = born.map((i) =>
    born.map((j) =>
      sum(F[i]!.flatMap((entry, k) => (isZero(entry) ? [] : signed(times(entry, inverse(k, j)))))),
    ),
  );
  const all = characteristic(K);
  const c = all.slice(all.findIndex((each) => !isZero(simplify(each))));
  const degree = c.length - 1;
  const isPower = c.slice(1, -1).every((each) => isZero(simplify(each)));
  if (degree === 0 || (degree > 2 && !isPower)) return {};
  const inner = site.written(
    isPower ? negate(c[0]!) : minus(power(c[1]!, constant(2)), times(constant(4), c[0]!)),
  );
  const trace = isPower ? undefined : site.written(negate(c[1]!));
  const rooted = (e: Expr, sum?: Expr): Expr =>
    isPower ? power(e, over(ONE, constant(degree))) : times(HALF, plus(sum!, power(e, HALF)));
  const formula = {
    local: rooted(inner.local, trace?.local),
    alone: inner.alone && (isPower || trace!.alone) ? rooted(inner.alone, trace?.alone) : undefined,
  };
  const minors = V.map((_, k) => determinant(V.slice(0, k + 1).map((row) => row.slice(0, k + 1))));
  const isGeneral =
    minors.every((minor) => site.signs.isPositive(simplify(minor))) &&
    F.flat().every((entry) => site.signs.isNonNegative(entry));
  return {
    formula,
    repelled: isGeneral ? minus(ONE, isPower ? negate(c[0]!) : formula.local) : undefined,
  };
}

/** A product with the minus signs of its sums taken out, so that they cancel. */
function signed(e: Expr): Expr {
  if (e.kind !== 'product') return e;
  const isTaken = (factor: Expr): boolean =>
    factor.kind === 'sum' &&
    termsOf(factor).every((term) => term.kind === 'product' && term.coefficient.sign < 0);
  return times(
    constant(e.coefficient),
    ...e.factors.flatMap((f) => (isTaken(f) ? [constant(-1), negate(f)] : [f])),
  );
}
