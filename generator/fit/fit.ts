/** A model's parameters and initial values, from data. */
import { symbol } from '../algebra/expression.js';
import { slopeSystemOf } from '../analysis/slopes/slope-system.js';
import type { System } from '../analysis/system.js';
import { scriptOf } from '../emit/script.js';
import { slopeSolverSource } from '../emit/solver.js';
import { fail } from '../model/diagnostic.js';
import { compileSlopes } from '../run/compile.js';
import { brief } from '../schemes/warnings.js';
import { quantitiesNamed } from '../spec/settings.js';
import { columnsInFile, columnsInRecord } from './data/columns.js';
import { type Counts, countsOf, observableNames } from './data/counts.js';
import { NOISE, NOISES } from './noise.js';
import { type Estimate, type Fit, FitError, type FitOptions } from './result.js';
import { Crew } from './search/crew.js';
import { costOfRounding } from './search/descent.js';
import { POLISHING, Workshop } from './search/jobs.js';
import { findMinima, type Minima } from './search/minima.js';
import type { ProfileEnd } from './search/profile.js';
import { agreementOf, doubtsOfUnknowns, restsOf } from './statistics/doubts.js';
import { judgeResiduals, logLikelihoodOf, residualsOf } from './statistics/residuals.js';
import { Uncertainty } from './statistics/uncertainty.js';
import { observationsIn, type Series } from './task.js';
import { unknownsOf } from './unknowns.js';

/** A fit, and what a picture of it needs. */
export interface Fitted {
  readonly fit: Fit;
  readonly counts: Counts;
  readonly residuals: readonly Series[];
  readonly workshop: Workshop;
  readonly uncertainty: Uncertainty;
}

function checkOptions({ estimate, noise, from, starts, jobs }: FitOptions): void {
  if (!Array.isArray(estimate)) fail('usage', '"estimate" must list parameters or species');
  if (noise !== undefined && !NOISES.includes(noise))
    fail('usage', `"${noise}" is not a kind of noise`, undefined, `choose ${NOISES.join(', ')}`);
  if (from !== undefined && !Number.isFinite(from)) fail('usage', '"from" must be a finite number');
  for (const [name, count = 1] of Object.entries({ starts, jobs }))
    if (!(Number.isInteger(count) && count > 0))
      fail('usage', `"${name}" must be a whole number, from 1 up`);
}

export async function fitModel(system: System, options: FitOptions): Promise<Fitted> {
  checkOptions(options);
  const { model } = system;
  const { data, noise = 'lognormal' } = options;
  const names = quantitiesNamed(model, options.estimate);
  const slopes = slopeSystemOf(system, names);
  const columns =
    typeof data === 'string'
      ? columnsInFile(data, observableNames(model), options.decimal)
      : columnsInRecord(data);
  const counts = countsOf(model, columns, { ...options, noise });
  const { from, series } = counts;
  if (observationsIn(series) <= names.length)
    fail(
      'invalid-data',
      `${observationsIn(series)} observations are too few for ${names.length} estimates`,
      undefined,
      'estimate fewer, or give more data',
    );
  const observed = series.map(
    ({ name }) => model.definitions.find((each) => each.name === name)?.value ?? symbol(name),
  );
  const task = { ...unknownsOf(system, names, from), noise, from, series };
  const workshop = new Workshop(task, compileSlopes(slopes, observed));
  const code = (): string => scriptOf(slopeSolverSource(slopes, { observed }));
  const crew = new Crew(workshop, code, options.jobs, options.onProgress);
  try {
    const minima = await findMinima(workshop, crew, options.starts);
    const [best] = minima.found;
    if (!best)
      throw new FitError(
        `No start gave a run that fits the data at all. From the spec's own values: ${minima.failures[0]}`,
      );
    const uncertainty = new Uncertainty(workshop, best);
    const residuals = residualsOf(workshop, uncertainty.values);
    const found = { counts, residuals, workshop, uncertainty };
    const ends =
      options.profile && best.converged ? await profiles(found, minima, crew) : undefined;
    return { ...found, fit: resultOf(found, minima, ends) };
  } finally {
    await crew.dismiss();
  }
}

type Found = Omit<Fitted, 'fit'>;

/** The lower and then the upper end for each unknown. */
function profiles(found: Found, minima: Minima, crew: Crew): Promise<ProfileEnd[]> {
  const { errors, reach, rise } = found.uncertainty;
  const { trials, window, region } = found.workshop;
  const best = minima.found[0]!;
  const floor = costOfRounding(trials, window, POLISHING.tolerance);
  return crew.answers(
    region.stretchAt(best.point).flatMap((stretch, unknown) =>
      [-1, 1].map((direction) => ({
        kind: 'profile' as const,
        best,
        unknown,
        direction,
        rise: rise + floor,
        distance: (reach * errors[unknown]!) / stretch || 1,
        mostSteps: minima.mostSteps,
      })),
    ),
  );
}

const finite = (value: number | undefined): number | null =>
  Number.isFinite(value) ? value! : null;

function resultOf(found: Found, minima: Minima, ends?: readonly ProfileEnd[]): Fit {
  const { counts, residuals, workshop, uncertainty } = found;
  const { trials, window } = workshop;
  const { task } = trials;
  const { point, misfit, converged } = minima.found[0]!;
  const { hasScale } = NOISE[task.noise];
  const byName = <T>(valueOf: (k: number) => T): Record<string, T> =>
    Object.fromEntries(task.unknowns.map(({ name }, k) => [name, valueOf(k)]));
  const rests = restsOf(workshop, point);
  const logLikelihood = logLikelihoodOf(task, misfit.cost);
  const { agreeing, warnings: disputes } = agreementOf(workshop, minima, uncertainty);
  // What the solver and the rounding of the data leave is no noise, and has patterns of its own.
  const isExact = misfit.cost < costOfRounding(trials, window, 1e-7);
  const scatter = judgeResiduals(task, isExact ? [] : residuals, uncertainty.freedom);
  return {
    estimates: byName<Estimate>((k) => ({
      value: uncertainty.values[k]!,
      standardError: uncertainty.errors[k] ?? null,
      interval: ends
        ? [finite(ends[2 * k]!.value), finite(ends[2 * k + 1]!.value)]
        : (uncertainty.intervalOf(k) ?? null),
      onBound: rests[k]!,
    })),
    sumOfSquares: misfit.cost,
    observations: window.count,
    converged,
    logLikelihood: finite(logLikelihood),
    aic: finite(2 * (point.length + Number(hasScale) - logLikelihood)),
    noise: task.noise,
    sigma: hasScale ? Math.sqrt(uncertainty.variance) : null,
    from: task.from,
    intervals: ends ? 'profile' : 'curvature',
    correlations: byName((j) => byName((k) => finite(uncertainty.correlationOf(j, k)))),
    starts: { count: minima.starts, agreeing, failed: minima.failures.length },
    warnings: [
      ...(converged
        ? []
        : ['The fit did not converge: the values are the best that were met, and no minimum.']),
      ...counts.warnings,
      ...disputes,
      ...doubtsOfUnknowns(workshop, minima.found[0]!, uncertainty, !!ends),
      ...(ends ? profileWarnings(found, ends, misfit.cost) : []),
      ...scatter.warnings,
    ],
    notes: [...counts.notes, ...scatter.notes],
  };
}

/** A profile has found a better minimum if it is lower by this share of its rise. */
const LOWER = 0.01;

function profileWarnings(found: Found, ends: readonly ProfileEnd[], cost: number): string[] {
  const { unknowns } = found.workshop.trials.task;
  return ends.flatMap(({ value, lowest }, at) => {
    const [name, side] = [unknowns[at >> 1]!.name, at % 2 === 0 ? 'lower' : 'upper'];
    if (cost - lowest > LOWER * found.uncertainty.rise)
      return `The profile of "${name}" met a better fit, ${brief(lowest)} against ${brief(cost)}. Try more --starts.`;
    if (Number.isNaN(value)) return `The ${side} end for "${name}" could not be found.`;
    return Number.isFinite(value) ? [] : `The data give "${name}" no ${side} limit.`;
  });
}
