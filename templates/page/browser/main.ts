/** The page's entry: it reads the controls, runs the generated modules and draws every figure. */
import type { PageModel, Setting } from '../data.js';
import { accurateRun, refusalOf, type Run, steppedRun } from '../runs.js';
import { branchView } from './branch-view.js';
import { Controls } from './controls.js';
import { convergenceView } from './convergence-view.js';
import { dispersionView } from './dispersion-view.js';
import { byId, chosen } from './elements.js';
import { equilibriaView } from './equilibria-view.js';
import { fieldView } from './field-view.js';
import { phaseLineView } from './phase-line-view.js';
import { portraitView } from './portrait-view.js';
import { restTracker } from './rest-tracker.js';
import type { Scene, View } from './scene.js';
import { seriesView } from './series-view.js';

/** Keeps the result for the last inputs, since most controls leave most results as they were. */
function remembered<T>(): (inputs: unknown, work: () => T) => T {
  let last: { key: string; result: T } | undefined;
  return (inputs, work) => {
    const key = JSON.stringify(inputs);
    if (last?.key !== key) last = { key, result: work() };
    return last.result;
  };
}

export function start(model: PageModel): void {
  let isPending = false;
  /** However many events come in a frame, it is drawn once. */
  const redraw = (): void => {
    if (!isPending) requestAnimationFrame(draw);
    isPending = true;
  };
  const controls = new Controls(model, redraw);
  const views: View[] = [
    seriesView(model, redraw),
    model.species.length > 1 ? portraitView(model, redraw) : phaseLineView(model, controls, redraw),
    convergenceView(model, redraw),
  ];
  if (byId('rests')) views.push(equilibriaView(model));
  const { space, field } = model;
  if (space && field) views.push(fieldView(model, space, field, redraw));
  if (space && field && byId('dispersion')) views.push(dispersionView(space, field, redraw));
  if (byId('branches')) views.push(branchView(model, controls, redraw));

  const lastAccurate = remembered<Run>();
  const restsAt = restTracker(model, redraw);
  function sceneOf(setting: Setting): Scene {
    const { parameters, start, until } = setting;
    const [own, baseline] = [0, 1 + chosen('baseline')].map((m) => {
      const method = model.methods[m]!;
      return { method, run: steppedRun(model, method, setting) };
    });
    return {
      setting,
      isLog: byId<HTMLInputElement>('log').checked,
      accurate: lastAccurate([parameters, start, until], () => accurateRun(model, setting)),
      own: own!,
      baseline: baseline!,
      rests: restsAt(setting),
    };
  }

  function draw(): void {
    isPending = false;
    let setting: Setting | undefined;
    try {
      setting = controls.setting();
      byId('refusal').textContent = '';
    } catch (error) {
      byId('refusal').textContent = refusalOf(error);
    }
    byId('figures').classList.toggle('stale', !setting);
    if (!setting) return;
    controls.show(setting);
    const scene = sceneOf(setting);
    for (const view of views) view(scene);
  }

  for (const choice of document.querySelectorAll('select, #log'))
    choice.addEventListener('change', redraw);
  byId('reset').addEventListener('click', () => {
    controls.reset();
    redraw();
  });
  draw();
}
