/** The error in time of a field after fixed steps, from the same run at another step. */
import { ACCURATE, percent } from '../../templates/runtime/checks/accuracy.js';
import type { Plan } from '../schemes/plan.js';
import { type CompiledField, isSolveError } from './compile.js';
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

/** A run at four times the step clears most runs, at a quarter of their cost. */
export function fieldAccuracyWarnings(
  { order: own, scheme, system }: Plan,
  module: CompiledField,
  { until, h }: FixedRun,
  { peaks, last }: FieldSample,
  progress: (t: number) => void,
): string[] {
  // Its steps are of order five and explicit, so a longer one is unstable before it is inaccurate.
  if (system.model.space!.method === 'spectral') return [];
  const order = Math.min(2, own);
  const cells = last.length / peaks.length;
  const step = Math.min(h, until);
  const estimate = (ratio: number): { error: number; species: number } => {
    let worst = { error: 0, species: 0 };
    try {
      module.stream({ until, h: ratio * step, every: until, progress }, (t, fields) => {
        if (t < until) return;
        fields.forEach((value, at) => {
          const species = Math.floor(at / cells);
          const error = Math.abs((value - last[at]!) / peaks[species]! / (ratio ** order - 1));
          if (error > worst.error) worst = { error, species };
        });
      });
    } catch (error) {
      if (!isSolveError(error) && !(error instanceof RangeError)) throw error;
      return { error: Infinity, species: 0 };
    }
    return worst;
  };
  const steps = until / step;
  if (!(steps > 0) || (steps >= 4 * FEWEST_STEPS && estimate(4).error < ACCURATE / 4)) return [];
  const coarse = steps >= 2 * FEWEST_STEPS ? estimate(2) : undefined;
  const { error, species } = coarse && coarse.error < Infinity ? coarse : estimate(0.5);
  if (error <= ACCURATE) return [];
  const shorter = roundedStep(step * (AIM / Math.min(error, 1)) ** (1 / order));
  return [
    `With --step ${h} under ${scheme.name}, the last field of "${system.names[species]}" is off by an estimated ${percent(error)} of its peak. Try --step ${shorter} or less, or leave out --step.`,
  ];
}
