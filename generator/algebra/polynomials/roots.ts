/** The real roots of a polynomial with rational coefficients, isolated by Sturm's theorem. */
import type { Budget } from '../budget.js';
import { bitLength, integerGcd, Rational } from '../rational.js';

export interface Root {
  readonly value: Rational;
  /** When false, `value` is within a relative 2^-PRECISION of an irrational root. */
  readonly exact: boolean;
}

const PRECISION = 200;

/** Integer coefficients, lowest power first, with no zero at the top. */
type Dense = bigint[];

function normalised(p: Dense): Dense {
  const trimmed = p.slice(0, p.findLastIndex((c) => c !== 0n) + 1);
  const common = trimmed.reduce(integerGcd, 0n);
  return trimmed.map((c) => c / common);
}

/** A positive multiple of the remainder. */
function remainder(p: Dense, q: Dense, budget: Budget): Dense {
  const lead = q.at(-1)!;
  const sign = lead < 0n ? -1n : 1n;
  while (p.length >= q.length) {
    budget.spend(p.length * (1 + bitLength(p.at(-1)!) / 128) ** 2);
    const [top, shift] = [p.at(-1)!, p.length - q.length];
    p = normalised(p.map((c, i) => sign * (c * lead - top * (q[i - shift] ?? 0n))));
  }
  return p;
}

/** The sign of `p` at `numerator / denominator`. */
function signAt(p: Dense, numerator: bigint, denominator: bigint): number {
  let [value, scale] = [0n, 1n];
  for (const c of p.toReversed()) {
    value = value * numerator + c * scale;
    scale *= denominator;
  }
  return value === 0n ? 0 : value < 0n ? -1 : 1;
}

/** Each distinct real root, in increasing order. */
export function exactRealRoots(coefficients: readonly Rational[], budget: Budget): Root[] {
  const scale = coefficients.reduce((all, c) => all * c.denominator, 1n);
  const p = normalised(coefficients.map((c) => (c.numerator * scale) / c.denominator));
  const lowest = p.findIndex((c) => c !== 0n);
  const rest = p.slice(Math.max(lowest, 0));
  const mirrored = rest.map((c, i) => (i % 2 === 0 ? c : -c));
  return [
    ...positiveRoots(mirrored, budget)
      .map((root) => ({ ...root, value: root.value.negated() }))
      .reverse(),
    ...(lowest > 0 ? [{ value: Rational.zero, exact: true }] : []),
    ...positiveRoots(rest, budget),
  ];
}

function positiveRoots(p: Dense, budget: Budget): Root[] {
  if (p.length < 2) return [];
  const chain = [p, p.slice(1).map((c, i) => c * BigInt(i + 1))];
  for (;;) {
    const rest = remainder(chain.at(-2)!, chain.at(-1)!, budget);
    if (rest.length === 0) break;
    chain.push(rest.map((c) => -c));
  }
  const changes = (top: bigint, bottom: bigint): number => {
    budget.spend(chain.length * p.length);
    const signs = chain.map((q) => signAt(q, top, bottom)).filter((sign) => sign !== 0);
    return signs.filter((sign, i) => i > 0 && sign !== signs[i - 1]).length;
  };
  // The product with the last member of the chain changes sign at repeated roots too.
  const side = (top: bigint, bottom: bigint): number =>
    signAt(p, top, bottom) * signAt(chain.at(-1)!, top, bottom);

  /** The roots between `low / bottom` and `high / bottom`, neither of which is one. */
  function between(low: bigint, high: bigint, bottom: bigint): Root[] {
    const count = changes(low, bottom) - changes(high, bottom);
    if (count === 0) return [];
    if (count === 1) return [refine(low, high, bottom)];
    for (let parts = 2n; ; parts++) {
      const cut = low * (parts - 1n) + high;
      if (signAt(p, cut, bottom * parts) === 0) continue;
      return [
        ...between(low * parts, cut, bottom * parts),
        ...between(cut, high * parts, bottom * parts),
      ];
    }
  }

  function refine(low: bigint, high: bigint, bottom: bigint): Root {
    const start = side(low, bottom);
    while ((high - low) << BigInt(PRECISION) > low) {
      budget.spend(p.length);
      const middle = low + high;
      bottom *= 2n;
      [low, high] = side(middle, bottom) === start ? [middle, 2n * high] : [2n * low, middle];
    }
    const value = simplestBetween(Rational.of(low, bottom), Rational.of(high, bottom));
    return { value, exact: signAt(p, value.numerator, value.denominator) === 0 };
  }

  // Cauchy's bound on the size of a root.
  const bits = Math.max(...p.map(bitLength)) - bitLength(p.at(-1)!) + 6;
  return between(0n, 1n << BigInt(bits), 1n);
}

/** The fraction of least denominator in a positive interval, by continued fractions. */
function simplestBetween(low: Rational, high: Rational): Rational {
  let [a, b, c, d] = [low.numerator, low.denominator, high.numerator, high.denominator];
  let [p, q, pBefore, qBefore] = [1n, 0n, 0n, 1n];
  for (;;) {
    const [floor, ceiling] = [a / b, (a + b - 1n) / b];
    if (ceiling * d <= c) return Rational.of(ceiling * p + pBefore, ceiling * q + qBefore);
    [p, q, pBefore, qBefore] = [floor * p + pBefore, floor * q + qBefore, p, q];
    [a, b, c, d] = [d, c - floor * d, b, a - floor * b];
  }
}
