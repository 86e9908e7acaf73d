/** The scheme: its threshold, its guard and its guarantees. */
import { symbol } from '../../algebra/expression.js';
import { substitute } from '../../algebra/traverse.js';
import { guaranteesOf } from '../../schemes/guarantees.js';
import type { Plan } from '../../schemes/plan.js';
import { localName, type StepProgram } from '../../schemes/program.js';
import { brief } from '../../schemes/warnings.js';
import type { Findings } from '../findings.js';
import { equals, labelled, type Line, type Piece, type Section, valueList } from './lines.js';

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
  const value = formula && formula.kind !== 'number' ? threshold : undefined;
  return [
    equals({ words: 'φ*' }, formula ?? threshold, value),
    setter === undefined ? '' : `, set by E${setter + 1}`,
  ];
}

function weightLines({ bound: { weights, needed }, guard, system: { names } }: Plan): Line[] {
  if (!weights) return [];
  const fallback =
    guard === 'weights' ? ', so steps past the threshold are cut into sub-steps' : '';
  const least = needed ? valueList(names, needed) : [`no weights are known to suffice${fallback}`];
  const lines = [labelled(1, 'weights needed', ...least)];
  if (weights.some((weight, i) => weight !== (needed?.[i] ?? 0)))
    lines.push(labelled(1, 'weights used', ...valueList(names, weights)));
  return lines;
}

export function schemeSection(findings: Findings): Section {
  const { plan, slowsClockAbove } = findings;
  const hasClaim = plan.bound.claim !== 'no';
  const lines = [labelled(1, 'order', String(plan.order)), labelled(1, 'guard', plan.guard)];
  if (plan.reason) lines.unshift(labelled(1, 'auto', plan.reason));
  if (hasClaim) lines.push(labelled(1, 'threshold', ...thresholdPieces(findings)));
  if (plan.q) lines.push(labelled(1, 'q', brief(plan.q)));
  if (hasClaim) lines.push(...weightLines(plan));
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
