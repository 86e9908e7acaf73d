/** Denominator functions, and the checks on one that a user wrote. */
import {
  exponentialDenominator,
  tanhDenominator,
} from '../../templates/runtime/stability/guard.js';
import { derivative } from '../algebra/derivative.js';
import { evaluate } from '../algebra/evaluate.js';
import { type Expr, TIME_NAME } from '../algebra/expression.js';
import { POSITIVE } from '../algebra/interval.js';
import { valueAtZero } from '../algebra/limit.js';
import { mentions } from '../algebra/traverse.js';
import { safeForm } from '../analysis/positivity/safe-form.js';
import type { System } from '../analysis/system.js';
import { fail } from '../model/diagnostic.js';
import { type Model, parameterValues, Q_NAME, STEP_NAME } from '../model/model.js';
import type { Denominator } from './scheme.js';

/** Steps from 1e-8 to 1e12, ten to a decade. */
export const SAMPLED_STEPS: readonly number[] = Array.from(
  { length: 201 },
  (_, k) => 10 ** (k / 10 - 8),
);

export function usesQ({ form }: Pick<Denominator, 'form'>): boolean {
  return typeof form === 'string' || mentions(form, Q_NAME);
}

export function phiOf(
  { form }: Pick<Denominator, 'form'>,
  model: Model,
  h: number,
  q: number,
): number {
  if (typeof form === 'string')
    return (form === 'tanh' ? tanhDenominator : exponentialDenominator)(h, q);
  return q === 0 && usesQ({ form })
    ? h
    : evaluate(form, parameterValues(model).set(STEP_NAME, h).set(Q_NAME, q));
}

/** The exponential function is first order, so a scheme of higher order gets `tanh` by default. */
export function denominatorFor(system: System, order: number): Denominator {
  const { denominator = order > 1 ? 'tanh' : 'exponential' } = system.model.scheme.options;
  if (typeof denominator === 'string')
    return { form: denominator, order: denominator === 'tanh' ? 2 : 1, reach: 1 };
  return checked(denominator, system);
}

function checked(written: Expr, { model, states, signs: modelSigns }: System): Denominator {
  const refuse = (message: string): never =>
    fail(
      'invalid-denominator',
      `the denominator function ${message}`,
      model.scheme.places.denominator,
      'an example is (1 - exp(-q * h)) / q',
    );
  if (mentions(written, states) || mentions(written, TIME_NAME))
    refuse('may use only h, q and parameters');

  const signs = modelSigns.where(
    new Map([
      [STEP_NAME, POSITIVE],
      [Q_NAME, POSITIVE],
    ]),
  );
  const q = model.scheme.options.q || 1;
  const values = parameterValues(model).set(Q_NAME, q);
  let slope = written;
  const [start, first, ...higher] = Array.from({ length: 5 }, () => {
    const value = slope.size < 20_000 ? valueAtZero(slope, STEP_NAME, signs) : undefined;
    slope = value ? derivative(slope, STEP_NAME) : slope;
    return value && value !== 'infinite' ? evaluate(value, values) : NaN;
  }) as [number, number, ...number[]];
  if (!(Math.abs(start) < 1e-12))
    refuse(`must be h + O(h²), but at h = 0 it is ${Number.isNaN(start) ? 'undefined' : start}`);
  if (!(Math.abs(first - 1) < 1e-12))
    refuse(
      `must be h + O(h²), but its slope at h = 0 is ${Number.isNaN(first) ? 'undefined' : first}`,
    );
  if (Number.isNaN(higher[0]))
    refuse('must be h + O(h²), but it has no second derivative at h = 0');

  const form = safeForm(written, { signs, states: new Set([STEP_NAME]) }, 'slope');
  const bad = SAMPLED_STEPS.find((h) => h <= 1e6 && !(phiOf({ form }, model, h, q) > 0));
  if (bad)
    refuse(
      `must be positive, but at h = ${Number(bad.toPrecision(3))} it is ${Number(phiOf({ form }, model, bad, q).toPrecision(3))}`,
    );

  const phis = SAMPLED_STEPS.map((h) => phiOf({ form }, model, h, 1)).filter(
    (phi) => !Number.isNaN(phi),
  );
  const stillRises = phis.at(-1)! > 1.001 * Math.max(...phis.slice(0, -10));
  const lowest = higher.findIndex((value) => !(Math.abs(value) < 1e-12));
  return {
    form,
    order: lowest < 0 ? 4 : lowest + 1,
    reach: stillRises ? Infinity : Number(Math.max(...phis).toPrecision(6)),
  };
}
