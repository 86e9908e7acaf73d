/** The bifurcation diagram of a model in one parameter, as the JSON of the public interface. */
import { evaluate } from '../algebra/evaluate.js';
import { type Expr, TIME_NAME } from '../algebra/expression.js';
import { print } from '../algebra/print.js';
import { mentions } from '../algebra/traverse.js';
import { assumptionText } from '../analysis/domain.js';
import { obstacleOf } from '../analysis/equilibria/obstacles.js';
import { diagramOf } from '../continuation/continuation.js';
import {
  type Branch,
  type Ending,
  ENDINGS,
  type Extent,
  type PointKind,
} from '../continuation/diagram.js';
import { fail } from '../model/diagnostic.js';
import { outerName } from '../model/names.js';
import { suggestChoice } from '../model/suggest.js';
import { compileRun } from '../run/compile.js';
import type { CompiledRun } from '../run/module.js';
import { type Plan, planOf } from '../schemes/plan.js';
import { compiledField } from './fields.js';
import { pointFormulas } from './point-formulas.js';

type Values = Record<string, number>;

export interface Varied {
  readonly name: string;
  readonly from: number;
  readonly to: number;
}

interface CycleReport {
  period: number;
  min: Values;
  max: Values;
}

export interface PointReport extends Partial<CycleReport> {
  kind: PointKind;
  at: number;
  /** The equilibrium, or a state on the cycle. */
  values: Values;
  /** For a Hopf point. It is null where the cycles lie on neither side, as at a centre. */
  supercritical?: boolean | null;
  /** Its place in terms of the other parameters. */
  formula: string | null;
}

interface RowReport {
  at: number;
  stable: boolean;
  /** It is there on a row at which stability may change. */
  isPoint?: true;
}

interface BranchReportOf<Kind, Rest> {
  kind: Kind;
  rows: (RowReport & Rest)[];
  /** Why it ends, at its first row and at its last. */
  ends: { reason: Ending; text: string }[];
}

export type BranchReport =
  BranchReportOf<'equilibrium', { values: Values }> | BranchReportOf<'cycle', CycleReport>;

export interface Bifurcations {
  parameter: string;
  from: number;
  to: number;
  /** Whether the range spans so many decades that it was followed in its logarithm. */
  logarithmic: boolean;
  species: string[];
  points: PointReport[];
  branches: BranchReport[];
  warnings: string[];
}

const MOST_SPECIES = 30;

/** A range whose ends are in a greater ratio is followed in its logarithm. */
const WIDE = 200;

/** An end that the model excludes, as it does zero for a divisor, is approached to this share of the range. */
const MARGIN = 1e-6;

export function bifurcationsOf(given: Plan, varied: Varied): Bifurcations {
  const name = checkedName(given, varied);
  const plan = acrossZero(given, { ...varied, name });
  const { system } = plan;
  const { names } = system;
  const module = compileRun(plan);
  const [from, to] = allowedEnds(plan, module, { ...varied, name });
  const logarithmic = from > 0 && to > WIDE * from;
  const valueAt = (share: number): number =>
    logarithmic ? from * (to / from) ** share : from * (1 - share) + to * share;
  const diagram = diagramOf((share) => compiledField(system, module, { [name]: valueAt(share) }));

  const clean = (value: number): number => Number(value.toPrecision(12));
  const bySpecies = (values: readonly number[]): Values =>
    Object.fromEntries(names.map((each, i) => [each, clean(values[i]!)]));
  const cycleOf = ({ period, min, max }: Extent): CycleReport => ({
    period: clean(period),
    min: bySpecies(min),
    max: bySpecies(max),
  });
  const rowOf = ({ share, stable, isPoint }: Branch['rows'][number]): RowReport => ({
    at: clean(valueAt(share)),
    stable,
    ...(isPoint && { isPoint }),
  });
  const branchOf = (branch: Branch): BranchReport => {
    const ends = branch.ends.map((reason) => ({ reason, text: ENDINGS[reason] }));
    return branch.kind === 'cycle'
      ? {
          kind: branch.kind,
          rows: branch.rows.map((row) => ({ ...rowOf(row), ...cycleOf(row) })),
          ends,
        }
      : {
          kind: branch.kind,
          rows: branch.rows.map((row) => ({ ...rowOf(row), values: bySpecies(row.state) })),
          ends,
        };
  };
  const formulas = pointFormulas(
    system,
    name,
    diagram.points.map((point) => ({
      ...point,
      parameters: module.resolveParameters({ [name]: valueAt(point.share) }),
    })),
  );
  const text = (formula?: Expr): string | null => (formula ? print(formula) : null);
  return {
    parameter: name,
    from,
    to,
    logarithmic,
    species: [...names],
    points: diagram.points.map(({ kind, share, state, cycle, supercritical }, k) => ({
      kind,
      at: clean(valueAt(share)),
      values: bySpecies(state),
      ...(cycle && cycleOf(cycle)),
      ...(kind === 'hopf' && { supercritical: supercritical ?? null }),
      formula: text(formulas[k]),
    })),
    branches: diagram.branches.map(branchOf),
    warnings: [
      ...(diagram.isCut
        ? ['The work ran out before every branch had been followed. Try a narrower range.']
        : []),
      ...(diagram.hasContinuum
        ? ['Some equilibria are not isolated, and those were not followed.']
        : []),
      ...(diagram.branches.length === 0
        ? ['No isolated equilibrium was found in this range.']
        : []),
    ],
  };
}

function checkedName({ system }: Plan, { name: written, from, to }: Varied): string {
  const { model, names } = system;
  const name = outerName(written);
  const known = model.parameters.map((each) => each.name);
  if (!known.includes(name))
    fail(
      'unknown-name',
      `cannot vary "${name}": it is not a parameter of this model`,
      undefined,
      suggestChoice(name, known),
    );
  if (!(Math.abs(to - from) > 0 && Math.abs(to - from) < Infinity))
    fail(
      'usage',
      `the range of ${name} needs two different, finite ends`,
      undefined,
      `write --vary ${name}=FROM:TO`,
    );
  const obstacle = model.space
    ? 'the model has "space"'
    : model.events.length > 0
      ? 'the model has events'
      : names.length > MOST_SPECIES
        ? `the model has over ${MOST_SPECIES} species`
        : obstacleOf(system);
  if (obstacle)
    fail(
      'unsupported',
      `branches cannot be followed, since ${obstacle}`,
      undefined,
      '"stepsmith sweep" shows where runs end up',
    );
  return name;
}

/** A parameter with no range of its own keeps its sign, so the proofs are made again for a range that does not. */
function acrossZero(plan: Plan, { name, from, to }: Varied): Plan {
  const { model } = plan.system;
  const { value, range: own } = model.parameters.find((each) => each.name === name)!;
  if (own || [from, to].every((end) => (value < 0 ? end <= 0 : end >= 0))) return plan;
  const range = [Math.min(from, to, value), Math.max(from, to, value)] as const;
  return planOf({
    ...model,
    parameters: model.parameters.map((each) => (each.name === name ? { ...each, range } : each)),
  });
}

function allowedEnds(
  { system }: Plan,
  module: CompiledRun,
  { name, ...ends }: Varied,
): [number, number] {
  const brokenAt = (value: number): string | undefined => {
    const values = new Map(Object.entries(module.resolveParameters({ [name]: value })));
    const broken = system.assumptions.find(({ value: formula, relation, bound }) => {
      const gap = (evaluate(formula, values) - bound) * (relation.startsWith('>') ? 1 : -1);
      return !mentions(formula, TIME_NAME) && !(relation.endsWith('=') ? gap >= 0 : gap > 0);
    });
    return broken && assumptionText(broken);
  };
  const [from, to] = [Math.min(ends.from, ends.to), Math.max(ends.from, ends.to)];
  const inward = (end: number, sign: number): number => {
    const value = brokenAt(end) ? end + sign * MARGIN * (to - from) : end;
    const broken = brokenAt(value);
    if (broken)
      fail(
        'out-of-range',
        `at ${name} = ${end} the model's assumption ${broken} fails`,
        undefined,
        'narrow the range',
      );
    return value;
  };
  return [inward(from, 1), inward(to, -1)];
}
