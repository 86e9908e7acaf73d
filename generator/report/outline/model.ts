/** The model itself: its equations, their split and their Jacobian. */
import { isZero, sum, symbol, times } from '../../algebra/expression.js';
import { knownValues } from '../../analysis/equilibria/equilibria.js';
import { totalName } from '../../analysis/equilibria/faces.js';
import type { Findings } from '../findings.js';
import { equals, labelled, LARGEST_SHOWN, line, type Line, listed, type Section } from './lines.js';

function modelLines(
  { plan: { system }, equations, where }: Findings,
  totalNames: readonly string[],
): Line[] {
  const { names, model, assumptions, totals } = system;
  const lines = [
    ...names.map((name, i) => line(1, equals({ name, rate: true }, equations[i]!))),
    ...where.map(({ name, value }, k) =>
      labelled(1, k === 0 ? 'where' : '', equals({ name }, value)),
    ),
  ];
  const parameters = model.parameters.map(({ name, value }) => equals({ name }, value));
  if (parameters.length > 0) lines.push(labelled(1, 'with', ...listed(parameters)));
  const assumed = assumptions.map(({ value, relation, bound }) => ({
    left: value,
    relation,
    right: bound,
  }));
  if (assumed.length > 0) lines.push(labelled(1, 'assuming', ...listed(assumed)));
  totals.forEach((weights, k) => {
    const total = sum(weights.map((weight, i) => times(weight, symbol(names[i]!))));
    lines.push(
      labelled(
        1,
        'conserved',
        equals({ name: totalNames[k]! }, total, knownValues(system).get(totalName(k))!),
      ),
    );
  });
  return lines;
}

export function modelSections(findings: Findings, totalNames: readonly string[]): Section[] {
  const { splits, jacobian } = findings;
  const { names } = findings.plan.system;
  if (names.length > LARGEST_SHOWN) {
    const excuse = line(1, 'The split and the Jacobian are left out here; --json has them.');
    return [{ heading: 'Model', lines: [...modelLines(findings, totalNames), excuse] }];
  }
  const parts = splits.flatMap(({ production, loss }, i) => [
    labelled(1, names[i]!, equals({ words: 'gain' }, production)),
    labelled(1, '', equals({ words: 'loss' }, loss)),
  ]);
  const slopes = jacobian.flatMap((row, i) =>
    row.flatMap((entry, j) =>
      isZero(entry) && names.length > 2
        ? []
        : line(1, equals({ name: names[i]!, by: names[j]! }, entry)),
    ),
  );
  return [
    { heading: 'Model', lines: modelLines(findings, totalNames) },
    { heading: 'Production and loss per head', lines: parts },
    { heading: 'Jacobian', lines: slopes },
  ];
}
