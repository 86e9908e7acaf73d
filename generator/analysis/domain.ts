/** What the proofs take for granted about each name. */
import { evaluate } from '../algebra/evaluate.js';
import {
  coefficientOf,
  type Expr,
  minus,
  negate,
  symbol,
  TIME_NAME,
} from '../algebra/expression.js';
import { isComparison } from '../algebra/functions.js';
import { hull, type Interval, interval, NON_NEGATIVE, REAL } from '../algebra/interval.js';
import { print } from '../algebra/print.js';
import { Signs } from '../algebra/sign.js';
import { pastSource, tableSource } from '../algebra/signal.js';
import { mentions, subexpressions, symbolsOf } from '../algebra/traverse.js';
import { changingParameters, type Model, type Parameter, sharedValues } from '../model/model.js';
import type { Table } from '../model/timeline.js';

export interface Orthant {
  readonly signs: Signs;
  readonly states: ReadonlySet<string>;
}

/** `value relation bound`, where `value` is a parameter or a formula in parameters. */
export interface Assumption {
  readonly value: Expr;
  readonly relation: '>' | '>=' | '<' | '<=';
  readonly bound: number;
}

function rangeOf({ value, range }: Parameter): Interval {
  const [low, high] = range ?? (value < 0 ? [-Infinity, 0] : [0, Infinity]);
  return interval(low, high, value === 0 || low * high < 0);
}

/** Without a range of its own, a table keeps its sign or, if `isTight`, the range of its values. */
function tableRange({ values, range }: Table, isTight: boolean): Interval {
  if (range) return interval(...range);
  const low = values.reduce((a, b) => Math.min(a, b));
  const high = values.reduce((a, b) => Math.max(a, b));
  return isTight ? interval(low, high) : signOf(interval(low, high));
}

const signOf = ({ low, high }: Interval): Interval =>
  interval(low < 0 ? -Infinity : 0, high > 0 || low >= 0 ? Infinity : 0);

/** A parameter without a range also takes any sign that an event may give it. */
function widenForEvents(model: Model, ranges: Map<string, Interval>): void {
  const changing = changingParameters(model);
  const open = model.parameters.filter(({ name, range }) => changing.has(name) && !range);
  const isOpen = new Set(open.map(({ name }) => name));
  const changes = [
    ...model.events.flatMap(({ set }) => set.filter(({ name }) => isOpen.has(name))),
    ...open.map(({ name, definition }) => ({ name, value: definition })),
  ];
  for (let hasGrown = changes.length > 0; hasGrown;) {
    const signs = new Signs((name) => ranges.get(name) ?? REAL);
    hasGrown = false;
    for (const { name, value } of changes) {
      const [before, reach] = [ranges.get(name)!, signs.range(value)];
      const { low, high } = signOf(hull(before, reach));
      const after = interval(low, high, before.zero || reach.zero || low < 0 === high > 0);
      hasGrown ||= low < before.low || high > before.high || after.zero !== before.zero;
      ranges.set(name, after);
    }
  }
}

const knownSigns = new WeakMap<Model, Signs>();

/** Time, unsigned species and their pasts are non-negative. A parameter keeps its sign, or its range. */
export function modelSigns(model: Model, isTight: boolean = false): Signs {
  const known = isTight ? undefined : knownSigns.get(model);
  if (known) return known;
  const ranges = new Map<string, Interval>([
    [TIME_NAME, NON_NEGATIVE],
    ...(model.space?.axes ?? []).map(({ name, from, to }) => [name, interval(from, to)] as const),
    ...model.species.map(({ name, signed }) => [name, signed ? REAL : NON_NEGATIVE] as const),
    ...model.parameters.map((parameter) => [parameter.name, rangeOf(parameter)] as const),
    ...model.tables.map((table) => [tableSource(table.name), tableRange(table, isTight)] as const),
  ]);
  for (const name of model.delays?.species ?? []) ranges.set(pastSource(name), ranges.get(name)!);
  widenForEvents(model, ranges);
  const signs = new Signs((name) => ranges.get(name) ?? REAL);
  if (!isTight) knownSigns.set(model, signs);
  return signs;
}

/**
 * The bounds on each parameter. Proofs take a positive parameter as strictly positive, but they
 * extend to zero by continuity unless it is a divisor, an exponent or a switch.
 */
export function parameterBounds(
  model: Model,
  formulas: readonly Expr[],
  signs: Signs,
): Assumption[] {
  const species = new Set(model.species.map(({ name }) => name));
  const divisors: Expr[] = [];
  const strict = new Set<string>();
  for (const e of subexpressions(formulas)) {
    if (e.kind === 'power' && !signs.isNonNegative(e.exponent)) divisors.push(e.base);
    if (e.kind === 'call' && e.name === 'log') divisors.push(e.args[0]!);
    const isSwitch = e.kind === 'call' && isComparison(e.name) && mentions(e, species);
    const isExponent = e.kind === 'power' && mentions(e.base, species);
    for (const name of isSwitch ? symbolsOf(e) : isExponent ? symbolsOf(e.exponent) : [])
      strict.add(name);
  }
  const safeDivisors = new Map<string, Expr[]>();
  for (const divisor of divisors.filter((each) => signs.isNonZero(each)))
    for (const name of symbolsOf(divisor))
      if (!safeDivisors.get(name)?.push(divisor)) safeDivisors.set(name, [divisor]);

  const relaxed = new Map<string, Interval>();
  return model.parameters.flatMap(({ name }) => {
    const { low, high, zero } = signs.range(symbol(name));
    const trial = signs.where(relaxed.set(name, interval(low, high)));
    const mayBeZero =
      zero ||
      (!strict.has(name) && (safeDivisors.get(name) ?? []).every((d) => trial.isNonZero(d)));
    if (!mayBeZero) relaxed.delete(name);
    const ends = [
      { bound: low, relation: low === 0 && !mayBeZero ? '>' : '>=' },
      { bound: high, relation: high === 0 && !mayBeZero ? '<' : '<=' },
    ] as const;
    return ends
      .filter(({ bound }) => Number.isFinite(bound))
      .map((end) => ({ value: symbol(name), ...end }));
  });
}

/** `condition >= 0`, written as a bound on a parameter where it is one: `p <= 1`. */
export function atLeastZero(condition: Expr): Assumption {
  const offset =
    condition.kind === 'sum' ? condition.terms.find((term) => term.kind === 'number') : undefined;
  const rest = offset ? minus(condition, offset) : condition;
  const bound = offset ? coefficientOf(offset).toNumber() : 0;
  const isFlipped = (rest.kind === 'sum' ? rest.terms : [rest]).every(
    (term) => coefficientOf(term).sign < 0,
  );
  return isFlipped
    ? { value: negate(rest), relation: '<=', bound }
    : { value: rest, relation: '>=', bound: 0 - bound };
}

/** Whether a formula in parameters is non-negative at the model's values. */
export function holdsNow(condition: Expr, model: Model): boolean {
  const { value, relation, bound } = atLeastZero(condition);
  const gap = evaluate(value, sharedValues(model)) - bound;
  return relation === '>=' ? gap >= 0 : gap <= 0;
}

export function assumptionText({ value, relation, bound }: Assumption): string {
  return `${print(value)} ${relation} ${bound}`;
}
