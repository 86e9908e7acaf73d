/** From what the reader has set to the values of a run. */
import type { Numbers, PageModel, Setting } from '../data.js';

/** What has not been set is absent, so that a value which follows a formula goes on following it. */
export interface Given {
  readonly parameters: Numbers;
  readonly starts: readonly (number | undefined)[];
  readonly h?: number;
  readonly until?: number;
}

/** Throws a RangeError for values that the module refuses. With nothing given, it is what the page opens with. */
export function settingOf(
  model: PageModel,
  given: Given = { parameters: {}, starts: [] },
): Setting {
  const { methods, species, signed } = model;
  const { module } = methods[0];
  const parameters = module.resolveParameters(given.parameters);
  const start = Array.from(module.initialState(parameters), (usual, i) => given.starts[i] ?? usual);
  const negative = species.find((_, i) => start[i]! < 0 && !signed[i]);
  if (negative) throw new RangeError(`"${negative}" cannot start below zero.`);
  return { parameters, start, h: given.h ?? model.step, until: given.until ?? model.until };
}
