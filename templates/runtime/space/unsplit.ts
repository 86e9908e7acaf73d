/**
 * Adaptive steps of the reaction and the movement together, by two explicit methods that estimate their own error.
 * Neither is positive at every length, so the run looks at each result.
 */
import { tabulate } from '../numerics/matrix.js';
import { Diffuser, stencilRates } from './diffusion.js';
import type { FieldCourse, FieldStep } from './field-method.js';
import type { FieldProblem } from './field-problem.js';
import type { Mesh } from './grid.js';
import type { Stencil } from './stencil.js';

const UNSPLIT_ARRAYS = 8;

/** The reaction is surveyed once in so many steps, by a relative nudge of this size. */
const FIELD_SURVEY = { every: 20, nudge: 1e-6, margin: 1.2 };

/**
 * The error of a step is judged by the peak of a species, and so is blind to where it is under this share of
 * that. There a step may be so many times its time of growth or decay, times the fourth root of the tolerance.
 */
const RARE_CELLS = { share: 1e-3, ssp: 14, chebyshev: 6 };

/** The most stages of each method. Chebyshev's are stable only near the real axis, so a current may cross `courant` cells in one of its steps. */
const MOST_STAGES = { sspRoot: 6, chebyshev: 250, courant: 1 };

/** The other method is more accurate than its estimate by an order. Chebyshev's is not, so its estimate counts for more. */
const CHEBYSHEV_CAUTION = 10;

export class Unsplit implements FieldCourse {
  readonly state: Float64Array;
  readonly next: Float64Array;
  readonly error: Float64Array;
  readonly steps: readonly FieldStep[];
  private readonly mesh: Mesh;
  private readonly problem: FieldProblem;
  private readonly stencil: Stencil;
  private readonly diffuser: Diffuser;
  private readonly weights: number;
  /** Places in the stencil's memory. `slope` has the rates at `state`, and `rate` any others. */
  private readonly at: Record<
    'state' | 'next' | 'error' | 'slope' | 'rate' | 'a' | 'b' | 'c',
    number
  >;
  private readonly size: number;
  /** The most that leaves a cell by plain diffusion, for each head. */
  private readonly spreading: number;
  /** The fastest rate of the reaction, and the fastest change for each head where a species is rare. */
  private reacting = 0.5;
  private rare = 0.5;
  private moves = 0;
  private t = 0.5;
  /** Whether `slope` holds the rates at `state`, and `rate` those at `next`. */
  private hasSlope = false;
  private hasEnd = false;

  constructor(mesh: Mesh, problem: FieldProblem, tolerance: number) {
    const { diffusion, carrier } = problem;
    const size = (this.size = diffusion.length * mesh.cells);
    const [numbers, arrays] = Diffuser.room(mesh);
    const stencil = (this.stencil = problem.stencil(
      UNSPLIT_ARRAYS * size + numbers + 5,
      UNSPLIT_ARRAYS + arrays + 1,
    ));
    const [state, next, error, slope, rate, a, b, c] = tabulate(UNSPLIT_ARRAYS, () =>
      stencil.reserve(size),
    ) as [number, number, number, number, number, number, number, number];
    this.mesh = mesh;
    this.problem = problem;
    this.at = { state, next, error, slope, rate, a, b, c };
    this.weights = stencil.reserve(5);
    this.diffuser = new Diffuser(mesh, stencil);
    [this.state, this.next, this.error] = [this.view(state), this.view(next), this.view(error)];
    const [across, down] = stencilRates(
      mesh,
      Math.max(0, ...diffusion.filter((_, i) => !carrier?.carries[i])),
    );
    this.spreading = 2 * (across + down);
    const ofRare = (reach: number): number => (reach * tolerance ** 0.25) / this.rare;
    const ssp: FieldStep = {
      errorOrder: 3,
      attempt: (t, h) => this.ssp(t, h),
      cost: (h) => this.sspRoot(h) ** 2 + 1,
      longest: () =>
        Math.min(
          ofRare(RARE_CELLS.ssp),
          (MOST_STAGES.sspRoot ** 2 - MOST_STAGES.sspRoot) / this.outflow(),
        ),
    };
    const chebyshev: FieldStep = {
      errorOrder: 3,
      attempt: (t, h) => this.chebyshev(t, h),
      cost: (h) => 1.2 * this.chebyshevStages(h) + 1,
      longest: () =>
        Math.min(
          ofRare(RARE_CELLS.chebyshev),
          (0.3 * MOST_STAGES.chebyshev ** 2) / this.outflow(),
          (2 * MOST_STAGES.courant) / (carrier?.paces.drift ?? 0),
        ),
    };
    this.steps = problem.rates ? [ssp, chebyshev] : [];
  }

  readonly moved = (t: number, isNext: boolean): void => {
    const { at } = this;
    this.t = t;
    this.hasSlope = isNext && this.hasEnd;
    if (this.hasSlope) [at.slope, at.rate] = [at.rate, at.slope];
    this.hasEnd = false;
    if (this.problem.rates && (this.moves++ % FIELD_SURVEY.every === 0 || !isNext)) this.survey();
  };

  /** Euler's step is positive and stable up to the reciprocal of this. */
  private outflow(): number {
    const carried = this.problem.carrier?.paces ?? { diffusion: 0, drift: 0 };
    return Math.max(this.spreading, carried.diffusion + carried.drift) + this.reacting;
  }

  private sspRoot(h: number): number {
    return Math.max(2, Math.ceil(0.5 + Math.sqrt(0.25 + h * this.outflow()) - 1e-9));
  }

  private chebyshevStages(h: number): number {
    return Math.max(2, 1 + Math.floor(Math.sqrt(1 + 1.54 * h * 2 * this.outflow())));
  }

  /**
   * The method of order 3 in `n²` of Euler's steps, each of `h / (n² - n)` (Ketcheson 2008). It is positive if they
   * are. The mean of their rates gives a step of order 2 (Fekete, Conde and Shadid 2022).
   */
  private ssp(t: number, h: number): void {
    const { state, next, error, slope, rate, a: kept, b: reached } = this.at;
    const n = this.sspRoot(h);
    const short = h / (n * n - n);
    const [keep, turn] = [((n - 1) * (n - 2)) / 2, (n * (n + 1)) / 2];
    const back = keep === 0 ? state : kept;
    this.begin();
    this.mixTwo(next, state, slope, 1, short);
    for (let stage = 1, done = 1; stage < n * n; stage++, done++) {
      if (stage === keep) this.stencil.memory.copyWithin(kept, next, next + this.size);
      this.evaluate(next, rate, t + done * short);
      this.mixTwo(stage + 1 === turn ? reached : next, next, rate, 1, short);
      if (stage + 1 !== turn) continue;
      this.mixTwo(next, back, reached, n / (2 * n - 1), (n - 1) / (2 * n - 1));
      done -= n;
    }
    // The steps add up to `next - state`, and to the `lost` share of `reached - back` that the turn gave up.
    const [mean, lost] = [(n - 1) / n, n / (2 * n - 1)];
    this.mixFive(
      error,
      [1 - mean, mean - 1, -mean * lost, mean * lost, 0],
      next,
      state,
      reached,
      back,
      state,
    );
    this.hasEnd = false;
  }

  /** The Runge-Kutta-Chebyshev method of order 2, whose stable step grows with the square of its stages (Sommeijer, Shampine and Verwer 1998). */
  private chebyshev(t: number, h: number): void {
    const { state, next, error, slope, rate, a, b, c } = this.at;
    const stages = this.chebyshevStages(h);
    const w0 = 1 + 2 / (13 * stages ** 2);
    // Chebyshev's polynomials at w0, with their first and second derivatives.
    const [values, firsts, seconds] = [
      [1, w0],
      [0, 1],
      [0, 0],
    ] as [number[], number[], number[]];
    for (let j = 2; j <= stages; j++) {
      values.push(2 * w0 * values[j - 1]! - values[j - 2]!);
      firsts.push(2 * w0 * firsts[j - 1]! - firsts[j - 2]! + 2 * values[j - 1]!);
      seconds.push(2 * w0 * seconds[j - 1]! - seconds[j - 2]! + 4 * firsts[j - 1]!);
    }
    const w1 = firsts[stages]! / seconds[stages]!;
    const bOf = (j: number): number => seconds[Math.max(j, 2)]! / firsts[Math.max(j, 2)]! ** 2;
    const placeOf = (j: number): number =>
      j === 0 ? state : j === stages ? next : [a, b, c][j % 3]!;
    this.begin();
    this.mixTwo(placeOf(1), state, slope, 1, h * w1 * bOf(1));
    for (let j = 2; j <= stages; j++) {
      const [mu, nu] = [(2 * w0 * bOf(j)) / bOf(j - 1), -bOf(j) / bOf(j - 2)];
      const step = (h * mu * w1) / w0;
      this.evaluate(placeOf(j - 1), rate, t + h * w1 * bOf(j - 1) * firsts[j - 1]!);
      const weights = [mu, nu, 1 - mu - nu, step, (bOf(j - 1) * values[j - 1]! - 1) * step];
      this.mixFive(placeOf(j), weights, placeOf(j - 1), placeOf(j - 2), state, rate, slope);
    }
    this.evaluate(next, rate, t + h);
    const [ofEnds, ofRates] = [0.8 * CHEBYSHEV_CAUTION, 0.4 * h * CHEBYSHEV_CAUTION];
    this.mixFive(error, [ofEnds, -ofEnds, ofRates, ofRates, 0], state, next, slope, rate, state);
    this.hasEnd = true;
  }

  private begin(): void {
    if (!this.hasSlope) this.evaluate(this.at.state, this.at.slope, this.t);
    this.hasSlope = true;
  }

  private evaluate(from: number, out: number, t: number): void {
    const { diffusion, carrier, rates } = this.problem;
    const [fields, written] = [this.view(from), this.view(out)];
    const { cells } = this.mesh;
    rates!(fields, written, t);
    carrier?.addRates(fields, written, t);
    diffusion.forEach((coefficient, i) => {
      if (coefficient > 0 && !carrier?.carries[i])
        this.diffuser.addRates(coefficient, from + i * cells, out + i * cells);
    });
  }

  /** How fast each species decays of itself stands for the stiffness of the reaction. The error test finds any more. */
  private survey(): void {
    const { state, problem, t } = this;
    const { cells } = this.mesh;
    const [own, nudged, changed] = [
      this.view(this.at.a),
      this.view(this.at.b),
      this.view(this.at.c),
    ];
    let [reacting, rare] = [0, 0];
    problem.rates!(state, own, t);
    for (let i = 0, first = 0; first < state.length; i++, first += cells) {
      let peak = 0;
      for (let at = first; at < first + cells; at++) peak = Math.max(peak, Math.abs(state[at]!));
      const [nudge, low] = [
        FIELD_SURVEY.nudge * peak,
        problem.closed[i] ? RARE_CELLS.share * peak : 0,
      ];
      nudged.set(state);
      for (let at = first; at < first + cells; at++) nudged[at]! += nudge;
      problem.rates!(nudged, changed, t);
      for (let at = first; at < first + cells; at++) {
        const decay = (own[at]! - changed[at]!) / nudge;
        if (decay > reacting) reacting = decay;
        const value = state[at]!;
        if (value < low && value > 1e-290 && Math.abs(own[at]!) > rare * value)
          rare = Math.abs(own[at]!) / value;
      }
    }
    this.reacting = FIELD_SURVEY.margin * reacting;
    this.rare = rare;
    this.begin();
  }

  private view(place: number): Float64Array {
    return this.stencil.memory.subarray(place, place + this.size);
  }

  private mixTwo(out: number, a: number, b: number, ofA: number, ofB: number): void {
    this.stencil.mixTwo(out, (this.size + 1) & ~1, a, b, ofA, ofB);
  }

  private mixFive(
    out: number,
    weights: readonly number[],
    ...places: [number, number, number, number, number]
  ): void {
    this.stencil.memory.set(weights, this.weights);
    this.stencil.mixFive(out, (this.size + 1) & ~1, this.weights, ...places);
  }
}
