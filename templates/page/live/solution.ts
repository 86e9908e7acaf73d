/** The model's own solution, with rows enough to draw. */
import { largest } from '../../runtime/numerics/matrix.js';
import type { PageModel, Setting } from '../data.js';
import { type Run, solverRun } from './runs.js';

/** What is drawn, and what errors are measured against. */
export const TOLERANCE = { drawn: 1e-8, reference: 1e-10 };

/** A step gets so many rows while the run has under `values` in all, and no gap is over one in `evenly` of the span. */
const ROWS = { inAStep: 8, values: 12_000, evenly: 300 };

/** The rows on either side of an event are this share of the span from it. */
const BESIDE = 1e-6;

export interface Solution extends Run {
  /** The rows that an event leads to. */
  readonly jumps: ReadonlySet<number>;
}

function drawnTimes({ times, values, events }: Run): number[] {
  const end = times.at(-1)!;
  const parts = Math.min(ROWS.inAStep, ROWS.values / (times.length * values.length));
  const filled = times.slice(1).flatMap((to, k) => {
    const from = times[k]!;
    const count = Math.ceil(Math.max(parts, (ROWS.evenly * (to - from)) / end));
    return Array.from({ length: count }, (_, part) => from + ((to - from) * part) / count);
  });
  const moments = new Set(events.map(({ t }) => t));
  const beside = [...moments].flatMap((t) => [t - BESIDE * end, t + BESIDE * end]);
  const inner = [...filled.filter((t) => !moments.has(t)), ...beside].filter(
    (t) => t > 0 && t < end,
  );
  return [0, ...Float64Array.from(new Set(inner)).sort(), end];
}

export function solutionOf(model: PageModel, setting: Setting): Solution {
  const tolerance = TOLERANCE.drawn;
  const steps = solverRun(model, setting, { tolerance });
  const until = steps.times.at(-1) ?? 0;
  const filled =
    until > 0 && solverRun(model, { ...setting, until }, { tolerance, times: drawnTimes(steps) });
  const run = filled && filled.trouble === undefined ? filled : steps;
  const jumps = new Set<number>();
  let row = 0;
  for (const { t } of run.events) {
    while (run.times[row]! < t) row++;
    if (row > 0 && row < run.times.length) jumps.add(row);
  }
  return { ...run, events: steps.events, jumps, trouble: steps.trouble };
}

/** One scale flattens a species whose peak is so many times under another's. */
const FLATTENED = 6;

export function needsScalesApart(model: PageModel, setting: Setting): boolean {
  const { values } = solverRun(model, setting, { tolerance: 1e-4 });
  const peaks = model.groups
    .map(({ members }) => largest(members.map((i) => largest(values[i]!))))
    .filter(Boolean);
  return Math.max(...peaks) > FLATTENED * Math.min(...peaks);
}
