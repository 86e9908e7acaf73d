/** The events of a run, gathered beside its rows. */
import type { EventList, EventOptions, EventRecord } from '../stepping/interface.js';
import { SolveError } from '../stepping/trajectory.js';

export function withEvents<Options extends EventOptions, Solution extends object>(
  options: Options,
  solve: (options: Options) => Solution,
): Solution & EventList {
  const events: EventRecord[] = [];
  const onEvent = (event: EventRecord): void => {
    events.push(event);
    options.onEvent?.(event);
  };
  try {
    return Object.assign(solve({ ...options, onEvent }), { events });
  } catch (error) {
    if (error instanceof SolveError && error.solution) Object.assign(error.solution, { events });
    throw error;
  }
}
