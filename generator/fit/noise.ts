/** How an observation `y` scatters about the model's value `m`. */

export const NOISES = ['lognormal', 'normal', 'poisson'] as const;
export type NoiseName = (typeof NOISES)[number];

export interface Noise {
  /** Whether its size is estimated from the residuals, or follows from the mean. */
  readonly hasScale: boolean;
  /** What a fit adds up and makes least. It is not finite where `m` cannot give `y`. */
  cost(m: number, y: number): number;
  /** With `residual`, half the slope of the cost in `m`. Its square is the information in one observation. */
  weight(m: number): number;
  residual(m: number, y: number): number;
}

export const NOISE: Readonly<Record<NoiseName, Noise>> = {
  lognormal: {
    hasScale: true,
    cost: (m, y) => Math.log(m / y) ** 2,
    weight: (m) => 1 / m,
    residual: (m, y) => Math.log(m / y),
  },
  normal: {
    hasScale: true,
    cost: (m, y) => (m - y) ** 2,
    weight: () => 1,
    residual: (m, y) => m - y,
  },
  // The deviance, and Pearson's residual.
  poisson: {
    hasScale: false,
    cost: (m, y) => (m < 0 ? NaN : 2 * (m - y + (y && y * Math.log(y / m)))),
    weight: (m) => m && 1 / Math.sqrt(m),
    residual: (m, y) => m && (m - y) / Math.sqrt(m),
  },
};
