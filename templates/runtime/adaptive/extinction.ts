/** Where inside a step a species falls through `extinctBelow`. */
import type { Curve } from './curve.js';
import { Roots } from './roots.js';
import type { Step } from './step.js';

export class Extinction {
  private readonly level: number;
  private readonly step: Step;
  private roots: Roots | undefined = undefined;
  private curve: Curve | undefined = undefined;

  constructor(level: number, step: Step) {
    this.level = level;
    this.step = step;
  }

  /** Judged by the ends of the step. A trough is taken to reach down to where their tangents meet. */
  isNear(): boolean {
    const { z, next, slope, rates, h, signed, coordinates } = this.step;
    for (let i = 0; i < z.length; i++) {
      const early = h * slope[i]!;
      const late = h * rates[i]!;
      const change = next[i]! - z[i]!;
      if (signed[i] || (early >= 0 && late >= 0 && change >= 0)) continue;
      const level = coordinates.logarithmic[i] ? Math.log(2 * this.level) : 2 * this.level;
      if (z[i]! < level || next[i]! < level) return true;
      if (early < 0 && late > 0 && z[i]! + (early * (late - change)) / (late - early) < level)
        return true;
    }
    return false;
  }

  /** The time from the start of the step, which is infinite if no species falls through. */
  first(curve: Curve): number {
    this.curve = curve;
    this.roots ??= new Roots(this.step.z.length, (elapsed, out) => {
      const { coordinates, z, signed } = this.step;
      this.curve!.at(elapsed, out);
      for (let i = 0; i < z.length; i++) {
        const isAbove = !signed[i] && coordinates.density(z, i) >= this.level;
        out[i] = isAbove ? coordinates.density(out, i) - this.level : NaN;
      }
    });
    return this.roots.first(this.step.h);
  }

  /** The species that fell at the time that `first` gave. */
  fallen(): readonly number[] {
    return this.roots!.crossed;
  }
}
