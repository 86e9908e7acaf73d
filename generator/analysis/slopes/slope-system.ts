/**
 * The forward sensitivity equations, as a larger system that the solver takes like any other. After
 * the species come their slopes by the first name, then those by the second, and so on.
 */
import { slopeName } from '../../../templates/runtime/slopes/slope-run.js';
import { derivative } from '../../algebra/derivative.js';
import { evaluate } from '../../algebra/evaluate.js';
import {
  call,
  choose,
  type Expr,
  isZero,
  ONE,
  over,
  plus,
  sum,
  symbol,
  termsOf,
  TIME_NAME,
  times,
  ZERO,
} from '../../algebra/expression.js';
import { valueAtZero } from '../../algebra/limit.js';
import { mentions, subexpressions } from '../../algebra/traverse.js';
import {
  followersOf,
  type Model,
  type Parameter,
  parameterValues,
  type Species,
} from '../../model/model.js';
import type { ModelEvent } from '../../model/timeline.js';
import { once } from '../../once.js';
import { isPlainlySafe, isZeroAt } from '../positivity/safe-form.js';
import type { Split } from '../positivity/split.js';
import { type Piecewise, piecewiseOf } from '../surfaces.js';
import { safeRate, slopesOf, type System } from '../system.js';
import { refuseObstacles } from './obstacles.js';
import { movedBy, Tangent } from './tangent.js';

export interface SlopeSystem {
  readonly base: System;
  readonly system: System;
  readonly piecewise: Piecewise;
  readonly tangents: readonly Tangent[];
  /** For each species, whether its variables are the slopes of its logarithm. */
  readonly relative: readonly boolean[];
  /** Whether the state ends with the slopes of the present moment, for events whose values depend on time. */
  readonly hasClock: boolean;
}

const UNSPLIT: Split = {
  terms: [],
  parts: [],
  inflow: ZERO,
  growth: ZERO,
  loss: ZERO,
  proved: true,
  facts: [],
  conditions: [],
};

const clockName = (by: string): string => `@moment:By:${by}`;

export function slopeSystemOf(base: System, by: readonly string[]): SlopeSystem {
  refuseObstacles(base, by);
  const { model, signs } = base;
  const moved = new Set(by.flatMap((name) => [...movedBy(model, name)]));
  // The slope of a logarithm keeps its accuracy however rare the species gets.
  const relative = model.species.map(
    ({ name, initial, start }, i) =>
      base.closed[i]! &&
      !mayRunOut(base, i) &&
      !model.delays?.species.includes(name) &&
      (initial > 0 || !(by.includes(name) || mentions(start, moved))),
  );
  const logarithms = new Set(base.names.filter((_, i) => relative[i]));
  const tangents = by.map((name) => new Tangent(model, name, logarithms));
  const withSlopes = (rates: readonly Expr[]): Expr[] => [
    ...rates,
    ...tangents.flatMap((tangent) =>
      rates.map((rate, i) =>
        relative[i] ? relativeRate(rate, base.names[i]!, tangent, base) : tangent.of(rate),
      ),
    ),
    ...(hasClock ? by.map(() => ZERO) : []),
  ];
  const hasClock = model.events.some(({ set }) =>
    set.some(({ value }) => mentions(value, TIME_NAME)),
  );
  const written = withSlopes(model.species.map(({ rate }) => rate.value));
  const larger = largerModel(model, tangents, written, logarithms, hasClock);
  const names = larger.species.map(({ name }) => name);
  const orthant = { signs, states: new Set(names) };
  const splits = names.map((_, i) => base.splits[i] ?? UNSPLIT);
  const slopes = once(() => slopesOf(written, names, orthant));
  const { surfaces, held } = piecewiseOf(base, moved);
  const system: System = Object.create(
    base,
    Object.getOwnPropertyDescriptors({
      ...orthant,
      model: larger,
      names,
      splits,
      rates: written.map((rate, i) => base.rates[i] ?? safeRate(rate, UNSPLIT, orthant)),
      closed: names.map((_, i) => relative[i] ?? false),
      get slopes() {
        return slopes();
      },
    } satisfies Partial<System>),
  );
  const isHeld = held.some((rate, i) => rate !== written[i]);
  const piecewise = { surfaces, held: isHeld ? withSlopes(held) : written };
  return { base, system, piecewise, tangents, relative, hasClock };
}

/** Whether its loss for each head may have no bound, so that it can reach zero. */
function mayRunOut({ splits, names, signs }: System, i: number): boolean {
  return splits[i]!.terms.some(({ value, sign }) => {
    const limit = sign === 1 ? ZERO : valueAtZero(over(value, symbol(names[i]!)), names[i]!, signs);
    return limit === undefined || limit === 'infinite';
  });
}

/** While the species is absent, the slope of its logarithm has no meaning and must only stay finite. */
function relativeRate(rate: Expr, name: string, tangent: Tangent, base: System): Expr {
  const perHead = sum(termsOf(rate).map((term) => over(term, symbol(name))));
  const slope = tangent.of(perHead);
  const isSafe = subexpressions([perHead]).every(
    (e) =>
      !mentions(e, name) ||
      (e.kind === 'power' ? isPlainlySafe(e, base) : e.kind !== 'call' || e.name !== 'log'),
  );
  return isSafe || isZero(slope) ? slope : choose(isZeroAt(symbol(name)), ZERO, slope);
}

function largerModel(
  model: Model,
  tangents: readonly Tangent[],
  rates: readonly Expr[],
  logarithms: ReadonlySet<string>,
  hasClock: boolean,
): Model {
  const parameters = valued(model, [
    ...model.parameters,
    ...tangents.flatMap((each) => each.parameters),
  ]);
  const values = parameterValues({ ...model, parameters }).set(TIME_NAME, 0);
  const slopesBy = (tangent: Tangent): Species[] =>
    model.species.map(({ name, rate, start, history }) => {
      const own = name === tangent.by ? ONE : tangent.of(start);
      return {
        name: slopeName(name, tangent.by),
        rate,
        start: own,
        initial: evaluate(own, values),
        history: history && { ...history, value: tangent.of(history.value) },
        signed: true,
      };
    });
  const clocks = (hasClock ? tangents : []).map(({ by }): Species => {
    const { rate } = model.species[0]!;
    return { name: clockName(by), rate, start: ZERO, initial: 0, signed: true };
  });
  const { delays } = model;
  return {
    ...model,
    species: [...model.species, ...tangents.flatMap(slopesBy), ...clocks].map((each, i) => ({
      ...each,
      rate: { ...each.rate, value: rates[i]! },
    })),
    parameters,
    events: model.events.map((event) => withSlopesSet(event, tangents, logarithms)),
    delays: delays && {
      ...delays,
      species: [
        ...delays.species,
        ...tangents.flatMap(({ by }) => delays.species.map((name) => slopeName(name, by))),
      ],
    },
    arrays: new Map(),
    slopes: undefined,
  };
}

function valued(model: Model, parameters: readonly Parameter[]): Parameter[] {
  const values = parameterValues(model);
  for (const { name, definition } of [...parameters, ...followersOf(parameters)])
    if (Number.isNaN(values.get(name) ?? NaN)) values.set(name, evaluate(definition, values));
  return parameters.map((each) => ({ ...each, value: values.get(each.name)! }));
}

/** When an event fires, the slopes are those along its own moment, which may move. */
function withSlopesSet(
  event: ModelEvent,
  tangents: readonly Tangent[],
  logarithms: ReadonlySet<string>,
): ModelEvent {
  const slopes = tangents.flatMap((tangent) =>
    event.set.map((change) => {
      const { name, value } = change;
      const later = times(derivative(value, TIME_NAME), symbol(clockName(tangent.by)));
      return {
        ...change,
        name: slopeName(name, tangent.by),
        value: logarithms.has(name)
          ? plus(tangent.ofLogarithm(value), isZero(later) ? ZERO : call('quotient', later, value))
          : plus(tangent.of(value), later),
      };
    }),
  );
  return { ...event, set: [...event.set, ...slopes] };
}
