/** Points on a switch at which the rates of its two sides cancel: Filippov's pseudo-equilibria. They come from a search. */
import { eigenvalues } from '../../../templates/runtime/numerics/eigenvalues.js';
import { dot } from '../../../templates/runtime/numerics/matrix.js';
import { type Field, isInside, rowsAt } from '../../../templates/runtime/stability/field.js';
import { isSamePoint, searchEquilibria } from '../../../templates/runtime/stability/search.js';
import { withoutZeros } from '../../../templates/runtime/stability/sites.js';
import { derivative } from '../../algebra/derivative.js';
import {
  call,
  type Expr,
  minus,
  MINUS_ONE,
  ONE,
  plus,
  symbol,
  times,
} from '../../algebra/expression.js';
import { mentions, replace, substitute } from '../../algebra/traverse.js';
import { fieldOf, routineOf } from '../field.js';
import { piecewiseOf } from '../surfaces.js';
import type { System } from '../system.js';
import type { Equilibrium } from './equilibria.js';
import { type Stability, stabilityOf } from './stability.js';

export interface SlidingRest extends Equilibrium {
  /** What is zero on the switch. Its `eigenvalues` are those of the motion along that. */
  readonly gap: Expr;
}

/** The unknown share of the side on which the gap is positive. */
const SHARE_NAME = '@share';

/** A share this near to 0 or 1 belongs to an ordinary equilibrium, and a value this share of its start is zero. */
const ROUNDING = 1e-9;

/** Each costs a search, so only the first few switches are tried. */
const MOST_SWITCHES = 8;

export function slidingRests(system: System): SlidingRest[] {
  const { surfaces, held } = piecewiseOf(system);
  const jumps = surfaces.filter(({ kind }) => kind === 'jump').slice(0, MOST_SWITCHES);
  return jumps.flatMap((surface) => {
    // The other switches follow the state, as they do in the spec.
    const others = new Map<string, Expr>();
    for (const { side, kind, gap } of surfaces)
      if (side !== surface.side)
        others.set(side, call(kind === 'floor' ? 'floor' : 'sign', substitute(gap, others)));
    const share = symbol(SHARE_NAME);
    const mixed = held.map((rate) => {
      const [low, high] = [MINUS_ONE, ONE].map((side) =>
        replace(substitute(rate, others), surface.side, side),
      );
      return plus(times(minus(ONE, share), low!), times(share, high!));
    });
    return restsOn(system, substitute(surface.gap, others), mixed);
  });
}

function restsOn(system: System, gap: Expr, mixed: readonly Expr[]): SlidingRest[] {
  const own = fieldOf(system);
  const names = [...system.names, SHARE_NAME];
  const formulas = [...mixed, gap];
  const routine = (list: readonly Expr[]): Field['rates'] =>
    routineOf({ model: system.model, names }, list);
  const field: Field = {
    rates: routine(formulas),
    jacobian: routine(formulas.flatMap((e) => names.map((name) => derivative(e, name)))),
    start: [...own.start, 0.5],
    // The switch may be the zero of a stock, which a search in logarithms would never reach.
    signed: [...own.signed.map((is, i) => is || mentions(gap, names[i]!)), true],
    totals: own.totals.map((weights) => [...weights, 0]),
  };
  const rests: SlidingRest[] = [];
  for (const found of searchEquilibria(field)) {
    const point = own.start.map((start, i) =>
      field.signed[i] && Math.abs(found[i]!) < ROUNDING * (Math.abs(start) || 1) ? 0 : found[i]!,
    );
    const isMixed = found.at(-1)! > ROUNDING && found.at(-1)! < 1 - ROUNDING;
    if (!isMixed || !isInside(own, point) || rests.some((rest) => isSamePoint(rest.point, point)))
      continue;
    const stability = stabilityAlong(
      rowsAt(field.jacobian, found, names.length),
      own.totals.length,
    );
    if (stability) rests.push({ point, gap, ...stability });
  }
  return rests;
}

/** `slopes` are those of the mixed rates and the gap, by the species and the share. */
function stabilityAlong(slopes: readonly number[][], totals: number): Stability | undefined {
  const normal = slopes.at(-1)!.slice(0, -1);
  const rows = slopes.slice(0, -1);
  const jump = rows.map((row) => row.at(-1)!);
  const pull = dot(normal, jump);
  // The share follows the state so that the gap stays zero, which adds one zero eigenvalue.
  const shares = normal.map(
    (_, j) =>
      -dot(
        normal,
        rows.map((row) => row[j]!),
      ) / pull,
  );
  const along = rows.map((row, i) => shares.map((share, j) => row[j]! + jump[i]! * share));
  if (!along.flat().every(Number.isFinite)) return undefined;
  const spectrum = withoutZeros(eigenvalues, totals + 1)(along);
  const stability: Stability =
    spectrum.length > 0
      ? stabilityOf(spectrum, along)
      : { eigenvalues: [], stability: 'stable', kind: 'node', hyperbolic: true };
  if (pull < 0) return stability;
  // Both sides point away from the switch.
  const decays = stability.eigenvalues.some(([real]) => real < 0);
  return { ...stability, stability: 'unstable', kind: decays ? 'saddle' : stability.kind };
}
