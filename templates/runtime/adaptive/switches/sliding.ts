/**
 * Filippov's solution along switches whose two sides both point at them: the mix of the sides' rates
 * that stays on each. For several, the mix is of the rates met as they are turned on one at a time,
 * the greatest share first. That is exact where their effects add up, and convex in any case.
 */
import { solveLinear } from '../../numerics/matrix.js';
import type { TimedRoutine } from '../problem.js';
import type { Normals } from './normals.js';

/** A switch and the two of its sides that are mixed. */
export interface Sides {
  readonly surface: number;
  readonly low: number;
  readonly high: number;
}

export interface Slide extends Sides {
  /** It and the other switches that lie on the same surface, as `x > a` and `x > b` do when `a = b`. */
  readonly members: readonly Sides[];
  /** The share of the high side. The slide ends when it leaves the range from 0 to 1. */
  share: number;
  /** How fast the gap changes under the mix. */
  speed: number;
}

/** Gauss-Seidel ends within as many sweeps as there are slides, unless they act on one another in a circle. */
const SHARE_SWEEPS = { most: 200, settled: 1e-15 };

/** How often the mix is made again because the shares have changed their order. */
const REORDERINGS = 3;

export class Sliding {
  slides: Slide[] = [];
  /** May add to the mixed rates. */
  amend: TimedRoutine | undefined = undefined;
  private readonly heldRates: TimedRoutine;
  private readonly normals: Normals;
  private readonly size: number;
  /** The change of the rates as each slide is turned on. */
  readonly changes: Float64Array[] = [];
  /** Row by row, what each such change does to the speed of each gap. */
  readonly effects: number[] = [];

  constructor(heldRates: TimedRoutine, normals: Normals, size: number) {
    this.heldRates = heldRates;
    this.normals = normals;
    this.size = size;
  }

  /**
   * Sets the shares, and writes the mixed rates at `held`. Unless `isBounded`, a share may leave its
   * range, so that the rates stay smooth past the end of a slide and that end can be located.
   */
  mix(held: Float64Array, out: Float64Array, t: number, isBounded: boolean): void {
    const { slides, changes, normals } = this;
    for (let round = 0; ; round++) {
      this.turnOn(held, out, t);
      if (!this.balance(isBounded)) return void out.fill(NaN);
      const isOrdered = slides.every((slide, j) => j === 0 || slide.share <= slides[j - 1]!.share);
      if (isOrdered || round === REORDERINGS) break;
      slides.sort((a, b) => b.share - a.share);
    }
    for (let j = 0; j < slides.length; j++) {
      const change = changes[j]!;
      for (let i = 0; i < out.length; i++) out[i]! += slides[j]!.share * change[i]!;
    }
    // Rounding must not take an empty stock below zero.
    for (const { surface } of slides)
      if (normals.soleSpecies(surface) >= 0) out[normals.soleSpecies(surface)] = 0;
    this.amend?.(held, out, t);
  }

  /** Writes the rates with every slide at its low side, and finds the changes and their effects. */
  private turnOn(held: Float64Array, low: Float64Array, t: number): void {
    const { slides, changes, effects, normals, size } = this;
    const count = slides.length;
    for (const { members } of slides)
      for (const each of members) held[size + each.surface] = each.low;
    this.heldRates(held, low, t);
    normals.measure(held, t);
    for (let j = 0; j < count; j++) {
      for (const each of slides[j]!.members) held[size + each.surface] = each.high;
      this.heldRates(held, (changes[j] ??= new Float64Array(size)), t);
    }
    for (let j = count - 1; j >= 0; j--) {
      const change = changes[j]!;
      const before = j > 0 ? changes[j - 1]! : low;
      for (let i = 0; i < size; i++) change[i]! -= before[i]!;
    }
    for (let k = 0; k < count; k++) {
      const slide = slides[k]!;
      slide.speed = normals.speed(slide.surface, low, 1);
      for (let j = 0; j < count; j++) {
        effects[k * count + j] = normals.speed(slide.surface, changes[j]!, 0);
        slide.speed += effects[k * count + j]! * slides[j]!.share;
      }
    }
  }

  /** A switch that does not move its own gap may still hold it, by way of another slide. */
  private balanceAtOnce(isBounded: boolean): boolean {
    const { slides, effects } = this;
    const count = slides.length;
    const moves = solveLinear(
      slides.map((_, k) => effects.slice(k * count, (k + 1) * count)),
      slides.map(({ speed }) => [-speed]),
    );
    const shares = slides.map(({ share }, k) => share + moves[k]![0]!);
    if (!shares.every((share) => (isBounded ? share >= 0 && share <= 1 : Number.isFinite(share))))
      return false;
    slides.forEach((slide, k) => Object.assign(slide, { share: shares[k], speed: 0 }));
    return true;
  }

  /** Moves each share to where its gap stands still. False if they do not settle. */
  private balance(isBounded: boolean): boolean {
    const { slides, effects } = this;
    const count = slides.length;
    const isIndirect = count > 1 && slides.some((_, k) => !(effects[k * count + k]! < 0));
    if (isIndirect && this.balanceAtOnce(isBounded)) return true;
    for (let sweep = 0; sweep < SHARE_SWEEPS.most + count; sweep++) {
      let moved = 0;
      for (let k = 0; k < count; k++) {
        const slide = slides[k]!;
        const own = effects[k * count + k]!;
        // A switch that does not draw the state back lets it go to the side that it is heading for.
        const away = slide.speed > 0 ? 2 : slide.speed < 0 ? -1 : slide.share;
        const free = own < 0 ? slide.share - slide.speed / own : away;
        if (!Number.isFinite(free + slide.speed)) return false;
        const change = (isBounded ? Math.min(1, Math.max(0, free)) : free) - slide.share;
        slide.share += change;
        for (let j = 0; j < count; j++) slides[j]!.speed += effects[j * count + k]! * change;
        moved = Math.max(moved, Math.abs(change));
      }
      if (moved <= SHARE_SWEEPS.settled) return true;
    }
    return false;
  }
}
