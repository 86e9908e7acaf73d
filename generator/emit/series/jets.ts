/**
 * Arithmetic on Taylor series in time, by the recurrences of automatic differentiation (Jorba and
 * Zou 2005). A coefficient is written into the listing when it is first asked for.
 */
import { tabulate } from '../../../templates/runtime/numerics/matrix.js';
import { once } from '../../once.js';
import { binary, type Code, number } from '../code/code.js';
import { added, type Listing, multiplied, opposite, type Term, UNIT } from './listing.js';

/** The coefficients of order one and up. */
export type Tail = (order: number) => Term;

/**
 * A constant has no tail. `1 - x / K` shares the tail of `x`, with a factor, so that all products of
 * such forms of two values share one convolution.
 */
export interface Jet {
  readonly value: Code;
  readonly factor: Code;
  readonly tail?: Tail;
  /** What this is the reciprocal of. A division by that is one convolution fewer. */
  readonly inverse?: Jet;
}

export const constantJet = (value: Code): Jet => ({ value, factor: UNIT });

export function termOf({ value, factor, tail }: Jet, order: number): Term {
  return order === 0 ? value : multiplied(factor, tail?.(order));
}

const withOrder = (word: string, order: number): string =>
  `${word}${/\d$/.test(word) ? '_' : ''}${order}`;

export class Jets {
  /** What the values that are now being made are named after. */
  word = 'term';
  private readonly convolutions = new Map<Tail, Map<Tail, Tail>>();

  constructor(private readonly listing: Listing) {}

  bind(value: Code, role?: string): Code {
    return this.listing.bind(role ? this.word + role : withOrder(this.word, 0), value);
  }

  tailOf(make: Tail, word: string = this.word): Tail {
    const known = new Map<number, Term>();
    return (order) => {
      if (!known.has(order)) {
        const term = make(order);
        known.set(order, term && this.listing.bind(withOrder(word, order), term));
      }
      return known.get(order);
    };
  }

  negative({ value, factor, tail }: Jet): Jet {
    return { value: opposite(value), factor: opposite(factor), tail };
  }

  sum(a: Jet, b: Jet): Jet {
    const value = this.bind(added(a.value, b.value)!);
    if (!a.tail || !b.tail) return { ...(a.tail ? a : b), value, inverse: undefined };
    if (a.tail === b.tail)
      return { value, factor: this.bind(added(a.factor, b.factor)!, 'Factor'), tail: a.tail };
    return { value, factor: UNIT, tail: this.tailOf((k) => added(termOf(a, k), termOf(b, k))) };
  }

  product(a: Jet, b: Jet): Jet {
    const value = this.bind(multiplied(a.value, b.value));
    if (!a.tail || !b.tail) {
      const [moving, fixed] = a.tail ? [a, b] : [b, a];
      const factor = this.bind(multiplied(fixed.value, moving.factor), 'Factor');
      return { value, factor, tail: moving.tail };
    }
    if (b.inverse) return this.divided(a, b.inverse, b.value, value);
    if (a.inverse) return this.divided(b, a.inverse, a.value, value);
    const [first, second] = [a.tail, b.tail];
    const inner = this.convolution(first, second);
    const both = this.bind(multiplied(a.factor, b.factor), 'Factor');
    const [byFirst, bySecond] = [multiplied(a.factor, b.value), multiplied(a.value, b.factor)];
    const ends = (first === second ? [added(byFirst, bySecond)!] : [byFirst, bySecond]).map((end) =>
      this.bind(end, 'Factor'),
    );
    const tail = this.tailOf((k) =>
      added(
        multiplied(both, inner(k)),
        multiplied(ends[0], first(k)),
        multiplied(ends[1], second(k)),
      ),
    );
    return { value, factor: UNIT, tail };
  }

  quotient(a: Jet, b: Jet): Jet {
    const value = this.bind(binary('/', a.value, b.value));
    const reciprocal = a.value === UNIT ? value : this.bind(binary('/', UNIT, b.value), 'Inverse');
    return { ...this.divided(a, b, reciprocal, value), inverse: a.value === UNIT ? b : undefined };
  }

  /** `test` is taken to hold, or not, for the whole step. */
  choice(test: Code, yes: Jet, no: Jet): Jet {
    const pick = (a: Term, b: Term): Term =>
      (a ?? b) && { kind: 'choice', test, yes: a ?? number(0), no: b ?? number(0) };
    const value = this.bind(pick(yes.value, no.value)!);
    if (yes.tail !== no.tail)
      return { value, factor: UNIT, tail: this.tailOf((k) => pick(termOf(yes, k), termOf(no, k))) };
    return { value, factor: this.bind(pick(yes.factor, no.factor)!, 'Factor'), tail: yes.tail };
  }

  /** A function of `u` with the given value, from `w' = slope(w) u'`. */
  composed(value: Code, u: Jet, slope: (w: Jet) => Jet): Jet {
    if (!u.tail) return constantJet(value);
    const { word } = this;
    const outer = once(() => {
      this.word = `${word}Slope`;
      return slope(w);
    });
    const speed = this.tailOf((k) => multiplied(number(k), termOf(u, k)), `${word}Speed`);
    const tail = this.tailOf((k) => {
      const { value: first, factor, tail: later } = outer();
      const inner = added(...tabulate(k - 1, (j) => multiplied(speed(j + 1), later?.(k - 1 - j))));
      const total = added(multiplied(factor, inner), multiplied(speed(k), first));
      return multiplied(number(1 / k), total);
    });
    const w: Jet = { value, factor: UNIT, tail };
    return w;
  }

  private divided(a: Jet, b: Jet, reciprocal: Code, value: Code): Jet {
    const below = b.tail;
    if (!below)
      return { value, factor: this.bind(multiplied(a.factor, reciprocal), 'Factor'), tail: a.tail };
    const above = this.bind(multiplied(a.factor, reciprocal), 'Factor');
    const share = this.bind(opposite(multiplied(b.factor, reciprocal)), 'Factor');
    const tail: Tail = this.tailOf((k) => {
      const taken = added(inner(k), multiplied(value, below(k)));
      return added(multiplied(above, a.tail?.(k)), multiplied(share, taken));
    });
    const inner = this.convolution(tail, below);
    return { value, factor: UNIT, tail };
  }

  /** The sum of `a[j] b[k - j]` for `0 < j < k`. The newest terms come last, so the rest need not wait for them. */
  private convolution(a: Tail, b: Tail): Tail {
    const known = this.convolutions.get(a)?.get(b) ?? this.convolutions.get(b)?.get(a);
    if (known) return known;
    const made = this.tailOf((k) => {
      const pair = (j: number): Term => multiplied(a(j), b(k - j));
      const middle = k % 2 === 0 ? pair(k / 2) : undefined;
      const lows = tabulate(Math.ceil(k / 2) - 1, (j) => j + 1).reverse();
      if (a === b) return added(middle, multiplied(number(2), added(...lows.map(pair))));
      return added(middle, ...lows.map((j) => added(pair(j), pair(k - j))));
    }, `${this.word}Sum`);
    this.convolutions.set(a, (this.convolutions.get(a) ?? new Map<Tail, Tail>()).set(b, made));
    return made;
  }
}
