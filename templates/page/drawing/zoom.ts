/** The part of a plot that the reader has moved to. It is kept in the plot's own values, so that it stays as the sliders move. */
import type { Point } from './curves.js';
import { type Extent, shareAlong, valueAt } from './extent.js';

type Domain = Extent['domain'];

/** As multiples of the whole. Past these, ticks and lines are lost to rounding. */
const WIDTH = { least: 1e-7, most: 100 };

/** Moves and shrinks a stretch of shares so that it lies between 0 and 1. */
function inside([from, to]: Domain): Domain {
  const width = Math.min(1, to - from);
  const start = Math.max(0, Math.min(1 - width, from));
  return [start, start + width];
}

export class Zoom {
  /** Across and up. An axis that has not been moved has none. */
  private domains: (Domain | undefined)[] = [];
  private readonly axes: ({ whole: Extent; shown: Extent; isBounded: boolean } | undefined)[] = [];

  get isMoved(): boolean {
    return this.domains.some(Boolean);
  }

  /** What to show of an axis. Only one that has been asked for can be moved, and a bounded one only within its `whole`. */
  shown(axis: 0 | 1, whole: Extent, isBounded: boolean = false): Extent {
    const wanted = this.domains[axis];
    const shares = wanted?.map((end) => shareAlong(whole, end)) as Domain | undefined;
    const isValid = shares?.every(Number.isFinite) && shares[0] < shares[1];
    const domain = !isValid
      ? whole.domain
      : isBounded
        ? (inside(shares!).map((share) => valueAt(whole, share)) as Domain)
        : wanted!;
    const shown = { type: whole.type, domain };
    this.axes[axis] = { whole, shown, isBounded };
    return shown;
  }

  /** Magnifies by `factor` about a point, and drags that point `by` so much. Both are shares of the plot. */
  move(factor: number, about: Point, by: Point = [0, 0]): void {
    this.axes.forEach((axis, k) => {
      const { whole, shown, isBounded } = axis!;
      const moved = [0, 1].map((end) =>
        shareAlong(whole, valueAt(shown, about[k]! + (end - about[k]! - by[k]!) / factor)),
      ) as Domain;
      const shares = isBounded ? inside(moved) : moved;
      const width = shares[1] - shares[0];
      if (!(factor > 1 ? width > WIDTH.least : factor === 1 || width < WIDTH.most)) return;
      const domain = shares.map((share) => valueAt(whole, share)) as Domain;
      this.domains[k] = isBounded && width === 1 ? undefined : domain;
      axis!.shown = { type: whole.type, domain };
    });
  }

  /** As in "0,10;0.5,2". Empty text shows the whole. */
  get text(): string {
    const rounded = (end: number): number => Number(end.toPrecision(10));
    return this.isMoved
      ? Array.from(this.domains, (domain) => domain?.map(rounded).join()).join(';')
      : '';
  }

  set text(text: string) {
    this.domains = text.split(';', 2).map((part) => {
      const [from, to] = part.split(',').map(Number) as Domain;
      return Number.isFinite(to - from) && from < to ? [from, to] : undefined;
    });
  }
}
