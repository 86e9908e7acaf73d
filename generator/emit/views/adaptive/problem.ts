/** The model as the adaptive solver and the finite elements take it, as data for `problem.ts.hbs`. */
import { TIME_NAME } from '../../../algebra/expression.js';
import { distinct, mentions } from '../../../algebra/traverse.js';
import { phasesOf } from '../../../analysis/phases.js';
import { safeForm } from '../../../analysis/positivity/safe-form.js';
import type { Piecewise } from '../../../analysis/surfaces.js';
import { safeRate, slopeOf, slopesOf } from '../../../analysis/system.js';
import { coefficientsOf } from '../../../model/space.js';
import { localName } from '../../../schemes/program.js';
import { compact } from '../../code/runs.js';
import { runtimeName } from '../../template.js';
import { type Context, withInputs } from '../context.js';
import { type ImplicitView, implicitView } from './implicit.js';
import { type Routine, type RoutineView, routineView } from '../routines.js';
import { type SeriesView, seriesView } from './series.js';

export interface ClockView {
  readonly phases: RoutineView;
  readonly count: number;
}

export interface ProblemView {
  readonly isPlaced: boolean;
  /** The last argument of each routine, with its comma. */
  readonly place: string;
  readonly isClassical: boolean;
  readonly hasSurfaces: boolean;
  readonly routines: readonly RoutineView[];
  readonly lists: readonly Record<'name' | 'type' | 'value', string>[];
  readonly series?: SeriesView;
  /** There is none where it is left to the scope in which the code runs. */
  readonly implicit?: ImplicitView;
  readonly clock?: ClockView;
  readonly extinctBelow?: number;
}

/** There is none unless the rates, the gaps of events or a field's movement depend on time. One that `isForSolver` is of a single cell, and the other of a field. */
export function clockView(context: Context, isForSolver: boolean): ClockView | undefined {
  const { system } = context;
  const { space } = system.model;
  const gaps = [
    ...system.conditions.gaps.map(({ formula }) => formula),
    ...(space ? [...coefficientsOf(space), ...space.edge] : []),
  ].filter((gap) => mentions(gap, TIME_NAME));
  if (system.autonomous && gaps.length === 0) return undefined;
  const formulas = distinct([
    ...phasesOf(system, isForSolver, isForSolver),
    ...phasesOf(system, true, false, gaps),
  ]);
  const comment = 'Whole numbers that change wherever a rate jumps or turns in time.';
  return {
    phases: routineView(context, { name: 'phases', comment, formulas }),
    count: formulas.length,
  };
}

const isClassical = ({ system }: Context): boolean => system.model.scheme.name === 'dopri5';

/** The rates between their switches, and the context of functions that take the sides too. */
function heldForm(own: Context): Piecewise & { context: Context } {
  const written = own.system.model.species.map(({ rate }) => rate.value);
  const { surfaces, held } = isClassical(own) ? { surfaces: [], held: written } : own.piecewise();
  return {
    surfaces,
    held,
    context: withInputs(
      own,
      surfaces.map(({ side }) => side),
    ),
  };
}

export function implicitPart(own: Context): ImplicitView {
  const { context, surfaces, held } = heldForm(own);
  const { system } = own;
  return implicitView(
    context,
    surfaces.length > 0 ? slopesOf(held, system.names, system) : system.slopes,
  );
}

export function problemView(own: Context, implicit: ImplicitView | undefined): ProblemView {
  const { system, isPlaced } = own;
  const { model, names, closed, splits } = system;
  const { context, surfaces, held } = heldForm(own);
  const rates = held.map((rate, i) =>
    rate === model.species[i]!.rate.value ? system.rates[i]! : safeRate(rate, splits[i]!, system),
  );
  const safeSurfaces = surfaces.map((each) => ({
    ...each,
    gap: safeForm(each.gap, system, 'rate'),
  }));
  const clock = clockView(own, true);
  const routines: Routine[] = [];
  const lists = [
    {
      name: 'isClosed',
      type: 'readonly boolean[]',
      value: compact(closed.map((is) => is && !isClassical(own))),
    },
  ];
  if (clock)
    routines.push({
      name: 'drift',
      comment: 'The partial derivative of each rate in time.',
      formulas: held.map((rate) => slopeOf(rate, TIME_NAME, system)),
      outputName: (i) => localName(names[i]!, 'Drift'),
    });
  if (surfaces.length > 0) {
    const gaps = surfaces.map(({ gap }) => gap);
    const normals = slopesOf(gaps, [TIME_NAME, ...names], system);
    const variables = gaps.map((): number[] => []);
    for (const { row, column } of normals) variables[row]!.push(column - 1);
    routines.push(
      {
        name: 'heldRates',
        comment:
          'The rates on given sides of their switches. The sides follow the species in the state.',
        formulas: rates,
        outputName: (i) => localName(names[i]!, 'Rate'),
        isHot: true,
      },
      {
        name: 'gaps',
        comment: 'What each switch takes the sign, or the whole part, of.',
        formulas: safeSurfaces.map(({ gap }) => gap),
      },
      {
        name: 'normals',
        comment: 'The partial derivatives of each gap by its `gapVariables`.',
        formulas: normals.map(({ value }) => value),
      },
    );
    const typeOf = (key: string): string => `${runtimeName('Surfaces')}['${key}']`;
    lists.push(
      {
        name: 'switchKinds',
        type: typeOf('kinds'),
        value: compact(surfaces.map(({ kind }) => kind)),
      },
      { name: 'gapVariables', type: typeOf('variables'), value: compact(variables) },
    );
  }
  return {
    isPlaced,
    place: isPlaced ? ', position' : '',
    isClassical: isClassical(own),
    hasSurfaces: surfaces.length > 0,
    routines: [
      ...(clock ? [clock.phases] : []),
      ...routines.map((each) => routineView(context, each)),
    ],
    lists,
    series: isClassical(own) ? undefined : seriesView(context, rates, safeSurfaces),
    implicit,
    clock,
    extinctBelow: model.extinctBelow,
  };
}
