/**
 * The longest steps that keep an equilibrium's stability. Error control does not see a disturbance
 * smaller than its tolerance, so beside an equilibrium each method is held to these instead.
 */
import type { Bound } from './bound.js';
import type { Complex, Eigensolver } from '../numerics/eigenvalues.js';
import type { Field } from './field.js';
import { SAFETY } from './guard.js';
import { submatrix } from '../numerics/matrix.js';
import { modulus, type Site } from './sites.js';

export type MethodName = 'rk4' | 'taylor' | 'dop853' | 'dopri5' | 'rodas';

export interface Neighbourhood {
  /** The species that are present, their values and the size that a disturbance is measured by. */
  readonly present: readonly { index: number; value: number; scale: number }[];
  readonly longest: Readonly<Record<MethodName, number>>;
}

export interface CheckedBound extends Bound {
  /** Every step longer than this goes to the adaptive solver. */
  readonly longestKept: number;
  readonly neighbourhoods: readonly Neighbourhood[];
}

/** A step multiplies the mode `λ` by `exp(h λ)`, with an error of `constant |h λ|^(order + 1)`. */
const LOCAL_ERRORS: Record<MethodName, { order: number; constant: number }> = {
  rk4: { order: 4, constant: 0.0084 },
  taylor: { order: 12, constant: 1.6e-10 },
  dop853: { order: 8, constant: 8e-8 },
  dopri5: { order: 5, constant: 5e-4 },
  rodas: { order: 5, constant: 2e-4 },
};

/** The relative error allowed in a growth rate. It sets how well the time of an escape is kept. */
const GROWTH_ERROR = 1e-4;

/** The largest `|h λ|` at which `method` still damps a decaying mode, or follows a growing one. */
export function reachOf(method: MethodName, mode: Complex): number {
  const cosine = mode[0] / modulus(mode);
  const { order, constant } = LOCAL_ERRORS[method];
  if (cosine > 0) return ((GROWTH_ERROR * cosine) / constant) ** (1 / order);
  // These curves lie inside the regions of stability. Rodas5P has no limit, and RK4 has its threshold.
  if (method === 'taylor') return SAFETY * 3.3;
  if (method === 'dop853') return SAFETY * 5.9;
  return method === 'dopri5' ? SAFETY * 3.3 * (-cosine) ** (1 / 8) : Infinity;
}

/** An absent species is its own disturbance, which relative errors do see, so it sets no limit. */
function neighbourhoodOf(site: Site, field: Field, solver: Eigensolver): Neighbourhood {
  const { point, jacobian } = site;
  const indices = [...point.keys()].filter((i) => point[i] !== 0 || field.signed[i]);
  const isWhole = indices.length === point.length;
  const modes = isWhole ? site.spectrum : solver(submatrix(jacobian, indices));
  // Each conserved total leaves a mode that is zero but for rounding.
  const slowest = Math.min(...site.spectrum.map(modulus));
  const longest = (method: MethodName): number =>
    modes.reduce(
      (least, mode) =>
        modulus(mode) > slowest / 2
          ? Math.min(least, reachOf(method, mode) / modulus(mode))
          : least,
      Infinity,
    );
  return {
    present: indices.map((index) => {
      const value = point[index]!;
      const range = field.signed[index] ? Math.abs(field.start[index]!) || 1 : 0;
      return { index, value, scale: Math.max(Math.abs(value), range) };
    }),
    longest: {
      rk4: longest('rk4'),
      taylor: longest('taylor'),
      dop853: longest('dop853'),
      dopri5: longest('dopri5'),
      rodas: longest('rodas'),
    },
  };
}

/** `bound` is that of RK4 alone. What the solver does beside an equilibrium is not proved. */
export function checkedBound(
  { threshold, site, claim }: Bound,
  sites: readonly Site[],
  field: Field,
  solver: Eigensolver,
): CheckedBound {
  const neighbourhoods = sites
    .filter(({ point }) => point.some((value, i) => value !== 0 || field.signed[i]))
    .map((each) => neighbourhoodOf(each, field, solver));
  const longestKept = neighbourhoods.reduce(
    (least, { longest }) => Math.min(least, longest.rk4),
    SAFETY * threshold,
  );
  return {
    threshold,
    claim: claim === 'no' ? claim : 'checked',
    site,
    longestKept,
    neighbourhoods,
  };
}

/** The limit on `method` at a state that is within a relative `radius` of equilibria, if it is. */
export function limitNear(
  neighbourhoods: readonly Neighbourhood[],
  state: Float64Array,
  radius: number,
  method: MethodName,
): number | undefined {
  let limit: number | undefined;
  search: for (const { present, longest } of neighbourhoods) {
    for (const { index, value, scale } of present)
      if (!(Math.abs(state[index]! - value) <= radius * scale)) continue search;
    limit = Math.min(limit ?? Infinity, longest[method]);
  }
  return limit;
}
