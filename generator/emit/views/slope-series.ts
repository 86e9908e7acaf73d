/**
 * The Taylor series of the slopes, as data for `slope-series.ts.hbs`. Their equations are linear, with one
 * matrix for all names, so one loop serves them all. The model's series hands it that matrix, and each
 * name's forcing, in the array `slopeInputs`.
 */
import { TAYLOR_ORDER } from '../../../templates/runtime/adaptive/methods/glide.js';
import { tabulate } from '../../../templates/runtime/numerics/matrix.js';
import type { LinearForm } from '../../analysis/slopes/linear-form.js';
import { type Code, mapOperands, number } from '../code/code.js';
import { declarations, javaScriptOf } from '../code/javascript.js';
import { LARGEST } from '../lower/size.js';
import { type Jet, Jets, type Tail, termOf } from '../series/jets.js';
import {
  added,
  Listing,
  local,
  localsIn,
  multiplied,
  operationsIn,
  type Term,
  UNIT,
} from '../series/listing.js';
import type { Context } from './context.js';

export interface SlopeSeriesView {
  readonly inputCount: number;
  /** The places in the state of the first slope, which is the number of species, and of the one after the last. */
  readonly first: number;
  readonly end: number;
  /** How far apart the forcings of two names are. */
  readonly stride: number;
  readonly opening: readonly string[];
  readonly lines: readonly string[];
  readonly width: number;
  readonly isForced: boolean;
  readonly species: readonly Record<
    'index' | 'unit' | 'start' | 'before' | 'last' | 'stores',
    string
  >[];
}

export interface SlopeSeries {
  /** What the model's series must write, and where. */
  readonly inputs: readonly (readonly [place: number, value: Code])[];
  readonly view: SlopeSeriesView;
}

/** The first two places hold what the loop gives back. */
const RESULTS = 2;

/** `jets` are those of the entries, and then of the forcings. There is none if the loop would be too long. */
export function slopeSeriesOf(
  context: Context,
  { size, entries, forcings }: LinearForm,
  jets: readonly Jet[],
): SlopeSeries | undefined {
  const stride = size * TAYLOR_ORDER;
  const inputs = jets
    .slice(entries.length)
    .flatMap((jet, at) =>
      tabulate(TAYLOR_ORDER, (order) => termOf(jet, order)).flatMap((term, order) =>
        term ? [[RESULTS + at * TAYLOR_ORDER + order, term] as const] : [],
      ),
    );
  let inputCount = RESULTS + forcings.length * TAYLOR_ORDER;
  const forced = new Set(inputs.map(([place]) => (place - RESULTS) % stride));
  const loads = new Map<string, string>();
  const shared = new Set<string>();
  const handed = (term: Term): Term => {
    if (!term || term.kind === 'number') return term;
    inputs.push([inputCount, term]);
    shared.add(`@entry${inputCount}`);
    loads.set(`@entry${inputCount}`, `slopeInputs[${inputCount}]!`);
    return local(`@entry${inputCount++}`);
  };
  const tails = new Map<Tail, Tail>();
  const matrix = jets.slice(0, entries.length).map(({ value, factor, tail }): Jet => {
    if (tail && !tails.has(tail)) {
      const terms = tabulate(TAYLOR_ORDER - 1, (k) => handed(tail(k + 1)));
      tails.set(tail, (order) => terms[order - 1]);
    }
    return { value: handed(value)!, factor: handed(factor)!, tail: tail && tails.get(tail) };
  });

  const listing = new Listing();
  const own = new Jets(listing);
  const words = context.system.names.slice(0, size).map((name) => `${name}:Slope`);
  const slopes = words.map((word, i): Jet => {
    const next = (order: number): Term => {
      const place = i * TAYLOR_ORDER + order - 1;
      const forcing = forced.has(place) ? local(`@forcing${place}`) : undefined;
      if (forcing) loads.set(`@forcing${place}`, `slopeInputs[piece + ${place}]!`);
      const terms = products
        .filter(({ row }) => row === i)
        .map(({ jet }) => termOf(jet, order - 1));
      return multiplied(number(1 / order), added(forcing, ...terms));
    };
    loads.set(`@${word}`, `state[lane + ${i}]!`);
    return { value: local(`@${word}`), factor: UNIT, tail: own.tailOf(next, word) };
  });
  const products = entries.map(({ row, column }, k) => ({
    row,
    jet: own.product(matrix[k]!, slopes[column]!),
  }));
  for (let order = 1; order <= TAYLOR_ORDER; order++) for (const jet of slopes) termOf(jet, order);
  const rows = slopes.map((jet) =>
    tabulate(TAYLOR_ORDER + 1, (order) => termOf(jet, order) ?? number(0)),
  );
  const statements = listing.finish(rows.flat());
  const codes = [...statements.map(({ value }) => value), ...rows.flat()];
  if (codes.reduce((total, code) => total + operationsIn(code), codes.length) > LARGEST.hot)
    return undefined;

  const names = context.newNames();
  const used = new Set(codes.flatMap(localsIn));
  const named = (code: Code): Code =>
    code.kind === 'local' ? local(names.of(code.name)) : mapOperands(code, named);
  const text = (code: Code): string => javaScriptOf(named(code));
  const loading = (isShared: boolean): string[] =>
    [...loads].flatMap(([name, source]) =>
      used.has(name) && shared.has(name) === isShared ? `const ${names.of(name)} = ${source};` : [],
    );
  return {
    inputs,
    view: {
      inputCount,
      first: size,
      end: size + forcings.length,
      stride,
      width: TAYLOR_ORDER + 1,
      isForced: forced.size > 0,
      opening: loading(true),
      lines: [
        ...loading(false),
        ...declarations(
          statements.map(({ name, value }) => ({ name: names.of(name), value: named(value) })),
        ),
      ],
      species: rows.map((row, i) => ({
        index: String(i),
        unit: names.of(`@${words[i]}:Unit`),
        start: text(row[0]!),
        before: text(row[TAYLOR_ORDER - 1]!),
        last: text(row[TAYLOR_ORDER]!),
        stores: row
          .map((code, k) => `out[first + ${i * (TAYLOR_ORDER + 1) + k}] = ${text(code)};`)
          .join(' '),
      })),
    },
  };
}
