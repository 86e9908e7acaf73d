/** How a run hands over its rows, and how it fails. */

/** Gets each row, with its residual if the method has one. The arrays are reused, so copy what you keep. */
export type Visitor = (t: number, state: Float64Array, residual?: Float64Array) => void;

export type Failure = 'overflow' | 'stalled' | 'no-convergence' | 'event';

/** A run that could not go on. The rows before it have been delivered. */
export class SolveError extends Error {
  override readonly name = 'SolveError';
  readonly reason: Failure;
  readonly time: number;
  /** Or, where an event is the reason, its name. */
  readonly species: string;
  /** What the species became, where that is no finite number. */
  readonly value?: number;
  /** The rows so far, when the run was started by `solve`. */
  solution?: object;

  constructor(reason: Failure, time: number, species: string, message: string, value?: number) {
    super(`At t = ${Number(time.toPrecision(9))}, "${species}" ${message}`);
    this.reason = reason;
    this.time = time;
    this.species = species;
    this.value = value;
  }
}
