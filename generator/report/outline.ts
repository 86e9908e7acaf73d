/** The analysis as a page: headings, sentences and formulas, which each format then sets in its own way. */
import type { Complex } from '../../templates/runtime/eigenvalues.js';
import {
  coefficientOf,
  type Expr,
  isZero,
  negate,
  sum,
  symbol,
  termsOf,
  times,
} from '../algebra/expression.js';
import { knownValues } from '../analysis/equilibria.js';
import { totalName } from '../analysis/faces.js';
import { guaranteesOf } from '../emit/header.js';
import { brief } from '../schemes/warnings.js';
import type { Findings } from './findings.js';

/** A name with a mark: `x'`, `∂x'/∂y`, or plain. */
export type Subject =
  | { readonly name: string; readonly rate?: boolean; readonly by?: string }
  | { readonly words: string };

export type Piece =
  | string
  | {
      readonly left: Expr | Subject;
      readonly relation: string;
      readonly right: Expr | number;
      readonly value?: number;
    };

export interface Line {
  readonly indent: number;
  readonly label?: string;
  readonly pieces: readonly Piece[];
}

export interface Section {
  readonly heading: string;
  readonly lines: readonly Line[];
}

const line = (indent: number, ...pieces: Piece[]): Line => ({ indent, pieces });
const labelled = (indent: number, label: string, ...pieces: Piece[]): Line => ({
  indent,
  label,
  pieces,
});
const equals = (left: Expr | Subject, right: Expr | number, value?: number): Piece => ({
  left,
  relation: '=',
  right,
  value,
});
const joined = (pieces: readonly Piece[], between: string): Piece[] =>
  pieces.flatMap((piece, k) => (k === 0 ? [piece] : [between, piece]));

/** `1 - d - c d > 0` reads better as `d + c d < 1`. */
function inequality(condition: Expr): Piece {
  const side = (sign: number): Expr =>
    sum(termsOf(condition).filter((term) => coefficientOf(term).sign === sign));
  const [more, less] = [side(1), negate(side(-1))];
  return more.kind === 'number'
    ? { left: less, relation: '<', right: more }
    : { left: more, relation: '>', right: less };
}

const LONGEST_CONDITIONS = 110;

function conditionLines(label: string, conditions: readonly Expr[], always: string): Line[] {
  if (conditions.length === 0) return [labelled(2, label, always)];
  if (conditions.reduce((size, condition) => size + condition.size, 0) > LONGEST_CONDITIONS) {
    return [labelled(2, label, 'under conditions too long for the page; --json has them')];
  }
  if (conditions[0]!.kind === 'number') return [labelled(2, label, 'never')];
  return conditions.map((condition, k) =>
    labelled(2, k === 0 ? label : '', k === 0 ? 'when ' : 'and ', inequality(condition)),
  );
}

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

/** Past this many species the Jacobian and the split are left to the JSON. */
const LARGEST_SHOWN = 12;

export function outlineOf(findings: Findings): Section[] {
  const { system } = findings.plan;
  const { names, model } = system;
  const isShown = names.length <= LARGEST_SHOWN;
  const sections: Section[] = [
    {
      heading: 'Model',
      lines: [
        ...model.species.map(({ name, rate }) => line(1, equals({ name, rate: true }, rate.value))),
        ...(model.parameters.length > 0
          ? [
              labelled(
                1,
                'with',
                ...joined(
                  model.parameters.map(({ name, value }) => equals({ name }, value)),
                  ', ',
                ),
              ),
            ]
          : []),
        ...(system.assumptions.length > 0
          ? [
              labelled(
                1,
                'assuming',
                ...joined(
                  system.assumptions.map(({ value, relation, bound }) => ({
                    left: value,
                    relation,
                    right: bound,
                  })),
                  ', ',
                ),
              ),
            ]
          : []),
        ...system.totals.map((weights) => {
          const total = sum(weights.map((weight, i) => times(weight, symbol(names[i]!))));
          return labelled(
            1,
            'conserved',
            equals(total, knownValues(system).get(totalName(system.totals.indexOf(weights)))!),
          );
        }),
      ],
    },
    {
      heading: 'Production and loss per head',
      lines: findings.splits.flatMap(({ production, loss }, i) => [
        labelled(1, names[i]!, equals({ words: 'gain' }, production)),
        labelled(1, '', equals({ words: 'loss' }, loss)),
      ]),
    },
    {
      heading: 'Jacobian',
      lines: findings.jacobian.flatMap((row, i) =>
        row.flatMap((entry, j) =>
          isZero(entry) && names.length > 2
            ? []
            : [line(1, equals({ name: names[i]!, by: names[j]! }, entry))],
        ),
      ),
    },
  ];
  return [
    ...(isShown
      ? sections
      : [
          {
            ...sections[0]!,
            lines: [
              ...sections[0]!.lines,
              line(1, 'The split and the Jacobian are left out here; --json has them.'),
            ],
          },
        ]),
    equilibriaSection(findings),
    ...turingSection(findings),
    schemeSection(findings),
  ];
}

function equilibriaSection(findings: Findings): Section {
  const { plan, continua, elsewhere } = findings;
  const { names, totals } = plan.system;
  const { exhaustive, notes, studied } = plan.equilibria;
  const formulaLines = (formula: ReadonlyMap<string, Expr>): Line[] =>
    names
      .filter(
        (name) =>
          formula.get(name)!.kind !== 'number' && formula.get(name)!.key !== symbol(name).key,
      )
      .map((name, k) =>
        labelled(2, k === 0 ? 'formula' : '', equals({ name }, formula.get(name)!)),
      );
  const constants = (formula: ReadonlyMap<string, Expr>): Piece[] =>
    joined(
      names
        .filter((name) => formula.get(name)!.kind === 'number')
        .map((name) => equals({ name }, formula.get(name)!)),
      ', ',
    );

  const points = findings.equilibria.flatMap(
    ({ point, closed, eigenvalues, stability, kind, hyperbolic }, k) => {
      const verdict =
        kind === 'singular'
          ? 'the rates have no slope here'
          : kind.startsWith('saddle')
            ? `${kind}, unstable`
            : hyperbolic
              ? `${stability} ${kind}`
              : `non-hyperbolic${kind === 'centre' ? ' centre' : ''}${stability === 'unstable' ? ', unstable' : ''}`;
      const shown = names.flatMap((name, i) =>
        names.length > LARGEST_SHOWN && point[i] === 0 ? [] : [equals({ name }, point[i]!)],
      );
      return [
        labelled(
          1,
          `E${k + 1}`,
          ...(shown.length > 0 ? joined(shown, ', ') : ['all zero']),
          `: ${verdict}`,
        ),
        ...(closed ? formulaLines(closed.formula) : []),
        ...(closed && closed.existence.length > 0
          ? conditionLines('exists', closed.existence, 'always')
          : []),
        ...(eigenvalues.length > 0 ? [labelled(2, 'eigenvalues', spectrumText(eigenvalues))] : []),
        ...(closed?.conditions &&
        (hyperbolic || closed.conditions[0]?.kind !== 'number') &&
        eigenvalues.length > 0
          ? conditionLines('stable', closed.conditions, 'whenever it exists')
          : []),
      ];
    },
  );
  const curves = continua.flatMap(({ free, absent, formula }) => [
    line(
      1,
      `A continuum, for any ${free.join(', ')}${absent.length > 0 ? ` with ${absent.join(' = ')} = 0` : ''}: non-hyperbolic`,
    ),
    ...(formula ? formulaLines(formula) : []),
  ]);
  const others = elsewhere
    .slice(0, 6)
    .flatMap(({ formula, existence }) => [
      line(
        1,
        'Not a non-negative point at these parameters',
        ...(constants(formula).length > 0 ? [', at ', ...constants(formula)] : []),
      ),
      ...formulaLines(formula),
      ...conditionLines('exists', existence, 'always'),
    ]);
  const count = findings.equilibria.length;
  const summary = [
    ...(studied && exhaustive
      ? [
          count + continua.length === 0
            ? 'Proved: there is no non-negative equilibrium.'
            : 'Proved: there are no others at these parameters.',
        ]
      : []),
    ...(totals.length > 0 && studied
      ? ['Conserved totals have their initial values, and their zero eigenvalues are left out.']
      : []),
    ...(findings.equilibria.some(({ hyperbolic }) => !hyperbolic) || continua.length > 0
      ? ['No claim of stability covers what is not hyperbolic.']
      : []),
    ...notes,
  ];
  return {
    heading: 'Equilibria',
    lines: [...points, ...curves, ...summary.map((text) => line(1, text)), ...others],
  };
}

function turingSection({ plan, dispersions, equilibria }: Findings): Section[] {
  const { model, names } = plan.system;
  if (!model.space) return [];
  const { axes, boundary, method, diffusion } = model.space;
  const lines = [
    line(
      1,
      `${axes.map(({ name, from, to, points }) => `${name} from ${brief(from)} to ${brief(to)} in ${points} points`).join(', ')}; ${boundary}; ${method}`,
    ),
    labelled(
      1,
      'diffusion',
      ...joined(
        names.map((name, i) => equals({ name }, diffusion[i]!)),
        ', ',
      ),
    ),
    ...dispersions.flatMap(({ equilibrium, bands, relation, conditions, critical }) => [
      line(
        1,
        `E${equilibria.findIndex(({ point }) => point === equilibrium.point) + 1} ${bands.length > 0 ? 'is Turing unstable' : 'has no Turing band'}`,
      ),
      ...bands.flatMap(({ band, fastest, growthRate, modes, modeCount }) => [
        labelled(2, 'band', `k² from ${brief(band[0], 7)} to ${brief(band[1], 8)}`),
        labelled(
          2,
          'fastest',
          `k² = ${brief(fastest, 5)}, which grows at the rate ${brief(growthRate, 5)}`,
        ),
        labelled(
          2,
          'modes',
          modeCount === 0
            ? 'none of this domain and grid falls in the band'
            : `${modeCount} in the band, led by ${modes
                .slice(0, 3)
                .map(({ index, growthRate }) => `(${index.join(', ')}) at ${brief(growthRate, 5)}`)
                .join('; ')}`,
        ),
      ]),
      ...(relation && relation.size < 150
        ? [labelled(2, 'growth rate s', equals(relation, 0))]
        : []),
      ...(conditions && critical ? conditionLines('a band', conditions, 'always') : []),
      ...(critical
        ? [
            labelled(
              2,
              'critical ratio',
              `the diffusion of ${names[critical.activator]} over that of ${names[1 - critical.activator]} must be under `,
              critical.formula && critical.formula.size < 150
                ? equals(critical.formula, critical.ratio)
                : brief(critical.ratio),
            ),
          ]
        : []),
    ]),
    ...(dispersions.length === 0
      ? [line(1, 'No stable uniform equilibrium is known, so there is no Turing analysis.')]
      : []),
    ...(dispersions.length > 0
      ? [line(1, 'Bands are found by sampling the growth rate over the wave number.')]
      : []),
  ];
  return [{ heading: 'Space', lines }];
}

function schemeSection(findings: Findings): Section {
  const { plan, setter, thresholdFormula, slowsClockAbove } = findings;
  const { bound, scheme, guard, system } = plan;
  const list = (values: readonly number[]): Piece[] =>
    joined(
      system.names.map((name, i) => equals({ name }, values[i]!)),
      ', ',
    );
  const lines = [labelled(1, 'order', String(plan.order)), labelled(1, 'guard', guard)];
  if (plan.reason) lines.unshift(labelled(1, 'auto', plan.reason));
  if (bound.claim !== 'no' && Number.isFinite(bound.threshold)) {
    const limit = equals(
      { words: 'φ*' },
      thresholdFormula ?? bound.threshold,
      thresholdFormula && thresholdFormula.kind !== 'number' ? bound.threshold : undefined,
    );
    lines.push(
      labelled(1, 'threshold', limit, setter === undefined ? '' : `, set by E${setter + 1}`),
    );
  } else if (bound.claim !== 'no')
    lines.push(
      labelled(1, 'threshold', bound.weights?.some(Boolean) ? 'none with these weights' : 'none'),
    );
  if (plan.q) lines.push(labelled(1, 'q', brief(plan.q)));
  if (bound.weights && bound.claim !== 'no') {
    const fallback =
      guard === 'weights' ? ', so steps past the threshold are cut into sub-steps' : '';
    lines.push(
      labelled(
        1,
        'weights needed',
        ...(bound.needed ? list(bound.needed) : [`no weights are known to suffice${fallback}`]),
      ),
    );
    if (bound.weights.some((weight, i) => weight !== (bound.needed?.[i] ?? 0)))
      lines.push(labelled(1, 'weights used', ...list(bound.weights)));
  }
  if (slowsClockAbove)
    lines.push(
      labelled(
        1,
        'clock',
        `The guard slows the model by over 10% once h > ${brief(slowsClockAbove, 2)}.`,
      ),
    );
  lines.push(...guaranteesOf(plan).map(([title, text]) => labelled(1, title.toLowerCase(), text)));
  return { heading: `Scheme ${scheme.name}`, lines };
}
