/** What the figures are drawn from. Each run is made when a figure first asks for it. */
import type { PageModel, Setting } from '../data.js';
import { followedEquilibria, type Rest, restsAt } from '../live/equilibria.js';
import { type Solution, solutionOf } from '../live/solution.js';
import { Background } from './background.js';
import { byId } from './elements.js';

export interface Scene {
  readonly setting: Setting;
  solution(): Solution;
  rests(): readonly Rest[];
}

/** Keeps the result for the last inputs, since most controls leave most results as they were. */
export function remembered<T>(): (inputs: unknown, work: () => T) => T {
  let last: { key: string; result: T } | undefined;
  return (inputs, work) => {
    const key = JSON.stringify(inputs);
    if (last?.key !== key) last = { key, result: work() };
    return last.result;
  };
}

/** Equilibria are followed at once, and searched for when the sliders are still. */
function restTracker(model: PageModel, redraw: () => void): (setting: Setting) => Rest[] {
  if (!model.studied) return () => [];
  const search = new Background('rests', byId('equilibria'), redraw);
  const last = remembered<Rest[]>();
  let rests: Rest[] = [];
  return ({ parameters, start }) => {
    const at = { parameters, start };
    const isSearched = search.request(at);
    return (rests = last([at, isSearched], () =>
      isSearched
        ? restsAt(model, at, [...rests.map(({ point }) => point), ...search.result!])
        : followedEquilibria(model, at, rests),
    ));
  };
}

/** `redraw` is called when a search has found the equilibria. */
export function scenesOf(model: PageModel, redraw: () => void): (setting: Setting) => Scene {
  const lastSolution = remembered<Solution>();
  const tracked = restTracker(model, redraw);
  return (setting) => ({
    setting,
    solution: () => lastSolution({ ...setting, h: 0 }, () => solutionOf(model, setting)),
    rests: () => tracked(setting),
  });
}
