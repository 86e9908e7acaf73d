/** What a fit is asked, and what it gives. */
import type { Decimal } from '../spec/data/sheet.js';
import type { DataColumns } from './data/columns.js';
import type { NoiseName } from './noise.js';
import type { FitProgress } from './search/crew.js';

export interface FitOptions {
  /** The path of a CSV file, or a list of numbers for each heading. */
  readonly data: string | DataColumns;
  /** Parameters, and species for their initial values. */
  readonly estimate: readonly string[];
  /** The default is `lognormal`. */
  readonly noise?: NoiseName;
  /** The heading of the times. The default is the first. */
  readonly time?: string;
  /** The time of the initial state. The default is the first time of the data. */
  readonly from?: number;
  /** For a file that does not show its decimal sign. */
  readonly decimal?: Decimal;
  /** Whether the intervals come from the profile likelihood. */
  readonly profile?: boolean;
  /** The default is as many as it takes for three to agree. */
  readonly starts?: number;
  /** The number of threads, which does not change the result. */
  readonly jobs?: number;
  readonly onProgress?: FitProgress;
}

export interface Estimate {
  readonly value: number;
  /** It is null where the data cannot tell. */
  readonly standardError: number | null;
  /** At 95%. An end of a profile's is null if it is infinite, or could not be reached. */
  readonly interval: readonly [number | null, number | null] | null;
  readonly onBound: boolean;
}

export interface Fit {
  readonly estimates: Readonly<Record<string, Estimate>>;
  /** Of logarithms under lognormal noise. Under Poisson noise it is the deviance. */
  readonly sumOfSquares: number;
  readonly observations: number;
  readonly converged: boolean;
  /** These are null where the model meets the data exactly. */
  readonly logLikelihood: number | null;
  readonly aic: number | null;
  readonly noise: NoiseName;
  /** The standard deviation of the noise. Poisson noise has none of its own. */
  readonly sigma: number | null;
  readonly from: number;
  readonly intervals: 'curvature' | 'profile';
  readonly correlations: Readonly<Record<string, Readonly<Record<string, number | null>>>>;
  readonly starts: Readonly<Record<'count' | 'agreeing' | 'failed', number>>;
  readonly warnings: readonly string[];
  readonly notes: readonly string[];
}

/** No start gave a run that could be compared with the data. */
export class FitError extends Error {
  override readonly name = 'FitError';
  readonly reason = 'no-convergence';
}
