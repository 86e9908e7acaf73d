/** The rates and the Jacobian, against values from an independent evaluator. */
import { largest } from '../numerics/matrix.js';
import { type Check, type Expectations, figure, stateText, type Subject } from './subject.js';

export function checkJacobian(subject: Subject, { samples }: Expectations): Check {
  const name = 'jacobian';
  if (samples.length === 0)
    return {
      name,
      status: 'skipped',
      detail: 'The reference found no state at which the rates are finite.',
    };
  const { species } = subject;
  const n = species.length;
  for (const { t, state, rates, slopes } of samples) {
    const [f, J, wanted] = [
      new Float64Array(n),
      new Float64Array(n * n).fill(NaN),
      new Float64Array(n * n),
    ];
    subject.rhs(Float64Array.from(state), f, undefined, t);
    subject.jacobian(Float64Array.from(state), J, undefined, t);
    for (const [i, j, value] of slopes) wanted[i! * n + j!] = value!;

    for (let i = 0; i < n; i++) {
      // Terms can cancel, so errors are measured against the size of the whole rate.
      const size = largest([rates[i]!, ...state.map((value, j) => value * wanted[i * n + j]!)]);
      const mismatch = (what: string, got: number, expected: number): Check => ({
        name,
        status: 'failed',
        detail: `At ${stateText(subject, state)} ${what} is ${figure(got)}, but the spec gives ${figure(expected)}.`,
      });
      if (!(Math.abs(f[i]! - rates[i]!) <= 1e-9 * size))
        return mismatch(`the rate of ${species[i]}`, f[i]!, rates[i]!);
      for (let j = 0; j < n; j++) {
        const [got, expected] = [J[i * n + j]!, wanted[i * n + j]!];
        if (
          Math.abs(got - expected) <=
          1e-6 * Math.abs(expected) + (1e-9 * size) / Math.abs(state[j]!)
        )
          continue;
        return mismatch(`the slope of ${species[i]}' in ${species[j]}`, got, expected);
      }
    }
  }
  return {
    name,
    status: 'passed',
    detail: `The rates and the Jacobian match the spec at ${samples.length} states.`,
  };
}
