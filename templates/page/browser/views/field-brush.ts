/** Adding a species to a field, or taking it away, under the pointer. */
import type { Point } from '../../drawing/curves.js';
import { type Extent, valueAt } from '../../drawing/extent.js';
import type { Setting } from '../../data.js';
import type { LiveField } from '../../live/live-field.js';
import { byId, chosen } from '../elements.js';
import type { Figure } from '../figure.js';
import type { Card } from '../stage.js';

/** A stroke raises a species to this multiple of its start or its mean, whichever is more. */
const LEVEL = 2;

/** `now` gives the setting, and the shares of each coordinate that are in sight. */
export function attachBrush(
  { model, redraw }: Card,
  figure: Figure,
  field: LiveField,
  now: () => { setting: Setting; shares: Extent[] },
): void {
  const tool = (): string => byId<HTMLSelectElement>('tool').value;
  const stroke = (to: Point, by: Point): void => {
    const { setting, shares } = now();
    const species = chosen('field-species');
    const values = field.fieldOf(species);
    const mean = values.reduce((total, value) => total + Math.abs(value), 0) / values.length;
    const usual = Math.max(Math.abs(setting.start[species]!), mean) || 1;
    const radius = byId<HTMLInputElement>('brush').valueAsNumber;
    const pixels = [figure.frame.width, figure.frame.height];
    const dabs =
      Math.ceil((2 * Math.hypot(...by.map((share, k) => share * pixels[k]!))) / radius) || 1;
    for (let back = 0; back < dabs; back++)
      field.dab({
        species,
        centre: shares.map((shown, k) => valueAt(shown, to[k]! - (by[k]! * back) / dabs)),
        radii: shares.map((shown, k) => valueAt(shown, radius / pixels[k]!) - valueAt(shown, 0)),
        level: tool() === 'add' ? LEVEL * usual : 0,
        edges: model.edges(setting.parameters),
      });
    redraw();
  };
  figure.drag = (to, by) => (tool() === 'move' ? figure.pan(by) : stroke(to, by));
  figure.picker = {
    pick: (at) => tool() !== 'move' && stroke(at, [0, 0]),
    describe: () =>
      tool() === 'move' ? '' : `Enter to ${tool()} ${model.species[chosen('field-species')]}`,
  };
}
