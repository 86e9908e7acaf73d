/** `simulate` for a model with a `space` block. */
import type { Film } from '../../plot/field-pictures.js';
import { columnsOf, fieldColumns } from '../../run/columns.js';
import { compilePlan } from '../../run/compile.js';
import type { CompiledField } from '../../run/module.js';
import { fieldAccuracyWarnings, FieldSample } from '../../run/field-error.js';
import type { Plan } from '../../schemes/plan.js';
import { brief } from '../../schemes/warnings.js';
import { EventLog } from './event-log.js';
import { csvFields, jsonFields } from './field-writers.js';
import { isAnimation, writePlot } from '../plot-file.js';
import { counting, outlook, Progress, type Wording } from '../progress.js';
import { deliverRun, negativeWatch } from './rows.js';
import type { SimulateFlags } from './flags.js';
import { Sink } from '../sink.js';
import { isScreen, warn } from '../terminal.js';

/** The intervals into which a picture divides the run, unless `--every` is given. */
const INTERVALS = { animation: 50, spaceTime: 300 };

/** A picture holds its values in single precision. */
const LARGEST_DRAWN = 1e30;

/** The progress is counted from the start. */
const timeLine =
  ({ from, until }: SimulateFlags): Wording =>
  (done, total, pace) =>
    `t = ${brief(from + done, 4)} of ${until} ${outlook(done, total, pace)}`;

const checkLine =
  ({ from, until }: SimulateFlags): Wording =>
  (done) =>
    `Measuring the error: t = ${brief(from + done, 4)} of ${until}`;

function pictureSpacing(
  { plot, out, from, until, times }: SimulateFlags,
  dimensions: number,
): number | undefined {
  const length = until - from;
  if (plot === undefined || length === 0 || times) return undefined;
  if (isAnimation(plot)) return length / INTERVALS.animation;
  if (dimensions === 1) return length / INTERVALS.spaceTime;
  // A heat map needs only the end.
  return out === undefined ? length : undefined;
}

/** The last fields of a run that could still be drawn. */
class LatestFields {
  t = NaN;
  state: Float64Array | undefined;

  keep(t: number, state: Float64Array): void {
    for (let at = 0; at < state.length; at++) if (!(Math.abs(state[at]!) < LARGEST_DRAWN)) return;
    (this.state ??= new Float64Array(state.length)).set(state);
    this.t = t;
  }
}

async function writeFilm(path: string, film: Film): Promise<void> {
  if (!isAnimation(path)) return writePlot(path, film.still());
  const { animationGif } = await import('../../plot/field-animation.js');
  const progress = new Progress(counting('frames'), film.length);
  const bytes = await animationGif(film.animation(), progress.update);
  progress.erase();
  new Sink(path).writeBytes(bytes).close();
}

export async function simulateField(plan: Plan, flags: SimulateFlags): Promise<void> {
  const { from, until, times, step, tolerance, plot } = flags;
  const { system } = plan;
  const { axes } = system.model.space!;
  const columns = columnsOf(system, flags.columns);
  const module = compilePlan<CompiledField>(plan);
  const fieldsOf = fieldColumns(system, module.grid, flags.columns && columns);
  const film =
    plot === undefined
      ? undefined
      : new (await import('../../plot/field-pictures.js')).Film(
          system.model.name,
          axes,
          columns.names,
        );
  const latest = film && new LatestFields();
  const every = flags.every ?? pictureSpacing(flags, axes.length);
  const watch = negativeWatch(system.model, plan.positive);
  const sample = step === undefined ? undefined : new FieldSample(system.names.length, until);
  const hasRowsOnScreen = !film && flags.out === undefined && isScreen('output');
  const log = new EventLog(system.model, flags);

  await deliverRun(flags.out, {
    // An animation has millions of rows, which a build's log must not get unasked.
    hasRows: !film || flags.out !== undefined,
    writerFor: (sink) =>
      flags.format === 'json'
        ? jsonFields(sink, module.grid, columns.names, log.json)
        : csvFields(sink, module.grid, columns.names),
    stream(add) {
      const progress = new Progress(timeLine(flags), until - from, { hasRowsOnScreen });
      const visit = (t: number, state: Float64Array): void => {
        const warning = watch(t, state);
        if (warning) {
          progress.erase();
          warn([warning]);
        }
        const fields = fieldsOf(t, state);
        add(t, fields);
        film?.record(t, fields);
        sample?.add(t, state);
      };
      try {
        const run = {
          from,
          until,
          h: step,
          tolerance,
          every,
          times,
          onStart: columns.follow,
          onEvent: log.add,
        };
        const onStep = (t: number, state: Float64Array): void => {
          progress.update(t - from);
          latest?.keep(t, state);
        };
        module.stream({ ...run, progress: onStep }, visit);
      } catch (error) {
        if (latest?.state) film!.cutAt(latest.t, fieldsOf(latest.t, latest.state));
        throw error;
      } finally {
        progress.erase();
      }
    },
    draw: film && (() => writeFilm(plot!, film)),
  });
  log.noteStop();
  if (!sample) return;
  const progress = new Progress(checkLine(flags), until - from);
  const warnings = fieldAccuracyWarnings(plan, module, { from, until, h: step! }, sample, (t) =>
    progress.update(t - from),
  );
  progress.erase();
  warn(warnings);
}
