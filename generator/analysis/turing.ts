/** Turing analysis: which disturbances of a stable uniform equilibrium diffusion makes grow. */
import { growthRate } from '../../templates/runtime/space/dispersion.js';
import { rowsAt } from '../../templates/runtime/stability/field.js';
import { largest, type Matrix, tabulate } from '../../templates/runtime/numerics/matrix.js';
import { derivative } from '../algebra/derivative.js';
import { replace } from '../algebra/traverse.js';
import { evaluate } from '../algebra/evaluate.js';
import {
  constant,
  type Expr,
  HALF,
  isUndefined,
  isZero,
  reciprocal,
  scale,
  ZERO,
  minus,
  negate,
  over,
  plus,
  power,
  sum,
  symbol,
  times,
} from '../algebra/expression.js';
import { tidy } from '../algebra/polynomials/ring.js';
import { parameterValues } from '../model/model.js';
import type { Space } from '../model/space.js';
import { characteristic, determinant } from './equilibria/characteristic.js';
import { styleOf } from './equilibria/closed-forms.js';
import type { Equilibrium } from './equilibria/equilibria.js';
import { fieldOf } from './field.js';
import { jacobianAt } from './equilibria/stability.js';
import type { System } from './system.js';

export interface Mode {
  /** Half waves along each axis under zero flux, and whole waves on a periodic one. */
  readonly index: readonly number[];
  readonly k2: number;
  readonly growthRate: number;
}

export interface Band {
  /** The upper end is infinite when what grows does not diffuse. */
  readonly band: readonly [number, number];
  readonly fastest: number;
  readonly growthRate: number;
  /** The domain's modes in the band, fastest first. */
  readonly modes: readonly Mode[];
  readonly modeCount: number;
}

export interface Dispersion {
  readonly equilibrium: Equilibrium;
  readonly bands: readonly Band[];
  /** Pairs of `k²` and the growth rate. */
  readonly curve: readonly (readonly [number, number])[];
  /** `det(s I - J + k² D)`, whose roots `s` are the growth rates. */
  readonly relation?: Expr;
  /** For two species: formulas that are both positive exactly when there is a band. */
  readonly conditions?: readonly Expr[];
  /** There is a band when the activator's coefficient over the inhibitor's is under this. */
  readonly critical?: {
    readonly activator: number;
    readonly ratio: number;
    readonly formula?: Expr;
  };
}

/** A symbol of ours that prints as no name of the model does. */
function unusedName(name: string, system: System): string {
  const isTaken = system.model.parameters.some((parameter) => parameter.name === name);
  return isTaken ? unusedName(`${name}_`, system) : `@${name}`;
}

const LISTED_MODES = 200;

export function dispersionAt(
  system: System,
  space: Space,
  equilibrium: Equilibrium,
  formula?: ReadonlyMap<string, Expr>,
): Dispersion {
  const values = parameterValues(system.model);
  const D = space.diffusion.map((e) => evaluate(e, values));
  const J = rowsAt(fieldOf(system).jacobian, equilibrium.point, D.length);
  const rate = (k2: number): number => growthRate(J, D, k2);
  const pace = largest(J.flat()) || 1;
  const bands = bandsOf(J, D).map((found) => {
    const modes = modesIn(space, found.band, rate);
    return { ...found, modes: modes.slice(0, LISTED_MODES), modeCount: modes.length };
  });
  const edge = bands.at(-1)?.band.findLast(Number.isFinite);
  const top = edge ? 1.5 * edge : (4 * pace) / (largest(D) || 1);
  const curve = tabulate(61, (k): [number, number] => [(top * k) / 60, rate((top * k) / 60)]);

  const activator = D.length === 2 ? J.findIndex((row, i) => row[i]! > 1e-12 * pace) : -1;
  const ratioOf = (M: readonly (readonly Expr[])[], tidied: (e: Expr) => Expr): Expr => {
    const own = times(M[activator]![activator]!, M[activator]![activator]!);
    const roots = [determinant(M), negate(times(M[0]![1]!, M[1]![0]!))].map((e) =>
      power(tidied(over(e, own)), HALF),
    );
    return power(sum(roots), constant(-2));
  };
  const critical =
    activator < 0
      ? undefined
      : {
          activator,
          ratio: evaluate(
            ratioOf(
              J.map((row) => row.map((slope) => constant(slope))),
              (e) => e,
            ),
          ),
        };
  if (!formula || D.length > 3) return { equilibrium, bands, curve, critical };

  const style = styleOf(system);
  const simplify = (e: Expr): Expr => tidy(e, style);
  const M = jacobianAt(system, formula).map((row) => row.map(simplify));
  if (M.flat().some((entry) => isUndefined(entry) || entry.size > 150))
    return { equilibrium, bands, curve, critical };
  const wave = unusedName('k2', system);
  const damped = M.map((row, i) =>
    row.map((slope, j) =>
      i === j ? minus(slope, times(space.diffusion[i]!, symbol(wave))) : slope,
    ),
  );
  // Gathered by powers of the wave number, each with its coefficient factored.
  const gathered = (e: Expr, degree: number): Expr =>
    isZero(e) || degree > D.length
      ? ZERO
      : plus(
          times(simplify(replace(e, wave, ZERO)), power(symbol(wave), constant(degree))),
          gathered(scale(reciprocal(constant(degree + 1)), derivative(e, wave)), degree + 1),
        );
  const relation = sum(
    characteristic(damped)
      .map((c, k) => times(gathered(c, 0), power(symbol(unusedName('s', system)), constant(k))))
      .reverse(),
  );
  if (D.length !== 2) return { equilibrium, bands, curve, relation };
  const cross = simplify(
    plus(times(space.diffusion[1]!, M[0]![0]!), times(space.diffusion[0]!, M[1]![1]!)),
  );
  const conditions = [
    cross,
    minus(times(cross, cross), times(constant(4), ...space.diffusion, simplify(determinant(M)))),
  ];
  return {
    equilibrium,
    bands,
    curve,
    relation,
    conditions,
    critical: critical && { ...critical, formula: ratioOf(M, simplify) },
  };
}

/** The growth rate is sampled over many decades of `k²`, and each of its peaks is then located. */
function bandsOf(J: Matrix, D: readonly number[]): Pick<Band, 'band' | 'fastest' | 'growthRate'>[] {
  const spreading = D.filter((coefficient) => coefficient > 0);
  if (spreading.length === 0) return [];
  const pace = largest(J.flat());
  const rate = (k2: number): number => growthRate(J, D, k2);
  const [low, high] = [
    (1e-7 * pace) / Math.max(...spreading),
    (1e5 * pace) / Math.min(...spreading),
  ];
  const count = Math.ceil((D.length > 12 ? 8 : 40) * Math.log10(high / low));
  const grid = tabulate(count + 1, (k) => low * (high / low) ** (k / count));
  const rates = grid.map(rate);
  const crossing = (inside: number, outside: number): number => {
    for (let k = 0; k < 60; k++) {
      const middle = (inside + outside) / 2;
      [inside, outside] = rate(middle) > 0 ? [middle, outside] : [inside, middle];
    }
    return inside;
  };

  const peaks = grid.flatMap((k2, k) => {
    if (k === 0 || rates[k]! <= rates[k - 1]! || rates[k]! < (rates[k + 1] ?? -Infinity)) return [];
    let [a, b] = [grid[k - 1]!, grid[k + 1] ?? k2];
    for (let n = 0; n < 60; n++) {
      const [p, q] = [a + (b - a) / 3, b - (b - a) / 3];
      [a, b] = rate(p) < rate(q) ? [p, b] : [a, q];
    }
    if (!(rate(a) > 1e-11 * pace)) return [];
    const before = grid.findLast((other, m) => other < a && rates[m]! <= 0);
    const after = grid.find((other, m) => other > a && rates[m]! <= 0);
    const band = [before ? crossing(a, before) : 0, after ? crossing(a, after) : Infinity] as const;
    return [{ band, fastest: k === count ? Infinity : a, growthRate: rate(a) }];
  });
  const isBeaten = (peak: (typeof peaks)[number]): boolean =>
    peaks.some(
      (other) =>
        other !== peak &&
        other.growthRate >= peak.growthRate &&
        other.fastest >= peak.band[0] &&
        other.fastest <= peak.band[1],
    );
  return peaks.filter((peak) => !isBeaten(peak));
}

export function waveSquare({ axes, boundary }: Space, axis: number, waves: number): number {
  const { from, to } = axes[axis] ?? { from: 0, to: 1 };
  return (((boundary === 'periodic' ? 2 : 1) * Math.PI * waves) / (to - from)) ** 2;
}

/** Only those that the grid can hold, and among the first thousand along each axis. */
function modesIn(space: Space, [low, high]: Band['band'], rate: (k2: number) => number): Mode[] {
  const [across, down = 1] = space.axes.map(({ points }) =>
    Math.min(
      space.axes.length === 1 ? points : 1000,
      space.boundary === 'periodic' ? (points >> 1) + 1 : points,
    ),
  );
  const modes: Mode[] = [];
  for (let m = 0; m < across!; m++) {
    for (let n = 0; n < down; n++) {
      const k2 = waveSquare(space, 0, m) + waveSquare(space, 1, n);
      if (k2 >= high) break;
      if (k2 > low)
        modes.push({ index: [m, n].slice(0, space.axes.length), k2, growthRate: rate(k2) });
    }
  }
  return modes.sort((a, b) => b.growthRate - a.growthRate);
}
