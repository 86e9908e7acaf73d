/** The inner loops over fields. Their arrays lie in one block of memory, so that WebAssembly can run them too. */
import { startMachine } from '../numerics/webassembly.js';

/** Places and counts are in numbers, from the start of `memory`. A loop may read a few numbers past its end. */
export interface StencilLoops {
  /**
   * Thirteen points, from the rows at five places. The weights are for two across, two down, the diagonals,
   * one across, one down and the middle. `count` is a multiple of 4.
   */
  heunRow(
    out: number,
    count: number,
    weights: number,
    farUp: number,
    up: number,
    middle: number,
    down: number,
    farDown: number,
  ): void;
  /** For each term, its weight times the sum of two rows, whose places are whole numbers at `offsets`. `count` is a multiple of 8. */
  sumRows(out: number, count: number, weights: number, offsets: number, terms: number): void;
  /** Adds the second differences across and down, each times its factor. `count` is even. */
  addCurvature(
    out: number,
    count: number,
    up: number,
    middle: number,
    down: number,
    across: number,
    along: number,
  ): void;
  /** Five arrays, each times its weight at `weights`. `count` is even. */
  mixFive(
    out: number,
    count: number,
    weights: number,
    a: number,
    b: number,
    c: number,
    d: number,
    e: number,
  ): void;
  /** `count` is even. */
  mixTwo(out: number, count: number, a: number, b: number, ofA: number, ofB: number): void;
}

export interface Stencil extends StencilLoops {
  readonly simd: boolean;
  readonly memory: Float64Array;
  /** The same memory, with two to each number. */
  readonly wholes: Int32Array;
  /** Sets aside so many numbers, and gives their place. */
  reserve(count: number): number;
}

/** Gives loops with room for so many `numbers`, in at most so many `arrays`. */
export type StencilMaker = (numbers: number, arrays: number) => Stencil;

/** What follows each array. It is no power of two, so that the arrays of a loop do not meet in the cache. */
const SLACK = 72;

function stencilOver(buffer: ArrayBuffer, loops: StencilLoops, simd: boolean): Stencil {
  let free = SLACK;
  return {
    ...loops,
    simd,
    memory: new Float64Array(buffer),
    wholes: new Int32Array(buffer),
    reserve(count) {
      const place = free;
      free += 8 * Math.ceil(count / 8) + SLACK;
      return place;
    },
  };
}

const stencilBytes = (numbers: number, arrays: number): number =>
  8 * (numbers + (arrays + 1) * (SLACK + 8));

export const plainStencil: StencilMaker = (numbers, arrays) => {
  const buffer = new ArrayBuffer(stencilBytes(numbers, arrays));
  return stencilOver(buffer, plainLoops(new Float64Array(buffer), new Int32Array(buffer)), false);
};

/** The same sums in the same order, by WebAssembly where it can run. */
export function vectorStencil(code: readonly string[]): StencilMaker {
  return (numbers, arrays) => {
    const machine = startMachine<StencilLoops>(code, stencilBytes(numbers, arrays));
    return machine
      ? stencilOver(machine.buffer, machine.exports, true)
      : plainStencil(numbers, arrays);
  };
}

/** `| 0` spares each index a check for overflow. */
function plainLoops(memory: Float64Array, wholes: Int32Array): StencilLoops {
  return {
    // A window slides along the row, so each cell needs five loads and not thirteen.
    heunRow(out, count, weights, farUp, up, middle, down, farDown) {
      const twoAcross = memory[weights]!;
      const twoDown = memory[weights + 1]!;
      const diagonal = memory[weights + 2]!;
      const oneAcross = memory[weights + 3]!;
      const oneDown = memory[weights + 4]!;
      const own = memory[weights + 5]!;
      let farLeft = memory[middle - 2]!;
      let left = memory[middle - 1]!;
      let here = memory[middle]!;
      let right = memory[middle + 1]!;
      let leftPair = memory[up - 1]! + memory[down - 1]!;
      let pair = memory[up]! + memory[down]!;
      for (let i = 0; i < count; i++) {
        const farRight = memory[(middle + i + 2) | 0]!;
        const rightPair = memory[(up + i + 1) | 0]! + memory[(down + i + 1) | 0]!;
        memory[(out + i) | 0] =
          twoAcross * (farLeft + farRight) +
          twoDown * (memory[(farUp + i) | 0]! + memory[(farDown + i) | 0]!) +
          diagonal * (leftPair + rightPair) +
          oneAcross * (left + right) +
          oneDown * pair +
          own * here;
        farLeft = left;
        left = here;
        here = right;
        right = farRight;
        leftPair = pair;
        pair = rightPair;
      }
    },
    // Four sums stay in registers.
    sumRows(out, count, weights, offsets, terms) {
      for (let i = 0; i < count; i += 4) {
        let a = 0;
        let b = 0;
        let c = 0;
        let d = 0;
        for (let k = 0; k < terms; k++) {
          const weight = memory[(weights + k) | 0]!;
          const first = (wholes[(offsets + k) << 1]! + i) | 0;
          const second = (wholes[((offsets + k) << 1) | 1]! + i) | 0;
          a += weight * (memory[first]! + memory[second]!);
          b += weight * (memory[(first + 1) | 0]! + memory[(second + 1) | 0]!);
          c += weight * (memory[(first + 2) | 0]! + memory[(second + 2) | 0]!);
          d += weight * (memory[(first + 3) | 0]! + memory[(second + 3) | 0]!);
        }
        memory[out + i] = a;
        memory[out + i + 1] = b;
        memory[out + i + 2] = c;
        memory[out + i + 3] = d;
      }
    },
    addCurvature(out, count, up, middle, down, across, along) {
      for (let i = 0; i < count; i++) {
        const at = (middle + i) | 0;
        const twice = memory[at]! + memory[at]!;
        memory[(out + i) | 0]! +=
          across * (memory[(at - 1) | 0]! + memory[(at + 1) | 0]! - twice) +
          along * (memory[(up + i) | 0]! + memory[(down + i) | 0]! - twice);
      }
    },
    mixFive(out, count, weights, a, b, c, d, e) {
      const ofA = memory[weights]!;
      const ofB = memory[weights + 1]!;
      const ofC = memory[weights + 2]!;
      const ofD = memory[weights + 3]!;
      const ofE = memory[weights + 4]!;
      for (let i = 0; i < count; i++)
        memory[(out + i) | 0] =
          ofA * memory[(a + i) | 0]! +
          ofB * memory[(b + i) | 0]! +
          ofC * memory[(c + i) | 0]! +
          ofD * memory[(d + i) | 0]! +
          ofE * memory[(e + i) | 0]!;
    },
    mixTwo(out, count, a, b, ofA, ofB) {
      for (let i = 0; i < count; i++)
        memory[(out + i) | 0] = ofA * memory[(a + i) | 0]! + ofB * memory[(b + i) | 0]!;
    },
  };
}
