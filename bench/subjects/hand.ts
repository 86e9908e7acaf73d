/** Steps of the Rosenzweig-MacArthur model, tuned by hand. hand.c has the same in C. */

export interface Values {
  readonly a: number;
  readonly b: number;
  readonly c: number;
  readonly d: number;
}

export type Loop = (state: Float64Array, steps: number, h: number, values: Values) => void;

export const pesn: Loop = (state, steps, h, { a, b, c, d }) => {
  const [gain, hb, ha, survival] = [1 + h * b, h * b, h * a, 1 / (1 + h * d)];
  let x = state[0]!;
  let y = state[1]!;
  for (let k = 0; k < steps; k++) {
    const s = 1 / (c + x);
    const next = (x * gain) / (1 + hb * x + ha * y * s);
    y = y * survival * (1 + h * x * s);
    x = next;
  }
  state[0] = x;
  state[1] = y;
};

const SLOPE = (Math.E ** 2 + 1) / 4;

export const hoangEhrhardt: Loop = (state, steps, h, { a, b, c, d }) => {
  const [w1, w2, overH] = [0.05, 1.2, 1 / h];
  let x = state[0]!;
  let y = state[1]!;
  for (let k = 0; k < steps; k++) {
    const s = 1 / (c + x);
    const loss = b * x + a * y * s;
    const eaten = x * y * s;
    const f = x * (b - loss);
    const g = eaten - d * y;
    const slope = c * y * s * s;
    const z1 = h * (2 * (loss + w1) + ((b - 2 * b * x - a * slope) * f - a * x * s * g) / f);
    const z2 = h * (2 * (d + w2) + (slope * f + (x * s - d) * g) / g);
    const rho1 = overH * (z1 > 2 ? 1 / (SLOPE * z1 - 1) : z1 / Math.expm1(z1));
    const rho2 = overH * (z2 > 2 ? 1 / (SLOPE * z2 - 1) : z2 / Math.expm1(z2));
    if (f !== 0) x = (x * (rho1 + w1 + b)) / (rho1 + loss + w1);
    if (g !== 0) y = (y * (rho2 + w2) + eaten) / (rho2 + d + w2);
  }
  state[0] = x;
  state[1] = y;
};

export const mprk22: Loop = (state, steps, h, { a, b, c, d }) => {
  const [gain, half, survival] = [1 + h * b, h / 2, 1 / (1 + h * d)];
  let x = state[0]!;
  let y = state[1]!;
  for (let k = 0; k < steps; k++) {
    const s = 1 / (c + x);
    const loss = b * x + a * y * s;
    const eaten = x * y * s;
    const u = (x * gain) / (1 + h * loss);
    const v = (y + h * eaten) * survival;
    const r = 1 / (c + u);
    const next = ((x + half * b * (x + u)) * u) / (u + half * (x * loss + u * (b * u + a * v * r)));
    y = ((y + half * (eaten + u * v * r)) * v) / (v + half * d * (y + v));
    x = next;
  }
  state[0] = x;
  state[1] = y;
};
