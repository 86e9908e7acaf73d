/** The loop of Taylor steps, as data for `series.ts.hbs`. */
import { TAYLOR_ORDER } from '../../../../templates/runtime/adaptive/methods/glide.js';
import { type Expr, TIME_NAME } from '../../../algebra/expression.js';
import { hasSignal } from '../../../algebra/signal.js';
import { isSmooth } from '../../../analysis/events/conditions.js';
import { linearFormOf } from '../../../analysis/slopes/linear-form.js';
import type { Surface } from '../../../analysis/surfaces.js';
import { binary, type Code, mapOperands, number, type Statement } from '../../code/code.js';
import { declarations, javaScriptOf } from '../../code/javascript.js';
import { LARGEST, operationsOf } from '../../lower/size.js';
import {
  added,
  Listing,
  local,
  localsIn,
  mathCall,
  multiplied,
  operationsIn,
  opposite,
  type Term,
} from '../../series/listing.js';
import { Powers } from '../../series/powers.js';
import { INSIDE_NAME, recurrencesOf } from '../../series/recurrences.js';
import type { Context } from '../context.js';
import { slopeSeriesOf, type SlopeSeriesView } from '../slope-series.js';
import { placeLines, signatureOf, unpackParameters } from '../straight.js';

export interface SeriesView {
  readonly order: number;
  readonly signature: string;
  readonly opening: readonly string[];
  /** What the rates need, and then the rest of a step. */
  readonly first: readonly string[];
  readonly later: readonly string[];
  /** Whether nothing happens in the step. */
  readonly isQuiet: string;
  readonly test: string;
  readonly stores: readonly string[];
  readonly slopes?: SlopeSeriesView;
  readonly species: readonly (Record<SpeciesText, string> & { readonly index: number })[];
}

/** `slope` and `allowed` are the locals that keep `endSlope`, and its allowed error, for the next round. */
type SpeciesText = 'name' | 'rate' | 'size' | 'next' | 'endSlope' | 'slope' | 'allowed';

const LOW_NAME = '@low';
const SLOPE_MEASURES = ['@slopesBefore', '@slopesLast'];

/** Keeps the unit of an absent species finite. */
const NO_SIZE = 1e-300;

const glideCall = (name: string, ...args: Code[]): Code => ({
  kind: 'call',
  owner: 'glide',
  name,
  args,
});

const atLeast = (a: Code, b: Code): Code => binary('>=', a, b);

/** There is none if it would be too long for the engine to optimise, or if a formula reads a signal, which has no recurrence. */
export function seriesView(
  context: Context,
  allRates: readonly Expr[],
  switches: readonly Surface[],
): SeriesView | undefined {
  const { model, conditions, names: variables } = context.system;
  const watched = conditions.gaps.map(({ side, formula }): Surface => ({
    side,
    kind: 'jump',
    gap: formula,
  }));
  if (
    model.delays ||
    allRates.some(hasSignal) ||
    switches.some(({ gap }) => hasSignal(gap)) ||
    !watched.every(({ gap }) => isSmooth(gap))
  )
    return undefined;
  const surfaces = [...switches, ...watched];
  const { slopes: shape } = context;
  const rates = allRates.slice(0, shape?.species);
  if (operationsOf({ setup: [], body: [], outputs: rates }) * TAYLOR_ORDER > LARGEST.hot)
    return undefined;
  const linear = shape && linearFormOf(allRates, variables, shape.species, shape.names);
  const listing = new Listing();
  const series = recurrencesOf(
    context,
    rates,
    surfaces.map(({ gap }) => gap),
    listing,
    linear ? [...linear.entries.map(({ value }) => value), ...linear.forcings] : [],
  );
  const slopes = linear && slopeSeriesOf(context, linear, series.others);
  if (linear && !slopes) return undefined;
  const sized = model.species.slice(0, rates.length).map(({ name, signed }, i) => {
    const own = signed ? glideCall('sizeOf', number(i), local(name)) : local(name);
    const size = listing.bind(`${name}:Size`, own);
    const unit = listing.bind(
      `${name}:Unit`,
      binary('/', number(1), added(size, number(NO_SIZE))!),
    );
    return { name, signed, size, unit, terms: series.species[i]! };
  });
  const total = (k: number): Code =>
    added(
      ...sized.map(({ terms, unit }) => multiplied(terms[k] && mathCall('abs', terms[k]), unit)),
    ) ?? number(0);
  const steepness = listing.bind('steepness', series.steepness);
  const lasts = [TAYLOR_ORDER - 1, TAYLOR_ORDER].map((order, k) =>
    slopes ? mathCall('max', total(order), local(SLOPE_MEASURES[k]!)) : total(order),
  );
  const reach = listing.bind('reach', glideCall('propose', total(5), ...lasts, steepness));
  const powers = new Powers(listing, reach);
  const ends = sized.map((each) => ({
    ...each,
    next: listing.bind(`${each.name}:Next`, powers.valueOf(each.terms)),
    endSlope: listing.bind(`${each.name}:EndSlope`, powers.slopeOf(each.terms)),
  }));
  const tests = [
    ...ends.flatMap(({ name, signed, next, endSlope, terms }) => {
      if (signed) return [];
      const [now, low] = [local(name), local(LOW_NAME)];
      const survives = binary('or', atLeast(next, low), atLeast(next, now));
      if (!model.extinctBelow || !terms[1]) return survives;
      // A trough reaches no lower than the tangent at the start.
      const hasNoTrough = binary('or', atLeast(terms[1], number(0)), atLeast(number(0), endSlope));
      return [
        survives,
        binary('or', hasNoTrough, atLeast(added(now, multiplied(powers.h, terms[1]))!, low)),
      ];
    }),
    ...surfaces.flatMap((surface, k) => keepsSide(surface, series.gaps[k]!, powers, listing)),
  ];
  const test = tests.reduce((a, b) => binary('and', a, b), glideCall('isQuiet'));
  const rows = [
    ...series.species.map((terms) => terms.map((term) => term ?? number(0))),
    [steepness],
  ];
  const outputs = [
    test,
    powers.h,
    ...rows.flat(),
    ...(slopes?.inputs ?? []).map(([, value]) => value),
    ...ends.flatMap(({ next, endSlope, size }) => [next, endSlope, size]),
  ];
  const statements = listing.finish(outputs);
  const codes = [...statements.map(({ value }) => value), ...outputs];
  if (codes.reduce((total, code) => total + operationsIn(code), outputs.length) > LARGEST.hot)
    return undefined;

  const names = context.newNames();
  const named = (code: Code): Code =>
    code.kind === 'local' ? local(names.of(code.name)) : mapOperands(code, named);
  const text = (code: Code): string => javaScriptOf(named(code));
  const lines = (list: readonly Statement[]): string[] =>
    declarations(list.map(({ name, value }) => ({ name: names.of(name), value: named(value) })));
  const used = new Set(codes.flatMap(localsIn));
  const [unpack, place] = [unpackParameters(model, used, names), placeLines(model, used, names)];
  const ofRates = new Set(rows.flatMap((row) => (row[1] ? localsIn(row[1]) : [])));
  const split = statements.findLastIndex(({ name }) => ofRates.has(name)) + 1;
  const sides = [...context.inputs.entries()]
    .slice(variables.length)
    .filter(([, name]) => used.has(name));
  const proposal = slopes
    ? statements.findIndex(({ name }) => localsIn(reach).includes(name))
    : statements.length;
  return {
    order: TAYLOR_ORDER,
    signature: signatureOf({
      'state, out, glide': true,
      parameters: unpack.length > 0,
      position: place.length > 0,
    }),
    opening: [
      ...unpack,
      ...place,
      ...sides.map(([at, name]) => `const ${names.of(name)} = state[${at}]!;`),
      ...watched.flatMap(({ side }, k) =>
        used.has(side) ? `const ${names.of(side)} = glide.sides![${k}]!;` : [],
      ),
      ...[INSIDE_NAME, LOW_NAME].flatMap((name) =>
        used.has(name) ? `const ${names.of(name)} = glide.${name.slice(1)};` : [],
      ),
    ],
    first: [
      ...(used.has(TIME_NAME) ? ['const t = tick > 0 ? glide.end : glide.t;'] : []),
      ...lines(statements.slice(0, split)),
    ],
    later: [
      ...lines(statements.slice(split, proposal)),
      ...(slopes
        ? [
            ...slopes.inputs.map(([place, value]) => `slopeInputs[${place}] = ${text(value)};`),
            'slopeSeries(tick > 0 ? glide.next : state, out, glide);',
            ...SLOPE_MEASURES.map((name, k) => `const ${names.of(name)} = slopeInputs[${k}]!;`),
          ]
        : []),
      ...lines(statements.slice(proposal)),
    ],
    slopes: slopes?.view,
    isQuiet: names.of('@isQuiet'),
    test: text(test),
    stores: rows.map((row, i) =>
      row
        .map(
          (code, k) =>
            `out[${(i < ends.length ? i : variables.length) * (TAYLOR_ORDER + 1) + k}] = ${text(code)};`,
        )
        .join(' '),
    ),
    species: ends.map(({ name, signed, size, next, endSlope }, index) => ({
      index,
      name: names.of(name),
      rate: text(rows[index]![1]!),
      size: text(added(size, signed ? mathCall('abs', next) : next)!),
      next: text(next),
      endSlope: text(endSlope),
      slope: names.of(`@${name}:Foretold`),
      allowed: names.of(`@${name}:Allowed`),
    })),
  };
}

/** Conditions under which a gap cannot leave its side during the step. */
function keepsSide(
  { kind, side: name }: Surface,
  terms: readonly Term[],
  powers: Powers,
  listing: Listing,
): Code[] {
  const side = local(name);
  const sag = listing.bind('gap:Sag', powers.sagOf(terms));
  return [terms[0] ?? number(0), listing.bind('gap:Next', powers.valueOf(terms))].flatMap((gap) => {
    const above = added(gap, opposite(side))!;
    const rooms =
      kind === 'floor' ? [above, binary('-', number(1), above)] : [multiplied(side, gap)];
    return rooms.map((room) => binary('>', room, sag));
  });
}
