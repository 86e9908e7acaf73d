/** Runs for the page. Each is bounded, whatever the sliders say, and tells how it ended. */
import type { EventRecord } from '../../runtime/stepping/interface.js';
import type { Method, Numbers, PageModel, PageStepper, Setting } from '../data.js';
import { numberLabel } from '../drawing/ticks.js';

export interface Run {
  readonly times: number[];
  /** One list for each species. */
  readonly values: number[][];
  /** Why it stopped early, if it did. */
  trouble?: string;
  /** What its stepper said of itself. */
  stepper?: Pick<PageStepper, 'substeps' | 'guarantees' | 'solverSteps'>;
  readonly events: EventRecord[];
}

/** In multiplications: some tens of milliseconds. */
export const MOST_WORK = 2e7;
const MOST_ROWS = 20_000;
/** A backstop, in milliseconds, for steps that split themselves and for stiff stretches. */
const LONGEST_WAIT = 400;

/** A module refuses with a RangeError and gives up with a SolveError. Any other is our fault. */
export function refusalOf(error: unknown): string {
  const isExpected = error instanceof RangeError || (error as Error).name === 'SolveError';
  if (!isExpected) throw error;
  return (error as Error).message;
}

function initialOf({ species }: PageModel, start: readonly number[]): Numbers {
  return Object.fromEntries(species.map((name, i) => [name, start[i]!]));
}

export function stepperFor(model: PageModel, method: Method, setting: Setting): PageStepper {
  const { h, parameters, start } = setting;
  return method.module.createStepper({ h, parameters, initial: initialOf(model, start) });
}

const emptyRun = ({ species }: PageModel): Run => ({
  times: [],
  values: species.map(() => []),
  events: [],
});

function record(run: Run, t: number, state: ArrayLike<number>): void {
  run.times.push(t);
  for (let i = 0; i < state.length; i++) run.values[i]!.push(state[i]!);
}

const stopsAt = (t: number, reason: string): string =>
  `Stopped at t = ${numberLabel(t, 3)}: ${reason}.`;

/** Whole steps of a scheme, up to the first at or past the end. */
export function steppedRun(model: PageModel, method: Method, setting: Setting): Run {
  const { h, until, start } = setting;
  if (method.isWhole) return wholeRun(model, method, setting);
  const run = emptyRun(model);
  const state = Float64Array.from(start);
  record(run, 0, state);
  try {
    const stepper = stepperFor(model, method, setting);
    const { substeps, guarantees, solverSteps } = stepper;
    run.stepper = { substeps, guarantees, solverSteps };
    const wanted = Math.ceil(until / h - 1e-9);
    const work = stepper.substeps * method.cost;
    const steps = Math.min(wanted, MOST_ROWS, Math.floor(MOST_WORK / work));
    const deadline = performance.now() + LONGEST_WAIT;
    let done = 0;
    for (; done < steps && performance.now() < deadline; done++) {
      stepper.advance(state, 1, done * h);
      if (stepper.stopped) return run;
      if (!state.every(Number.isFinite))
        return { ...run, trouble: stopsAt((done + 1) * h, 'the numbers overflowed') };
      record(run, (done + 1) * h, state);
    }
    if (done < wanted) {
      const count = numberLabel(wanted * stepper.substeps, 2);
      const needs =
        done < steps ? 'more time' : `${count} ${stepper.substeps > 1 ? 'sub-' : ''}steps`;
      run.trouble = stopsAt(done * h, `the whole run needs ${needs}, too much for a live page`);
    }
  } catch (error) {
    run.trouble = refusalOf(error);
  }
  return run;
}

/** Solving all the steps at once takes many passes over them, and cannot be cut short. */
export function wholeRun(model: PageModel, method: Method, setting: Setting, every?: number): Run {
  const { h, until } = setting;
  if ((30 * method.cost * until) / h <= MOST_WORK) return solverRun(model, setting, { h, every });
  const count = numberLabel(until / h, 2);
  return { ...emptyRun(model), trouble: `${count} elements are too many for a live page.` };
}

/** The module's own `stream`, with a row for each step unless `pace` asks for others. */
export function solverRun(
  model: PageModel,
  { parameters, start, until }: Setting,
  pace: { h?: number; tolerance?: number; every?: number; times?: readonly number[] },
): Run {
  const run = emptyRun(model);
  // With elements, the work is over before the first row comes.
  const deadline = pace.h === undefined ? performance.now() + LONGEST_WAIT : Infinity;
  const onEvent = (event: EventRecord): unknown => run.events.push(event);
  const options = { ...pace, until, parameters, initial: initialOf(model, start), onEvent };
  try {
    model.methods[0].module.stream(options, (t, state) => {
      record(run, t, state);
      if (t < until && (run.times.length > MOST_ROWS || performance.now() > deadline))
        throw new RangeError(stopsAt(t, 'the whole run is too long for a live page'));
    });
  } catch (error) {
    run.trouble = refusalOf(error);
  }
  return run;
}
