/** The Taylor series of each operation of a program. */
import { derivative } from '../../algebra/derivative.js';
import { call, symbol } from '../../algebra/expression.js';
import { isMathFunction } from '../../algebra/functions.js';
import { binary, type Code, codeOf, mapOperands, number, operandsOf } from '../code/code.js';
import { constantJet, type Jet, type Jets, termOf } from './jets.js';
import { mathCall, multiplied, opposite, UNIT } from './listing.js';

/** Far out on one of these, every term can underflow while a steep stretch lies just ahead. */
const FLAT_FAR_OUT = ['exp', 'expm1', 'tanh', 'cosh', 'sinh'];

/** In one step, the argument of such a function may near zero by `base` and a `share` of its distance. */
const APPROACH = { base: 4, share: 0.5 };

export class Expansion {
  /** The locals that have been given a series. Any other is a constant. */
  readonly known = new Map<string, Jet>();
  private readonly functions = new Map<Jet, Map<string, Jet>>();
  private readonly guards = new Set<Code>();
  private readonly exponents = new Set<Jet>();

  constructor(private readonly jets: Jets) {}

  of(code: Code, known: ReadonlyMap<string, Jet> = this.known): Jet {
    const { jets } = this;
    if (code.kind === 'number') return constantJet(code.value === 1 ? UNIT : code);
    if (code.kind === 'local') return known.get(code.name) ?? constantJet(code);
    // A test for an exact zero guards a removable singularity. Beside it the other branch holds.
    if (code.kind === 'choice' && this.isGuard(code.test, known)) return this.of(code.no, known);
    const operands = operandsOf(code).map((operand) => this.of(operand, known));
    const [a, b, c] = operands as [Jet, Jet, Jet];
    if (code.kind === 'negative') return jets.negative(a);
    if (code.kind === 'choice') return jets.choice(a.value, b, c);
    if (code.kind === 'call' && operands.some(({ tail }) => tail))
      return this.call(code.name, a, b);
    if (code.kind === 'binary') {
      if (code.operator === '+') return jets.sum(a, b);
      if (code.operator === '-') return jets.sum(a, jets.negative(b));
      if (code.operator === '*') return jets.product(a, b);
      if (code.operator === '/') return jets.quotient(a, b);
    }
    const value = jets.bind(mapOperands(code, () => operands.shift()!.value));
    if (this.isGuard(code, known)) this.guards.add(value);
    return constantJet(value);
  }

  /** The reciprocal of the longest step that cannot pass over a steep stretch. It comes after the terms. */
  steepness(): Code {
    const rates = [...this.exponents].flatMap((u): Code[] => {
      const speed = termOf(u, 1);
      if (!speed) return [];
      const distance = multiplied(number(APPROACH.share), mathCall('abs', u.value));
      const nearing = multiplied(opposite(mathCall('sign', u.value)), speed);
      return [binary('/', nearing, binary('+', number(APPROACH.base), distance))];
    });
    return rates.length > 0 ? mathCall('max', number(0), ...rates) : number(0);
  }

  private isGuard(test: Code, known: ReadonlyMap<string, Jet>): boolean {
    if (test.kind === 'local') return this.guards.has(this.of(test, known).value);
    return test.kind === 'binary' && test.operator === '==' && !!this.of(test.left, known).tail;
  }

  private call(name: string, a: Jet, b: Jet): Jet {
    const { jets } = this;
    if (name === 'min' || name === 'max')
      return jets.choice(jets.bind(binary(name === 'min' ? '<=' : '>=', a.value, b.value)), a, b);
    if (name === 'abs')
      return jets.choice(jets.bind(binary('<', a.value, number(0))), jets.negative(a), a);
    if (name !== 'pow') return this.function(name, a);
    const value = jets.bind(mathCall(name, a.value, b.value));
    if (!b.tail) return jets.composed(value, a, (w) => jets.product(b, jets.quotient(w, a)));
    const exponent = jets.product(b, this.function('log', a));
    this.exponents.add(exponent);
    return jets.composed(value, exponent, (w) => w);
  }

  /** Each is made once, so that the sine and the cosine are each other's slopes. */
  private function(name: string, u: Jet): Jet {
    const { jets } = this;
    const made = this.functions.get(u) ?? new Map<string, Jet>();
    if (made.has(name)) return made.get(name)!;
    const value = jets.bind(mathCall(name, u.value));
    if (['floor', 'ceil', 'sign'].includes(name)) return constantJet(value);
    if (FLAT_FAR_OUT.includes(name)) this.exponents.add(u);
    const result = jets.composed(value, u, (w) => this.slopeOf(name, u, w));
    this.functions.set(u, made.set(name, result));
    return result;
  }

  private slopeOf(name: string, u: Jet, w: Jet): Jet {
    const { jets } = this;
    // The square root is the one function that the expression tree has as a power.
    if (!isMathFunction(name)) return jets.quotient(constantJet(number(0.5)), w);
    if (name === 'expm1') return { ...w, value: jets.bind(mathCall('exp', u.value)) };
    if (name === 'tan') return jets.sum(constantJet(UNIT), jets.product(w, w));
    if (name === 'tanh') return jets.sum(constantJet(UNIT), jets.negative(jets.product(w, w)));
    const slope = codeOf(derivative(call(name, symbol('u')), 'u'), (each) => each);
    return this.of(slope, new Map([['u', u]]));
  }
}
