/** The marks of a bifurcation diagram, for `bifurcate --plot` and for the page. No line joins two stretches. */
import * as Plot from '@observablehq/plot';
import {
  type Bifurcations,
  type BranchReport,
  kindText,
  stretchesOf,
} from '../../continuation/report.js';
import { GAP, type Point } from './curves.js';
import { INK, type Key, PALETTE } from './palette.js';
import type { Layer } from './portrait.js';

type Row = BranchReport['rows'][number];

/** A branch that runs off to infinity is cut at this multiple of what the others, and most of its own rows, reach. */
const HEADROOM = 2;

const POINT_COLOURS = [PALETTE[1]!, PALETTE[3]!, PALETTE[4]!, PALETTE[2]!, PALETTE[5]!];

const penOf = (kind: BranchReport['kind'], stable: boolean): Key => ({
  label: `${stable ? 'stable' : 'unstable'} ${kind}`,
  stroke: kind === 'cycle' ? PALETTE[0]! : INK,
  strokeDasharray: stable ? undefined : '5 4',
});

const valuesIn = (
  row: Pick<Bifurcations['points'][number], 'min' | 'max'> & { values?: Record<string, number> },
  name: string,
): number[] => (row.min ? [row.min[name]!, row.max![name]!] : [row.values![name]!]);

export function diagramDomain(
  { branches, points, from, to }: Bifurcations,
  name: string,
): [number, number] {
  const values = branches.flatMap(({ rows, ends }) => {
    const wild = ends.flatMap(({ reason }, side) =>
      reason === 'unbounded' ? rows.at(-side)!.at : [],
    );
    return rows
      .filter(({ at }) => wild.every((end) => Math.abs(at - end) > (to - from) / 10))
      .flatMap((row) => valuesIn(row, name));
  });
  const all = branches.flatMap(({ rows }) => rows.flatMap((row) => valuesIn(row, name)));
  const sane = [...values, ...points.flatMap((point) => valuesIn(point, name))];
  const end = (sign: number): number => {
    const reach = (list: number[]): number =>
      list.reduce((most, value) => Math.max(most, sign * value), 0);
    return sign * Math.min(reach(all), HEADROOM * reach(sane));
  };
  const [low, high] = [end(-1), end(1) || 1];
  return [low - (high - low) / 30, high + (high - low) / 30];
}

/** Dashed lines on top of one another would look solid, so the unstable stretches on which a species is absent become one. */
function withOneAtZero<Stretch extends { rows: Row[]; stable: boolean }>(
  stretches: readonly Stretch[],
  name: string,
): Stretch[] {
  const isAbsent = ({ rows, stable }: Stretch): boolean =>
    !stable && rows.every((row) => valuesIn(row, name).every((value) => value === 0));
  const spans = stretches
    .filter(isAbsent)
    .map((stretch) => ({ ...stretch, rows: stretch.rows.toSorted((a, b) => a.at - b.at) }))
    .sort((a, b) => a.rows[0]!.at - b.rows[0]!.at);
  let reach = -Infinity;
  const apart = spans.flatMap((span) => {
    const [first, last] = [span.rows[0]!, span.rows.at(-1)!];
    const rows = [{ ...first, at: Math.max(first.at, reach) }, last];
    return last.at > reach ? ((reach = last.at), { ...span, rows }) : [];
  });
  return [...apart, ...stretches.filter((stretch) => !isAbsent(stretch))];
}

/** For one species. `shown` gives each value as it is to be drawn, or NaN to leave it out. */
export function diagramLayer(
  { points, branches }: Bifurcations,
  name: string,
  shown: (value: number) => number,
): Layer {
  const stretches = branches.flatMap(({ kind, rows }) =>
    stretchesOf<Row>(rows).map((each) => ({ ...each, pen: penOf(kind, each.stable) })),
  );
  const pens = [...new Map(stretches.map(({ pen }) => [pen.label, pen])).values()].sort(
    (a, b) => a.stroke.localeCompare(b.stroke) || a.label.localeCompare(b.label),
  );
  const apart = withOneAtZero(stretches, name);
  const lines = pens.map(({ label, stroke, strokeDasharray }) =>
    Plot.line(
      apart
        .filter(({ pen }) => pen.label === label)
        .flatMap(({ rows }) =>
          valuesIn(rows[0]!, name).flatMap((_, side) => [
            ...rows.map((row): Point => [row.at, shown(valuesIn(row, name)[side]!)]),
            GAP,
          ]),
        ),
      {
        stroke,
        strokeDasharray,
        strokeWidth: strokeDasharray ? 1.2 : 2.2,
        clip: true,
        ariaDescription: label,
      },
    ),
  );
  const keys = [...new Set(points.map(kindText))].map((label, k): Key => ({
    label,
    stroke: POINT_COLOURS[k % POINT_COLOURS.length]!,
    shape: k < POINT_COLOURS.length ? 'dot' : 'ring',
  }));
  const dots = keys.map(({ label, stroke, shape }) =>
    Plot.dot(
      points
        .filter((point) => kindText(point) === label)
        .flatMap((point) => valuesIn(point, name).map((value) => [point.at, shown(value)])),
      { r: 4, stroke, fill: shape === 'dot' ? stroke : 'white' },
    ),
  );
  return { marks: [...lines, ...dots], keys: [...pens, ...keys] };
}
