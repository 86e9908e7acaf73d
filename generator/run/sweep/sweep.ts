/** A sweep that has been checked, as plain data that a worker thread can take. */
import { SOLVER_TOLERANCE } from '../../../templates/runtime/adaptive/driver.js';
import { FIELD_TOLERANCE } from '../../../templates/runtime/space/splitting.js';
import { spanOf } from '../../../templates/runtime/stepping/rows.js';
import { fail } from '../../model/diagnostic.js';
import type { Model } from '../../model/model.js';
import { suggestChoice } from '../../model/suggest.js';
import { outerName } from '../../model/names.js';
import type { Plan } from '../../schemes/plan.js';
import { runScript } from '../compile.js';
import { type Axis, pointCount, type Range } from './grid.js';
import { identityOf, type ModelIdentity, schemeText } from './identity.js';

export interface SweepOptions {
  readonly vary: readonly Range[];
  readonly until: number;
  /** Summaries cover the time after this. The default is half of `until`. */
  readonly transient?: number;
  readonly step?: number;
  readonly tolerance?: number;
  /** The species whose local maxima are listed. */
  readonly peaks?: string;
}

export interface Sweep {
  readonly name: string;
  readonly axes: readonly Axis[];
  readonly until: number;
  readonly transient: number;
  readonly step?: number;
  readonly tolerance?: number;
  readonly species: readonly string[];
  readonly peaks?: string;
  /** The varied names, the species, three summaries for each species, a field's variances, any peaks, and the status. */
  readonly columns: readonly string[];
  readonly isField: boolean;
  /** Whether each species stays at zero or above. */
  readonly positive: readonly boolean[];
  /** Whether events may set a species, so that the end of one step is not the start of the next. */
  readonly jumps: boolean;
  /** The generated module, for `instantiate`. */
  readonly code: string;
  readonly model: ModelIdentity;
  readonly scheme: string;
  readonly isAuto: boolean;
  /** The relative error of a step that is left to the solver's choice, or to rounding. */
  readonly precision: number;
}

const SUMMARIES = ['min', 'max', 'mean'] as const;

const MOST_POINTS = 1e12;

const ROUNDING = 1e-11;

export function sweepOf(plan: Plan, options: SweepOptions): Sweep {
  const { model, names } = plan.system;
  const { until, step, tolerance, transient = until / 2 } = options;
  spanOf({ until, h: step, tolerance });
  if (transient > until)
    fail('usage', `the transient, ${transient}, is longer than the run, which ends at ${until}`);
  const axes = axesOf(model, options.vary);
  const peaks = options.peaks === undefined ? undefined : peakedSpecies(plan, options.peaks);
  const code = runScript(plan, step);
  const isField = model.space !== undefined;
  return {
    name: model.name,
    axes,
    until,
    transient,
    step,
    tolerance,
    species: names,
    peaks,
    columns: columnsOf(axes, names, isField, peaks),
    isField,
    positive: model.species.map(({ signed }) => !signed),
    jumps: model.events.length > 0,
    code,
    model: identityOf(model),
    scheme: schemeText(plan, step),
    isAuto: model.scheme.name === 'auto',
    precision:
      step === undefined
        ? (tolerance ?? (isField ? FIELD_TOLERANCE : SOLVER_TOLERANCE))
        : (plan.method.tolerance ?? ROUNDING),
  };
}

function peakedSpecies({ system: { model, names } }: Plan, written: string): string {
  const name = outerName(written);
  if (model.space) fail('unsupported', '--peaks is not for a spatial model');
  if (!names.includes(name))
    fail(
      'unknown-name',
      `"${name}" is not a species of this model`,
      undefined,
      suggestChoice(name, names),
    );
  return name;
}

function axesOf(model: Model, ranges: readonly Range[]): Axis[] {
  const known = [...model.parameters, ...model.species].map(({ name }) => name);
  const axes = ranges.map(({ name: written, from, to, count, log = false }): Axis => {
    const name = outerName(written);
    if (!known.includes(name)) {
      fail(
        'unknown-name',
        `cannot vary "${name}": it is not a parameter or species of this model`,
        undefined,
        suggestChoice(name, known),
      );
    }
    const role = known.indexOf(name) < model.parameters.length ? 'parameter' : 'initial';
    return { name, role, from, to, count, log };
  });
  const repeated = axes.find(({ name }, i) => axes.findIndex((axis) => axis.name === name) < i);
  if (repeated) fail('usage', `"${repeated.name}" is varied twice`);
  if (pointCount(axes) > MOST_POINTS)
    fail('limit', `the grid has ${pointCount(axes)} points, and a sweep may have ${MOST_POINTS}`);
  return axes;
}

/** The model's own names come first: a name of ours that is taken gets an underscore. */
function columnsOf(
  axes: readonly Axis[],
  species: readonly string[],
  isField: boolean,
  peaks?: string,
): string[] {
  const taken = new Set([...axes.map(({ name }) => name), ...species]);
  const free = (name: string): string => {
    if (taken.has(name)) return free(`${name}_`);
    taken.add(name);
    return name;
  };
  return [
    ...axes.map(({ name, role }) => (role === 'initial' ? free(`${name}_initial`) : name)),
    ...species,
    ...species.flatMap((name) => SUMMARIES.map((summary) => free(`${name}_${summary}`))),
    ...(isField ? species : []).map((name) => free(`${name}_variance`)),
    ...(peaks === undefined ? [] : [free(`${peaks}_peaks`)]),
    free('status'),
  ];
}
