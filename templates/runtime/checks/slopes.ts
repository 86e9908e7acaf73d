/** The slopes of adaptive runs, against differences of an independent solution. */
import { type Check, type Expectations, figure, type Subject } from './subject.js';

/** The solver's tolerance, and how far a slope may be off as a share of its size. */
const SLOPE_ERROR = { tolerance: 1e-10, allowed: 1e-5 };

export function checkSlopes(subject: Subject, { slopes }: Expectations): Check {
  const name = 'slopes';
  if (typeof slopes === 'string') return { name, status: 'skipped', detail: slopes };
  const { species } = subject;
  let [worst, count] = [0, 0];
  for (const { name: by, rows, sizes } of slopes!.names) {
    const times = rows.map((_, row) => (row + 1) * slopes!.interval);
    const options = { times, slopes: [by], tolerance: SLOPE_ERROR.tolerance };
    const found: number[][] = [];
    subject.stream!(options, (_, y) => found.push([...y.subarray(species.length)]));
    for (const [row, wanted] of rows.entries())
      for (const [i, slope] of found[row] ? wanted.entries() : []) {
        const got = found[row]![i] ?? NaN;
        const error = got === slope ? 0 : Math.abs(got - slope) / sizes[i]!;
        if (!(error <= SLOPE_ERROR.allowed))
          return {
            name,
            status: 'failed',
            detail: `At t = ${figure(times[row]!)} the slope of ${species[i]} by ${by} is ${got}, but differences give ${slope}.`,
          };
        [worst, count] = [Math.max(worst, error), count + 1];
      }
  }
  return {
    name,
    status: count > 0 ? 'passed' : 'skipped',
    observed: worst,
    detail: `${count} slopes by ${slopes!.names.length} names match differences to ${worst.toExponential(1)} of their sizes.`,
  };
}
