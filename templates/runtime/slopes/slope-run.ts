/** A run of a model together with its slopes by some parameters and initial values. */
import type { SolverProblem } from '../adaptive/solver-problem.js';
import type { Step } from '../adaptive/step.js';
import { demand, isGiven } from '../stepping/arguments.js';
import { collect } from '../stepping/table.js';
import { SolveError, type Visitor } from '../stepping/trajectory.js';

export const slopeName = (of: string, by: string): string => `d${of}/d${by}`;

/** The state of such a run has the species, and then one slope for each of them by each name in turn. */
export interface SlopePlan {
  readonly species: readonly string[];
  readonly by: readonly string[];
  /** For each species, whether the state holds the slopes of its logarithm. */
  readonly relative: readonly boolean[];
}

export interface SlopeOptions<By extends string> {
  /** The parameters to take slopes by. A species stands for its initial value. The run must be adaptive. */
  slopes?: readonly By[];
}

export interface SlopeColumns<Name extends string, By extends string> {
  /** The derivative of each species by each name that the option `slopes` gave. */
  slopes?: Record<Name, Partial<Record<By, Float64Array>>>;
}

/** A value that is given no longer follows others, so its slopes by them are zero. */
export function withFixedSlopes<Given extends object>(
  { by }: SlopePlan,
  given: Given | undefined,
  known: object,
): Given | undefined {
  if (given === undefined) return given;
  const fixed = Object.keys(given).flatMap((name) =>
    by.flatMap((other) =>
      other !== name && isGiven(given, name) && isGiven(known, slopeName(name, other))
        ? [[slopeName(name, other), 0] as const]
        : [],
    ),
  );
  return { ...given, ...Object.fromEntries(fixed) };
}

/** Turns the slopes of a start into the variables of the run. */
export function relativeStart({ species, by, relative }: SlopePlan, start: number[]): number[] {
  const n = species.length;
  return start.map((slope, at) => {
    const i = at % n;
    if (at < n || slope === 0 || !relative[i]) return slope;
    demand(
      start[i]! > 0,
      `The slope of "${species[i]}" by "${by[Math.floor(at / n) - 1]}" needs a positive initial value. Give the spec an initial value of 0, and generate again.`,
    );
    return slope / start[i]!;
  });
}

/**
 * A slope's error is relative to itself, or to the slope at which its species would change in proportion
 * to the name, if that is larger. `values` are those of the names.
 */
export function withSlopeScales(
  problem: SolverProblem,
  { species, relative }: SlopePlan,
  values: readonly number[],
  companion?: SolverProblem['companion'],
): SolverProblem {
  const n = species.length;
  const scale = (step: Step): void =>
    values.forEach((value, k) => {
      for (let i = 0; i < n && value !== 0; i++)
        step.setFloor(n * (k + 1) + i, Math.abs((relative[i] ? 1 : step.z[i]!) / value));
    });
  return { ...problem, companion, scale };
}

/** Hands `visit` the species, and then the slopes of the first by each of the `wanted` names, of the second, and so on. */
export function slopeVisitor(plan: SlopePlan, wanted: readonly string[], visit: Visitor): Visitor {
  const { species, by, relative } = plan;
  const n = species.length;
  const starts = wanted.map((name) => {
    demand(
      by.includes(name),
      `This module has no slopes by "${name}". It has them by: ${by.join(', ')}. Generate it again with that name in --slopes.`,
    );
    return n * (by.indexOf(name) + 1);
  });
  const row = new Float64Array(n * (wanted.length + 1));
  return (t, state) => {
    for (let i = 0, at = n; i < n; i++) {
      const size = relative[i] ? state[i]! : 1;
      row[i] = state[i]!;
      for (let k = 0; k < starts.length; k++) row[at++] = size && size * state[starts[k]! + i]!;
    }
    visit(t, row);
  };
}

/** Gathers the rows that a `slopeVisitor` hands over. */
export function collectSlopes<Name extends string, By extends string>(
  species: readonly Name[],
  wanted: readonly By[],
  expected: number,
  run: (visit: Visitor) => void,
): { t: Float64Array; y: Record<Name, Float64Array> } & SlopeColumns<Name, By> {
  const named = <Key extends string, T>(keys: readonly Key[], valueOf: (key: Key) => T) =>
    Object.fromEntries(keys.map((key) => [key, valueOf(key)])) as Record<Key, T>;
  const sorted = ({ t, y }: ReturnType<typeof collect<string>>) => ({
    t,
    y: named(species, (name) => y[name]!),
    slopes: named(species, (name) => named(wanted, (by) => y[slopeName(name, by)]!)),
  });
  const slopes = species.flatMap((name) => wanted.map((by) => slopeName(name, by)));
  try {
    return sorted(collect([...species, ...slopes], expected, run));
  } catch (error) {
    if (error instanceof SolveError)
      error.solution = sorted(error.solution as ReturnType<typeof collect<string>>);
    throw error;
  }
}
