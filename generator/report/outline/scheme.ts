/** The scheme: its threshold, its guard and its guarantees. */
import { symbol } from '../../algebra/expression.js';
import { lengthOf } from '../../algebra/polynomials/gather.js';
import { substitute } from '../../algebra/traverse.js';
import { equationOf } from '../../analysis/local/triangular-form.js';
import { guaranteesOf } from '../../schemes/guarantees.js';
import { localName, type StepProgram } from '../../schemes/program.js';
import { brief } from '../../schemes/warnings.js';
import type { Findings } from '../findings.js';
import {
  equals,
  labelled,
  type Line,
  type Piece,
  type Section,
  stacked,
  valueList,
} from './lines.js';
import type { Namer } from './naming.js';
import { LONGEST } from './point.js';

function thresholdPieces({
  plan: { bound, method },
  setter,
  thresholdFormula: formula,
}: Findings): Piece[] {
  const { threshold, weights } = bound;
  if (!Number.isFinite(threshold))
    return [
      `none${weights?.some(Boolean) ? ' with these weights' : ''}${method.tolerance ? '' : ' for stability, but accuracy still limits the step'}`,
    ];
  const place = setter === undefined ? '' : `, set by E${setter + 1}`;
  if (formula?.coefficients) {
    const equation = equationOf({ name: 'φ', coefficients: formula.coefficients });
    const root =
      lengthOf(equation) < LONGEST.shown ? [', where it is a root of ', equals(equation, 0)] : [];
    return [equals({ words: 'φ*' }, threshold), place, ...root];
  }
  const isShown =
    formula?.local &&
    formula.local.kind !== 'number' &&
    lengthOf(formula.local) < 2 * LONGEST.shown;
  return [
    isShown
      ? equals({ words: 'φ*' }, formula.local, threshold)
      : equals({ words: 'φ*' }, threshold),
    place,
  ];
}

function weightLines({ plan, weightFormulas, equilibria }: Findings): Line[] {
  const {
    bound: { weights, needed },
    guard,
    system: { names },
  } = plan;
  if (!weights) return [];
  const fallback =
    guard === 'weights' ? ', so steps past the threshold are cut into sub-steps' : '';
  const rows = needed?.map((least, i): Piece[] => {
    const formula = weightFormulas[i];
    if (!formula || formula.local.kind === 'number') return [equals({ name: names[i]! }, least)];
    return [
      equals({ name: names[i]! }, formula.local, least),
      `, set by E${equilibria.findIndex(({ site }) => site === formula.site) + 1}`,
    ];
  });
  const lines = stacked(
    1,
    'weights needed',
    rows ?? [[`no weights are known to suffice${fallback}`]],
  );
  if (weights.some((weight, i) => weight !== (needed?.[i] ?? 0)))
    lines.push(labelled(1, 'weights used', ...valueList(names, weights)));
  return lines;
}

export function schemeSection(findings: Findings, namer: Namer): Section {
  const { plan, slowsClockAbove } = findings;
  const hasClaim = plan.bound.claim !== 'no';
  const lines = [labelled(1, 'order', String(plan.order)), labelled(1, 'guard', plan.guard)];
  if (plan.reason) lines.unshift(labelled(1, 'auto', plan.reason));
  if (hasClaim)
    lines.push(...namer.shorten([labelled(1, 'threshold', ...thresholdPieces(findings))], 1));
  if (plan.q) lines.push(labelled(1, 'q', brief(plan.q)));
  if (hasClaim) lines.push(...namer.shorten(weightLines(findings), 1));
  if (slowsClockAbove) {
    const text = `The guard slows the model by over 10% once h > ${brief(slowsClockAbove, 2)}.`;
    lines.push(labelled(1, 'clock', text));
  }
  lines.push(...guaranteesOf(plan).map(([title, text]) => labelled(1, title.toLowerCase(), text)));
  return { heading: `Scheme ${plan.scheme.name}`, lines };
}

/** A step's assignments, ending with each new value that has none of its own. */
export function stepFormulas(
  { assignments, next }: StepProgram,
  names: readonly string[],
): StepProgram['assignments'] {
  const finals = next
    .map((value, i) => ({ name: localName(names[i]!, 'Next'), value }))
    .filter(({ name, value }) => value.key !== symbol(name).key);
  // A weight that belongs to no species is named for the code's sake, and is shorter than its name.
  const weights = new Map(
    assignments.flatMap(({ name, value }) => (name.includes(':') ? [] : [[name, value] as const])),
  );
  return [...assignments, ...finals]
    .filter(({ name }) => !weights.has(name))
    .map(({ name, value }) => ({ name, value: substitute(value, weights) }));
}
