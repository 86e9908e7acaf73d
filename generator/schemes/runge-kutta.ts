/** Explicit Runge-Kutta schemes, on the species or on their logarithms. */
import { DORMAND_PRINCE } from '../../templates/runtime/adaptive/methods/dormand-prince.js';
import { dot } from '../../templates/runtime/numerics/matrix.js';
import {
  call,
  choose,
  constant,
  type Expr,
  minus,
  plus,
  sum,
  times,
  ZERO,
} from '../algebra/expression.js';
import { isZeroAt } from '../analysis/positivity/safe-form.js';
import { perHead } from '../analysis/positivity/per-head.js';
import type { System } from '../analysis/system.js';
import { fail } from '../model/diagnostic.js';
import { PHI, ProgramBuilder } from './program.js';
import { fraction } from './quadrature.js';
import type { Method, Scheme } from './scheme.js';

/** Each row gives a stage from the slopes before it, and the last row gives the new state. */
type Tableau = readonly (readonly number[])[];

const HEUN: Tableau = [[1], [1 / 2, 1 / 2]];
const CLASSICAL: Tableau = [[1 / 2], [0, 1 / 2], [0, 0, 1], [1 / 6, 1 / 3, 1 / 3, 1 / 6]];

/** The factor by which the step multiplies a mode `y' = λ y`, as a polynomial in `h λ`. */
function stabilityPolynomial(tableau: Tableau): number[] {
  const stages = [[1]];
  for (const row of tableau) {
    stages.push([
      1,
      ...row.map((_, k) =>
        dot(
          row,
          stages.map((stage) => stage[k] ?? 0),
        ),
      ),
    ]);
  }
  return stages.at(-1)!.map((c) => Number(c.toPrecision(15)));
}

export const CLASSICAL_POLYNOMIAL: readonly number[] = stabilityPolynomial(CLASSICAL);

/** `slopes` are the rates, per head for the species that `isLogarithmic` names. */
function rungeKutta(
  system: System,
  tableau: Tableau,
  slopes: readonly Expr[],
  isLogarithmic: readonly boolean[],
): Method {
  const builder = new ProgramBuilder(system);
  const { state } = builder;
  const history: Expr[][] = [];
  let [stage, elapsed] = [state, ZERO];
  for (const [k, row] of tableau.entries()) {
    history.push(builder.bindAll(`Slope${k + 1}`, slopes.map(builder.at(stage, elapsed))));
    const weights = row.map(fraction);
    const values = state.map((x, i) => {
      const change = times(PHI, sum(weights.map((weight, j) => times(weight, history[j]![i]!))));
      return isLogarithmic[i]
        ? choose(isZeroAt(x), ZERO, times(x, call('exp', change)))
        : plus(x, change);
    });
    [stage, elapsed] = [
      builder.bindAll(k + 1 < tableau.length ? `Stage${k + 2}` : 'Next', values),
      sum(weights),
    ];
  }
  // Far from equilibrium a long step changes the per-capita rates so much that exponents overflow.
  const swings = state.flatMap((x, i) =>
    isLogarithmic[i]
      ? [
          choose(
            isZeroAt(x),
            ZERO,
            sum(history.slice(1).map((slope) => call('abs', minus(slope[i]!, history[0]![i]!)))),
          ),
        ]
      : [],
  );
  const logarithmic = swings.length > 0;
  return {
    program: builder.finish(
      stage,
      logarithmic ? times(constant(0.25), PHI, largestOf(swings)) : undefined,
    ),
    linearisation: { kind: 'runge-kutta', polynomial: stabilityPolynomial(tableau), logarithmic },
    kept: logarithmic ? [] : system.totals,
  };
}

function largestOf(values: readonly Expr[]): Expr {
  const half = values.length >> 1;
  return half === 0
    ? values[0]!
    : call('max', largestOf(values.slice(0, half)), largestOf(values.slice(half)));
}

function baseline(
  name: string,
  summary: string,
  source: string,
  order: number,
  tableau: Tableau,
): Scheme {
  const apply = (system: System): Method => rungeKutta(system, tableau, system.rates, []);
  return {
    name,
    summary,
    source,
    order,
    positive: false,
    conservative: true,
    baseline: true,
    guard: 'none',
    options: [],
    apply,
  };
}

export const rk2: Scheme = baseline('rk2', "Heun's method", 'Heun', 2, HEUN);
export const rk4: Scheme = baseline(
  'rk4',
  'The classical Runge-Kutta method',
  'Kutta',
  4,
  CLASSICAL,
);
export const dopri5: Scheme = baseline(
  'dopri5',
  'A classical pair, adaptive when no step is given',
  'Dormand and Prince',
  5,
  DORMAND_PRINCE,
);

export function requirePerCapita({ model, splits }: System, scheme: string): void {
  const fed = model.species.find(
    ({ signed }, i) => !signed && splits[i]!.terms.some(({ vanishes }) => !vanishes),
  );
  if (fed)
    fail(
      'unsuitable-scheme',
      `${scheme} needs every rate to vanish with its species, but "${fed.name}" has an inflow`,
      fed.rate.place,
      'use mprk43 or mpdec',
    );
}

export const logRk4: Scheme = {
  name: 'log-rk4',
  summary: 'rk4 on logarithms, for models of per-capita rates',
  source: 'Kutta',
  order: 4,
  positive: true,
  conservative: false,
  baseline: false,
  guard: 'substep',
  options: [],
  apply(system) {
    requirePerCapita(system, 'log-rk4');
    const slopes = system.model.species.map(({ name, signed }, i) =>
      signed
        ? system.rates[i]!
        : sum(system.splits[i]!.terms.map(({ value }) => perHead(value, name, system))),
    );
    return rungeKutta(
      system,
      CLASSICAL,
      slopes,
      system.model.species.map(({ signed }) => !signed),
    );
  },
};
