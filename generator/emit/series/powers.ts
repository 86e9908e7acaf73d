/** Polynomials of degree 12 in the step, by Estrin's scheme, so that they round as those of `TaylorCurve` do. */
import { binary, type Code, number } from '../code/code.js';
import { added, type Listing, mathCall, multiplied, type Term } from './listing.js';

export class Powers {
  private readonly square: Code;
  private readonly fourth: Code;

  constructor(
    listing: Listing,
    readonly h: Code,
  ) {
    this.square = listing.bind('reach:Squared', binary('*', h, h));
    this.fourth = listing.bind('reach:Fourth', binary('*', this.square, this.square));
  }

  valueOf([first, ...rest]: readonly Term[]): Code {
    return added(first, multiplied(this.h, this.sumOf(rest))) ?? number(0);
  }

  slopeOf(terms: readonly Term[]): Code {
    return (
      this.sumOf(terms.slice(1).map((term, k) => multiplied(number(k + 1), term))) ?? number(0)
    );
  }

  /** A bound on how far the polynomial strays from its chord. Its term of order `k` does so by the most of `θ - θ^k`. */
  sagOf(terms: readonly Term[]): Code {
    const share = (k: number): number => Math.ceil(100 * (1 - 1 / k) * k ** (1 / (1 - k))) / 100;
    const sizes = terms
      .slice(2)
      .map((term, k) => term && multiplied(number(share(k + 2)), mathCall('abs', term)));
    return multiplied(this.square, this.sumOf(sizes)) ?? number(0);
  }

  private sumOf(terms: readonly Term[]): Term {
    const pair = (k: number): Term => added(terms[k], multiplied(this.h, terms[k + 1]));
    const four = (k: number): Term => added(pair(k), multiplied(this.square, pair(k + 2)));
    return added(
      four(0),
      multiplied(this.fourth, added(four(4), multiplied(this.fourth, four(8)))),
    );
  }
}
