/** The discrete Fourier transform of any length, in time `n log n`. */

/** Transforms in place. With its two arrays exchanged it is the inverse, times the length. */
export type Fourier = (real: Float64Array, imaginary: Float64Array) => void;

/** A length with a larger prime factor goes through Bluestein's convolution. */
const LARGEST_RADIX = 23;

export function fourier(n: number): Fourier {
  const radices: number[] = [];
  let rest = n;
  for (; rest % 4 === 0; rest /= 4) radices.push(4);
  for (let radix = 2; radix <= LARGEST_RADIX; radix++)
    for (; rest % radix === 0; rest /= radix) radices.push(radix);
  return rest > 1 ? bluestein(n) : stockham(n, radices);
}

/** The real and imaginary parts of `exp(-2 π i turns(k))`. */
export function rotations(
  count: number,
  turns: (k: number) => number,
): [Float64Array, Float64Array] {
  const part = (f: (angle: number) => number): Float64Array =>
    Float64Array.from({ length: count }, (_, k) => f(-2 * Math.PI * turns(k)));
  return [part(Math.cos), part(Math.sin)];
}

/** Stockham's form sorts as it goes, by passing back and forth between two arrays. */
function stockham(n: number, radices: readonly number[]): Fourier {
  const [cos, sin] = rotations(n, (k) => k / n);
  const [spareReal, spareImaginary] = [new Float64Array(n), new Float64Array(n)];

  function passOfFour(
    xr: Float64Array,
    xi: Float64Array,
    yr: Float64Array,
    yi: Float64Array,
    stride: number,
  ): void {
    const quarter = n >> 2;
    for (let p = 0; p < quarter; p += stride) {
      const c1 = cos[p]!,
        s1 = sin[p]!,
        c2 = cos[2 * p]!,
        s2 = sin[2 * p]!,
        c3 = cos[3 * p]!,
        s3 = sin[3 * p]!;
      for (let a = p, to = 4 * p; a < p + stride; a++, to++) {
        const b = a + quarter,
          c = b + quarter,
          d = c + quarter;
        const evenR = xr[a]! + xr[c]!,
          evenI = xi[a]! + xi[c]!,
          oddR = xr[b]! + xr[d]!,
          oddI = xi[b]! + xi[d]!;
        const gapR = xr[a]! - xr[c]!,
          gapI = xi[a]! - xi[c]!,
          turnR = xi[b]! - xi[d]!,
          turnI = xr[d]! - xr[b]!;
        yr[to] = evenR + oddR;
        yi[to] = evenI + oddI;
        yr[to + stride] = (gapR + turnR) * c1 - (gapI + turnI) * s1;
        yi[to + stride] = (gapR + turnR) * s1 + (gapI + turnI) * c1;
        yr[to + 2 * stride] = (evenR - oddR) * c2 - (evenI - oddI) * s2;
        yi[to + 2 * stride] = (evenR - oddR) * s2 + (evenI - oddI) * c2;
        yr[to + 3 * stride] = (gapR - turnR) * c3 - (gapI - turnI) * s3;
        yi[to + 3 * stride] = (gapR - turnR) * s3 + (gapI - turnI) * c3;
      }
    }
  }

  function pass(
    xr: Float64Array,
    xi: Float64Array,
    yr: Float64Array,
    yi: Float64Array,
    stride: number,
    radix: number,
  ): void {
    const part = (n / radix) | 0;
    for (let p = 0; p < part; p += stride) {
      for (let k = 0; k < radix; k++) {
        for (let q = 0; q < stride; q++) {
          let real = 0;
          let imaginary = 0;
          for (let from = p + q, turn = k * p; from < n; from += part) {
            real += xr[from]! * cos[turn]! - xi[from]! * sin[turn]!;
            imaginary += xr[from]! * sin[turn]! + xi[from]! * cos[turn]!;
            turn += k * part;
            if (turn >= n) turn -= n;
          }
          yr[radix * p + k * stride + q] = real;
          yi[radix * p + k * stride + q] = imaginary;
        }
      }
    }
  }

  return (real, imaginary) => {
    let stride = 1;
    radices.forEach((radix, k) => {
      const run = radix === 4 ? passOfFour : pass;
      if (k % 2 === 0) run(real, imaginary, spareReal, spareImaginary, stride, radix);
      else run(spareReal, spareImaginary, real, imaginary, stride, radix);
      stride *= radix;
    });
    if (radices.length % 2 === 0) return;
    real.set(spareReal);
    imaginary.set(spareImaginary);
  };
}

/** `j k = (j² + k² - (k - j)²) / 2` turns the transform into a convolution of any longer length. */
function bluestein(n: number): Fourier {
  const size = 2 ** Math.ceil(Math.log2(2 * n - 1));
  const transform = fourier(size);
  const [cos, sin] = rotations(n, (k) => ((k * k) % (2 * n)) / (2 * n));
  const [kernelReal, kernelImaginary, xr, xi] = [0, 1, 2, 3].map(() => new Float64Array(size)) as [
    Float64Array,
    Float64Array,
    Float64Array,
    Float64Array,
  ];
  for (let k = 0; k < n; k++) {
    kernelReal[k] = kernelReal[(size - k) % size] = cos[k]! / size;
    kernelImaginary[k] = kernelImaginary[(size - k) % size] = -sin[k]! / size;
  }
  transform(kernelReal, kernelImaginary);
  const multiply = (
    ar: Float64Array,
    ai: Float64Array,
    br: Float64Array,
    bi: Float64Array,
    outR: Float64Array,
    outI: Float64Array,
  ): void => {
    for (let k = 0; k < br.length; k++) {
      const real = ar[k]! * br[k]! - ai[k]! * bi[k]!;
      outI[k] = ar[k]! * bi[k]! + ai[k]! * br[k]!;
      outR[k] = real;
    }
  };
  return (real, imaginary) => {
    multiply(real, imaginary, cos, sin, xr.fill(0), xi.fill(0));
    transform(xr, xi);
    multiply(xr, xi, kernelReal, kernelImaginary, xr, xi);
    transform(xi, xr);
    multiply(xr, xi, cos, sin, real, imaginary);
  };
}
