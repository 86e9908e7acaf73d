/** Slopes from a module in memory, by whatever names each run asks for. */
import { collectSlopes, slopeVisitor } from '../../templates/runtime/slopes/slope-run.js';
import { expectedRows } from '../../templates/runtime/stepping/rows.js';
import { withEvents } from '../../templates/runtime/timeline/event-list.js';
import { slopeSystemOf } from '../analysis/slopes/slope-system.js';
import type { System } from '../analysis/system.js';
import { quantitiesNamed } from '../spec/settings.js';
import { compileSlopes } from './compile.js';
import type { CompiledModel, CompiledRun, CompiledSlopes } from './module.js';

/** Its rows have the species, and then the slopes of each by the `names`. */
export function slopeStream(system: System, names: readonly string[]): CompiledRun['stream'] {
  const { run, plan }: CompiledSlopes = compileSlopes(slopeSystemOf(system, names));
  return (options, visit) => run(options, slopeVisitor(plan, names, visit));
}

export function withAnySlopes(system: System, module: CompiledModel): CompiledModel {
  const made = new Map<string, CompiledRun['stream']>();
  const namesIn = (slopes: readonly string[]): string[] => quantitiesNamed(system.model, slopes);
  const stream: CompiledRun['stream'] = (options, visit) => {
    if (!options?.slopes) return module.stream(options, visit);
    const names = namesIn(options.slopes);
    if (!made.has(names.join())) made.set(names.join(), slopeStream(system, names));
    made.get(names.join())!(options, visit);
  };
  const solve: CompiledModel['solve'] = (options) => {
    if (!options?.slopes) return module.solve(options);
    const gather = (own: typeof options): ReturnType<typeof solve> =>
      collectSlopes(module.species, namesIn(own.slopes!), expectedRows(own), (visit) =>
        stream(own, visit),
      );
    return system.model.events.length > 0 ? withEvents(options, gather) : gather(options);
  };
  return { ...module, stream, solve };
}
