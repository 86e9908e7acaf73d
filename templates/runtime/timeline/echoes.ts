/**
 * The times at which a jump comes back through the delays, one derivative smoother each time. A step
 * across one of the first few would lose its order.
 */
import { slackAt } from '../stepping/rows.js';
import { tidyTime } from './signal.js';

/** Jumps are followed up to this derivative, or to a lower one if one jump would have more echoes than this. */
const ECHOES = { derivative: 5, most: 2000 };

export class Echoes {
  private readonly lags: readonly number[];
  private readonly highest: number;
  /** The latest first. Each has the derivative that jumps there. */
  private readonly ahead: { t: number; derivative: number }[] = [];

  constructor(lags: readonly number[]) {
    this.lags = [...new Set(lags)].filter((lag) => lag > 0);
    const { length } = this.lags;
    let highest = 1;
    for (let count = length; highest < ECHOES.derivative; highest++)
      if ((count *= (length + highest) / (highest + 1)) > ECHOES.most) break;
    this.highest = highest;
  }

  next(): number {
    return this.ahead[this.ahead.length - 1]?.t ?? Infinity;
  }

  clear(): void {
    this.ahead.length = 0;
  }

  /** Notes that this derivative of the solution jumps at `t`. */
  add(t: number, derivative: number): void {
    const { ahead } = this;
    for (const lag of derivative < this.highest ? this.lags : []) {
      const echo = { t: tidyTime(t + lag), derivative: derivative + 1 };
      const slack = slackAt(echo.t, lag);
      if (echo.t - t <= 2 * slack) continue;
      let at = ahead.length - 1;
      while (at >= 0 && ahead[at]!.t < echo.t - slack) at--;
      const same = at >= 0 && ahead[at]!.t <= echo.t + slack ? ahead[at] : undefined;
      if (same) same.derivative = Math.min(same.derivative, echo.derivative);
      else ahead.splice(at + 1, 0, echo);
    }
  }

  /** Passes those up to `t`, each of which has echoes of its own. */
  pass(t: number): void {
    while (this.next() <= t) {
      const passed = this.ahead.pop()!;
      this.add(passed.t, passed.derivative);
    }
  }
}
