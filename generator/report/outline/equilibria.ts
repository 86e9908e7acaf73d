/** The equilibria, and what is proved of them. */
import { lengthOf, shortSides } from '../../algebra/polynomials/gather.js';
import type { ClosedForm } from '../../analysis/equilibria/closed-forms.js';
import { hasRadical } from '../../analysis/local/site.js';
import type { Findings } from '../findings.js';
import { MOST_LISTED } from '../readings.js';
import { conditionLines, equals, line, type Line, listed, type Section } from './lines.js';
import type { Namer } from './naming.js';
import { formulaLines, pointLines } from './point.js';

/** Of the equilibria that need other parameters: how many are shown, and the letters that one may take. */
const ELSEWHERE = { most: 4, longest: 260 };

function continuumLines({ free, absent, formula }: Findings['continua'][number]): Line[] {
  const face = absent.length > 0 ? ` with ${absent.join(' = ')} = 0` : '';
  return [
    line(1, `A continuum, for any ${free.join(', ')}${face}: non-hyperbolic`),
    ...(formula ? formulaLines(formula) : []),
  ];
}

function elsewhereLines({ general, existence }: ClosedForm): Line[] {
  const constants = [...general].flatMap(([name, value]) =>
    value.kind === 'number' ? equals({ name }, value) : [],
  );
  const place = constants.length > 0 ? [', at ', ...listed(constants)] : [];
  return [
    line(1, 'Not a non-negative point at these parameters', ...place),
    ...formulaLines(general),
    ...conditionLines(
      'exists',
      existence.map((e) => shortSides(e)),
    ),
  ];
}

function isBrief({ general }: ClosedForm): boolean {
  const formulas = [...general.values()];
  return (
    !hasRadical(formulas) &&
    formulas.reduce((total, e) => total + lengthOf(e), 0) < ELSEWHERE.longest
  );
}

function remarksOf({ plan, study, equilibria, continua }: Findings): string[] {
  const { exhaustive, notes, studied } = study.equilibria;
  const remarks: string[] = [];
  if (studied && exhaustive) {
    remarks.push(
      equilibria.length + continua.length === 0
        ? 'Proved: there is no non-negative equilibrium.'
        : `Proved: there are no ${equilibria.length > MOST_LISTED ? 'more' : 'others'} at these parameters.`,
    );
  }
  if (studied && plan.system.totals.length > 0)
    remarks.push(
      'Conserved totals have their initial values, and their zero eigenvalues are left out.',
    );
  if (plan.system.model.parameters.length > 0 && equilibria.some(({ stableWhen }) => stableWhen))
    remarks.push('The conditions take a parameter that is positive here as positive.');
  if (equilibria.some(({ hyperbolic }) => !hyperbolic) || continua.length > 0)
    remarks.push('No claim of stability covers what is not hyperbolic.');
  return [...remarks, ...notes];
}

export function equilibriaSection(findings: Findings, namer: Namer): Section {
  const { plan, equilibria, continua, elsewhere, setter } = findings;
  const isMany = equilibria.length > MOST_LISTED;
  const shown = [...equilibria.entries()].filter(
    ([k, { stability }]) => !isMany || stability === 'stable' || k === setter,
  );
  const others = equilibria.length - shown.length;
  const count = `${shown.length > 0 ? 'The other' : 'All'} ${others} are not stable; --json lists them.`;
  return {
    heading: 'Equilibria',
    lines: [
      ...shown.flatMap(([k, point]) => pointLines(plan.system.names, point, k, namer)),
      ...(others > 0 ? [line(1, count)] : []),
      ...continua.flatMap((continuum) => namer.shorten(continuumLines(continuum), 2)),
      ...remarksOf(findings).map((text) => line(1, text)),
      ...(isMany ? [] : elsewhere)
        .filter(isBrief)
        .slice(0, ELSEWHERE.most)
        .flatMap((form) => namer.shorten(elsewhereLines(form), 2)),
    ],
  };
}
