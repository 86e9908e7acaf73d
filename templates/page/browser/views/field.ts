/** The live field of a spatial model, with its buttons. It rests while it is out of sight. */
import { meshOf, positionsOf } from '../../../runtime/space/grid.js';
import type { Setting } from '../../data.js';
import type { Extent } from '../../drawing/extent.js';
import { numberLabel } from '../../drawing/ticks.js';
import { LiveField, livePoints } from '../../live/live-field.js';
import { settingOf } from '../../live/setting.js';
import { byId, setText } from '../elements.js';
import { Figure } from '../figure.js';
import type { Column } from '../saving.js';
import type { View } from '../stage.js';
import { attachBrush } from './field-brush.js';
import { colourPainter, linePainter } from './field-painters.js';

/** In milliseconds: the share of a frame that goes to stepping, and how long the span T plays for. */
const SLICE = 10;
const PLAYING_TIME = 8000;

export const fieldView: View = (card) => {
  const { model, redraw } = card;
  const axes = model.axes!;
  const figure = new Figure(card);
  const points = livePoints(axes);
  const mesh = meshOf({ axes }, points);
  const field = new LiveField(model.field!, points, model.methods[0].cost, settingOf(model));
  const paint =
    axes.length === 1 ? linePainter(figure, model, mesh) : colourPainter(figure, model, mesh);
  const isCoarser = axes.some((axis, k) => axis.points !== points[k]);
  const grid = `On ${points.join(' × ')} points${isCoarser ? `, in place of the spec’s ${axes.map((axis) => axis.points).join(' × ')}` : ''}`;

  let setting: Setting | undefined;
  let isPlaying = !matchMedia('(prefers-reduced-motion: reduce)').matches;
  let [isInSight, isScheduled, goal, lastFrame] = [false, false, 0, 0];
  let shares: Extent[] = [];

  attachBrush(card, figure, field, () => ({ setting: setting!, shares }));
  figure.columns = () => [
    ...axes.map(({ name }, k): Column => [name, positionsOf(mesh, k)]),
    ...model.species.map((name, i): Column => [name, field.fieldOf(i)]),
  ];

  function show(): void {
    shares = paint(field);
    byId('field-time').textContent = `t = ${numberLabel(field.t, 3)}`;
    figure.remark(
      [
        `${grid}, in fixed steps of ${numberLabel(setting!.h, 3)}. The sliders and the brush act on the field as it runs.`,
      ],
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
    setText(byId('play'), isPlaying ? 'Pause' : 'Play');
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
};
