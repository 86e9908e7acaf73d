/** What can be derived from a model's equations alone. */
import { derivative } from '../algebra/derivative.js';
import { call, type Expr, isZero, negate, sum, TIME_NAME, ZERO } from '../algebra/expression.js';
import { distinct, mentions, symbolsOf } from '../algebra/traverse.js';
import { Problems } from '../model/diagnostic.js';
import { changingParameters, type Model, parameterValues, speciesNames } from '../model/model.js';
import { once } from '../once.js';
import { conservedTotals, type Total } from './conserved.js';
import {
  type Assumption,
  atLeastZero,
  modelSigns,
  type Orthant,
  parameterBounds,
} from './domain.js';
import { type EventConditions, eventConditions } from './events/conditions.js';
import { EventProver } from './events/event-signs.js';
import { jumpsOf } from './events/jumps.js';
import { type Region, regionFor } from './positivity/region.js';
import { safeForm } from './positivity/safe-form.js';
import { checkInitialFields, coordinateNames } from './space.js';
import { type Split, splitRate, withExactSigns } from './positivity/split.js';

/** An entry of the Jacobian that is not zero. */
export interface Slope {
  readonly row: number;
  readonly column: number;
  readonly value: Expr;
}

/** The derivatives, the totals and the assumptions are worked out when they are first read. */
export interface System extends Orthant {
  readonly model: Model;
  readonly names: readonly string[];
  readonly autonomous: boolean;
  /** Whether the rates are the same everywhere, as they are without `space`. */
  readonly uniform: boolean;
  /** The rates, their Jacobian and their partial derivatives in time, all in safe form. */
  readonly rates: readonly Expr[];
  readonly slopes: readonly Slope[];
  /** The same slopes with their zeros, in the square of the room. */
  readonly jacobian: readonly (readonly Expr[])[];
  readonly drift: readonly Expr[];
  readonly splits: readonly Split[];
  /** Whether each species is unsigned and has a rate that vanishes with it. */
  readonly closed: readonly boolean[];
  /** Those that the events keep too, and the number of others that the rates alone keep. */
  readonly totals: readonly Total[];
  readonly brokenTotals: number;
  readonly conditions: EventConditions;
  /** What was found of the events at every point sampled, but is not proved. */
  readonly doubts: readonly string[];
  /** Where positivity needs it, linear formulas that are non-negative at the start and for ever. */
  readonly region: readonly Expr[];
  readonly assumptions: readonly Assumption[];
}

interface SignProofs extends Pick<System, 'splits' | 'doubts'> {
  readonly orthant: Orthant;
  readonly region?: Region;
  /** Formulas in the parameters that they take as non-negative. */
  readonly assumed: readonly Expr[];
}

function proveSigns(model: Model, orthant: Orthant): SignProofs {
  const problems = new Problems();
  const plain = model.species.map((species) =>
    new Problems().attempt(() => splitRate(species, model, orthant)),
  );
  const drained = speciesNames(model).filter((_, i) => !plain[i]);
  const region = drained.length > 0 ? regionFor(model, orthant, drained) : undefined;
  const splits = model.species.flatMap(
    (species, i) =>
      plain[i] ??
      problems.attempt(() => splitRate(species, model, orthant, region !== undefined)) ??
      [],
  );
  const prover = new EventProver(model, orthant, region?.slacks ?? []);
  const events = model.events.flatMap((event) => [
    ...event.set.flatMap((change) => problems.attempt(() => prover.ofValue(event, change)) ?? []),
    ...(problems.attempt(() => prover.ofRegion(event)) ?? []),
  ]);
  problems.attempt(() => model.space && checkInitialFields(model, model.space));
  problems.raise();
  return {
    orthant,
    splits,
    region,
    doubts: events.flatMap(({ doubts }) => doubts),
    assumed: distinct(
      [...splits, ...(region ? [region] : []), ...events].flatMap(({ conditions }) => conditions),
    ),
  };
}

/** The range of a table is used only where its sign is not enough, so that most others can take its place. */
function signProofs(model: Model): SignProofs {
  const states = new Set(speciesNames(model));
  const prove = (isTight: boolean): SignProofs =>
    proveSigns(model, { signs: modelSigns(model, isTight), states });
  if (model.tables.length === 0) return prove(false);
  const loose = new Problems().attempt(() => prove(false));
  return loose?.doubts.length === 0 && loose.splits.every(({ proved }) => proved)
    ? loose
    : prove(true);
}

export function deriveSystem(model: Model): System {
  const names = speciesNames(model);
  const written = model.species.map(({ rate }) => rate.value);
  const { orthant, splits, region, doubts, assumed } = signProofs(model);

  const slopes = once(() => slopesOf(written, names, orthant));
  const jacobian = once(() => {
    const rows = names.map(() => names.map(() => ZERO));
    for (const { row, column, value } of slopes()) rows[row]![column] = value;
    return rows;
  });
  const drift = once(() => written.map((rate) => slopeOf(rate, TIME_NAME, orthant)));
  const varying = new Set([
    ...names,
    TIME_NAME,
    ...coordinateNames(model),
    ...changingParameters(model),
  ]);
  const totalsUnder = (jumps?: ReturnType<typeof jumpsOf>): Total[] =>
    conservedTotals(written, varying, parameterValues(model), jumps);
  const totals = once(() => totalsUnder(jumpsOf(model)));
  const brokenTotals = once(() =>
    model.events.length > 0 ? totalsUnder().length - totals().length : 0,
  );
  const facts = splits.flatMap((split) => split.facts);
  const assumptions = once(() => {
    const parts = splits.flatMap(({ inflow, growth, loss }) => [inflow, growth, loss]);
    return [
      ...parameterBounds(
        model,
        [...written, ...parts, ...model.events.flatMap(({ set }) => set.map(({ value }) => value))],
        orthant.signs,
      ),
      ...assumed.map(atLeastZero),
    ];
  });
  return {
    model,
    names,
    states: orthant.states,
    signs: facts.length > 0 ? orthant.signs.assuming(facts) : orthant.signs,
    autonomous: !written.some((rate) => mentions(rate, TIME_NAME)),
    uniform: !written.some((rate) => mentions(rate, new Set(coordinateNames(model)))),
    rates: written.map((rate, i) => safeRate(rate, splits[i]!, orthant)),
    region: region?.slacks ?? [],
    get slopes() {
      return slopes();
    },
    get jacobian() {
      return jacobian();
    },
    get drift() {
      return drift();
    },
    splits,
    closed: splits.map(
      ({ terms }, i) => !model.species[i]!.signed && terms.every(({ vanishes }) => vanishes),
    ),
    get totals() {
      return totals();
    },
    get brokenTotals() {
      return brokenTotals();
    },
    conditions: eventConditions(model, orthant.signs),
    doubts,
    get assumptions() {
      return assumptions();
    },
  };
}

export function slopeOf(formula: Expr, name: string, orthant: Orthant): Expr {
  return mentions(formula, name) ? safeForm(derivative(formula, name), orthant, 'slope') : ZERO;
}

/** The partial derivatives of the formulas by the variables `names`, row by row. */
export function slopesOf(
  formulas: readonly Expr[],
  names: readonly string[],
  orthant: Orthant,
): Slope[] {
  const columns = new Map(names.map((name, column) => [name, column]));
  return formulas.flatMap((formula, row) =>
    [...symbolsOf(formula)]
      .flatMap((name) => columns.get(name) ?? [])
      .sort((a, b) => a - b)
      .map((column) => ({ row, column, value: slopeOf(formula, names[column]!, orthant) }))
      .filter(({ value }) => !isZero(value)),
  );
}

/** Rounding can put a state just outside the region. An inflow that would be negative there is zero. */
export function safeRate(rate: Expr, { terms, facts }: Split, orthant: Orthant): Expr {
  const shortfalls = terms
    .filter(({ isConfined }) => isConfined)
    .map(({ value }) => call('max', negate(safeForm(value, orthant, 'rate')), ZERO));
  const safe = withExactSigns(safeForm(rate, orthant, 'rate'), facts);
  return shortfalls.length > 0 ? sum([call('group', safe), ...shortfalls]) : safe;
}
