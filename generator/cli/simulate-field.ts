/** `simulate` for a model with a `space` block. */
import { columnsOf } from '../run/columns.js';
import { type CompiledField, compilePlan, isSolveError } from '../run/compile.js';
import type { Plan } from '../schemes/plan.js';
import { brief } from '../schemes/warnings.js';
import { csvFields, jsonFields } from './field-writers.js';
import { plotFormat, writePlot } from './plot-file.js';
import type { SimulateFlags } from './simulate.js';
import { complain, Sink, warn } from './terminal.js';

/** Tells how far a run has come, once it has taken a few seconds. */
function progressTo(until: number): (t: number) => void {
  const began = performance.now();
  let due = 3000;
  return (t) => {
    const elapsed = performance.now() - began;
    if (elapsed < due || t >= until) return;
    due = elapsed + Math.max(3000, elapsed / 10);
    complain(
      `t = ${brief(t, 4)} of ${until} (${Math.floor((100 * t) / until)}%), about ${Math.ceil((elapsed * (until - t)) / t / 1000)} s left`,
    );
  };
}

export async function simulateField(plan: Plan, flags: SimulateFlags): Promise<boolean> {
  const { until, step, tolerance, plot } = flags;
  const { model, names: species } = plan.system;
  const { axes } = model.space!;
  const isAnimated = /\.gif$/i.test(plot ?? '');
  if (plot !== undefined && !isAnimated) plotFormat(plot);
  const columns = columnsOf(plan.system, flags.columns);
  const module = compilePlan<CompiledField>(plan);
  const film =
    plot === undefined
      ? undefined
      : new (await import('../report/field-pictures.js')).Film(model.name, axes, columns.names);

  const fieldsOf = (t: number, state: Float64Array): Float64Array[] => {
    const cells = state.length / species.length;
    const own = species.map((_, i) => state.subarray(i * cells, (i + 1) * cells));
    if (!flags.columns) return own;
    const fields = columns.names.map(() => new Float64Array(cells));
    for (let cell = 0; cell < cells; cell++) {
      axes.forEach(({ name }, k) =>
        columns.moveTo!(
          name,
          module.grid[name]![
            k === 0 ? cell % axes[0]!.points : Math.floor(cell / axes[0]!.points)
          ]!,
        ),
      );
      const values = columns.valuesAt(
        t,
        Float64Array.from(own, (field) => field[cell]!),
      );
      fields.forEach((field, k) => (field[cell] = values[k]!));
    }
    return fields;
  };

  // With a picture, the numbers are written only if a file is named for them.
  const sink = film && flags.out === undefined ? undefined : new Sink(flags.out);
  const writer =
    sink && (flags.format === 'json' ? jsonFields : csvFields)(sink, module.grid, columns.names);
  const frames = isAnimated ? 50 : axes.length === 1 ? 300 : 1;
  const every =
    flags.every ?? (film && until > 0 && (frames > 1 || !sink) ? until / frames : undefined);
  let isWatched = !plan.positive;
  let failure: unknown;
  try {
    module.stream({ until, h: step, tolerance, every, progress: progressTo(until) }, (t, state) => {
      const at = isWatched
        ? state.findIndex(
            (value, k) =>
              value < 0 && !model.species[Math.floor((k * species.length) / state.length)]!.signed,
          )
        : -1;
      if (at >= 0)
        warn([
          `"${species[Math.floor((at * species.length) / state.length)]}" is negative at t = ${t}.`,
        ]);
      isWatched &&= at < 0;
      const fields = fieldsOf(t, state);
      writer?.frame(t, fields);
      film?.record(t, fields);
    });
  } catch (error) {
    // The fields before a blow-up are results, and are kept.
    if (!isSolveError(error)) {
      sink?.abandon();
      throw error;
    }
    failure = error;
  }
  writer?.finish();
  if (film && isAnimated) {
    const bytes = await (
      await import('../report/field-animation.js')
    ).animationGif(film.animation());
    new Sink(plot).writeBytes(bytes).close();
  } else if (film) await writePlot(plot!, film.still());
  if (failure) throw failure;
  return true;
}
