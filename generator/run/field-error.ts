/** The error in time of a field after fixed steps, from the same run at another step. */
import { ACCURATE, percent } from '../../templates/runtime/checks/accuracy.js';
import type { Plan } from '../schemes/plan.js';
import { type CompiledField, isSolveError } from './module.js';
import { AIM, type FixedRun, roundedStep } from './step-error.js';

/** A coarser run of fewer steps than this shows too little, and a finer one is then cheap. */
const FEWEST_STEPS = 8;

/** Keeps each species' peak, and the last field. */
export class FieldSample {
  readonly peaks: number[];
  last = new Float64Array(0);

  constructor(
    species: number,
    private readonly until: number,
  ) {
    this.peaks = Array<number>(species).fill(0);
  }

  add(t: number, fields: Float64Array): void {
    const cells = fields.length / this.peaks.length;
    this.peaks.forEach((peak, i) => {
      for (let at = i * cells; at < (i + 1) * cells; at++)
        peak = Math.max(peak, Math.abs(fields[at]!));
      this.peaks[i] = peak;
    });
    if (t === this.until) this.last = fields.slice();
  }
}

/** A contrast under this share of the peak may be rounding. */
const FAINTEST_CONTRAST = 1e-12;

/** A pattern is taken to be damped when the shorter of two steps leaves this many times as much. */
const DAMPED_RATIO = 4;

interface Estimate {
  readonly error: number;
  readonly species: number;
  /** The species whose pattern the longer step flattens, or -1. */
  readonly damped: number;
}

/** The highest less the lowest value of each species. */
function contrastsOf(fields: Float64Array, species: number): number[] {
  const cells = fields.length / species;
  return Array.from({ length: species }, (_, i) => {
    const field = fields.subarray(i * cells, (i + 1) * cells);
    return field.reduce((a, b) => Math.max(a, b)) - field.reduce((a, b) => Math.min(a, b));
  });
}

/** Richardson's estimate, from `other`, the last field of a run at `ratio` times the step. */
function estimateFrom(
  other: Float64Array,
  { peaks, last }: FieldSample,
  ratio: number,
  order: number,
): Estimate {
  const cells = last.length / peaks.length;
  let worst = { error: 0, species: 0 };
  other.forEach((value, at) => {
    const species = Math.floor(at / cells);
    const error = Math.abs((value - last[at]!) / peaks[species]! / (ratio ** order - 1));
    if (error > worst.error) worst = { error, species };
  });
  const [fine, coarse] = (ratio > 1 ? [last, other] : [other, last]).map((fields) =>
    contrastsOf(fields, peaks.length),
  ) as [number[], number[]];
  const damped = fine.findIndex(
    (contrast, i) => contrast > Math.max(DAMPED_RATIO * coarse[i]!, FAINTEST_CONTRAST * peaks[i]!),
  );
  return { ...worst, damped };
}

/**
 * A run at four times the step clears most runs, at a quarter of their cost. Two runs also agree
 * when both flatten a pattern, so their contrasts are compared as well as their values.
 */
export function fieldAccuracyWarnings(
  { order: own, scheme, system }: Plan,
  module: CompiledField,
  { from, until, h }: FixedRun,
  sample: FieldSample,
  progress: (t: number) => void,
): string[] {
  // Its steps are of order five and explicit, so a longer one is unstable before it is inaccurate.
  if (system.model.space!.method === 'spectral') return [];
  const order = Math.min(2, own);
  const step = Math.min(h, until - from);
  const estimate = (ratio: number): Estimate => {
    let found: Estimate = { error: Infinity, species: 0, damped: -1 };
    try {
      module.stream({ from, until, h: ratio * step, times: [until], progress }, (t, fields) => {
        if (t === until) found = estimateFrom(fields, sample, ratio, order);
      });
    } catch (error) {
      if (!isSolveError(error) && !(error instanceof RangeError)) throw error;
    }
    return found;
  };
  const steps = (until - from) / step;
  if (!(steps > 0)) return [];
  const screen = steps >= 4 * FEWEST_STEPS ? estimate(4) : undefined;
  if (screen && screen.error < ACCURATE / 4 && screen.damped < 0) return [];
  const coarse = steps >= 2 * FEWEST_STEPS ? estimate(2) : undefined;
  const isEnough =
    coarse && coarse.error < Infinity && (coarse.error > ACCURATE || coarse.damped < 0);
  const { error, species, damped } = isEnough ? coarse : estimate(0.5);
  const run = `With --step ${h} under ${scheme.name}`;
  if (damped >= 0)
    return [
      `${run}, the pattern in "${system.names[damped]}" depends on the step: long steps flatten it. Try --step ${roundedStep(step / 10)} or less, or leave out --step.`,
    ];
  if (error <= ACCURATE) return [];
  const shorter = roundedStep(step * (AIM / Math.min(error, 1)) ** (1 / order));
  return [
    `${run}, the last field of "${system.names[species]}" is off by an estimated ${percent(error)} of its peak. Try --step ${shorter} or less, or leave out --step.`,
  ];
}
