/** How far a run in fixed steps is from the adaptive solver's, and a step that would do. */
import { ACCURATE, percent } from '../../templates/runtime/checks/accuracy.js';
import { expectedRows, type Span, Ticks } from '../../templates/runtime/stepping/rows.js';
import type { Visitor } from '../../templates/runtime/stepping/trajectory.js';
import { stepCost } from '../schemes/auto.js';
import type { Plan } from '../schemes/plan.js';
import { brief } from '../schemes/warnings.js';
import { type CompiledRun, isSolveError } from './module.js';

export interface FixedRun extends Span {
  readonly h: number;
}

/** This many of the first rows are compared, and as many more spread over the run. */
const COMPARED_ROWS = 100;

/** The reference may take this many steps times species, or more for a long run. */
const REFERENCE_WORK = 4e5;

/** In multiplications, about a second: what the search for a step may cost, or more for a long run. */
const SEARCH_WORK = 2e9;

/** What one element's iteration costs, for each species. */
const ELEMENT_COST = 1e4;

/** The error that an advised step aims at, which leaves room for the rows that are not compared. */
export const AIM = 0.8 * ACCURATE;

/** The largest of 1, 2 and 5 times a power of ten that is no more than `step`. */
export function roundedStep(step: number): number {
  const unit = 10 ** Math.floor(Math.log10(step));
  return Number((([5, 2].find((digit) => digit * unit <= step) ?? 1) * unit).toPrecision(1));
}

/** Keeps the rows of a run that are compared. Any number of rows may pass through it. */
export class RowSample {
  /** By their times. */
  readonly rows = new Map<number, Float64Array>();
  private readonly times: number[] = [];
  private kept = 0;

  constructor(private readonly run: FixedRun) {
    const { from, until, times, h, every = h } = run;
    const [count, ticks] = [expectedRows(run), new Ticks(from, every, until)];
    const stride = Math.ceil(count / COMPARED_ROWS);
    for (let row = 0; row < count - 1; row += row < COMPARED_ROWS ? 1 : stride)
      this.times.push(times ? times[row]! : ticks.at(row));
    this.times.push(until);
  }

  readonly add: Visitor = (t, state) => {
    for (; t === this.times[this.kept]; this.kept++) this.rows.set(t, state.slice());
  };

  /** Takes the rows up to `reach` from a run of its own, which is adaptive without `h`. */
  fill(module: CompiledRun, reach: number, h?: number): this {
    const times = this.times.filter((t) => t <= reach);
    if (times.length > 0) module.stream({ from: this.run.from, times, h }, this.add);
    return this;
  }
}

interface Reference {
  readonly peaks: readonly number[];
  /** How far it got, and the species that blew up there if one did. */
  readonly reach: number;
  readonly blownUp?: string;
}

class OutOfSteps extends Error {}

function referenceFor(module: CompiledRun, { from, until, h }: FixedRun): Reference {
  const peaks = module.species.map(() => 0);
  let steps = Math.max(REFERENCE_WORK / peaks.length, (until - from) / h / 20);
  let reach = from;
  try {
    module.stream({ from, until }, (t, state) => {
      if (steps-- < 0) throw new OutOfSteps();
      state.forEach((value, i) => (peaks[i] = Math.max(peaks[i]!, Math.abs(value))));
      reach = t;
    });
    return { peaks, reach };
  } catch (error) {
    if (!isSolveError(error) && !(error instanceof OutOfSteps)) throw error;
    const hasGrown = isSolveError(error) && error.value === Infinity;
    return { peaks, reach, blownUp: hasGrown ? error.species : undefined };
  }
}

interface Deviation {
  readonly error: number;
  readonly species: number;
  readonly t: number;
}

function deviationOf(sample: RowSample, truth: RowSample, { peaks }: Reference): Deviation {
  let worst = { error: 0, species: 0, t: 0 };
  for (const [t, state] of truth.rows) {
    sample.rows.get(t)?.forEach((value, species) => {
      const error = Math.abs(value - state[species]!) / peaks[species]!;
      if (error > worst.error) worst = { error, species, t };
    });
  }
  return worst;
}

/** What there is to say of a run that went through `sample`. */
export function accuracyWarnings(
  plan: Plan,
  module: CompiledRun,
  run: FixedRun,
  sample: RowSample,
): string[] {
  const { name } = plan.scheme;
  const { tolerance } = plan.method;
  const reference = referenceFor(module, run);
  const { reach, blownUp } = reference;
  if (blownUp !== undefined)
    return [`"${blownUp}" blows up at t = ${brief(reach, 4)}, and ${name} steps past that.`];

  const measure = (each: FixedRun, rows: RowSample): Deviation =>
    deviationOf(rows, new RowSample(each).fill(module, reach), reference);
  const { error, species, t } = measure(run, sample);
  if (error <= ACCURATE)
    return reach === run.until || tolerance !== undefined
      ? []
      : [
          `The error of ${name} was not measured past t = ${brief(reach, 4)}, where the adaptive solver was stopped. --scheme safe-rk4 controls its error.`,
        ];

  const fault = `With --step ${run.h}, ${name} is off by ${percent(error)} of the peak of "${module.species[species]}" at t = ${brief(t, 4)}.`;
  if (tolerance !== undefined)
    return [
      `${fault} The errors of its steps have added up, as in chaos they always will. Try --option tolerance=${Math.max(1e-14, tolerance / 1000).toExponential(0)}.`,
    ];
  const errorAt = (h: number): number => {
    const trial = { ...run, h };
    try {
      return measure(trial, new RowSample(trial).fill(module, reach, h)).error;
    } catch (failure) {
      if (!isSolveError(failure)) throw failure;
      return Infinity;
    }
  };
  return [`${fault} ${adviceFor(plan, run, error, errorAt)}`];
}

/** Shorter steps are tried, each foretold from the last one's error and the order. */
function adviceFor(
  plan: Plan,
  { from, until, h }: FixedRun,
  firstError: number,
  errorAt: (h: number) => number,
): string {
  const cost = plan.method.elements
    ? ELEMENT_COST * plan.system.names.length
    : stepCost(plan.program) + 20;
  let work = Math.max(SEARCH_WORK, (cost * (until - from)) / h / 2);
  let [step, error] = [h, firstError];
  do {
    const shorter = roundedStep(
      step * Math.min(0.7, (AIM / Math.min(error, 1)) ** (1 / plan.order)),
    );
    work -= (cost * (until - from)) / shorter;
    if (work < 0)
      return `It needs --step ${shorter} or less, which was too costly to try; --scheme safe-rk4 controls its error at any step.`;
    [step, error] = [shorter, errorAt(shorter)];
  } while (error > AIM);
  return `--step ${step} stays within ${percent(ACCURATE)}; --scheme safe-rk4 controls its error at any step.`;
}
