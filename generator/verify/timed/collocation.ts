/** A stretch of a solution as one polynomial, by Picard's iteration at Gauss's points. The rates may read that very stretch. */
import { dot, largest, tabulate } from '../../../templates/runtime/numerics/matrix.js';
import { gaussRule, legendreAt } from '../../../templates/runtime/numerics/quadrature.js';
import type { Reference } from '../reference.js';

type State = readonly number[];

const POINTS = 9;

/** As shares of each species' size: where the iteration ends, and the span times the error of the slope at its ends. */
const ALLOWED = { change: 1e-14, defect: 1e-10, rounds: 40 };

/** The ends are sampled this far inside, since the rates may jump on them. */
const INSIDE = 1e-7;

/** The integrals of Legendre's polynomials from zero. */
function integralsAt(x: number): number[] {
  const P = legendreAt(POINTS, x);
  return tabulate(POINTS, (k) => (k === 0 ? x : (P[k + 1]! - P[k - 1]!) / (4 * k + 2)));
}

const RULE = gaussRule(POINTS).map(({ node, weight }) => ({
  node,
  projections: legendreAt(POINTS - 1, node).map((value, k) => (2 * k + 1) * weight * value),
}));

export class Arc {
  /** For each species, the Legendre coefficients of its rate. */
  private terms: number[][];
  private last = { time: NaN, integrals: [0] };

  constructor(
    readonly t: number,
    readonly span: number,
    private readonly start: State,
  ) {
    this.terms = start.map(() => tabulate(POINTS, () => 0));
  }

  at(time: number): number[] {
    return this.start.map((_, i) => this.speciesAt(i, time));
  }

  speciesAt(i: number, time: number): number {
    if (time !== this.last.time)
      this.last = { time, integrals: integralsAt((time - this.t) / this.span) };
    return this.start[i]! + this.span * dot(this.terms[i]!, this.last.integrals);
  }

  /** False if the span is too long. No species is measured by less than its `floors`. */
  fit(rates: Reference['rates'], floors: State): boolean {
    const { t, span } = this;
    const ratesAt = (x: number): number[] => rates(this.at(t + x * span), t + x * span);
    const worst = (errors: State): number => {
      const end = this.at(t + span);
      return largest(
        errors.map(
          (error, i) => error && (span * error) / largest([this.start[i]!, end[i]!, floors[i]!]),
        ),
      );
    };
    for (let round = 0, change = Infinity; !(change <= ALLOWED.change); round++) {
      const samples = RULE.map(({ node }) => ratesAt(node));
      const before = this.terms;
      this.terms = before.map((own, i) =>
        own.map((_, k) =>
          RULE.reduce((total, { projections }, j) => total + projections[k]! * samples[j]![i]!, 0),
        ),
      );
      change = worst(
        before.map((own, i) =>
          largest(own.map((term, k) => (term - this.terms[i]![k]!) / (2 * k + 1) ** 2)),
        ),
      );
      if (round === ALLOWED.rounds || (round > 3 && !(change < 1))) return false;
    }
    return [INSIDE, 1 - INSIDE].every((x) => {
      const shapes = legendreAt(POINTS - 1, x);
      return (
        worst(ratesAt(x).map((rate, i) => rate - dot(this.terms[i]!, shapes))) <= ALLOWED.defect
      );
    });
  }
}
