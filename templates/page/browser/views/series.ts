/** Values along one axis as lines: all species on one scale, or each on its own. */
import * as Plot from '@observablehq/plot';
import { largest } from '../../../runtime/numerics/matrix.js';
import type { Group, PageModel } from '../../data.js';
import { GAP, type Point, TimeCurve } from '../../drawing/curves.js';
import { drawablePoints, type Extent, extentOf, shareAlong } from '../../drawing/extent.js';
import { sparseLine } from '../../drawing/lines.js';
import { type Key, lineStyle } from '../../drawing/palette.js';
import { numberLabel } from '../../drawing/ticks.js';
import type { Run } from '../../live/runs.js';
import { isChecked } from '../elements.js';
import type { Panel } from '../plotting.js';
import type { Column } from '../saving.js';

type Rows = Pick<Run, 'times' | 'values'>;

/** Past so many panels each species is drawn as a share of its peak. Of a larger group some lines are left out. */
const MOST = { panels: 6, lines: 16, decades: 30 };

/** In pixels: about the most that a panel has. */
const TALLEST = 300;

export interface Series {
  readonly x: Extent;
  /** In pixels. */
  readonly width: number;
  /** It sets the scale. */
  readonly solution: Rows;
  /** If there is one, it is drawn over the solution. It may stretch the scale a little, and then runs off it. */
  readonly stepped?: Rows;
  /** Further values that the scale must cover, for each species. */
  readonly reached?: readonly (readonly number[])[];
}

export const columnsOf = ({ species }: PageModel, { times, values }: Rows): Column[] => [
  ['t', times],
  ...species.map((name, i): Column => [name, values[i]!]),
];

/** The part of a line that is in sight, with a point past each end, thinned to the pixels. */
export function lineOf(
  x: Extent,
  width: number,
  times: readonly number[],
  values: readonly number[],
): Point[] {
  const [from, to] = x.domain;
  const inSight = new TimeCurve(Math.ceil(width / 2), x.type === 'log');
  const [before, after]: [Point[], Point[]] = [[], []];
  for (let k = 0; k < times.length && after.length === 0; k++) {
    const t = times[k]!;
    if (t < from) before[0] = [t, values[k]!];
    else if (t > to) after[0] = [t, values[k]!];
    else inSight.add(t, values[k]!);
  }
  return [...before.filter(([t]) => shareAlong(x, t) > -Infinity), ...inSight.points(), ...after];
}

function sharedExtent(exact: number[], stepped: number[], isLog: boolean): Extent {
  const { type, domain } = extentOf(exact, isLog);
  const [low, high] = domain;
  const [least, most] =
    type === 'log' ? [low / 100, high * 10] : [low - (high - low) / 4, high + (high - low) / 2];
  const within = stepped.map((value) => Math.max(least, Math.min(most, value)));
  const floor = type === 'log' ? high / 10 ** MOST.decades : -Infinity;
  return extentOf(
    [...exact, ...within].map((value) => (value > 0 ? Math.max(floor, value) : value)),
    isLog,
  );
}

const drawnOf = ({ members }: Group): number[] =>
  members.filter((_, k) => k % Math.ceil(members.length / MOST.lines) === 0);

function labelOf(group: Group): string {
  const [all, drawn] = [group.members.length, drawnOf(group).length];
  return all === 1
    ? group.name
    : `${group.name} (${drawn < all ? `${drawn} of ` : ''}${all} entries, the first darkest)`;
}

export function seriesOf(
  { groups }: PageModel,
  { x, width, solution, stepped, reached }: Series,
): { panels: Panel[]; keys: Key[] } {
  const isApart = isChecked('apart');
  const isRelative = isApart && groups.length > MOST.panels;
  const room = width / (groups.flatMap(drawnOf).length > 8 ? 3 : 1);
  const heights = (lines: Point[][]): number[] =>
    lines.flatMap((line) => line.map((point) => point[1]));
  const curves = groups.map((group, g) => {
    const [exact, steps] = [solution, stepped].map((rows) =>
      rows ? drawnOf(group).map((i) => lineOf(x, room, rows.times, rows.values[i]!)) : [],
    );
    const further = group.members.flatMap((i) => reached?.[i] ?? []);
    const peak = isRelative ? largest([...heights(exact!), ...further]) || 1 : 1;
    const scaled = (lines: Point[][]): Point[][] =>
      isRelative ? lines.map((line) => line.map(([t, value]) => [t, value / peak])) : lines;
    const label = labelOf(group) + (isRelative ? `, peak ${numberLabel(peak, 3)}` : '');
    return {
      group,
      label,
      pen: lineStyle(g),
      exact: scaled(exact!),
      steps: scaled(steps!),
      further: further.map((value) => value / peak),
    };
  });
  const isMarked =
    stepped && curves.reduce((count, { steps }) => count + steps.flat().length, 0) <= 120;

  const panels = (isApart && !isRelative ? curves.map((each) => [each]) : [curves]).map(
    (own): Panel => {
      const exactHeights = own.flatMap(({ exact, further }) => [...heights(exact), ...further]);
      const y = sharedExtent(
        exactHeights,
        own.flatMap(({ steps }) => heights(steps)),
        isChecked('log'),
      );
      const plane = { x, y, width, height: TALLEST };
      const shaded = (lines: Point[][], options: Plot.LineOptions): Plot.Markish[] =>
        lines.map((line, k) =>
          Plot.line(options.marker ? drawablePoints(line, x, y) : sparseLine(plane, line), {
            ...options,
            strokeOpacity: 1 - (0.75 * k) / lines.length,
          }),
        );
      const pale = (lines: Point[][], stroke: string): Plot.Markish =>
        Plot.line(
          lines.flatMap((line) => [...sparseLine(plane, line), GAP]),
          { stroke, strokeWidth: 5, strokeOpacity: 0.2 },
        );
      const names = own.length <= 4 ? own.map(({ group }) => group.name).join(', ') : 'value';
      return {
        y: { ...y, label: isRelative ? 'share of its peak' : names },
        marks: [
          y.domain[0] < 0 ? Plot.ruleY([0]) : null,
          own.map(({ exact, pen }) =>
            stepped
              ? pale(exact, pen.stroke)
              : shaded(exact, { ...pen, strokeWidth: exact.length > 1 ? 1.3 : 1.8 }),
          ),
          own.map(({ steps, pen }) =>
            shaded(steps, { ...pen, marker: isMarked ? 'dot' : undefined }),
          ),
        ],
      };
    },
  );
  return { panels, keys: curves.map(({ label, pen }) => ({ label, ...pen })) };
}
