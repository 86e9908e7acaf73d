/** What decides a sweep's rows, written so that it does not change with the generated code. */
import { createHash } from 'node:crypto';
import type { Expr } from '../../algebra/expression.js';
import { print } from '../../algebra/print.js';
import { SpecError } from '../../model/diagnostic.js';
import { parseModel } from '../../spec/load.js';
import { type Formula, hasTimeline, type Model } from '../../model/model.js';
import { isVast } from '../../model/size.js';
import type { Space } from '../../model/space.js';
import type { Plan } from '../../schemes/plan.js';

/** A spec with its definitions written out where they can be, and without its names, comments and scheme. */
export type ModelIdentity = Readonly<Record<string, unknown>>;

export function identityOf(model: Model): ModelIdentity {
  const { parameters, species, definitions, extinctBelow } = model;
  const form = isVast(model) ? 'written' : 'value';
  const signed = species.filter((each) => each.signed).map(({ name }) => name);
  return {
    parameters: Object.fromEntries(
      parameters.map(({ name, definition, range }) => [
        name,
        range ? { value: print(definition), range } : print(definition),
      ]),
    ),
    equations: Object.fromEntries(species.map(({ name, rate }) => [name, print(rate[form])])),
    ...(form === 'written' && {
      definitions: Object.fromEntries(
        definitions.map(({ name, written }) => [name, print(written)]),
      ),
    }),
    initial: Object.fromEntries(species.map(({ name, start }) => [name, print(start)])),
    ...(signed.length > 0 && { signed }),
    ...(extinctBelow && { extinctBelow }),
    ...(model.space && { space: spaceDigest(model, model.space) }),
    ...(hasTimeline(model) && { timeline: timelineDigest(model, form) }),
  };
}

function spaceDigest({ species }: Model, space: Space): string {
  const formulas = [
    space.diffusion,
    space.edge,
    space.velocity?.flat(),
    space.taxis?.flat(),
    species.map(({ field, start }) => field?.value ?? start),
  ];
  const parts = [
    space.axes,
    space.method,
    space.seed,
    formulas.map((list) => list?.map((e) => print(e))),
  ];
  return createHash('sha256').update(JSON.stringify(parts)).digest('hex');
}

/** A digest, since tables can be long. */
function timelineDigest({ events, tables, species }: Model, form: 'written' | 'value'): string {
  const text = (formula?: Formula): string => (formula ? print(formula[form]) : '');
  const parts = [
    events.map(({ schedule, trigger, set, stop }) => [
      schedule && [schedule.every, schedule.from, schedule.until, ...schedule.at].map(text),
      trigger && [
        ...[trigger.when, trigger.after, trigger.priority].map(text),
        trigger.persistent,
        trigger.initially,
        trigger.isEager,
      ],
      set.map((change) => [change.name, text(change)]),
      stop,
    ]),
    tables.map(({ name, between, times, values }) => [name, between, times, values]),
    species.map(({ history }) => text(history)),
  ];
  return createHash('sha256').update(JSON.stringify(parts)).digest('hex');
}

/** Another release may have printed the `stored` formulas otherwise, so they are read before they are judged. */
export function isSameModel(stored: ModelIdentity, current: ModelIdentity): boolean {
  const wanted = JSON.stringify(current);
  try {
    return (
      JSON.stringify(stored) === wanted || JSON.stringify(identityOf(parseModel(stored))) === wanted
    );
  } catch (error) {
    if (error instanceof SpecError) return false;
    throw error;
  }
}

/** The scheme and its options, as in `pesn guard=none`. An adaptive run heeds only `dopri5`. */
export function schemeText(plan: Plan, step?: number): string {
  if (step === undefined) return plan.system.model.scheme.name === 'dopri5' ? 'dopri5' : 'adaptive';
  const { scheme, method, system } = plan;
  const { rates, denominator, ...plain } = system.model.scheme.options;
  const formula = (value: Expr | string): string =>
    typeof value === 'string' ? value : print(value);
  const options = {
    ...plain,
    simd: undefined,
    transfers: plain.transfers || undefined,
    tolerance: method.tolerance,
    denominator: denominator && formula(denominator),
    rates: rates?.map(({ value }) => print(value)),
  };
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  return [scheme.name, ...given.map(([key, value]) => `${key}=${String(value)}`).sort()].join(' ');
}
