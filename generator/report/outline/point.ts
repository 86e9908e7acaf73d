/** One equilibrium: its formulas, who can invade it, and when it is stable. */
import type { Complex } from '../../../templates/runtime/numerics/eigenvalues.js';
import { type Expr, symbol } from '../../algebra/expression.js';
import { lengthOf, shortForm, shortSides } from '../../algebra/polynomials/gather.js';
import { distinct, subexpressions } from '../../algebra/traverse.js';
import type { Invasion } from '../../analysis/local/invasion.js';
import { hasRadical } from '../../analysis/local/site.js';
import { equationOf, type Step } from '../../analysis/local/triangular-form.js';
import { brief } from '../../schemes/warnings.js';
import type { Findings } from '../findings.js';
import {
  conditionLines,
  equals,
  inequality,
  labelled,
  LARGEST_SHOWN,
  type Line,
  listed,
  type Piece,
  stacked,
} from './lines.js';
import type { Namer } from './naming.js';

type Point = Findings['equilibria'][number];
type Names = readonly string[];

/** In letters: a longer condition is given by its invasion number, and a longer formula is left to the JSON. */
export const LONGEST = { beside: 30, shown: 420 };

export function spectrumText(eigenvalues: readonly Complex[]): string {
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
export function formulaLines(formula: ReadonlyMap<string, Expr>): Line[] {
  const shown = [...formula].filter(
    ([name, value]) => value.kind !== 'number' && value.key !== symbol(name).key,
  );
  return stacked(
    2,
    'formula',
    shown.map(([name, value]) => [equals({ name }, shortForm(value))]),
  );
}

function solutionLines({ form, closed, site }: Point): Line[] {
  const sizeOf = (step: Step): number => lengthOf('value' in step ? step.value : equationOf(step));
  const isPlain = closed && !hasRadical([...closed.general.values()]);
  const isAlgebraic = (e: Expr): boolean =>
    subexpressions([e]).every(({ kind }) => kind !== 'call');
  const tests =
    !isPlain || !form?.existence || closed.existence.every(isAlgebraic)
      ? isPlain
        ? closed.existence
        : form?.existence
      : distinct([...closed.existence.filter(isAlgebraic), ...form.existence]);
  const existence = tests?.map((e) => shortSides(e, site?.style));
  const exists = existence?.length ? conditionLines('exists', existence) : [];
  if (!form?.steps.every((step) => sizeOf(step) < LONGEST.shown))
    return closed && [...closed.general.values()].every((e) => lengthOf(e) < LONGEST.shown)
      ? [...formulaLines(closed.general), ...exists]
      : [];
  const isNumeric = form.steps.every((step) => 'value' in step && step.value.kind === 'number');
  const steps = (isNumeric ? [] : form.steps).map((step): Piece[] =>
    'value' in step
      ? [equals({ name: step.name }, step.value)]
      : [`${step.name} solves `, equals(equationOf(step), 0)],
  );
  return [...stacked(2, 'formula', steps), ...exists];
}

function delayLines({ criticalDelay = {} }: Point): Line[] {
  return Object.entries(criticalDelay).map(([name, least]) => {
    const verdict =
      least === null
        ? [`no value of ${name} was found to make it unstable`]
        : [least === 0 ? 'unstable already at ' : 'turns unstable at ', equals({ name }, least)];
    return labelled(2, 'critical delay', ...verdict);
  });
}

function stabilityLines(names: Names, { invasions = [], stableWhen }: Point, namer: Namer): Line[] {
  const groupOf = (species: readonly number[]): string => species.map((i) => names[i]).join(', ');
  const subjectOf = ({ species }: Invasion): { name: string } => ({
    name: namer.free([`R_${names[species[0]!]}`]),
  });
  const numbers = invasions.map((invasion): Piece[] => {
    const { species, number, formula } = invasion;
    const isShown =
      formula && formula.local.kind !== 'number' && lengthOf(formula.local) < LONGEST.shown;
    return [
      isShown
        ? equals(subjectOf(invasion), formula.local, number)
        : equals(subjectOf(invasion), number),
      species.length > 1 ? `, for ${groupOf(species)}` : '',
    ];
  });
  const lines = stacked(2, 'invasion', numbers);
  if (!stableWhen) return lines;
  const { conditions, untested } = stableWhen;
  if (conditions[0]?.local.kind === 'number') return [...lines, labelled(2, 'stable', 'never')];
  const tests = conditions.map(({ local, invasion }): Piece => {
    if (invasion && (invasion.species.length > 1 || lengthOf(local) > LONGEST.beside))
      return { left: subjectOf(invasion), relation: '<', right: 1 };
    return lengthOf(local) < LONGEST.shown
      ? inequality(local)
      : 'a longer condition holds, which --json has';
  });
  if (untested.length > 0 && tests.length > 0)
    tests.push(`the block of ${groupOf(untested)} is stable`);
  if (untested.length === 0 && tests.length === 0)
    return [...lines, labelled(2, 'stable', 'always, where it exists')];
  return [
    ...lines,
    ...stacked(
      2,
      'stable',
      tests.map((test, k) => [k === 0 ? 'when ' : 'and ', test]),
    ),
  ];
}

export function pointLines(names: Names, equilibrium: Point, k: number, namer: Namer): Line[] {
  const { point, eigenvalues, gap, criticalDelay } = equilibrium;
  const shown = names.flatMap((name, i) =>
    names.length > LARGEST_SHOWN / 2 && point[i] === 0 ? [] : equals({ name }, point[i]!),
  );
  const place = shown.length > 0 ? listed(shown) : ['all zero'];
  const lines = [
    labelled(1, `E${k + 1}`, ...place, `: ${verdictOf(equilibrium)}`),
    ...(gap
      ? [labelled(2, 'on a switch', equals(gap, 0), ', where the rates of the two sides cancel')]
      : []),
    ...solutionLines(equilibrium),
    ...(eigenvalues.length > 0
      ? [labelled(2, criticalDelay ? 'rightmost roots' : 'eigenvalues', spectrumText(eigenvalues))]
      : []),
    ...delayLines(equilibrium),
    ...stabilityLines(names, equilibrium, namer),
  ];
  return namer.shorten(lines, 2);
}
