/** The default scheme: a classical RK4 step that checks itself, with the adaptive solver behind it. */
import { LEAST_NORMAL } from '../../templates/runtime/stepping/crossing.js';
import type { ErrorWeights } from '../../templates/runtime/stepping/looped-rk4.js';
import {
  asNumber,
  call,
  constant,
  type Expr,
  HALF,
  minus,
  negate,
  ONE,
  over,
  plus,
  TIME_NAME,
  times,
  ZERO,
} from '../algebra/expression.js';
import { distinct, mentions } from '../algebra/traverse.js';
import { isSmooth } from '../analysis/events/conditions.js';
import { phasesOf } from '../analysis/phases.js';
import { switchesOf } from '../analysis/switches.js';
import type { System } from '../analysis/system.js';
import { fail } from '../model/diagnostic.js';
import { PHI, ProgramBuilder, type StepProgram } from './program.js';
import { CLASSICAL_POLYNOMIAL } from './runge-kutta.js';
import type { Scheme } from './scheme.js';

const USUAL_TOLERANCE = 1e-6;

/**
 * The estimate `h (k4 - k5) / 6` compares two slopes at the same time, so it is blind to a rate that
 * follows time or a steadily moving species. The second difference `h (k1 - k2 - k3 + k4) / 6` sees
 * those. It is of one order less, and is allowed this multiple of `tolerance^(3/4)`, at which it
 * adds a tenth to the first on a linear model.
 */
const BEND_ALLOWANCE = 10;

export function errorWeights(tolerance: number): ErrorWeights {
  const brief = (value: number): number => Number(value.toPrecision(3));
  return {
    end: brief(1 / (6 * tolerance)),
    bend: brief(1 / (6 * BEND_ALLOWANCE * tolerance ** 0.75)),
  };
}

/** Whole numbers that must stay as they are through a step, or it holds a switch or hides a pulse. */
export function watchedSides(system: System): Expr[] {
  const moving = new Set([...system.states, TIME_NAME]);
  const switches = switchesOf(system.model).filter((e) => mentions(e, moving));
  return distinct([
    ...switches.map(asNumber),
    ...(system.autonomous ? [] : phasesOf(system, true)),
    ...phasesOf(
      system,
      true,
      false,
      system.conditions.gaps.map(({ formula }) => formula),
    ),
  ]);
}

/** Whether a step's own check can tell that no condition of an event turns in it. */
export function checksConditions({ model, conditions: { gaps } }: System): boolean {
  const isOfState = (gap: Expr): boolean => isSmooth(gap) && !mentions(gap, TIME_NAME);
  return !model.delays && gaps.length > 0 && gaps.every(({ formula }) => isOfState(formula));
}

/** Both ends must be on one side, and further from the root than the middle stages are from their mean. */
function keepsSide([start, second, third, , end]: readonly Expr[]): Expr {
  const bends = [second!, third!].map((middle) =>
    call('abs', minus(plus(start!, end!), times(constant(2), middle))),
  );
  const [low, high] = [call('min', start!, end!), call('max', start!, end!)];
  return call('or', call('>', low, plus(...bends)), call('>', negate(high), plus(...bends)));
}

function checkedProgram(system: System, tolerance: number): StepProgram {
  const { species, extinctBelow = LEAST_NORMAL } = system.model;
  const builder = new ProgramBuilder(system);
  const { state } = builder;
  const points: { values: readonly Expr[]; at: (formula: Expr) => Expr }[] = [];
  const slopesAt = (values: readonly Expr[], fraction: Expr): Expr[] => {
    const at = builder.at(values, fraction);
    return builder.bindAll(`Slope${points.push({ values, at })}`, system.rates.map(at));
  };
  const along = (role: string, length: Expr, slopes: readonly Expr[]): Expr[] =>
    builder.bindAll(
      role,
      state.map((x, i) => plus(x, times(length, slopes[i]!))),
    );
  const added = (role: string, a: readonly Expr[], b: readonly Expr[]): Expr[] =>
    builder.bindAll(
      role,
      a.map((slope, i) => plus(slope, b[i]!)),
    );

  const k1 = slopesAt(state, ZERO);
  const k2 = slopesAt(along('Stage2', times(HALF, PHI), k1), HALF);
  const k3 = slopesAt(along('Stage3', times(HALF, PHI), k2), HALF);
  const k4 = slopesAt(along('Stage4', PHI, k3), ONE);
  const [ends, middle] = [added('Ends', k1, k4), added('Middle', k2, k3)];
  const sixfold = ends.map((sum, i) => plus(sum, times(constant(2), middle[i]!)));
  const next = along('Next', builder.shared('sixthPhi', over(PHI, constant(6))), sixfold);
  const k5 = slopesAt(next, ONE);

  const weights = errorWeights(tolerance);
  const endWeight = builder.shared('endWeight', times(constant(weights.end), PHI));
  const bendWeight = builder.shared('bendWeight', times(constant(weights.bend), PHI));
  const errorTests = state.flatMap((x, i) => {
    const error = builder.bind(
      i,
      'Error',
      plus(
        times(endWeight, call('abs', minus(k4[i]!, k5[i]!))),
        times(bendWeight, call('abs', minus(ends[i]!, middle[i]!))),
      ),
    );
    const value = next[i]!;
    if (species[i]!.signed)
      return [call('<=', error, call('max', call('abs', x), call('abs', value)))];
    // The solver locates an extinction, and ends an underflow.
    const survives = call('or', call('>=', value, constant(extinctBelow)), call('>=', value, x));
    return value === x ? [] : [call('<=', error, value), survives];
  });
  const sides = watchedSides(system);
  // A stage is tested before the rates are taken there. The last one's sign follows from its error.
  const stageTests = points.slice(1).map(({ values, at }) => {
    const isLast = values === next;
    const signs = values.filter((value, i) => !species[i]!.signed && value !== state[i] && !isLast);
    const watched = sides.filter((side) => mentions(side, system.states) || isLast);
    return [
      ...signs.map((value) => call('>=', value, ZERO)),
      ...watched.map((side) => call('==', at(side), side)),
    ];
  });
  const gapTests = (checksConditions(system) ? system.conditions.gaps : []).map(({ formula }) =>
    keepsSide(points.map(({ at }) => at(formula))),
  );
  return {
    ...builder.finish(next),
    check: {
      tests: [...stageTests, errorTests, gapTests]
        .filter((group) => group.length > 0)
        .map((group) => group.reduce((a, b) => call('and', a, b))),
      // The next step starts at a time that may round otherwise than the end of this one.
      carried: system.autonomous ? k1.map((first, i) => ({ first, last: k5[i]! })) : [],
    },
  };
}

export const safeRk4: Scheme = {
  name: 'safe-rk4',
  summary: 'rk4 that checks each step, and gives any that fails to the adaptive solver',
  source: 'Kutta',
  order: 4,
  positive: true,
  conservative: true,
  baseline: false,
  guard: 'solver',
  options: ['tolerance'],
  apply(system, { tolerance = USUAL_TOLERANCE }) {
    if (!(tolerance >= 1e-14 && tolerance <= 0.1))
      fail(
        'invalid-option',
        `safe-rk4 cannot keep a tolerance of ${tolerance}`,
        system.model.scheme.places.tolerance,
        'give one from 1e-14 to 0.1',
      );
    return {
      program: checkedProgram(system, tolerance),
      linearisation: { kind: 'runge-kutta', polynomial: CLASSICAL_POLYNOMIAL, logarithmic: false },
      kept: system.totals,
      tolerance,
    };
  },
};
