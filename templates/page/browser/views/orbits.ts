/** What the portrait and the rotating view share. */
import * as Plot from '@observablehq/plot';
import { type Extent, extentOf } from '../../drawing/extent.js';
import { GREY, INK, type Key } from '../../drawing/palette.js';
import type { Plane } from '../../drawing/lines.js';
import { nearby, orbitLines } from '../../drawing/portrait.js';
import type { Solution } from '../../live/solution.js';
import { byId, isChecked } from '../elements.js';
import type { Scene } from '../scene.js';

/** With more species, the flow and the unstable points in one projection say little of an orbit. */
export const MOST_SLICED = 4;

const JUMP = { stroke: GREY, strokeDasharray: '2 3' };

/** A species cannot be on two axes, so the other takes the one that this gave up. It gives the species that are chosen. */
export function axisMenus(ids: readonly string[]): () => number[] {
  const menus = ids.map((id) => byId<HTMLSelectElement>(id));
  let chosen = [...ids.keys()];
  menus.forEach((menu, k) =>
    menu?.addEventListener('input', () => {
      const other = menus.find(
        (each) => each !== menu && each.selectedIndex === menu.selectedIndex,
      );
      if (other) other.selectedIndex = chosen[k]!;
      chosen = menus.map(({ selectedIndex }) => selectedIndex);
    }),
  );
  return () => (chosen = menus.map((menu, k) => menu?.selectedIndex ?? k));
}

/** For one species: its solution, and the equilibria that are near it. */
export function extentRound(scene: Scene, i: number): Extent {
  const values = scene.solution().values[i]!;
  const resting = scene.rests().map(({ point }) => point[i]!);
  return extentOf([...values, ...nearby(values, resting)], isChecked('log'));
}

export function orbitMarks(
  plane: Plane,
  [across, up]: readonly (readonly number[])[],
  { jumps }: Solution,
  pen: Plot.LineOptions & { stroke: string },
): Plot.Markish[] {
  const lines = orbitLines(plane, across!, up!, jumps);
  return [
    lines.jumps.length > 0 ? Plot.line(lines.jumps, JUMP) : null,
    Plot.line(lines.line, { strokeWidth: across!.length > 3000 ? 0.8 : 1.5, ...pen }),
    Plot.dot(lines.line.slice(0, 1), { symbol: 'square', r: 4, fill: pen.stroke }),
  ];
}

export const orbitKeys = ({ jumps }: Solution): Key[] => [
  { label: 'solution', stroke: INK },
  ...(jumps.size > 0 ? [{ label: 'event', ...JUMP }] : []),
];
