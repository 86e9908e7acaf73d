/** The equilibria while sliders move: followed at once, and searched for when the sliders are still. */
import type { PageModel, Setting } from '../data.js';
import { followedEquilibria, type Rest, searchedEquilibria } from '../equilibria.js';
import { STILLNESS } from './background.js';

/** `redraw` is called when the search finds what following had missed. */
export function restTracker(model: PageModel, redraw: () => void): (setting: Setting) => Rest[] {
  let rests: Rest[] = [];
  let key: string | undefined;
  let timer: number | undefined;
  return (setting) => {
    const wanted = JSON.stringify([setting.parameters, setting.start]);
    if (wanted === key) return rests;
    key = wanted;
    rests = followedEquilibria(model, setting, rests);
    clearTimeout(timer);
    timer = setTimeout(() => {
      const followed = rests;
      rests = searchedEquilibria(model, setting, rests);
      if (rests.length !== followed.length) redraw();
    }, STILLNESS);
    return rests;
  };
}
