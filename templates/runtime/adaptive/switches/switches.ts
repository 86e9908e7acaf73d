/**
 * The side of each switch of the state. A step holds the sides, so that its rates are smooth, and
 * ends at the first root of a gap. There the state passes to the other side, or slides.
 */
import type { Coordinates } from '../coordinates.js';
import type { Curve } from '../curve.js';
import type { Problem, Surfaces, TimedRoutine } from '../problem.js';
import { Roots } from '../roots.js';
import type { Step } from '../step.js';
import { continuedRates, roomIn } from './branches.js';
import { Normals } from './normals.js';
import { type Sides, type Slide, Sliding } from './sliding.js';

/** The relative rounding error of a gap or a share, with room to spare. */
const GAP_ROUNDING = 1e-13;

/**
 * Where a solution only touches a switch, rounding can send it back and forth with no time between.
 * After the first few such roots in a row, each must lie further into its step than the last.
 */
const TOUCHING = { free: 4, share: 1e-10, growth: 8 };

export class Switches {
  readonly sliding: Sliding;
  private readonly heldRates: TimedRoutine;
  private readonly surfaces: Surfaces;
  private readonly size: number;
  /** The species and then the sides. */
  private readonly held: Float64Array;
  private readonly gaps: Float64Array;
  /** How far past a switch that it has just left the state may seem to be. */
  private readonly slack: Float64Array;
  private readonly point: Float64Array;
  private readonly mixed: Float64Array;
  private readonly normals: Normals;
  private readonly roots: Roots;
  private watched: { curve: Curve; step: Step } | undefined = undefined;
  /** The switches of the last root, and whether the state was heading up or down each gap. */
  private crossings: { surface: number; heading: number }[] = [];
  private touches = 0;

  constructor(problem: Problem) {
    const size = (this.size = problem.names.length);
    const surfaces = (this.surfaces = problem.surfaces!);
    const count = surfaces.kinds.length;
    this.heldRates = continuedRates(problem);
    this.held = new Float64Array(size + count);
    this.gaps = new Float64Array(count);
    this.slack = new Float64Array(count);
    this.point = new Float64Array(size);
    this.mixed = new Float64Array(size);
    this.normals = new Normals(surfaces);
    this.sliding = new Sliding(this.heldRates, this.normals, size);
    this.roots = new Roots(count, (elapsed, out) => this.roomsAt(elapsed, out));
  }

  readonly rates = (y: Float64Array, out: Float64Array, t: number): void => {
    if (this.isSliding()) this.sliding.mix(this.withSides(y), out, t, false);
    else this.heldRates(this.withSides(y), out, t);
  };

  isSliding(): boolean {
    return this.sliding.slides.length > 0;
  }

  /** The array is reused. */
  withSides(y: Float64Array): Float64Array {
    for (let i = 0; i < this.size; i++) this.held[i] = y[i]!;
    return this.held;
  }

  /** Takes the sides from the state alone, after a jump in it. A slide is found again by the next step. */
  reset({ coordinates, z, t }: Step): void {
    if (this.isSliding()) this.sliding.slides = [];
    if (this.crossings.length > 0) this.crossings = [];
    this.touches = 0;
    for (let k = 0; k < this.gaps.length; k++) {
      this.slack[k] = 0;
      this.held[this.size + k] = NaN;
    }
    this.withSides(coordinates.sampled(z));
    this.follow(t);
  }

  /** The time from the start of the step to its first switch, which is infinite if it has none. */
  first(step: Step, curve: Curve): number {
    const { roots, gaps, held, size } = this;
    if (this.watched?.curve !== curve) this.watched = { curve, step };
    const root = roots.first(step.h);
    if (root === Infinity) {
      this.touches = 0;
      for (let k = 0; k < gaps.length; k++)
        if (this.slack[k]! > 0 && this.roomOf(k) > 1e3 * this.slack[k]!) this.slack[k] = 0;
      return root;
    }
    this.measure(roots.beyond);
    this.crossings = roots.crossed.map((surface) => {
      const slide = this.slideOn(surface);
      const up = slide ? slide.share - 0.5 : this.sideAt(surface) - held[size + surface]!;
      return { surface, heading: Math.sign(up) };
    });
    const share = TOUCHING.share * TOUCHING.growth ** (this.touches - TOUCHING.free);
    const least = step.h * Math.min(share, Math.sqrt(step.tolerance));
    this.touches = root > Math.max(least, TOUCHING.share * step.h) ? 0 : this.touches + 1;
    return this.touches > TOUCHING.free ? Math.max(root, least) : root;
  }

  /** Chooses the sides anew at the start of `step`: `isAtRoot` of `first`, or after a jump in time. */
  settle(step: Step, isAtRoot: boolean): void {
    const { held, size, sliding, surfaces } = this;
    const { coordinates, z, t } = step;
    const left: number[] = [];
    const arrived = new Map<Slide, number>();
    const take = (surface: number, side: number): void => {
      held[size + surface] = side;
      left.push(surface);
    };
    const leave = (slide: Slide, isUp: boolean): void => {
      sliding.slides = sliding.slides.filter((each) => each !== slide);
      for (const { surface, low, high } of slide.members) take(surface, isUp ? high : low);
    };
    this.withSides(coordinates.sampled(z));
    for (const { surface, heading } of isAtRoot ? this.crossings : []) {
      const slide = this.slideOn(surface);
      const side = held[size + surface]!;
      const other = surfaces.kinds[surface] === 'floor' ? side + heading : heading;
      if (slide) {
        if (!arrived.has(slide)) leave(slide, heading > 0);
      } else if (surfaces.kinds[surface] === 'corner' || Number.isNaN(other)) take(surface, other);
      else {
        const [low, high, share] = heading > 0 ? [side, other, 1] : [other, side, 0];
        const members = this.membersOf({ surface, low, high }, t);
        sliding.slides.push({ surface, low, high, members, share, speed: 0 });
        arrived.set(sliding.slides.at(-1)!, share);
      }
    }
    if (this.isSliding()) sliding.mix(held, this.mixed, t, true);
    for (const slide of sliding.slides) {
      const { share, speed } = slide;
      const isPushedOff = share === 1 ? speed > 0 : share === 0 && speed < 0;
      const passes = share === arrived.get(slide) && (speed === 0 || Number.isNaN(speed));
      if (isPushedOff || passes) leave(slide, share === 1);
    }

    surfaces.gaps(held, this.gaps, t);
    this.normals.measure(held, t);
    for (const slide of sliding.slides) if (arrived.has(slide)) this.land(slide, coordinates, z);
    for (const k of left) {
      // To turn a corner late by the tolerance costs far less than the tolerance.
      const margin = surfaces.kinds[k] === 'corner' ? step.tolerance : GAP_ROUNDING;
      const overshoot = Math.max(0, -this.roomOf(k));
      this.slack[k] =
        overshoot < Infinity ? overshoot + margin * this.normals.scale(k, held, t) : 0;
    }
    this.follow(t);
  }

  private membersOf(first: Sides, t: number): Sides[] {
    const { surfaces, held, gaps, normals } = this;
    const members = [first];
    if (gaps.length === 1) return members;
    surfaces.gaps(held, gaps, t);
    normals.measure(held, t);
    const isFloor = surfaces.kinds[first.surface] === 'floor';
    const [below, above] = isFloor ? [-1, 1] : [first.low, first.high];
    const past = gaps[first.surface]! - (isFloor ? first.high : 0);
    surfaces.kinds.forEach((kind, surface) => {
      if (kind === 'corner' || surface === first.surface || this.slideOn(surface)) return;
      const ratio = normals.ratio(first.surface, surface);
      const direction = Math.sign(ratio);
      // The state may be a little past the first switch, so this is the gap on that switch.
      const gap = gaps[surface]! - ratio * past;
      const level = kind === 'floor' ? Math.round(gap) : 0;
      if (ratio === 0 || !(Math.abs(gap - level) <= GAP_ROUNDING * normals.scale(surface, held, t)))
        return;
      const sideAt = (sign: number): number =>
        kind === 'floor' ? level + Math.min(0, sign) : sign;
      members.push({ surface, low: sideAt(direction * below), high: sideAt(direction * above) });
    });
    return members;
  }

  /** A species that slides along a level of its own is put on it, from the rounding of the root. */
  private land({ surface, high }: Slide, coordinates: Coordinates, z: Float64Array): void {
    const i = this.normals.soleSpecies(surface);
    if (i < 0) return;
    const gap = this.gaps[surface]! - (this.surfaces.kinds[surface] === 'floor' ? high : 0);
    const shift = gap / this.normals.soleSlope(surface);
    if (Math.abs(shift) < 1e-6 * Math.abs(this.held[i]!))
      coordinates.assign(z, i, (this.held[i]! -= shift));
  }

  /** Gives each switch whose gap has jumped the side that it is now on. A gap may depend on other sides. */
  private follow(t: number): void {
    const { held, gaps, size } = this;
    for (let hasMoved = true, round = 0; hasMoved && round <= gaps.length; round++) {
      this.surfaces.gaps(held, gaps, t);
      hasMoved = false;
      for (let k = 0; k < gaps.length; k++) {
        if (!(this.roomOf(k) + this.slack[k]! < 0) || this.slideOn(k)) continue;
        held[size + k] = this.sideAt(k);
        hasMoved = true;
      }
    }
  }

  private slideOn(surface: number): Slide | undefined {
    return this.sliding.slides.find(({ members }) =>
      members.some((each) => each.surface === surface),
    );
  }

  private sideAt(k: number): number {
    return (this.surfaces.kinds[k] === 'floor' ? Math.floor : Math.sign)(this.gaps[k]!);
  }

  private roomOf(k: number): number {
    return roomIn(this.gaps[k]!, this.held[this.size + k]!, this.surfaces.kinds[k] === 'floor');
  }

  private measure(elapsed: number): void {
    const { curve, step } = this.watched!;
    const t = Math.min(step.t + elapsed, step.end);
    curve.at(elapsed, this.point);
    const held = this.withSides(step.coordinates.sampled(this.point));
    if (this.isSliding()) this.sliding.mix(held, this.mixed, t, false);
    this.surfaces.gaps(held, this.gaps, t);
  }

  private roomsAt(elapsed: number, out: Float64Array): void {
    this.measure(elapsed);
    for (let k = 0; k < out.length; k++) out[k] = this.roomOf(k) + this.slack[k]!;
    for (const { surface, members, share } of this.sliding.slides) {
      for (const each of members) out[each.surface] = NaN;
      out[surface] = Math.min(share, 1 - share) + GAP_ROUNDING;
    }
  }
}
