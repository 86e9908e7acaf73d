/** The slopes that a module must give, from differences of reference runs. */
import type { Expectations } from '../../templates/runtime/checks/subject.js';
import { largest } from '../../templates/runtime/numerics/matrix.js';
import { deriveSystem } from '../analysis/system.js';
import { Problems } from '../model/diagnostic.js';
import type { Model } from '../model/model.js';
import type { Plan } from '../schemes/plan.js';
import { configure } from '../spec/settings.js';
import { allowanceOf } from './course.js';
import { rounded } from './reference.js';
import { TimedRun } from './timed/timed-run.js';

/** So many names are checked, at so many rows, which are at most so many rows of the course apart. */
const CHECKED = { names: 12, rows: 4, apart: 5 };

/** The relative nudge, and how closely the differences over that and over twice that must agree. */
const DIFFERENCE = { nudge: 1e-4, agreement: 1e-4 };

/** Differences of second order, in nudges. A value of zero may not change its sign. */
const STENCILS = {
  central: { offsets: [-2, -1, 1, 2], near: [0, -0.5, 0.5, 0], far: [-0.25, 0, 0, 0.25] },
  oneSided: { offsets: [0, 0.1, 0.2, 0.4], near: [-15, 20, -5, 0], far: [-7.5, 0, 10, -2.5] },
};

type Rows = readonly (readonly number[])[];

export function slopeExpectations(
  plan: Plan,
  course: Expectations['course'],
): Expectations['slopes'] {
  const { model } = plan.system;
  if (!model.slopes) return undefined;
  if (typeof course === 'string') return course;
  const apart = Math.min(CHECKED.apart, (course.states.length - 1) / CHECKED.rows);
  // It is no round number, so that no row falls on a switch in time.
  const interval = rounded(0.99173 * apart * course.interval, 6);
  const rowsOf = (nudged: Model): Rows => {
    const start = nudged.species.map(({ initial }) => initial);
    const run = new TimedRun(deriveSystem(nudged), start, allowanceOf(plan));
    const rows = run.rows(interval, CHECKED.rows).slice(1);
    // The reference knows nothing of extinction.
    const level = 4 * (model.extinctBelow ?? 0);
    const low = rows.findIndex((row) => row.some((value) => value > 0 && value < level));
    return low < 0 ? rows : rows.slice(0, low);
  };
  const stride = Math.ceil(model.slopes.length / CHECKED.names);
  const names = model.slopes
    .filter((_, k) => k % stride === 0)
    .flatMap((name) => new Problems().attempt(() => slopesBy(model, name, rowsOf)) ?? [])
    .filter(({ rows }) => rows.length > 0);
  return names.length > 0 ? { interval, names } : 'The reference has no smooth differences.';
}

function slopesBy(
  model: Model,
  name: string,
  rowsOf: (nudged: Model) => Rows,
): { name: string; rows: Rows; sizes: number[] } {
  const species = model.species.find((each) => each.name === name);
  const value = species?.initial ?? model.parameters.find((each) => each.name === name)!.value;
  const scale = Math.abs(value) || 1;
  const nudge = DIFFERENCE.nudge * scale;
  const { offsets, ...weights } = value === 0 ? STENCILS.oneSided : STENCILS.central;
  const runs = offsets.map((offset) =>
    rowsOf(
      configure(model, {
        [species ? 'initial' : 'parameters']: { [name]: value + offset * nudge },
      }),
    ),
  );
  const complete = runs[0]!.filter((_, row) => runs.every((run) => row < run.length));
  const difference = (factors: readonly number[]): number[][] =>
    complete.map((state, row) =>
      state.map(
        (_, i) => runs.reduce((sum, run, k) => sum + factors[k]! * run[row]![i]!, 0) / nudge,
      ),
    );
  const [near, far] = [difference(weights.near), difference(weights.far)];
  const sizes = model.species.map((_, i) =>
    largest([...near.map((row) => row[i]!), ...complete.map((row) => (0.01 * row[i]!) / scale)]),
  );
  const rough = near.findIndex((row, at) =>
    row.some((slope, i) => !(Math.abs(slope - far[at]![i]!) <= DIFFERENCE.agreement * sizes[i]!)),
  );
  return {
    name,
    rows: near
      .slice(0, rough < 0 ? undefined : rough)
      .map((row, at) => row.map((slope, i) => rounded((4 * slope - far[at]![i]!) / 3, 7))),
    sizes: sizes.map((size) => rounded(size, 2)),
  };
}
