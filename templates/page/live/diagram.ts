/** The bifurcation diagram along one slider, by the code of `bifurcate`. */
import { diagramOf } from '../../continuation/continuation.js';
import { type Bifurcations, reportOf, valueIn } from '../../continuation/report.js';
import type { PageModel, Setting, SliderRange } from '../data.js';
import { fieldAt } from './equilibria.js';
import { refusalOf } from './runs.js';
import { type Given, settingOf } from './setting.js';

export interface DiagramInput {
  readonly range: SliderRange;
  readonly given: Given;
}

/** There is none where the module refuses the whole range. */
export function diagramAlong(
  model: PageModel,
  { range, given }: DiagramInput,
): Bifurcations | undefined {
  const { name, min, max, step } = range;
  const settingAt = (value: number): Setting | undefined => {
    try {
      return settingOf(model, { ...given, parameters: { ...given.parameters, [name]: value } });
    } catch (error) {
      refusalOf(error);
      return undefined;
    }
  };
  // The other sliders may put part of this one's range outside what the proofs assume.
  const positions = Math.max(1, Math.round((max - min) / step));
  const allowed = Array.from(
    { length: positions + 1 },
    (_, k) => min + ((max - min) * k) / positions,
  ).filter(settingAt);
  const [from, to] = [allowed[0]!, allowed.at(-1)!];
  if (!(from < to)) return undefined;
  const along = { parameter: name, from, to, logarithmic: false };
  const diagram = diagramOf((share) => {
    const value = valueIn(along, share);
    // Newton's method may step just past an end.
    const { parameters, start } = settingAt(value) ?? settingAt(share < 0.5 ? from : to)!;
    return fieldAt(model, { parameters: { ...parameters, [name]: value }, start });
  });
  return reportOf(diagram, along, model.species);
}
