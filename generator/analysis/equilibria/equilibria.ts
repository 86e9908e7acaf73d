/** The non-negative equilibria of a system: exactly where that can be done, and by search elsewhere. */
import { isInside } from '../../../templates/runtime/stability/field.js';
import { dot } from '../../../templates/runtime/numerics/matrix.js';
import {
  EVERY_FACE,
  isSamePoint,
  searchEquilibria,
} from '../../../templates/runtime/stability/search.js';
import { attempt, Budget } from '../../algebra/budget.js';
import { evaluate } from '../../algebra/evaluate.js';
import { constant, ZERO } from '../../algebra/expression.js';
import { isClearlyNonZero } from '../../algebra/rounding.js';
import { sharedValues } from '../../model/model.js';
import { type ExactPoint, pointsOf } from './triangular-system.js';
import type { TriangularSystem } from './elimination.js';
import { type Face, type Faces, solveFaces, stagesOf, totalName } from './faces.js';
import { fieldOf } from '../field.js';
import { isOnCondition, obstacleOf } from './obstacles.js';
import { classify, type Stability } from './stability.js';
import type { System } from '../system.js';

export interface Equilibrium extends Stability {
  readonly point: readonly number[];
  /** Whether the condition of an event turns here, so that the rates alone do not decide its stability. */
  readonly hasEvent?: boolean;
  /** With delays: for each parameter of a lag, the least value that makes it unstable, or null if none was found. */
  readonly criticalDelay?: Readonly<Record<string, number | null>>;
}

/** A curve or surface of equilibria, none of which is hyperbolic. */
export interface Continuum {
  readonly absent: readonly string[];
  readonly triangular: TriangularSystem;
}

export interface Equilibria {
  /** Whether they were looked for at all. */
  readonly studied: boolean;
  /** Why not, as a clause. */
  readonly obstacle?: string;
  readonly points: readonly Equilibrium[];
  readonly continua: readonly Continuum[];
  /** Whether it is proved that there are no others than `points` and `continua`. */
  readonly exhaustive: boolean;
  /** The same faces, solved for general parameters. Those that are zero in the spec stay zero. */
  readonly general: Faces;
  readonly notes: readonly string[];
}

export function unstudied(obstacle: string): Equilibria {
  const general = { faces: [], pivots: [], solved: false };
  const notes = [
    `${obstacle.replace(/^./, (letter) => letter.toUpperCase())}, so equilibria were not sought and no stability is claimed.`,
  ];
  return { studied: false, obstacle, points: [], continua: [], exhaustive: false, general, notes };
}

export function findEquilibria(system: System): Equilibria {
  const obstacle = obstacleOf(system);
  if (obstacle) return unstudied(obstacle);
  const found = equilibriaOfRates(system);
  if (system.model.events.length === 0) return found;
  const points = found.points.map((each): Equilibrium =>
    isOnCondition(system, each.point)
      ? {
          point: each.point,
          eigenvalues: [],
          stability: 'non-hyperbolic',
          kind: 'singular',
          hyperbolic: false,
          isNeutral: true,
          hasEvent: true,
        }
      : each,
  );
  const note =
    'Stability is local, and holds once the events at given times are past. Events may keep a solution from ever coming near.';
  return { ...found, points, notes: [...found.notes, note] };
}

function equilibriaOfRates(system: System): Equilibria {
  const { model, names } = system;
  const field = fieldOf(system);
  const values = knownValues(system);
  const exact = solveFaces(system, values);
  const results = exact.faces.map((face) => facePoints(system, face));
  const exhaustive =
    exact.solved &&
    exact.pivots.every((pivot) => isClearlyNonZero(pivot)) &&
    results.every(({ certain }) => certain);

  const points: Equilibrium[] = [];
  const add = (point: number[], exactPoint?: ExactPoint): void => {
    if (isInside(field, point) && !points.some((known) => isSamePoint(known.point, point)))
      points.push({ point, ...classify(system, field, point, exactPoint) });
  };
  for (const found of results.flatMap((result) => result.points))
    add(
      names.map((name) => evaluate(found.values.get(name)!)),
      found,
    );
  const notes = exact.faces
    .flatMap(({ absent, triangularSystems }) => (triangularSystems === 'singular' ? [absent] : []))
    .filter(
      (absent, _, all) =>
        !all.some((other) => other !== absent && other.every((name) => absent.includes(name))),
    )
    .map(
      (absent) =>
        `A rate is undefined where ${absent.join(' = ')} = 0, so no equilibrium is listed there.`,
    );

  if (!exhaustive) {
    const stages = stagesOf(system);
    const absentAt = (point: readonly number[]): string =>
      names.filter((name, i) => point[i] === 0 && !field.signed[i] && !stages.has(name)).join();
    const isOpen = (point: number[]): boolean => {
      const at = exact.faces.findIndex(({ absent }) => absent.join() === absentAt(point));
      return (
        at < 0 ||
        (exact.faces[at]!.triangularSystems !== 'singular' && !results[at]!.certain) ||
        exact.solved
      );
    };
    const searched = searchEquilibria(field).filter(isOpen);
    const degenerate = searched.filter(
      (point) => classify(system, field, point).kind === 'degenerate',
    );
    const repeats = degenerate.filter(
      (point) => degenerate.find((other) => absentAt(other) === absentAt(point)) !== point,
    );
    for (const point of searched) if (!repeats.includes(point)) add(point);
    if (repeats.length > 0)
      notes.push(
        'The search met many degenerate equilibria, likely a continuum. One is listed for each face.',
      );
    notes.push(
      exact.faces.length === 0
        ? `With over ${EVERY_FACE} species the faces of the orthant were not listed. The equilibria come from a search and from the ends of runs. Most on the boundary are left out, and interior ones, even stable ones, may be missing.`
        : 'Exact elimination did not settle every face of the orthant. A numerical search covered the rest, and may have missed some, even stable ones.',
    );
  }

  points.sort(byPresence);
  const zeros = new Map(
    model.parameters.filter(({ value }) => value === 0).map(({ name }) => [name, 0]),
  );
  return {
    studied: true,
    points,
    continua: results.flatMap((result) => result.continua),
    exhaustive,
    // What numbers could not settle in a large model, symbols will not.
    general:
      exact.solved || names.length <= EVERY_FACE
        ? solveFaces(system, zeros)
        : { faces: [], pivots: [], solved: false },
    notes,
  };
}

/** Those with fewer species come first. */
export function byPresence({ point: a }: Equilibrium, { point: b }: Equilibrium): number {
  const gaps = a.map((value, i) => Number(b[i] !== 0) - Number(value !== 0) || value - b[i]!);
  return a.filter(Boolean).length - b.filter(Boolean).length || (gaps.find(Boolean) ?? 0);
}

/** The parameters, and each conserved total as the initial state fixes it. */
export function knownValues({ model, totals: weights }: System): Map<string, number> {
  const values = sharedValues(model);
  const start = model.species.map(({ initial }) => initial);
  const totals = weights.map((own) => own.map((weight) => evaluate(weight, values)));
  // Rounding the sum brings back the decimal that was meant: 0.7 + 0.2 + 0.1 is 1.
  const sums = totals.map(
    (weights, k) => [totalName(k), Number(dot(weights, start).toPrecision(15))] as const,
  );
  return new Map([...values, ...sums]);
}

const TRIAL_VALUES = [1, 0.37, 2.9, 0.011, 97, 1.3e-4, 1.1e4, 1.7e-8, 1.9e8];

function facePoints(
  system: System,
  { absent, triangularSystems }: Face,
): { points: ExactPoint[]; continua: Continuum[]; certain: boolean } {
  const stages = stagesOf(system);
  const leastSign = (name: string): number =>
    system.model.species.some((s) => s.name === name && s.signed) ? -1 : Number(!stages.has(name));
  const result = {
    points: [] as ExactPoint[],
    continua: [] as Continuum[],
    certain: triangularSystems !== undefined,
  };
  const budget = new Budget(400_000);
  for (const triangular of triangularSystems === 'singular' ? [] : (triangularSystems ?? [])) {
    const solve = (free: number): ReturnType<typeof pointsOf> | undefined => {
      const start = new Map([
        ...absent.map((name) => [name, ZERO] as const),
        ...triangular.free.map((name, i) => [name, constant(free * (1 + i / 8))] as const),
      ]);
      return attempt(() => pointsOf(triangular, start, leastSign, budget));
    };
    if (triangular.free.length === 0) {
      const found = solve(0);
      result.points.push(...(found?.points ?? []));
      result.certain &&= found?.certain ?? false;
    } else if (TRIAL_VALUES.some((value) => solve(value)?.points.length))
      result.continua.push({ absent, triangular });
    else result.certain = false;
  }
  return result;
}
