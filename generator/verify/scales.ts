/** The model's own units, so that no check depends on those that its author chose. */
import { largest } from '../../templates/runtime/numerics/matrix.js';
import type { Plan } from '../schemes/plan.js';
import { type Reference, rounded } from './reference.js';

export interface Scales {
  /** A typical size of each species. */
  readonly sizes: readonly number[];
  readonly time: number;
}

/** The fastest rate that no choice of units changes. */
export function paceAt(reference: Reference, state: readonly number[]): number {
  const slopes = reference.slopes(state, 0);
  const entries = new Map(slopes.map(([i, j, value]) => [`${i} ${j}`, value]));
  const rates = [
    ...slopes.map(([i, j, value]) => Math.sqrt(Math.abs(value * (entries.get(`${j} ${i}`) ?? 0)))),
    ...reference.rates(state, 0).map((rate, i) => rate / state[i]!),
  ];
  return largest(rates.filter(Number.isFinite));
}

/** Along a chain of empty species each gains less than the last. Past so many links they stop shrinking, or they would underflow. */
const MOST_LINKS = 6;

/** A species that starts at zero is sized by what it soon gains, or else by its equilibria. */
export function scalesOf({ system, equilibria }: Plan, reference: Reference): Scales {
  let sizes = system.model.species.map(({ initial }) => Math.abs(initial));
  const time = 1 / paceAt(reference, sizes);
  let reached = time < Infinity ? [...sizes.keys()] : [];
  for (let links = 0, floor = 0; reached.length > 0; links++) {
    const empty = reached.filter((i) => sizes[i] === 0);
    reference.ratesOf(empty, sizes).forEach((rate, k) => {
      if (Number.isFinite(rate) && rate !== 0)
        sizes[empty[k]!] = Math.max(floor, Math.abs(rate) * time);
    });
    if (links === MOST_LINKS) floor = largest(empty.map((i) => sizes[i]!));
    reached = [...new Set(empty.flatMap((i) => (sizes[i] ? reference.readersOf(i) : [])))];
  }
  sizes = sizes.map((size, i) => size || largest(equilibria.points.map(({ point }) => point[i]!)));
  sizes = sizes.map((size) => rounded(size || 0.1 * largest(sizes) || 1, 3));
  const pace = 1 / time || paceAt(reference, sizes) || 1;
  return { sizes, time: Number(`1e${Math.round(-Math.log10(pace))}`) };
}

/** The species at whose zero a rate is unbounded, so that the model is undefined there. */
export function barredFromZero({ sizes }: Scales, reference: Reference): number[] {
  return [...sizes.keys()].filter((i) => {
    const readers = reference.readersOf(i);
    const [usual, near, nearer] = [1, 1e-15, 1e-30].map((share) =>
      reference.ratesOf(readers, sizes.with(i, share * sizes[i]!)),
    ) as [number[], number[], number[]];
    return nearer.some(
      (rate, k) =>
        Math.abs(rate) > 1.5 * Math.abs(near[k]!) && Math.abs(rate) > Math.abs(usual[k]!),
    );
  });
}
