/** What holds along whole solutions: the bound, the first integrals, and the long run. */
import { evaluate } from '../../algebra/evaluate.js';
import { isZero, sum, symbol, times } from '../../algebra/expression.js';
import { shortSides } from '../../algebra/polynomials/gather.js';
import type { LongRun } from '../../dynamics/long-run.js';
import { parameterValues } from '../../model/model.js';
import { brief } from '../../schemes/warnings.js';
import type { Findings } from '../findings.js';
import {
  equals,
  inequality,
  labelled,
  LARGEST_SHOWN,
  line,
  type Line,
  listed,
  type Section,
  stacked,
  valueList,
} from './lines.js';
import type { Namer } from './naming.js';
import { spectrumText } from './point.js';

function invariantLines({ plan: { system }, totalBound, integrals }: Findings): Line[] {
  const { model, names } = system;
  const values = new Map([
    ...parameterValues(model),
    ...model.species.map(({ name, initial }) => [name, initial] as const),
  ]);
  const constants = integrals.map(({ formula }) => {
    const value = evaluate(formula, values);
    return Number.isFinite(value)
      ? [equals(formula, value)]
      : [equals({ words: 'constant' }, formula)];
  });
  const lines = stacked(1, 'first integral', constants);
  const isConserved =
    totalBound &&
    isZero(totalBound.rate) &&
    system.totals.some((own) => own.every((weight) => !isZero(weight)));
  if (!totalBound || isConserved) return lines;
  const { weights, limit, rate, conditions } = totalBound;
  const total = sum(weights.map((weight, i) => times(weight, symbol(names[i]!))));
  const relation = {
    left: total,
    relation: '<=',
    right: limit,
    value: limit.kind === 'number' ? undefined : evaluate(limit, values),
  };
  const provided =
    conditions.length > 0
      ? [', so long as ', ...listed(conditions.map((each) => inequality(shortSides(each), '=')))]
      : [];
  return [
    ...lines,
    labelled(
      1,
      'bound',
      isZero(rate) ? 'Proved: the total never rises, so ' : 'Proved: in the end ',
      relation,
      ...provided,
    ),
  ];
}

function longRunLines(names: readonly string[], run: LongRun): Line[] {
  const ranges = (min: readonly number[] = [], max: readonly number[] = []): Line[] =>
    stacked(
      1,
      'range',
      min
        .slice(0, LARGEST_SHOWN)
        .map((low, i) => [`${names[i]} from ${brief(low)} to ${brief(max[i]!)}`]),
    );
  const checked = (...pieces: Line['pieces']): Line =>
    line(1, 'Checked, from the initial state: ', ...pieces);
  switch (run.kind) {
    case 'equilibrium':
      return [
        checked(
          'it comes to rest at ',
          ...(run.listed === undefined ? valueList(names, run.state) : [`E${run.listed + 1}`]),
          '.',
        ),
      ];
    case 'cycle':
      return [
        checked(`a cycle of period ${brief(run.period)}.`),
        ...ranges(run.min, run.max),
        ...(run.multipliers ? [labelled(1, 'multipliers', spectrumText(run.multipliers))] : []),
      ];
    case 'chaos':
      return [
        checked(
          `chaos, with a Lyapunov exponent of ${brief(run.lyapunov, 2)} ± ${brief(run.error, 1)}.`,
        ),
        ...ranges(run.min, run.max),
      ];
    case 'unbounded':
      return [checked(`${run.species} grows without bound.`)];
    case 'unknown':
      return [line(1, `Unknown. ${run.reason}`), ...ranges(run.min, run.max)];
  }
}

export function dynamicsSections(findings: Findings, namer: Namer): Section[] {
  const { plan, longRun } = findings;
  const invariants = namer.shorten(invariantLines(findings), 1);
  return [
    ...(invariants.length > 0 ? [{ heading: 'Along solutions', lines: invariants }] : []),
    ...(longRun.kind === 'unknown' && !longRun.wasSought
      ? []
      : [{ heading: 'Long run', lines: longRunLines(plan.system.names, longRun) }]),
  ];
}
