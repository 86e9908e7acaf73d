/**
 * The only file that touches nerdamer. It proposes and we check: a proposal is returned only after
 * exact arithmetic has confirmed it. It cannot be interrupted, so it only gets small inputs, with
 * every name and every number but the small integers replaced by a placeholder.
 */
import { createRequire } from 'node:module';
import { once } from '../once.js';
import { attempt, Budget } from './budget.js';
import { derivative } from './derivative.js';
import {
  call,
  constant,
  type Expr,
  HALF,
  minus,
  negate,
  ONE,
  over,
  plus,
  power,
  same,
  sum,
  symbol,
  times,
} from './expression.js';
import { isMathFunction } from './functions.js';
import { parseSyntax, type Syntax } from './mathjs.js';
import { eitherRoot, provedEqual, Ring, type Style } from './polynomials/ring.js';
import { mapChildren, subexpressions, substitute } from './traverse.js';

type Nerdamer = ((text: string) => { text(format: string): string }) & { flush(): void };

const nerdamer = once(() => {
  const require = createRequire(import.meta.url);
  const core = require('nerdamer/nerdamer.core.js') as Nerdamer;
  for (const part of ['Algebra', 'Calculus', 'Solve']) require(`nerdamer/${part}.js`);
  return core;
});

function ask(text: string): string | undefined {
  const loaded = nerdamer();
  try {
    return loaded(text).text('fractions');
  } catch {
    return undefined;
  } finally {
    loaded.flush();
  }
}

const LARGEST_INPUT = 60;

/** Writes expressions for nerdamer, and reads its answers back. */
class Exchange {
  private readonly hidden = new Map<string, Expr>();

  hide(e: Expr): string {
    const known = [...this.hidden].find(([, other]) => same(e, other));
    const name = known?.[0] ?? `v${String(this.hidden.size).padStart(3, '0')}`;
    this.hidden.set(name, e);
    return name;
  }

  write(e: Expr): string {
    switch (e.kind) {
      case 'number':
        return e.value.isInteger && e.value.bits < 16 ? `(${e.value})` : this.hide(e);
      case 'symbol':
        return this.hide(e);
      case 'sum':
        return `(${e.terms.map((term) => this.write(term)).join('+')})`;
      case 'product':
        return `(${[constant(e.coefficient), ...e.factors].map((f) => this.write(f)).join('*')})`;
      case 'power':
        return `(${this.write(e.base)}^${this.write(e.exponent)})`;
      case 'call':
        return `${e.name}(${e.args.map((arg) => this.write(arg)).join()})`;
    }
  }

  read(answer: string): Expr | undefined {
    const syntax = parseSyntax(answer.replace(/\b\d+\b/g, 'n$&'));
    return syntax.kind === 'fault' ? undefined : this.build(syntax);
  }

  private build(s: Syntax): Expr | undefined {
    if (s.kind === 'leaf') {
      if (s.name === 'e') return call('exp', ONE);
      return /^n\d{1,15}$/.test(s.name)
        ? constant(Number(s.name.slice(1)))
        : this.hidden.get(s.name);
    }
    const args = s.args.map((arg) => this.build(arg));
    if (!args.every((arg) => arg !== undefined)) return undefined;
    const [a, b] = args as [Expr, Expr];
    if (isMathFunction(s.name)) return call(s.name, a);
    if (s.name === 'sqrt') return power(a, HALF);
    if (s.name === 'unaryMinus') return negate(a);
    const binary = { add: plus, subtract: minus, multiply: times, divide: over, pow: power };
    return Object.hasOwn(binary, s.name) ? binary[s.name as 'add'](a, b) : undefined;
  }
}

/** nerdamer's derivative where it is confirmed and shorter than the textbook one, else that. */
export function shortestDerivative(e: Expr, name: string): Expr {
  const own = derivative(e, name);
  const isPlain = subexpressions([e]).every(
    (part) => part.kind !== 'call' || ['exp', 'log', 'sin', 'cos'].includes(part.name),
  );
  if (!isPlain || e.size > LARGEST_INPUT || own.size < 4) return own;
  const exchange = new Exchange();
  const answer = ask(`diff(${exchange.write(e)},${exchange.hide(symbol(name))})`);
  const proposal = answer === undefined ? undefined : exchange.read(answer);
  return proposal && proposal.size < own.size && provedEqual(proposal, own) ? proposal : own;
}

/** The roots of `c + b u + a u²`, given as `[c, b, a]`, that survive substituting back. */
export function quadraticRoots(coefficients: readonly Expr[], style?: Style): Expr[] {
  const exchange = new Exchange();
  const general = coefficients.map((_, k) => symbol(`@coefficient${k}`));
  const unknown = symbol('@root');
  const at = (u: Expr): Expr => sum(general.map((c, k) => times(c, power(u, constant(k)))));
  const answer = ask(`solve(${exchange.write(at(unknown))},${exchange.hide(unknown)})`) ?? '';
  const values = new Map(coefficients.map((c, k) => [`@coefficient${k}`, c]));
  // Both roots are listed, so the sign of the radical does not matter.
  const particular = (e: Expr): Expr => {
    if (e.kind === 'power' && same(e.exponent, HALF))
      return eitherRoot(substitute(e.base, values), style);
    return e.kind === 'symbol' ? substitute(e, values) : mapChildren(e, particular);
  };
  return answer
    .slice(1, -1)
    .split(',')
    .flatMap((text) => exchange.read(text) ?? [])
    .filter((root) => vanishesWithRadical(at(root)))
    .map(particular);
}

/** Whether `e`, which has one square root `s = sqrt(D)`, is zero given that `s² = D`. */
function vanishesWithRadical(e: Expr): boolean {
  const ring = new Ring(new Budget(20_000));
  const vanishes = attempt(() => {
    const { numerator } = ring.fraction(e);
    const s = ring.atoms.findIndex((atom) => atom.kind === 'power' && same(atom.exponent, HALF));
    const radical = ring.atoms[s];
    if (radical?.kind !== 'power') return numerator.isZero;
    const square = ring.fraction(radical.base);
    const relation = square.denominator.shifted(s, 2).minus(square.numerator);
    return numerator.pseudoRemainder(relation, s).isZero;
  });
  return vanishes === true;
}
