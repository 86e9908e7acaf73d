/** A diagram by the names and values of its model, as `bifurcate --json` prints it and as it is drawn. */
import {
  type Branch,
  type Diagram,
  type Ending,
  ENDINGS,
  type Extent,
  type PointKind,
} from './diagram.js';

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

export type Range = Pick<Bifurcations, 'parameter' | 'from' | 'to' | 'logarithmic'>;

/** The value of the parameter at a share of the way through its range. */
export const valueIn = ({ from, to, logarithmic }: Range, share: number): number =>
  logarithmic ? from * (to / from) ** share : from * (1 - share) + to * share;

/** There may be one of the `formulas` for each point. */
export function reportOf(
  diagram: Diagram,
  range: Range,
  names: readonly string[],
  formulas: readonly (string | undefined)[] = [],
): Bifurcations {
  const valueAt = (share: number): number => valueIn(range, share);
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
  return {
    ...range,
    species: [...names],
    points: diagram.points.map(({ kind, share, state, cycle, supercritical }, k) => ({
      kind,
      at: clean(valueAt(share)),
      values: bySpecies(state),
      ...(cycle && cycleOf(cycle)),
      ...(kind === 'hopf' && { supercritical: supercritical ?? null }),
      formula: formulas[k] ?? null,
    })),
    branches: diagram.branches.map(branchOf),
    warnings: [
      ...(diagram.isCut
        ? ['The work ran out before every branch had been followed. Try a narrower range.']
        : []),
      ...(diagram.hasContinuum
        ? ['Some equilibria are not isolated, and those were not followed.']
        : []),
      ...(diagram.hasNeutral
        ? [
            'Along some branch the eigenvalues do not decide stability. It is shown as unstable, but may not be.',
          ]
        : []),
      ...(diagram.branches.length === 0
        ? ['No isolated equilibrium was found in this range.']
        : []),
    ],
  };
}

export function kindText({ kind, supercritical }: PointReport): string {
  if (kind !== 'hopf')
    return (
      {
        'cycle-fold': 'fold of cycles',
        'cycle-transcritical': 'transcritical of cycles',
        'period-doubling': 'period doubling',
      }[kind as string] ?? kind
    );
  return supercritical === null
    ? 'Hopf, degenerate'
    : supercritical
      ? 'Hopf, supercritical'
      : 'Hopf, subcritical';
}

/** The stretches of a branch over which its stability is the same. Neighbours share a row. */
export function stretchesOf<Row extends BranchReport['rows'][number]>(
  rows: readonly Row[],
): { stable: boolean; rows: Row[] }[] {
  const stretches: { stable: boolean; rows: Row[] }[] = [];
  rows.slice(1).forEach((row, k) => {
    const before = rows[k]!;
    const stable = before.isPoint ? row.stable : before.stable;
    if (stretches.at(-1)?.stable !== stable) stretches.push({ stable, rows: [before] });
    stretches.at(-1)!.rows.push(row);
  });
  return stretches;
}
