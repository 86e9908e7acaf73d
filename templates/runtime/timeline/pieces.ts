/**
 * Some species over a stretch of time, as one polynomial for each step. A polynomial is kept as its
 * coefficients of `x^k (1 - x)^(n - k)`. Where none is negative, no value is, even in floating point.
 */
import type { Curve } from '../adaptive/curve.js';
import { placeOfTime } from './signal.js';

/** The numbers that one species takes in one piece: its degree, whether it is a logarithm, and its coefficients. */
const PIECE = { degree: 0, isLogarithm: 1, terms: 2, width: 10 };

/** A state and its rates. */
export interface Tangent {
  readonly y: Float64Array;
  readonly rates: Float64Array;
}

/** The pieces from `first` up to `last` are settled. That at `last` is a draft of the step being taken. */
export class Pieces {
  private readonly species: readonly number[];
  private readonly signed: readonly boolean[];
  /** Where each piece starts, and after them where the last ends. */
  private times = new Float64Array(8);
  private numbers: Float64Array;
  private first = 0;
  private last = 0;
  private hasDraft = false;
  private found = 0;

  constructor(species: readonly number[], signed: readonly boolean[]) {
    this.species = species;
    this.signed = signed;
    this.numbers = new Float64Array(this.times.length * species.length * PIECE.width);
  }

  /** Of the settled pieces. */
  end(): number {
    return this.times[this.last]!;
  }

  draftEnd(): number {
    return this.times[this.last + Number(this.hasDraft)]!;
  }

  clear(t: number): void {
    this.first = this.last = 0;
    this.times[0] = t;
    this.hasDraft = false;
  }

  dropDraft(): void {
    this.hasDraft = false;
  }

  /**
   * Hermite's cubic. A slope that would take a population under zero, or far above both its ends,
   * is not resolved by the step, and gives way to that of the chord.
   */
  draftCubic(end: number, from: Tangent, to: Tangent, logarithmic?: readonly boolean[]): void {
    const { numbers, species } = this;
    const h = end - this.end();
    for (let k = 0, at = this.startDraft(end); k < species.length; k++, at += PIECE.width) {
      const i = species[k]!;
      const a = from.y[i]!;
      const b = to.y[i]!;
      const early = 3 * a + h * from.rates[i]!;
      const late = 3 * b - h * to.rates[i]!;
      const isFree = this.signed[i] || logarithmic?.[i];
      const least = isFree ? -Number.MAX_VALUE : 0;
      const most = isFree ? Number.MAX_VALUE : 6 * Math.max(a, b);
      numbers[at + PIECE.degree] = 3;
      numbers[at + PIECE.isLogarithm] = logarithmic?.[i] ? 1 : 0;
      numbers[at + PIECE.terms] = a;
      numbers[at + PIECE.terms + 1] = early >= least && early <= most ? early : 2 * a + b;
      numbers[at + PIECE.terms + 2] = late >= least && late <= most ? late : a + 2 * b;
      numbers[at + PIECE.terms + 3] = b;
    }
  }

  /**
   * The solver's curve, for the time `h`. A population's coefficient that is under zero by less than
   * the `tolerance` is the error of one that is zero. False if one is further under: the step is too long.
   */
  draftCurve(
    end: number,
    h: number,
    curve: Curve,
    logarithmic: readonly boolean[],
    tolerance: number,
  ): boolean {
    const { numbers, species } = this;
    const { terms, degree, stretch } = curve;
    for (let k = 0, at = this.startDraft(end); k < species.length; k++, at += PIECE.width) {
      const i = species[k]!;
      const own = at + PIECE.terms;
      numbers[at + PIECE.degree] = degree;
      numbers[at + PIECE.isLogarithm] = logarithmic[i] ? 1 : 0;
      for (let j = 0, scale = 1; j <= degree; j++, scale *= h * stretch) {
        numbers[own + j] = 0;
        for (let m = j; m > 0; m--) numbers[own + m]! += numbers[own + m - 1]!;
        numbers[own + j]! += scale * terms[i * (degree + 1) + j]!;
      }
      if (this.signed[i] || logarithmic[i]) continue;
      const allowed = tolerance * Math.max(numbers[own]!, numbers[own + degree]!);
      for (let j = own; j <= own + degree; j++) {
        if (numbers[j]! < -allowed) return (this.hasDraft = false);
        if (numbers[j]! < 0) numbers[j] = 0;
      }
    }
    return true;
  }

  /** Settles the draft as ending at `t`, and forgets what ended before `oldest`. */
  settle(t: number, oldest: number): void {
    const { times, numbers } = this;
    times[++this.last] = t;
    this.hasDraft = false;
    while (times[this.first + 1]! < oldest) this.first++;
    if (this.last + 2 < times.length) return;
    const { first, last } = this;
    const size = this.species.length * PIECE.width;
    if (2 * (last - first + 2) > times.length) {
      this.times = new Float64Array(2 * times.length);
      this.numbers = new Float64Array(2 * numbers.length);
    }
    this.times.set(times.subarray(first, last + 1));
    this.numbers.set(numbers.subarray(first * size, last * size));
    this.first = 0;
    this.last = last - first;
  }

  /** The piece that holds a time. It is -1 past the end. */
  find(time: number): number {
    const { times, first, found } = this;
    const last = this.hasDraft ? this.last : this.last - 1;
    if (time >= times[last + 1]! && !this.hasDraft) return -1;
    if (found >= first && found <= last && times[found]! <= time && time < times[found + 1]!)
      return found;
    return (this.found = Math.max(first, placeOfTime(times, first, last, time)));
  }

  /** `k` counts among the species that are kept. */
  valueIn(piece: number, k: number, time: number): number {
    const { numbers } = this;
    const at = (piece * this.species.length + k) * PIECE.width;
    const x = this.shareOf(piece, time);
    let value = numbers[at + PIECE.terms]!;
    for (let j = 1, power = x; j <= numbers[at + PIECE.degree]!; j++, power *= x)
      value = value * (1 - x) + numbers[at + PIECE.terms + j]! * power;
    return numbers[at + PIECE.isLogarithm] === 0 ? value : Math.exp(value);
  }

  slopeIn(piece: number, k: number, time: number): number {
    const { numbers, times } = this;
    const at = (piece * this.species.length + k) * PIECE.width;
    const degree = numbers[at + PIECE.degree]!;
    const x = this.shareOf(piece, time);
    let slope = 0;
    for (let j = 0, power = 1, own = at + PIECE.terms; j < degree; j++, power *= x, own++)
      slope =
        slope * (1 - x) + ((j + 1) * numbers[own + 1]! - (degree - j) * numbers[own]!) * power;
    slope /= times[piece + 1]! - times[piece]!;
    return numbers[at + PIECE.isLogarithm] === 0 ? slope : slope * this.valueIn(piece, k, time);
  }

  private startDraft(end: number): number {
    this.times[this.last + 1] = end;
    this.hasDraft = end > this.end();
    return this.last * this.species.length * PIECE.width;
  }

  private shareOf(piece: number, time: number): number {
    const { times } = this;
    return Math.min(Math.max((time - times[piece]!) / (times[piece + 1]! - times[piece]!), 0), 1);
  }
}
