/** The live field of a spatial model, with its buttons. It rests while it is out of sight. */
import type { FieldModule, PageModel, PageSpace, Setting } from '../data.js';
import { LiveField, livePoints } from '../live-field.js';
import { numberLabel } from '../ticks.js';
import { byId } from './elements.js';
import { colourPainter, linePainter } from './field-painters.js';
import { Figure } from './figure.js';
import type { View } from './scene.js';

/** In milliseconds: the share of a frame that goes to stepping, and how long the span T plays for. */
const SLICE = 10;
const PLAYING_TIME = 8000;

export function fieldView(
  model: PageModel,
  { axes }: PageSpace,
  module: FieldModule,
  redraw: () => void,
): View {
  const figure = new Figure('field', redraw);
  const points = livePoints(axes);
  const field = new LiveField(module, points, model.methods[0].cost);
  const paint =
    axes.length === 1
      ? linePainter(figure, model.species, axes[0]!)
      : colourPainter(figure, axes, points);
  const isCoarser = axes.some((axis, k) => axis.points !== points[k]);
  const grid = `On ${points.join(' × ')} points${isCoarser ? `, in place of the spec’s ${axes.map((axis) => axis.points).join(' × ')}` : ''}.`;

  let setting: Setting | undefined;
  let isPlaying = !matchMedia('(prefers-reduced-motion: reduce)').matches;
  let [isInSight, isScheduled, goal, lastFrame] = [false, false, 0, 0];

  function show(): void {
    paint(field);
    byId('field-time').textContent = `t = ${numberLabel(field.t, 3)}`;
    figure.remark(
      [`${grid} The sliders act on the field as it runs.`],
      field.trouble !== undefined && [field.trouble, true],
    );
  }

  function frame(): void {
    isScheduled = false;
    if (!isPlaying || !isInSight || !setting || field.trouble) return;
    const [now, before] = [performance.now(), field.t];
    const due = (Math.min(100, now - lastFrame) / PLAYING_TIME) * setting.until;
    // Time that a slow machine could not cover is dropped, not owed.
    goal = Math.max(field.t, Math.min(goal, field.t + setting.h)) + due;
    lastFrame = now;
    field.advance(goal, () => field.t === before || performance.now() < now + SLICE);
    if (field.t !== before || field.trouble) show();
    schedule();
  }

  function schedule(): void {
    const label = isPlaying ? 'Pause' : 'Play';
    if (byId('play').textContent !== label) byId('play').textContent = label;
    if (!isScheduled) requestAnimationFrame(frame);
    isScheduled = true;
  }

  new IntersectionObserver((entries) => {
    isInSight = entries.at(-1)!.isIntersecting;
    schedule();
  }).observe(figure.host);
  byId('play').addEventListener('click', () => {
    isPlaying = !isPlaying;
    schedule();
  });
  for (const id of ['restart', 'reset']) {
    byId(id).addEventListener('click', () => {
      goal = 0;
      field.restart();
      redraw();
    });
  }

  return (scene) => {
    field.adopt((setting = scene.setting));
    show();
    schedule();
  };
}
