/** The points of a sweep. They are worked out from their index, never stored. */

export interface Range {
  readonly name: string;
  readonly from: number;
  readonly to: number;
  readonly count: number;
  /** Whether the values are evenly spaced in their logarithm. */
  readonly log?: boolean;
}

export interface Axis extends Range {
  /** A parameter, or the initial value of a species. */
  readonly role: 'parameter' | 'initial';
}

/** The `index`-th of `count` runs of consecutive points, counted from 1. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

/** The points from `first` up to, but not including, `end`. */
export interface Span {
  readonly first: number;
  readonly end: number;
}

export const WHOLE: Shard = { index: 1, count: 1 };

export const MOST_SHARDS = 100_000;

export function rangeText({ name, from, to, count, log }: Range): string {
  return `${name}=${from}:${to}:${count}${log ? ':log' : ''}`;
}

/** Rounded to 14 digits of the range's size, so that 0:1:11 has 0.3 and -1:2:4 has 0. */
export function valueAt({ from, to, count, log }: Range, k: number): number {
  if (k === 0) return from;
  if (k === count - 1) return to;
  const share = k / (count - 1);
  if (log) {
    const exponent = Math.log10(from) * (1 - share) + Math.log10(to) * share;
    return Number((10 ** exponent).toPrecision(14));
  }
  const value = from * (1 - share) + to * share;
  const decade = (size: number): number => Math.floor(Math.log10(Math.abs(size)));
  const digits = 14 + decade(value) - Math.max(decade(from), decade(to));
  return digits >= 1 ? Number(value.toPrecision(Math.min(digits, 14))) : 0;
}

export function pointCount(axes: readonly Range[]): number {
  return axes.reduce((total, { count }) => total * count, 1);
}

/** The last axis changes fastest. */
export function pointAt(axes: readonly Range[], index: number): number[] {
  const values = axes.map(() => 0);
  for (let i = axes.length - 1, rest = index; i >= 0; i--) {
    const axis = axes[i]!;
    values[i] = valueAt(axis, rest % axis.count);
    rest = Math.floor(rest / axis.count);
  }
  return values;
}

export function spanOf(axes: readonly Range[], { index, count }: Shard): Span {
  const edge = (k: number): number =>
    Number((BigInt(pointCount(axes)) * BigInt(k)) / BigInt(count));
  return { first: edge(index - 1), end: edge(index) };
}
