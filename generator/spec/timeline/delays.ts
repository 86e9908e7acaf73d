/** The lags at which formulas read a species or a table, and the `history` that comes before the start. */
import { evaluate } from '../../algebra/evaluate.js';
import { type Expr, TIME_NAME } from '../../algebra/expression.js';
import { print } from '../../algebra/print.js';
import { isPastSource, partsOfSignal, signalsIn } from '../../algebra/signal.js';
import { distinct, mentions, symbolsOf } from '../../algebra/traverse.js';
import { fail, type Place } from '../../model/diagnostic.js';
import type { Formula, Parameter, Species } from '../../model/model.js';
import type { Delays } from '../../model/timeline.js';

export interface Reading {
  readonly owner: string;
  readonly isPast: boolean;
  readonly lag: Expr;
  readonly place: Place;
}

/** `fixed` are the values of the parameters that no event changes. */
export function readingsIn(
  formulas: readonly Formula[],
  fixed: ReadonlyMap<string, number>,
): Reading[] {
  return formulas.flatMap(({ value, place }) =>
    signalsIn([value]).map((signal) => {
      const { source, owner, lag } = partsOfSignal(signal);
      const isPast = isPastSource(source);
      const moving = [...symbolsOf(lag)].find(
        (name) => !fixed.has(name) && !(isPast && name === TIME_NAME),
      );
      if (moving)
        fail(
          'unsupported',
          `a delay that depends on ${moving === TIME_NAME ? 'time is not supported for a table' : 'the state, or on what an event changes, is not supported'}: ${print(signal)}`,
          place,
          'make the lag a formula in fixed parameters',
        );
      const length = mentions(lag, TIME_NAME) ? 0 : evaluate(lag, fixed);
      if (!Number.isFinite(length) || (isPast && length < 0))
        fail(
          'invalid-value',
          `the lag in ${print(signal)} is ${length}`,
          place,
          'it must be zero or more: no run can read its future',
        );
      return { owner, isPast, lag, place };
    }),
  );
}

export function delaysOf(
  readings: readonly Reading[],
  species: readonly string[],
): Delays | undefined {
  const past = readings.filter(({ isPast }) => isPast);
  const owners = new Set(past.map(({ owner }) => owner));
  return (
    past[0] && {
      species: species.filter((name) => owners.has(name)),
      lags: distinct(past.map(({ lag }) => lag)),
      place: past[0].place,
    }
  );
}

const HISTORY_SAMPLES = 500;

/** A run checks each value that it reads. This finds most faults sooner, and can point at the line. */
export function checkHistory(
  { name, history, signed }: Species,
  lags: readonly Expr[],
  parameters: readonly Parameter[],
): void {
  if (!history) return;
  const values = new Map(parameters.map((each) => [each.name, each.value])).set(TIME_NAME, 0);
  const longest = lags.reduce((most, lag) => Math.max(most, evaluate(lag, values)), 0);
  for (let k = 0; k <= (mentions(history.value, TIME_NAME) ? HISTORY_SAMPLES : 0); k++) {
    const t = Number(((-k * longest) / HISTORY_SAMPLES).toPrecision(6));
    const value = evaluate(history.value, values.set(TIME_NAME, t));
    if (Number.isFinite(value) && (signed || value >= 0)) continue;
    fail(
      value < 0 ? 'not-positive' : 'invalid-value',
      `the history of "${name}" is ${Number(value.toPrecision(6))} at t = ${t}`,
      history.place,
      `keep it finite and at zero or more, or list "${name}" under "signed"`,
    );
  }
}
