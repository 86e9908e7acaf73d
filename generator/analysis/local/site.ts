/** One equilibrium, as a place at which formulas are written: in its own coordinates, or in the parameters alone. */
import { blocksOf } from '../../../templates/runtime/numerics/matrix.js';
import { derivative } from '../../algebra/derivative.js';
import { evaluate } from '../../algebra/evaluate.js';
import {
  type Expr,
  isUndefined,
  isZero,
  minus,
  over,
  sum,
  symbol,
  termsOf,
  times,
  UNDEFINED,
  ZERO,
} from '../../algebra/expression.js';
import { valueAtZero } from '../../algebra/limit.js';
import {
  LARGEST_GATHERED,
  lengthOf,
  shortest,
  shortForm,
} from '../../algebra/polynomials/gather.js';
import { type Style, tidy } from '../../algebra/polynomials/ring.js';
import type { Signs } from '../../algebra/sign.js';
import { mentions, subexpressions, substitute } from '../../algebra/traverse.js';
import { once } from '../../once.js';
import type { Formulas } from '../equilibria/characteristic.js';
import { type ClosedForm, withInitialTotals } from '../equilibria/closed-forms.js';
import { knownValues } from '../equilibria/equilibria.js';
import type { System } from '../system.js';
import { strictSigns } from './conditions.js';

/** A formula for people, which may use the point's coordinates and the totals; and one in the parameters alone. */
export interface Written {
  readonly local: Expr;
  readonly alone?: Expr;
}

/** In letters: a formula in the parameters alone is preferred unless it is this much longer. */
const PREFERENCE = { letters: 14, ratio: 1.25 };

/** In nodes: a formula that stands alone, and a coordinate's that may make another shorter. */
const [LONGEST_ALONE, LONGEST_PUT] = [4000, 90];

export const hasRadical = (formulas: readonly Expr[]): boolean =>
  subexpressions(formulas).some(
    (e) =>
      e.kind === 'power' &&
      e.exponent.kind === 'number' &&
      !e.exponent.value.isInteger &&
      e.base.kind !== 'symbol' &&
      e.base.size > 6,
  );

export const prefers = (inParameters: Expr, local: Expr): boolean =>
  lengthOf(inParameters) <= PREFERENCE.letters + PREFERENCE.ratio * lengthOf(local);

export class Site {
  readonly values: ReadonlyMap<string, number>;
  /** The populations that are zero here, and the species that are not. */
  readonly absent: readonly string[];
  readonly present: readonly string[];
  readonly style: Style;
  /** Two forms that agree at the point. In the second, each present population's own slope is that of its rate per head. */
  readonly jacobians = once(() => [this.jacobianWith(false), this.jacobianWith(true)] as const);
  private readonly strict = once(() =>
    strictSigns(
      this.system,
      this.system.model.species.flatMap(({ name, signed }) =>
        signed || this.absent.includes(name) ? [] : name,
      ),
    ),
  );
  private readonly zeros: ReadonlyMap<string, Expr>;
  private readonly isRational: boolean;

  constructor(
    readonly system: System,
    readonly point: readonly number[],
    readonly closed?: ClosedForm,
  ) {
    const { names, model } = system;
    const known = knownValues(system);
    const populations = model.species.filter(({ signed }) => !signed).map(({ name }) => name);
    this.values = new Map([...known, ...names.map((name, i) => [name, point[i]!] as const)]);
    this.absent = populations.filter((name) => this.values.get(name) === 0);
    this.present = names.filter((name) => !this.absent.includes(name));
    this.style = {
      order: [...this.values.keys()],
      isUpright: (e) => !(this.valueOf(e) < 0),
      growth: 4,
    };
    this.zeros = new Map(this.absent.map((name) => [name, ZERO]));
    const formulas = [...(closed?.general.values() ?? [])];
    this.isRational =
      closed !== undefined &&
      !hasRadical(formulas) &&
      formulas.every(({ size }) => size <= LONGEST_PUT);
  }

  get signs(): Signs {
    return this.strict();
  }

  valueOf(e: Expr): number {
    return evaluate(e, this.values);
  }

  /** With the absent species at zero, or as they tend to it. */
  onFace(e: Expr): Expr {
    const plain = substitute(e, this.zeros);
    if (!isUndefined(plain)) return this.signs.settle(plain);
    return this.absent.reduce((now, name) => {
      const limit = valueAtZero(now, name, this.signs);
      return !limit || limit === 'infinite' ? UNDEFINED : limit;
    }, e);
  }

  /** The rate of a species that is present, for each head if it is a population. It is zero here. */
  perHead(i: number): Expr {
    const { rate, signed, name } = this.system.model.species[i]!;
    const whole = this.onFace(rate.value);
    return signed ? whole : sum(termsOf(whole).map((term) => over(term, symbol(name))));
  }

  /** With the point's formulas put in, and factored. There is none unless those are short and free of roots. */
  inParameters(e: Expr): Expr | undefined {
    if (!mentions(e, this.system.states)) return e;
    const put = this.isRational ? substitute(e, this.closed!.general) : UNDEFINED;
    return isUndefined(put) || put.size > 5 * LARGEST_GATHERED ? undefined : tidy(put, this.style);
  }

  standingAlone(e: Expr): Expr | undefined {
    const { closed, system } = this;
    if (!closed && mentions(e, system.states)) return undefined;
    const alone = withInitialTotals(system, closed ? substitute(e, closed.general) : e);
    return isUndefined(alone) || alone.size > LONGEST_ALONE ? undefined : alone;
  }

  /** From `forms` that all have the same value here. */
  written(...forms: Expr[]): Written {
    const own = shortest(forms.map((e) => shortForm(e, this.style)));
    const general = this.inParameters(own);
    const short = general && general !== own ? shortForm(general, this.style) : general;
    return {
      local: short && prefers(short, own) ? short : own,
      alone: this.standingAlone(short ?? own),
    };
  }

  /** The same matrix on the plane of the conserved totals, for the species that are `kept`. */
  withoutTotals(matrix: Formulas): { kept: number[]; rows: Formulas } {
    const { names, totals } = this.system;
    let [kept, rows, rest] = [[...names.keys()], matrix, totals];
    for (let weights; (weights = rest[0]);) {
      const counted = kept.filter((i) => this.valueOf(weights[i]!) !== 0);
      const pivot = counted.findLast((i) => this.present.includes(names[i]!)) ?? counted.at(-1)!;
      const reduce = (row: readonly Expr[]): Expr[] =>
        row.map((entry, j) => minus(entry, times(row[pivot]!, over(weights[j]!, weights[pivot]!))));
      [rows, rest] = [rows.map(reduce), rest.slice(1).map(reduce)];
      kept = kept.filter((i) => i !== pivot);
    }
    return { kept, rows };
  }

  /** The diagonal blocks of the Jacobian, each with its species and in both forms. There are none if a slope is undefined. */
  blocks(): { species: number[]; forms: Formulas[] }[] | undefined {
    if (this.jacobians().flat(2).some(isUndefined)) return undefined;
    const forms = this.jacobians().map((matrix) => this.withoutTotals(matrix));
    const { kept, rows } = forms[0]!;
    return blocksOf(kept.length, (a, b) => !isZero(rows[kept[a]!]![kept[b]!]!)).map((block) => {
      const species = block.map((k) => kept[k]!);
      return {
        species,
        forms: forms.map(({ rows }) => species.map((i) => species.map((j) => rows[i]![j]!))),
      };
    });
  }

  private jacobianWith(isPerHead: boolean): Formulas {
    const { model, names, closed } = this.system;
    const slope = (e: Expr, by: string): Expr =>
      sum(
        termsOf(e).map((term) => {
          const value = this.onFace(derivative(term, by));
          return value.kind === 'sum' ? tidy(value, { ...this.style, growth: 1 }) : value;
        }),
      );
    return model.species.map(({ rate, name, signed }, i) =>
      names.map((by, j) => {
        if (!mentions(rate.value, by)) return ZERO;
        const isOwn = i === j && !signed && this.present.includes(name) && (isPerHead || closed[i]);
        return isOwn ? times(symbol(name), slope(this.perHead(i), by)) : slope(rate.value, by);
      }),
    );
  }
}
