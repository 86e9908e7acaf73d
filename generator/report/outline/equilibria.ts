/** The equilibria, and what is proved of them. */
import type { Complex } from '../../../templates/runtime/numerics/eigenvalues.js';
import { type Expr, symbol } from '../../algebra/expression.js';
import type { ClosedForm } from '../../analysis/equilibria/closed-forms.js';
import { brief } from '../../schemes/warnings.js';
import type { Findings } from '../findings.js';
import {
  conditionLines,
  equals,
  labelled,
  LARGEST_SHOWN,
  line,
  type Line,
  listed,
  type Section,
} from './lines.js';

type Point = Findings['equilibria'][number];
type Names = readonly string[];

const MOST_ELSEWHERE = 6;

function spectrumText(eigenvalues: readonly Complex[]): string {
  const shown = eigenvalues
    .filter(([, imaginary]) => imaginary >= 0)
    .map(([real, imaginary]) =>
      imaginary === 0
        ? brief(real)
        : `${real === 0 ? '' : `${brief(real)} `}± ${brief(imaginary)}i`,
    );
  return shown.length > 8
    ? `${shown.slice(0, 2).join(', ')}, …, ${shown.slice(-4).join(', ')}`
    : shown.join(', ');
}

function verdictOf({ stability, kind, hyperbolic, hasEvent }: Point): string {
  if (hasEvent) return 'the condition of an event turns here, so no stability is claimed';
  if (kind === 'singular') return 'the rates have no slope here';
  if (kind.startsWith('saddle')) return `${kind}, unstable`;
  if (hyperbolic) return `${stability} ${kind}`;
  return `non-hyperbolic${kind === 'centre' ? ' centre' : ''}${stability === 'unstable' ? ', unstable' : ''}`;
}

/** Those that say more than a number, or than that the species is free. */
function formulaLines(names: Names, formula: ReadonlyMap<string, Expr>): Line[] {
  return names
    .map((name) => ({ name, value: formula.get(name)! }))
    .filter(({ name, value }) => value.kind !== 'number' && value.key !== symbol(name).key)
    .map(({ name, value }, k) => labelled(2, k === 0 ? 'formula' : '', equals({ name }, value)));
}

function pointLines(names: Names, equilibrium: Point, k: number): Line[] {
  const { point, closed, eigenvalues, hyperbolic, gap, criticalDelay } = equilibrium;
  const shown = names.flatMap((name, i) =>
    names.length > LARGEST_SHOWN && point[i] === 0 ? [] : equals({ name }, point[i]!),
  );
  const place = shown.length > 0 ? listed(shown) : ['all zero'];
  const lines = [labelled(1, `E${k + 1}`, ...place, `: ${verdictOf(equilibrium)}`)];
  if (gap)
    lines.push(
      labelled(2, 'on a switch', equals(gap, 0), ', where the rates of the two sides cancel'),
    );
  if (closed) lines.push(...formulaLines(names, closed.formula));
  if (closed?.existence.length) lines.push(...conditionLines('exists', closed.existence));
  if (eigenvalues.length === 0) return lines;
  lines.push(
    labelled(2, criticalDelay ? 'rightmost roots' : 'eigenvalues', spectrumText(eigenvalues)),
  );
  for (const [name, least] of Object.entries(criticalDelay ?? {})) {
    const verdict =
      least === null
        ? [`no value of ${name} was found to make it unstable`]
        : least === 0
          ? ['unstable already at ', equals({ name }, 0)]
          : ['turns unstable at ', equals({ name }, least)];
    lines.push(labelled(2, 'critical delay', ...verdict));
  }
  if (closed?.conditions && (hyperbolic || closed.conditions[0]?.kind !== 'number'))
    lines.push(...conditionLines('stable', closed.conditions, 'whenever it exists'));
  return lines;
}

function continuumLines(
  names: Names,
  { free, absent, formula }: Findings['continua'][number],
): Line[] {
  const face = absent.length > 0 ? ` with ${absent.join(' = ')} = 0` : '';
  return [
    line(1, `A continuum, for any ${free.join(', ')}${face}: non-hyperbolic`),
    ...(formula ? formulaLines(names, formula) : []),
  ];
}

function elsewhereLines(names: Names, { formula, existence }: ClosedForm): Line[] {
  const constants = names
    .filter((name) => formula.get(name)!.kind === 'number')
    .map((name) => equals({ name }, formula.get(name)!));
  const place = constants.length > 0 ? [', at ', ...listed(constants)] : [];
  return [
    line(1, 'Not a non-negative point at these parameters', ...place),
    ...formulaLines(names, formula),
    ...conditionLines('exists', existence),
  ];
}

function remarksOf({ plan, study, equilibria, continua }: Findings): string[] {
  const { exhaustive, notes, studied } = study.equilibria;
  const remarks: string[] = [];
  if (studied && exhaustive) {
    remarks.push(
      equilibria.length + continua.length === 0
        ? 'Proved: there is no non-negative equilibrium.'
        : 'Proved: there are no others at these parameters.',
    );
  }
  if (studied && plan.system.totals.length > 0)
    remarks.push(
      'Conserved totals have their initial values, and their zero eigenvalues are left out.',
    );
  if (equilibria.some(({ hyperbolic }) => !hyperbolic) || continua.length > 0)
    remarks.push('No claim of stability covers what is not hyperbolic.');
  return [...remarks, ...notes];
}

export function equilibriaSection(findings: Findings): Section {
  const { plan, equilibria, continua, elsewhere } = findings;
  const { names } = plan.system;
  return {
    heading: 'Equilibria',
    lines: [
      ...equilibria.flatMap((point, k) => pointLines(names, point, k)),
      ...continua.flatMap((continuum) => continuumLines(names, continuum)),
      ...remarksOf(findings).map((text) => line(1, text)),
      ...elsewhere.slice(0, MOST_ELSEWHERE).flatMap((form) => elsewhereLines(names, form)),
    ],
  };
}
