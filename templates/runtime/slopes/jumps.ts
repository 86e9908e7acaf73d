/**
 * Slopes across a jump whose moment moves with a name. Its `lateness` is the slope of that moment. Adding
 * the rates times that gives the slopes along the moment, which the jump maps as it does the state. Taking
 * away the new rates times it gives those at a fixed time again (Galán, Feehery and Barton 1999).
 */
import { TRACE } from '../adaptive/coordinates.js';
import type { Companion, SolverProblem } from '../adaptive/solver-problem.js';
import type { Step } from '../adaptive/step.js';
import type { Switches } from '../adaptive/switches/switches.js';
import { solveLinear } from '../numerics/matrix.js';
import type { Timing } from '../timeline/effects.js';
import { type GaugePlan, GaugeReader } from './gauges.js';
import type { SlopePlan } from './slope-run.js';

/** A gap is at its root if it would reach it within this share of the run. Else it has jumped. */
const AT_ROOT = 1e-7;

export class SlopeJumps implements Companion, Timing {
  private readonly plan: SlopePlan;
  private readonly problem: SolverProblem;
  private readonly gauges: GaugeReader;
  private readonly instant: number;
  private readonly lateness: number[];
  /** The state, and then the sides that the switches had before the jump at hand. */
  private readonly held: Float64Array;
  private readonly rates: Float64Array;
  private readonly y: Float64Array;
  /** Whether `rates` are the mix of a slide, and nothing has jumped since. */
  private hasMix = false;
  /** The switches that the state slid along, and the species that were present, before the jump at hand. */
  private slid: readonly number[] = [];
  private readonly densities: number[] = [];
  private hasFired = false;
  private run: { step: Step; switches?: Switches } | undefined = undefined;

  constructor(plan: SlopePlan, gauges: GaugePlan, problem: SolverProblem, duration: number) {
    const [size, count] = [problem.names.length, problem.surfaces?.kinds.length ?? 0];
    this.plan = plan;
    this.problem = problem;
    this.gauges = new GaugeReader(gauges, size, count, plan.by.length);
    this.instant = AT_ROOT * duration;
    this.lateness = plan.by.map(() => 0);
    this.held = new Float64Array(size + count);
    this.rates = new Float64Array(size);
    this.y = new Float64Array(size);
  }

  readonly join = (step: Step, switches?: Switches): Companion => {
    this.run = { step, switches };
    if (switches)
      switches.sliding.amend = (held, out, t) => {
        const speeds = this.gauges.slideSpeeds(held, out, t);
        this.hold(held, out, (surface, k) => speeds[surface * this.lateness.length + k]!);
      };
    return this;
  };

  before(): void {
    const { step, switches } = this.run!;
    this.hasFired = false;
    for (let i = 0; i < this.plan.species.length; i++)
      this.densities[i] = step.coordinates.density(step.z, i);
    if (!switches) return;
    this.slid = switches.sliding.slides.flatMap(({ members }) => members.map((m) => m.surface));
    this.hasMix = this.slid.length > 0;
    if (this.hasMix) switches.rates(step.coordinates.sampled(step.next), this.rates, step.end);
  }

  after(): void {
    const { y, rates, lateness } = this;
    const { step, switches } = this.run!;
    const { z, t, coordinates } = step;
    const n = this.plan.species.length;
    for (let i = 0; i < y.length; i++) y[i] = coordinates.density(z, i);
    if (switches) this.passSwitches(switches.withSides(y).slice(), t);
    if (!this.hasFired)
      this.densities.forEach((was, i) => was > 0 && y[i] === 0 && this.lose(i, t));
    if (lateness.some(Boolean) || switches?.isSliding()) {
      coordinates.field(this.sampled(y), rates, t);
      this.move(
        y,
        lateness.map(() => 0),
      );
    }
    if (switches?.isSliding()) {
      this.gauges.read(this.held, rates, t);
      this.hold(this.held, y, (surface, k) => this.gauges.slope(surface, k));
    }
    z.set(y.subarray(n), n);
    this.hasMix = this.hasFired = false;
    this.densities.length = 0;
  }

  triggered(index: number, t: number, y: Float64Array): readonly number[] {
    const { gauges } = this;
    const { gaps, after } = gauges.plan.triggered[index]!;
    this.read(y, t);
    const wait = (gap: number): number => Math.abs(gauges.value(gap) / gauges.speed(gap));
    const [root] = gaps
      .filter((gap) => wait(gap) <= this.instant)
      .sort((a, b) => wait(a) - wait(b));
    if (root !== undefined) this.follow(root, y);
    if (after === undefined) return [...this.lateness];
    this.read(y, t);
    return this.lateness.map((late, k) => late + gauges.slope(after, k, late));
  }

  scheduled(
    { times, listed }: Parameters<Timing['scheduled']>[0],
    t: number,
    y: Float64Array,
  ): void {
    const { gauges, lateness } = this;
    const first = gauges.plan.times + times;
    this.read(y, t);
    let nearest = listed === undefined ? first + 1 : first;
    for (let at = first; at < first + (listed ?? 0); at++)
      if (Math.abs(gauges.value(at) - t) < Math.abs(gauges.value(nearest) - t)) nearest = at;
    const periods = listed ? 0 : Math.round((t - gauges.value(nearest)) / gauges.value(first));
    this.fire(
      lateness.map((_, k) => gauges.slope(nearest, k) + periods * gauges.slope(first, k)),
      t,
      y,
    );
  }

  fire(lateness: readonly number[], t: number, y: Float64Array): void {
    this.findRates(y, t);
    this.move(y, lateness);
    this.hasMix = false;
    this.hasFired = true;
  }

  /** Turns each switch that has changed its side, in their order, so that a gap sees the sides that it depends on. */
  private passSwitches(now: Float64Array, t: number): void {
    const { held, y, gauges } = this;
    const isSliding = (surface: number): boolean =>
      this.run!.switches!.sliding.slides.some((slide) => slide.surface === surface);
    this.problem.surfaces!.kinds.forEach((kind, surface) => {
      const at = y.length + surface;
      const hasTurned = held[at] !== now[at] || isSliding(surface);
      const isJump = kind !== 'corner' && !this.slid.includes(surface);
      if (hasTurned && isJump && this.densities.length > 0) {
        this.read(y, t);
        const gap = gauges.value(surface);
        const past = kind === 'floor' ? gap - Math.round(gap) : gap;
        if (Math.abs(past / gauges.speed(surface)) <= this.instant) this.follow(surface, y);
        this.hasMix = false;
      }
      held[at] = now[at]!;
    });
  }

  /** A species has died out, and stays so whatever the names are. */
  private lose(i: number, t: number): void {
    const { y, rates, lateness } = this;
    const { species, relative } = this.plan;
    const level = this.problem.extinctBelow ?? Infinity;
    const slopeAt = (k: number): number => species.length * (k + 1) + i;
    if (this.densities[i]! >= level) {
      y[i] = level;
      this.findRates(y, t);
      const size = relative[i] ? level : 1;
      this.move(
        y,
        lateness.map((late, k) => late - (size * y[slopeAt(k)]!) / rates[i]!),
      );
    }
    y[i] = 0;
    lateness.forEach((_, k) => (y[slopeAt(k)] = 0));
  }

  /** Goes over to the moment at which this gap, as last read, is zero. */
  private follow(gap: number, y: Float64Array): void {
    const { gauges } = this;
    this.move(
      y,
      this.lateness.map((late, k) => late - gauges.slope(gap, k, late) / gauges.speed(gap)),
    );
  }

  /** It goes by the present `rates`. */
  private move(y: Float64Array, to: readonly number[]): void {
    const { lateness } = this;
    const clock = this.plan.species.length * (lateness.length + 1);
    const sizes = this.sampled(y);
    to.forEach((late, k) => {
      this.add(y, k, late - lateness[k]!, this.rates, sizes);
      lateness[k] = late;
      if (clock < y.length) y[clock + k] = late;
    });
  }

  /** On a slide the mix of the sides changes with each name, by as much as keeps the gap's slope at zero. */
  private hold(
    sizes: Float64Array,
    slopes: Float64Array,
    excess: (surface: number, k: number) => number,
  ): void {
    const { slides, changes, effects } = this.run!.switches!.sliding;
    const count = slides.length;
    const shares = solveLinear(
      slides.map((_, j) => effects.slice(j * count, (j + 1) * count)),
      slides.map(({ surface }) => this.lateness.map((_, k) => -excess(surface, k))),
    );
    shares.forEach((row, j) =>
      row.forEach((share, k) => this.add(slopes, k, share, changes[j]!, sizes)),
    );
  }

  /** Adds a multiple of a change of the species to their slopes by name `k`. */
  private add(
    slopes: Float64Array,
    k: number,
    factor: number,
    change: Float64Array,
    sizes: Float64Array,
  ): void {
    const { relative } = this.plan;
    const n = relative.length;
    for (let i = 0; i < n && factor !== 0; i++)
      slopes[n * (k + 1) + i]! +=
        factor * (change[i]! && change[i]! / (relative[i] ? sizes[i]! : 1));
  }

  private read(y: Float64Array, t: number): void {
    this.findRates(y, t);
    this.gauges.read(this.held, this.rates, t);
  }

  private findRates(y: Float64Array, t: number): void {
    const held = this.sampled(y);
    const { surfaces, rates } = this.problem;
    if (!this.hasMix) (this.run && surfaces ? surfaces.rates : rates)(held, this.rates, t);
  }

  /** A species that is too rare for floating point still has a rate for each head. */
  private sampled(y: Float64Array): Float64Array {
    const { held } = this;
    held.set(y);
    this.plan.relative.forEach((is, i) => is && (held[i] = Math.max(held[i]!, TRACE)));
    return held;
  }
}
