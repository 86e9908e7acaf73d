/** An exact fraction in lowest terms, with a positive denominator. */
export class Rational {
  static readonly zero: Rational = new Rational(0n, 1n);
  static readonly one: Rational = new Rational(1n, 1n);

  #nearest?: number;
  #text?: string;
  #bits?: number;

  private constructor(
    readonly numerator: bigint,
    readonly denominator: bigint,
  ) {}

  static of(numerator: bigint, denominator: bigint = 1n): Rational {
    if (denominator === 1n) return new Rational(numerator, 1n);
    if (denominator === 0n) throw new RangeError('Division by zero');
    const common = integerGcd(numerator, denominator) * (denominator < 0n ? -1n : 1n);
    return new Rational(numerator / common, denominator / common);
  }

  /** The exact value of decimal text such as `-1.5e-3`. */
  static parse(text: string): Rational {
    const match = /^([+-]?\d*)\.?(\d*)(?:e([+-]?\d+))?$/i.exec(text);
    if (!match) throw new RangeError(`${text} is not a finite number`);
    const [, whole = '', decimals = '', exponent = '0'] = match;
    const shift = BigInt(Number(exponent) - decimals.length);
    const digits = BigInt(whole + decimals);
    return shift < 0n ? Rational.of(digits, 10n ** -shift) : Rational.of(digits * 10n ** shift);
  }

  /** The shortest decimal that rounds to `value`, so that 0.2 means one fifth. */
  static from(value: number): Rational {
    return Number.isSafeInteger(value) ? Rational.of(BigInt(value)) : Rational.parse(String(value));
  }

  get sign(): number {
    return this.numerator === 0n ? 0 : this.numerator < 0n ? -1 : 1;
  }

  get isInteger(): boolean {
    return this.denominator === 1n;
  }

  get isOne(): boolean {
    return this.numerator === 1n && this.denominator === 1n;
  }

  /** The storage that this number needs, which bounds the cost of arithmetic on it. */
  get bits(): number {
    return (this.#bits ??= bitLength(this.numerator) + bitLength(this.denominator));
  }

  plus(other: Rational): Rational {
    return Rational.of(
      this.numerator * other.denominator + other.numerator * this.denominator,
      this.denominator * other.denominator,
    );
  }

  minus(other: Rational): Rational {
    return this.plus(other.negated());
  }

  times(other: Rational): Rational {
    if (this.isOne || other.isOne) return this.isOne ? other : this;
    return Rational.of(this.numerator * other.numerator, this.denominator * other.denominator);
  }

  over(other: Rational): Rational {
    return Rational.of(this.numerator * other.denominator, this.denominator * other.numerator);
  }

  negated(): Rational {
    return new Rational(-this.numerator, this.denominator);
  }

  abs(): Rational {
    return this.sign < 0 ? this.negated() : this;
  }

  pow(exponent: bigint): Rational {
    return exponent < 0n
      ? Rational.of(this.denominator ** -exponent, this.numerator ** -exponent)
      : new Rational(this.numerator ** exponent, this.denominator ** exponent);
  }

  /** The square root, when it is rational. */
  sqrt(): Rational | undefined {
    if (this.sign < 0) return undefined;
    const root = new Rational(integerSqrt(this.numerator), integerSqrt(this.denominator));
    return root.pow(2n).compare(this) === 0 ? root : undefined;
  }

  floor(): bigint {
    const quotient = this.numerator / this.denominator;
    return this.sign < 0 && !this.isInteger ? quotient - 1n : quotient;
  }

  compare(other: Rational): number {
    const difference = this.numerator * other.denominator - other.numerator * this.denominator;
    return difference === 0n ? 0 : difference < 0n ? -1 : 1;
  }

  toNumber(): number {
    return (this.#nearest ??= this.rounded());
  }

  private rounded(): number {
    if (this.isInteger) return Number(this.numerator);
    // Forty digits, rounded once by the decimal reader, work at every magnitude.
    const shift = Math.max(0, 40 + Math.ceil(0.302 * bitLength(this.denominator)));
    return Number(`${(this.numerator * 10n ** BigInt(shift)) / this.denominator}e-${shift}`);
  }

  toString(): string {
    return (this.#text ??= this.isInteger
      ? `${this.numerator}`
      : `${this.numerator}/${this.denominator}`);
  }
}

export function integerGcd(a: bigint, b: bigint): bigint {
  while (b !== 0n) [a, b] = [b, a % b];
  return a < 0n ? -a : a;
}

/** An upper bound, within four, on the binary digits of `value`. */
export function bitLength(value: bigint): number {
  return 4 * (value < 0n ? -value : value).toString(16).length;
}

function integerSqrt(value: bigint): bigint {
  if (value < 2n) return value;
  let root = 1n << BigInt(bitLength(value) / 2);
  for (;;) {
    const next = (root + value / root) >> 1n;
    if (next >= root) return root;
    root = next;
  }
}
