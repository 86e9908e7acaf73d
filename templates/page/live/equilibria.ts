/** Equilibria and their stability at any parameters, by the search that generated modules use. */
import { type Complex, eigenvalues } from '../../runtime/numerics/eigenvalues.js';
import { type Field, isInside, rowsAt } from '../../runtime/stability/field.js';
import { largest, type Matrix } from '../../runtime/numerics/matrix.js';
import { isSamePoint, searchEquilibria } from '../../runtime/stability/search.js';
import { modulus, withoutZeros } from '../../runtime/stability/sites.js';
import type { PageModel, Setting } from '../data.js';
import { refine } from './newton.js';
import type { Stability } from '../drawing/portrait.js';

export interface Rest {
  readonly point: number[];
  readonly jacobian: Matrix;
  /** The largest real part first, without the zero that each conserved total brings. */
  readonly spectrum: readonly Complex[];
  readonly stability: Stability;
  /** As in "stable focus". */
  readonly kind: string;
}

/** The search finds a point to about ten digits, so a smaller real part than this may be zero. */
const NEUTRAL = 1e-9;

/** Following more would take longer than a frame. The search brings the rest back. */
const MOST_FOLLOWED = 24;

function classified(field: Field, point: number[]): Rest {
  const jacobian = rowsAt(field.jacobian, point, point.length);
  const isSmooth = jacobian.every((row) => row.every(Number.isFinite));
  const computed = isSmooth ? withoutZeros(eigenvalues, field.totals.length)(jacobian) : [];
  const noise = NEUTRAL * largest(computed.map(modulus));
  const spectrum = computed
    .map(([real, imaginary]): Complex => [Math.abs(real) > noise ? real : 0, imaginary])
    .sort((a, b) => b[0] - a[0] || b[1] - a[1]);
  const [most, least] = [spectrum[0]?.[0] ?? 0, spectrum.at(-1)?.[0] ?? 0];
  const stability = most > 0 ? 'unstable' : most < 0 ? 'stable' : 'non-hyperbolic';
  const spirals = spectrum.some(([, imaginary]) => imaginary !== 0);
  const kind =
    most === 0 || spectrum.some(([real]) => real === 0)
      ? `non-hyperbolic${most > 0 ? ', unstable' : ''}`
      : most > 0 && least < 0
        ? `saddle${spirals ? '-focus' : ''}`
        : `${stability} ${spirals ? 'focus' : 'node'}`;
  return { point, jacobian, spectrum, stability, kind };
}

/** Which species are present. */
function faceOf({ signed }: PageModel, { point }: Rest): string {
  return point.map((value, i) => (signed[i] || value !== 0 ? 1 : 0)).join('');
}

const presentIn = ({ point }: Rest): number => point.filter((value) => value !== 0).length;

type Values = Pick<Setting, 'parameters' | 'start'>;

export function fieldAt(model: PageModel, { parameters, start }: Values): Field {
  const { module } = model.methods[0];
  return {
    rates: (y, out) => module.rhs(y, out, parameters),
    jacobian: (y, out) => module.jacobian(y, out, parameters),
    start,
    signed: model.signed,
    totals: model.totals(parameters),
    edges: model.edges(parameters),
  };
}

/** Quick: only those that can be reached from the spec's own and from the `known` ones nearby. */
export function followedEquilibria(model: PageModel, at: Values, known: readonly Rest[]): Rest[] {
  const field = fieldAt(model, at);
  const guesses = [...byInterest(known).map(({ point }) => point), ...model.seeds].slice(
    0,
    MOST_FOLLOWED,
  );
  const points = guesses.map((guess) => refine(field, guess)).filter((point) => !!point);
  return restsAt(model, at, points);
}

/** Thorough: from many starts, on every face. */
export function searchedEquilibria(model: PageModel, at: Values): number[][] {
  return searchEquilibria(fieldAt(model, at), model.seeds);
}

/** The equilibria at these points, each once and with its kind. */
export function restsAt(model: PageModel, at: Values, points: readonly number[][]): Rest[] {
  const field = fieldAt(model, at);
  const found = points
    .filter((point) => isInside(field, point))
    .filter((point, k) => !points.slice(0, k).some((other) => isSamePoint(point, other)))
    .map((point) => classified(field, point));
  // On a continuum every start finds another point, so one on each face stands for them all.
  const isDegenerate = ({ spectrum }: Rest): boolean =>
    spectrum.some((value) => modulus(value) === 0);
  const firstLike = (rest: Rest): Rest | undefined =>
    found.find((other) => isDegenerate(other) && faceOf(model, other) === faceOf(model, rest));
  return found
    .filter((rest) => !isDegenerate(rest) || firstLike(rest) === rest)
    .sort(
      (a, b) =>
        presentIn(a) - presentIn(b) ||
        faceOf(model, b).localeCompare(faceOf(model, a)) ||
        (a.point.map((value, i) => value - b.point[i]!).find(Boolean) ?? 0),
    );
}

/** The stable ones first, and then those with the most species present. */
export function byInterest(rests: readonly Rest[]): Rest[] {
  const isStable = (rest: Rest): number => Number(rest.stability === 'stable');
  return rests.toSorted((a, b) => isStable(b) - isStable(a) || presentIn(b) - presentIn(a));
}

/** The one with the most species present, and stable if there is a choice. */
export function mainRest(rests: readonly Rest[]): Rest | undefined {
  return byInterest(rests).sort((a, b) => presentIn(b) - presentIn(a))[0];
}
