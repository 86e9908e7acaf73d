/** Where the solution from the spec's start ends up. It comes from one run, so it is checked and not proved. */
import { fastestIn, largest, submatrix } from '../../templates/runtime/numerics/matrix.js';
import { type Field, rowsAt } from '../../templates/runtime/stability/field.js';
import { modulus, withoutZeros } from '../../templates/runtime/stability/sites.js';
import type { Equilibrium } from '../analysis/equilibria/equilibria.js';
import { flowObstacle } from '../analysis/equilibria/obstacles.js';
import { fieldOf } from '../analysis/field.js';
import { switchesOf } from '../analysis/switches.js';
import { spectrumOf } from '../../templates/continuation/family.js';
import { compileRun } from '../run/compile.js';
import { type CompiledRun, isSolveError } from '../run/module.js';
import type { Plan } from '../schemes/plan.js';
import { compiledField } from './fields.js';
import { type Cycle, finalCycle, type Sampler } from './final-cycle.js';
import { lyapunovExponent } from './lyapunov.js';
import { type Mark, Trail } from './trail.js';

type State = readonly number[];

export type LongRun =
  /** `listed` is its place among the equilibria that were given. */
  | {
      readonly kind: 'equilibrium';
      readonly state: State;
      readonly listed?: number;
      readonly lyapunov?: number;
    }
  | ({ readonly kind: 'cycle' } & Cycle)
  | {
      readonly kind: 'chaos';
      readonly min: State;
      readonly max: State;
      readonly lyapunov: number;
      readonly error: number;
    }
  | { readonly kind: 'unbounded'; readonly species: string; readonly time: number }
  | {
      readonly kind: 'unknown';
      readonly reason: string;
      readonly wasSought?: boolean;
      readonly min?: State;
      readonly max?: State;
    };

/** The steps of the run: at the first look, and in all, which is `work` over the size of the rates. Each look doubles the last. */
const STEPS = { first: 128, fewest: 2048, most: 32_768, work: 4e6 };

/** The run is aimed at so many of its first time scales. One that comes to rest gets there in few steps. */
const HORIZON = 1e14;

/** As multiples of the largest initial value. Growth that is `slow` must have gone on through the last decades of time. */
const UNBOUNDED = { fast: 1e60, slow: 1e4 };

/** As shares of each species' peak: the distance at which a run has reached an equilibrium, and from which it may be drawn to a stable one, at its rate to within `pace`. */
const REST = { reached: 1e-6, drawn: 0.3, pace: 0.15 };

/** Chaos needs an exponent of so many standard errors, and so many e-foldings in all. Neighbours are compared every `steps` steps. */
const CHAOS = { errors: 4, foldings: 25, steps: 16 };

/** No cycle is sought while the orbit's size falls to under this share from one look to the next. */
const SHRINKING = 0.97;

const TOLERANCE = 1e-10;

const largestRealPart = (values: Equilibrium['eigenvalues']): number =>
  Math.max(...values.map(([real]) => real));

class Verdict {
  constructor(readonly found: LongRun) {}
}

export function longRunOf(plan: Plan, equilibria: readonly Equilibrium[]): LongRun {
  const obstacle = flowObstacle(plan.system);
  if (obstacle) return { kind: 'unknown', reason: `It was not sought, since ${obstacle}.` };
  const found = new Observer(plan, equilibria).watch();
  return found.kind === 'unknown' ? { ...found, wasSought: true } : found;
}

class Observer {
  private readonly module: CompiledRun;
  /** The first needs no Jacobian to be compiled, and the second is quick. */
  private readonly field: Field;
  private readonly compiled: Field;
  private readonly peaks: number[];
  private readonly mostSteps: number;
  private marks: Mark[] = [];
  private steps = 0;
  private lastLook: { t: number; size: number } | undefined;
  private nextLook = STEPS.first;
  /** Where it was when a hundredth of the horizon had gone. */
  private earlier: Mark | undefined;

  constructor(
    private readonly plan: Plan,
    private readonly equilibria: readonly Equilibrium[],
  ) {
    const size = plan.system.rates.reduce((total, rate) => total + rate.size, 0);
    this.module = compileRun(plan);
    this.field = fieldOf(plan.system);
    this.compiled = compiledField(plan.system, this.module);
    this.peaks = this.field.start.map(Math.abs);
    this.mostSteps = Math.max(STEPS.fewest, Math.min(STEPS.most, STEPS.work / size));
  }

  watch(): LongRun {
    const { start, jacobian } = this.field;
    const pace = fastestIn(rowsAt(jacobian, start, start.length));
    const until = HORIZON / (pace > 0 && pace < Infinity ? pace : 1);
    try {
      this.module.stream({ until, tolerance: TOLERANCE }, (t, y) =>
        this.visit({ t, y: Array.from(y) }, until),
      );
      return this.atHorizon();
    } catch (error) {
      if (error instanceof Verdict) return error.found;
      if (!isSolveError(error)) throw error;
      const i = this.plan.system.names.indexOf(error.species);
      return this.peaks[i]! > UNBOUNDED.slow * (largest(start) || 1)
        ? { kind: 'unbounded', species: error.species, time: error.time }
        : { kind: 'unknown', reason: `The run could not go on. ${error.message}` };
    }
  }

  private visit(mark: Mark, until: number): void {
    const { peaks, marks } = this;
    marks.push(mark);
    mark.y.forEach((value, i) => (peaks[i] = Math.max(peaks[i]!, Math.abs(value))));
    if (mark.t < until / 100) this.earlier = mark;
    const found =
      this.beyond(mark, UNBOUNDED.fast) ??
      (this.steps % 8 === 0 ? this.atRest(mark.y, REST.reached, true) : undefined) ??
      (this.steps >= this.nextLook ? this.look() : undefined);
    this.steps++;
    if (found) throw new Verdict(found);
  }

  private beyond({ t, y }: Mark, factor: number): LongRun | undefined {
    const i = y.findIndex((value) => Math.abs(value) > factor * (largest(this.field.start) || 1));
    return i < 0 ? undefined : { kind: 'unbounded', species: this.plan.system.names[i]!, time: t };
  }

  /** A population that is zero at the point counts by its peak, and one that is not by its value there. */
  private atRest(y: State, within: number, mustBeStable: boolean): LongRun | undefined {
    const { signed } = this.field;
    const listed = this.equilibria.findIndex(
      ({ point, stability }) =>
        (!mustBeStable || stability === 'stable') &&
        point.every(
          (value, i) =>
            Math.abs(y[i]! - value) <= within * ((!signed[i] && value) || this.peaks[i]!),
        ),
    );
    if (listed < 0) return undefined;
    const { point, eigenvalues } = this.equilibria[listed]!;
    return {
      kind: 'equilibrium',
      state: point,
      listed,
      lyapunov: eigenvalues.length > 0 ? largestRealPart(eigenvalues) : undefined,
    };
  }

  /** A run that has passed a saddle so closely that it seems to rest there has not ended. */
  private atHorizon(): LongRun {
    const { field, peaks } = this;
    const end = this.marks.at(-1)!;
    const before = this.earlier!.y;
    const grown = this.beyond(end, UNBOUNDED.slow);
    if (grown && largest(end.y) > 2 * largest(before)) return grown;
    const living = [...peaks.keys()].filter((i) => peaks[i]! > 0);
    const spectrum = withoutZeros(
      (J) => spectrumOf(J) ?? [],
      field.totals.length,
    )(submatrix(rowsAt(field.jacobian, end.y, peaks.length), living));
    const isStill = end.y.every((value, i) => Math.abs(value - before[i]!) <= 1e-4 * peaks[i]!);
    const hasMoved = end.y.some(
      (value, i) => Math.abs(value - field.start[i]!) > REST.reached * peaks[i]!,
    );
    const isRepelled =
      hasMoved && spectrum.some(([real]) => real > 1e-9 * largest(spectrum.map(modulus)));
    const isSmooth = switchesOf(this.plan.system.model).length === 0;
    if (!isStill || (isRepelled && isSmooth))
      return {
        kind: 'unknown',
        reason: isStill
          ? 'The run lingers at an unstable point, as on a heteroclinic cycle or on its stable manifold.'
          : 'The run had not settled by its end.',
      };
    const state = end.y.map((value, i) =>
      Math.abs(value) < 1e-9 * peaks[i]! && !(Math.abs(value) > 0.99 * Math.abs(before[i]!))
        ? 0
        : value,
    );
    return this.atRest(end.y, 100 * REST.reached, false) ?? { kind: 'equilibrium', state };
  }

  private readonly sample: Sampler = (start, times) => {
    const states: number[][] = [];
    const initial = Object.fromEntries(this.plan.system.names.map((name, i) => [name, start[i]!]));
    this.module.stream({ times, initial, tolerance: TOLERANCE }, (_, y) =>
      states.push(Array.from(y)),
    );
    return states;
  };

  /** A run can start again only where no species has underflowed. */
  private upToCommonest(marks: readonly Mark[], { lasts }: Trail): Trail {
    const rarest = ({ y }: Mark): number =>
      Math.min(
        ...y.map((value, i) => (lasts[i] && !this.field.signed[i] ? value / this.peaks[i]! : 1)),
      );
    const last = marks.slice(marks.length >> 1).reduce((a, b) => (rarest(b) > rarest(a) ? b : a));
    return new Trail(marks.slice(0, marks.indexOf(last) + 1), this.field.signed, this.peaks, lasts);
  }

  private look(): LongRun | undefined {
    const { marks, peaks, sample } = this;
    const trail = new Trail(marks, this.field.signed, peaks);
    [this.marks, this.nextLook] = [[trail.end], 2 * this.nextLook];
    const [before, now] = [
      this.lastLook,
      (this.lastLook = { t: trail.start.t, size: trail.size() }),
    ];
    const rate = before ? Math.log(now.size / before.size) / (now.t - before.t) : NaN;
    // A run that closes in as fast as a stable equilibrium's slowest mode does is on its way there.
    const spirals = this.equilibria.some(
      ({ stability, eigenvalues }) =>
        stability === 'stable' && Math.abs(rate / largestRealPart(eigenvalues) - 1) < REST.pace,
    );
    const [low, high] = [trail.min, trail.max].map((y) => this.atRest(y, REST.drawn, true));
    if (spirals && low && high) return low;
    const isLast = this.nextLook > this.mostSteps;
    if (!isLast && (!before || now.size < SHRINKING * before.size)) return undefined;
    const isSmooth = switchesOf(this.plan.system.model).length === 0;
    const hasUnderflowed = trail.lasts.some(
      (lasts, i) => lasts && !this.field.signed[i] && trail.min[i] === 0,
    );
    const usable = hasUnderflowed ? this.upToCommonest(marks, trail) : trail;
    const cycle =
      trail.size() > REST.reached
        ? finalCycle({ field: this.compiled, sample, isSmooth, peaks }, usable)
        : undefined;
    if (cycle) return { kind: 'cycle', ...cycle };
    if (!isLast) return undefined;

    const { min, max } = trail;
    if (hasUnderflowed)
      return {
        kind: 'unknown',
        reason: 'A species swings down past the range of floating point.',
        min,
        max,
      };
    const interval = (CHAOS.steps * (trail.end.t - marks[0]!.t)) / marks.length;
    const { exponent, error, time } = lyapunovExponent(
      sample,
      trail,
      interval,
      this.mostSteps / CHAOS.steps,
    );
    return exponent > CHAOS.errors * error && exponent * time > CHAOS.foldings
      ? { kind: 'chaos', min, max, lyapunov: exponent, error }
      : {
          kind: 'unknown',
          reason: `After ${this.steps} steps the run had neither settled nor shown chaos. It may be on a torus, or still on its way.`,
          min,
          max,
        };
  }
}
