/** The parameters of one run, which hold its signals and follow its events. */
import type { Signal } from './signal.js';

export interface RunWatch<P> {
  readonly parameters?: Partial<P>;
  /** Gets the run's own parameters. Formulas that are given them see the run as it is at each row. */
  readonly onStart?: (parameters: P) => void;
}

/** Loops set themselves up once for parameters that are frozen. */
export function runParameters<P extends object>(
  resolved: P,
  signals: readonly Signal[],
  isChanging: boolean,
): P {
  if (signals.length === 0) return isChanging ? { ...resolved } : resolved;
  const parameters = Object.defineProperty({ ...resolved }, '$signals', { value: signals });
  return isChanging ? parameters : Object.freeze(parameters);
}

/** Gives a function that changes them in place. Those that follow others are worked out again, unless they were given or set. */
export function parameterChanger<P extends object>(
  parameters: P,
  given: Partial<P> | undefined,
  resolve: (given: Partial<P>) => P,
): (changes?: Record<string, number>) => void {
  const first = { ...given } as Partial<P>;
  let chosen = first;
  return (changes) => {
    const next = changes ? { ...chosen, ...changes } : first;
    Object.assign(parameters, resolve(next));
    chosen = next;
  };
}
