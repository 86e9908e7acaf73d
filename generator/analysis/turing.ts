/** Turing analysis: which disturbances of a stable uniform equilibrium movement makes grow. */
import {
  growthRate,
  lowestMode,
  spreadMatrix,
  type UniformMovement,
  waveDirection,
  waveMatrix,
  waveNumber,
} from '../../templates/runtime/space/dispersion.js';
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
import { type Model, parameterValues } from '../model/model.js';
import { coefficientsOf, hasFixedSide, type Space } from '../model/space.js';
import { characteristic, determinant } from './equilibria/characteristic.js';
import { styleOf } from './equilibria/closed-forms.js';
import type { Equilibrium } from './equilibria/equilibria.js';
import { fieldOf } from './field.js';
import { jacobianAt } from './equilibria/stability.js';
import { variesIn } from './space.js';
import type { System } from './system.js';

export interface Mode {
  /** Whole waves along a periodic axis, and half waves along any other. One fixed side adds a half to that. */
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
  /** `det(s I - J + k² D + i k V)`, whose roots `s` are the growth rates. */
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

/** Why waves on that equilibrium say nothing of the field, if they do not. */
export function turingObstacle(
  { model, names }: System,
  space: Space,
  point: readonly number[],
): string | undefined {
  if (coefficientsOf(space).some((e) => variesIn(space, e)))
    return 'the movement depends on place or time';
  const { diffusion, velocity } = uniformMovementOf(model, space);
  const walled = space.axes.find(
    ({ sides }, axis) => sides[0] !== 'periodic' && velocity?.some((own) => own[axis] !== 0),
  );
  if (walled) return `a current runs into the sides of ${walled.name}, so the modes are no waves`;
  const values = parameterValues(model);
  const off = names.find((_, i) => {
    const edge = space.edge[i]!;
    const gap = variesIn(space, edge) ? NaN : Math.abs(evaluate(edge, values) - point[i]!);
    return hasFixedSide(space) && diffusion[i]! > 0 && !(gap <= 1e-6 * Math.abs(point[i]!));
  });
  return off && `the edges hold ${off} at another value, so the field cannot rest there`;
}

export function uniformMovementOf(
  model: Model,
  { diffusion, velocity, taxis }: Space,
): UniformMovement {
  const values = parameterValues(model);
  const row = (formulas: readonly Expr[]): number[] => formulas.map((e) => evaluate(e, values));
  return { diffusion: row(diffusion), velocity: velocity?.map(row), taxis: taxis?.map(row) };
}

export function dispersionAt(
  system: System,
  space: Space,
  equilibrium: Equilibrium,
  formula?: ReadonlyMap<string, Expr>,
): Dispersion {
  const movement = uniformMovementOf(system.model, space);
  const D = movement.diffusion;
  const J = rowsAt(fieldOf(system).jacobian, equilibrium.point, D.length);
  const spread = spreadMatrix(movement, equilibrium.point);
  const direction = waveDirection(movement);
  const rateOf = (wave: readonly number[]): number =>
    growthRate(waveMatrix(J, spread, wave, movement.velocity));
  const rate = (k2: number): number => rateOf(direction.map((each) => each * Math.sqrt(k2)));
  const pace = largest(J.flat()) || 1;
  // A current matters where a diffusion of its square over the pace would.
  const scales = [...spread.flat(), ...(movement.velocity ?? []).flat().map((v) => (v * v) / pace)];
  const bands = bandsOf(J, scales.map(Math.abs), rate).map((found) => {
    const modes = modesIn(space, found.band, rateOf);
    return { ...found, modes: modes.slice(0, LISTED_MODES), modeCount: modes.length };
  });
  const edge = bands.at(-1)?.band.findLast(Number.isFinite);
  const top = edge ? 1.5 * edge : (4 * pace) / (largest(D) || 1);
  const curve = tabulate(61, (k): [number, number] => [(top * k) / 60, rate((top * k) / 60)]);

  const isPlain = !space.velocity && !space.taxis;
  const activator =
    D.length === 2 && isPlain ? J.findIndex((row, i) => row[i]! > 1e-12 * pace) : -1;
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
  const S = system.names.map((name, i) =>
    M.map((_, j) =>
      minus(
        i === j ? space.diffusion[i]! : ZERO,
        times(formula.get(name)!, space.taxis?.[i]![j] ?? ZERO),
      ),
    ),
  );
  const turn = (i: number): Expr =>
    sum(
      (space.velocity?.[i] ?? []).map((speed, axis) =>
        times(
          speed,
          symbol(unusedName(space.axes.length > 1 ? `ik_${space.axes[axis]!.name}` : 'ik', system)),
        ),
      ),
    );
  const damped = M.map((row, i) =>
    row.map((slope, j) =>
      minus(slope, plus(times(S[i]![j]!, symbol(wave)), i === j ? turn(i) : ZERO)),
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
  // The two conditions hold only while the shortest waves fade.
  const isDamped =
    D.length === 2 && spread[0]![0]! * spread[1]![1]! >= spread[0]![1]! * spread[1]![0]!;
  if (!isDamped || space.velocity) return { equilibrium, bands, curve, relation };
  const cross = simplify(
    minus(
      plus(times(S[1]![1]!, M[0]![0]!), times(S[0]![0]!, M[1]![1]!)),
      plus(times(S[0]![1]!, M[1]![0]!), times(S[1]![0]!, M[0]![1]!)),
    ),
  );
  const conditions = [
    cross,
    minus(times(cross, cross), times(constant(4), determinant(S), simplify(determinant(M)))),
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
function bandsOf(
  J: Matrix,
  scales: readonly number[],
  rate: (k2: number) => number,
): Pick<Band, 'band' | 'fastest' | 'growthRate'>[] {
  const spreading = scales.filter((coefficient) => coefficient > 0);
  if (spreading.length === 0) return [];
  const pace = largest(J.flat());
  const [low, high] = [
    (1e-7 * pace) / Math.max(...spreading),
    (1e5 * pace) / Math.min(...spreading),
  ];
  const count = Math.ceil((J.length > 12 ? 8 : 40) * Math.log10(high / low));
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

/** Only those that the grid can hold, and among the first thousand along each axis. */
function modesIn(
  space: Space,
  [low, high]: Band['band'],
  rateOf: (wave: readonly number[]) => number,
): Mode[] {
  const [across, down = [{ index: 0, k: 0 }]] = space.axes.map((axis) => {
    const held = axis.sides[0] === 'periodic' ? (axis.points >> 1) + 1 : axis.points;
    const indices = tabulate(
      Math.min(space.axes.length === 1 ? held : 1000, held),
      (k) => lowestMode(axis) + k,
    );
    return indices.map((index) => ({ index, k: waveNumber(axis, index) }));
  });
  // A slanting current tells a wave from its mirror image.
  const isSlanted =
    space.axes.length > 1 &&
    space.axes.every((_, k) => space.velocity?.some((own) => !isZero(own[k]!)));
  const modes: Mode[] = [];
  for (const m of across!)
    for (const n of down) {
      const k2 = m.k ** 2 + n.k ** 2;
      if (k2 >= high) break;
      if (k2 <= low) continue;
      for (const sign of isSlanted && m.k * n.k > 0 ? [1, -1] : [1]) {
        const [index, wave] = [
          [m.index, sign * n.index],
          [m.k, sign * n.k],
        ].map((pair) => pair.slice(0, space.axes.length));
        const rate = rateOf(wave!);
        if (rate > 0) modes.push({ index: index!, k2, growthRate: rate });
      }
    }
  return modes.sort((a, b) => b.growthRate - a.growthRate);
}
