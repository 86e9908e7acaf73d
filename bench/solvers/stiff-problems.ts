/** Stiff networks of reactions. HIRES and POLLU are from the Test Set for IVP Solvers (Mazzia and Magherini). */
import type { Spec } from './equal-error.js';

/** The species that it takes, those that it makes, and its rate constant. */
type Reaction = readonly [from: readonly number[], to: readonly number[], constant: number];

function massAction(reactions: readonly Reaction[], start: readonly number[]): Spec {
  const terms = start.map((): string[] => []);
  reactions.forEach(([from, to], k) => {
    for (const i of from) terms[i - 1]!.push(`- r${k + 1}`);
    for (const i of to) terms[i - 1]!.push(`+ r${k + 1}`);
  });
  const named = <T>(stem: string, values: readonly T[]): Record<string, T> =>
    Object.fromEntries(values.map((value, k) => [`${stem}${k + 1}`, value]));
  const laws = reactions.map(([from], k) => [`k${k + 1}`, ...from.map((i) => `y${i}`)].join(' * '));
  return {
    parameters: named(
      'k',
      reactions.map(([, , constant]) => constant),
    ),
    definitions: named('r', laws),
    equations: named(
      'y',
      terms.map((parts) => parts.join(' ')),
    ),
    initial: named('y', start),
  };
}

// prettier-ignore
const POLLU: readonly Reaction[] = [
  [[1], [2, 3], 0.35], [[2, 4], [1], 26.6], [[5, 2], [1, 6], 12300], [[7], [5, 5, 8], 8.6e-4],
  [[7], [8], 8.2e-4], [[7, 6], [5, 8], 15000], [[9], [5, 8, 10], 1.3e-4], [[9, 6], [11], 24000],
  [[11, 2], [1, 10, 12], 16500], [[11, 1], [13], 9000], [[13], [1, 11], 0.022],
  [[10, 2], [1, 14], 12000], [[14], [5, 7], 1.88], [[1, 6], [15], 16300], [[3], [4], 4.8e6],
  [[4], [16], 3.5e-4], [[4], [3], 0.0175], [[16], [6, 6], 1e8], [[16], [3], 4.44e11],
  [[17, 6], [5, 18], 1240], [[19], [2], 2.1], [[19], [1, 3], 5.78], [[1, 4], [19], 0.0474],
  [[19, 1], [20], 1780], [[20], [1, 19], 3.12],
];
const POLLU_START = [0, 0.2, 0, 0.04, 0, 0, 0.1, 0.3, 0.01, 0, 0, 0, 0, 0, 0, 0, 0.007, 0, 0, 0];

const HIRES = {
  equations: {
    y1: '-1.71 y1 + 0.43 y2 + 8.32 y3 + 0.0007',
    y2: '1.71 y1 - 8.75 y2',
    y3: '-10.03 y3 + 0.43 y4 + 0.035 y5',
    y4: '8.32 y2 + 1.71 y3 - 1.12 y4',
    y5: '-1.745 y5 + 0.43 y6 + 0.43 y7',
    y6: '-280 y6 y8 + 0.69 y4 + 1.71 y5 - 0.43 y6 + 0.69 y7',
    y7: '280 y6 y8 - 1.81 y7',
    y8: '-280 y6 y8 + 1.81 y7',
  },
  initial: { y1: 1, y2: 0, y3: 0, y4: 0, y5: 0, y6: 0, y7: 0, y8: 0.0057 },
};

/** A ring in which each species turns into the next, and two in three bind or exchange with a near one. */
function network(size: number): Spec {
  const near = (i: number, by: number): number => ((i + by - 1) % size) + 1;
  // The golden ratio spreads the constants evenly over six decades, in no order.
  const constant = (k: number): number =>
    Number((10 ** (6 * ((k * 0.618034) % 1) - 1)).toPrecision(2));
  const reactions = Array.from({ length: size }, (_, k) => k + 1).flatMap((i): Reaction[] => {
    const own: Reaction = [[i], [near(i, 1)], constant(2 * i)];
    const other = near(i, 2 + (i % 5));
    if (i % 3 === 0) return [own];
    return i % 3 === 1
      ? [own, [[i, other], [near(i, 1), near(other, 2)], constant(2 * i + 1)]]
      : [own, [[other], [i], constant(2 * i + 1)]];
  });
  return massAction(reactions, Array<number>(size).fill(1));
}

export const STIFF_PROBLEMS: readonly { name: string; spec: Spec; until: number }[] = [
  { name: 'robertson', spec: 'spec/robertson.yaml', until: 40 },
  { name: 'HIRES', spec: HIRES, until: 321.8122 },
  { name: 'POLLU', spec: massAction(POLLU, POLLU_START), until: 60 },
  { name: 'network of 100', spec: network(100), until: 10 },
];
