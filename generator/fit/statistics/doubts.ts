/** What the data cannot tell of the unknowns, and where the search is in doubt. */
import { brief } from '../../schemes/warnings.js';
import type { Minimum } from '../search/descent.js';
import type { Workshop } from '../search/jobs.js';
import type { Minima } from '../search/minima.js';
import type { Uncertainty } from './uncertainty.js';

/** Two unknowns are hard to tell apart from this correlation on. */
const CLOSE = 0.999;

/** Another minimum differs in an unknown if that is off by this share of a half-width. */
const APART = 0.5;

const inWords = (names: readonly string[]): string =>
  new Intl.ListFormat('en-GB').format(names.map((name) => `"${name}"`));

/** For each unknown, whether it rests on a bound of its own. */
export function restsOf({ region, trials }: Workshop, point: readonly number[]): boolean[] {
  return trials.task.unknowns.map(
    ({ low, high }, k) =>
      (point[k] === region.low[k] && low > -Infinity) ||
      (point[k] === region.high[k] && high < Infinity),
  );
}

export function doubtsOfUnknowns(
  workshop: Workshop,
  { point, corner }: Minimum,
  uncertainty: Uncertainty,
  isProfiled: boolean,
): string[] {
  const { unknowns, conditions } = workshop.trials.task;
  const { values, errors, covariance } = uncertainty;
  const all = [...unknowns.keys()];
  const named = (list: readonly number[]): string => inWords(list.map((k) => unknowns[k]!.name));
  const rests = restsOf(workshop, point);
  const lost = all.filter((k) => errors[k] === undefined && !covariance.ties.flat().includes(k));
  const loose = all.filter(
    (k) =>
      !rests[k] &&
      errors[k]! > Math.abs(values[k]!) &&
      (unknowns[k]!.low >= 0 || unknowns[k]!.high <= 0),
  );
  const close = all.flatMap((j) =>
    all.flatMap((k) =>
      j < k && Math.abs(uncertainty.correlationOf(j, k)!) > CLOSE ? [[j, k]] : [],
    ),
  );
  const advice = isProfiled ? '' : ' Add --profile for intervals that can be trusted.';
  return [
    ...covariance.ties.map(
      (tie) =>
        `The data cannot tell ${named(tie)} apart: they fix only a combination of them. Leave one out of --estimate.`,
    ),
    ...lost.map(
      (k) => `The data cannot tell ${named([k])}: near this fit it has no effect on them.`,
    ),
    ...all
      .filter((k) => rests[k])
      .map(
        (k) =>
          `${named([k])} rests on its bound, at ${brief(values[k]!)}, so the standard errors are only a guide.${advice}`,
      ),
    ...workshop.region
      .touchedAt(point)
      .map(
        (c) =>
          `The fit rests on the bound ${conditions[c]!.text}, so the standard errors are only a guide.${advice}`,
      ),
    ...(corner === undefined
      ? []
      : [
          `The fit rests where the cost jumps or turns a corner in ${named([corner])}, or runs fail beyond it. The standard errors are only a guide.${advice}`,
        ]),
    ...(loose.length > 0
      ? [
          `The data say little of ${named(loose)}: the standard error is larger than the value.${advice}`,
        ]
      : []),
    ...close.map(
      (pair) =>
        `The data can hardly tell ${named(pair)} apart: their correlation is ${uncertainty.correlationOf(pair[0]!, pair[1]!)!.toFixed(4)}.`,
    ),
  ];
}

/** The starts that reached the best minimum, or another point of its ridge, and warnings of the others. */
export function agreementOf(
  { region, trials }: Workshop,
  { found, starts }: Minima,
  { values, errors, reach, rise }: Uncertainty,
): { agreeing: number; warnings: string[] } {
  const warnings: string[] = [];
  let agreeing = 0;
  for (const { point, misfit, starts: count } of found) {
    if (misfit.cost - found[0]!.misfit.cost > rise) continue;
    const differences = region.valuesAt(point).flatMap((value, k) => {
      const room = APART * reach * errors[k]! + 1e-4 * Math.abs(value);
      return Math.abs(value - values[k]!) > room
        ? `${trials.task.unknowns[k]!.name} = ${brief(value, 4)}`
        : [];
    });
    if (differences.length === 0) agreeing += count;
    else
      warnings.push(
        `The starts disagree: another minimum fits about as well (${brief(misfit.cost)} against ${brief(found[0]!.misfit.cost)}), with ${differences.join(', ')}. The intervals do not take it in.`,
      );
  }
  if (agreeing < 2 && starts > 1)
    warnings.push(
      `The starts disagree: only 1 of ${starts} reached this minimum, so there may be a better one. Try more --starts, or a better guess.`,
    );
  return { agreeing, warnings };
}
