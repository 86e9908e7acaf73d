/**
 * Real transforms in which the Laplacian is diagonal: Hartley's for a periodic axis, which is the
 * same as periodic sinc collocation, the cosine transform for zero flux, and the sine transform
 * for fixed values. Each takes two real
 * lines through one complex Fourier transform.
 */
import { fourier, rotations } from './fourier.js';
import type { Mesh } from '../space/grid.js';

export interface Modes {
  /** Along each axis, the square of each mode's wave number. */
  readonly squares: readonly [Float64Array, Float64Array];
  /** Both work in place, on each of the fields in `state`. */
  toModes(state: Float64Array): void;
  toCells(state: Float64Array): void;
}

type LinePair = (a: Float64Array, b: Float64Array) => void;

function hartley(n: number): [LinePair, LinePair] {
  const transform = fourier(n);
  const scaled =
    (scale: number): LinePair =>
    (a, b) => {
      transform(a, b);
      for (let k = 0; 2 * k <= n; k++) {
        const m = k === 0 ? 0 : n - k;
        const sumR = a[k]! + a[m]!,
          gapR = a[k]! - a[m]!,
          sumI = b[k]! + b[m]!,
          gapI = b[k]! - b[m]!;
        a[k] = scale * (sumR - gapI);
        a[m] = scale * (sumR + gapI);
        b[k] = scale * (sumI + gapR);
        b[m] = scale * (sumI - gapR);
      }
    };
  return [scaled(0.5 / n), scaled(0.5)];
}

/** Makhoul's order, even cells and then odd ones backward, needs a transform of the same length only. */
function cosine(n: number): [LinePair, LinePair] {
  const transform = fourier(n);
  const [cos, sin] = rotations(n, (k) => k / (4 * n));
  const place = Int32Array.from({ length: n }, (_, i) => (i % 2 === 0 ? i / 2 : n - (i + 1) / 2));
  const [real, imaginary] = [new Float64Array(n), new Float64Array(n)];
  const forward: LinePair = (a, b) => {
    for (let i = 0; i < n; i++) {
      real[place[i]!] = a[i]!;
      imaginary[place[i]!] = b[i]!;
    }
    transform(real, imaginary);
    for (let k = 0; k < n; k++) {
      const m = k === 0 ? 0 : n - k;
      a[k] =
        (cos[k]! * (real[k]! + real[m]!) - sin[k]! * (imaginary[k]! - imaginary[m]!)) * (0.5 / n);
      b[k] =
        (cos[k]! * (imaginary[k]! + imaginary[m]!) + sin[k]! * (real[k]! - real[m]!)) * (0.5 / n);
    }
  };
  const inverse: LinePair = (a, b) => {
    for (let k = 0; k < n; k++) {
      const p = a[k]! + (k === 0 ? 0 : b[n - k]!);
      const q = b[k]! - (k === 0 ? 0 : a[n - k]!);
      real[k] = p * cos[k]! + q * sin[k]!;
      imaginary[k] = q * cos[k]! - p * sin[k]!;
    }
    transform(imaginary, real);
    for (let i = 0; i < n; i++) {
      a[i] = real[place[i]!]!;
      b[i] = imaginary[place[i]!]!;
    }
  };
  return [forward, inverse];
}

/** With every other cell negated, the sine of `n - k` half waves is the cosine of `k`. */
function sine(n: number): [LinePair, LinePair] {
  const [forward, inverse] = cosine(n);
  const flip: LinePair = (a, b) => {
    for (let i = 1; i < n; i += 2) {
      a[i]! *= -1;
      b[i]! *= -1;
    }
  };
  return [(a, b) => (flip(a, b), forward(a, b)), (a, b) => (inverse(a, b), flip(a, b))];
}

export function modesOf({ points, lengths, cells, periodic, axes: extents }: Mesh): Modes {
  const isFixed = (axis: number): boolean => extents[axis]?.sides[0] === 'dirichlet';
  const axes = points.map((n, axis) => ({
    n,
    pair: (periodic[axis] ? hartley : isFixed(axis) ? sine : cosine)(n),
    a: new Float64Array(n),
    b: new Float64Array(n),
  }));
  const apply =
    (direction: number) =>
    (state: Float64Array): void => {
      axes.forEach(({ n, pair, a, b }, axis) => {
        const [along, between, lines] = axis === 0 ? [1, n, points[1]] : [points[0], 1, points[0]];
        for (let base = 0; base < state.length && n > 1; base += cells) {
          for (let line = 0; line < lines; line += 2) {
            // An odd line out goes with itself.
            const [first, second] = [
              base + line * between,
              base + Math.min(line + 1, lines - 1) * between,
            ];
            for (let i = 0; i < n; i++) {
              a[i] = state[first + i * along]!;
              b[i] = state[second + i * along]!;
            }
            pair[direction]!(a, b);
            for (let i = 0; i < n; i++) {
              state[second + i * along] = b[i]!;
              state[first + i * along] = a[i]!;
            }
          }
        }
      });
    };
  const squares = points.map((n, axis) =>
    Float64Array.from(
      { length: n },
      (_, k) =>
        ((Math.PI * (periodic[axis] ? 2 * Math.min(k, n - k) : isFixed(axis) ? n - k : k)) /
          lengths[axis]!) **
        2,
    ),
  );
  return { squares: squares as [Float64Array, Float64Array], toModes: apply(0), toCells: apply(1) };
}
