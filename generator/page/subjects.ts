/** What the page draws of a model's indices, tables and lags. */
import type { Group, PageData } from '../../templates/page/data.js';
import { TimeCurve } from '../../templates/page/drawing/curves.js';
import { PALETTE } from '../../templates/page/drawing/palette.js';
import { DataTable } from '../../templates/runtime/timeline/data-table.js';
import { type Expr, TIME_NAME } from '../algebra/expression.js';
import { mentions } from '../algebra/traverse.js';
import type { Model } from '../model/model.js';

/** The entries of each array go together, once there are more `names` than colours. */
export function groupsOf({ arrays }: Model, names: readonly string[]): Group[] {
  const owners = new Map(
    [...arrays].flatMap(([array, entries]) => entries.map((entry) => [entry, array] as const)),
  );
  const groups = new Map<string, number[]>();
  names.forEach((name, k) => {
    const owner = (names.length > PALETTE.length && owners.get(name)) || name;
    if (!groups.has(owner)) groups.set(owner, []);
    groups.get(owner)!.push(k);
  });
  return [...groups].map(([name, members]) => ({ name, members }));
}

/** The three species that the portraits open with: the first of each group, and then any. */
export function openingAxes(groups: readonly Group[]): number[] {
  return [...new Set([...groups.map(({ members }) => members[0]!), 0, 1, 2])].slice(0, 3);
}

/** A table is thinned to so many stretches, and a smooth one is sampled at least so often. */
const STRETCHES = 300;

export function tableCurves({ tables }: Model): PageData['tables'] {
  return tables.map(({ name, times, values, between }) => {
    const table = new DataTable(
      { name, t: times, values, between, low: -Infinity, high: Infinity },
      { limit: Infinity },
    );
    const curve = new TimeCurve(STRETCHES);
    const parts = between === 'smooth' ? Math.ceil(STRETCHES / times.length) : 1;
    times.forEach((t, k) => {
      const before = times[k - 1] ?? t;
      for (let part = 1; k > 0 && part < parts; part++) {
        const inner = before + ((t - before) * part) / parts;
        curve.add(Number(inner.toPrecision(10)), Number(table.at(inner).toPrecision(5)));
      }
      if (between === 'step' && k > 0) curve.add(t, values[k - 1]!);
      curve.add(t, values[k]!);
    });
    return { name, points: curve.points() };
  });
}

export function steadyLags({ delays }: Model): Expr[] {
  return delays?.lags.filter((lag) => !mentions(lag, TIME_NAME)) ?? [];
}
