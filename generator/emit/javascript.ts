/** Expressions as JavaScript. */
import { type Expr, HALF, numberOf, same } from '../algebra/expression.js';
import { BINDING, type Dialect, print, type Printed } from '../algebra/print.js';
import { isSmallPower } from './lower.js';
import { propertyOf } from './names.js';

const OPERATORS = new Map([
  ['and', '&&'],
  ['or', '||'],
  ['==', '==='],
  ['!=', '!=='],
]);

const special: NonNullable<Dialect['special']> = (e, operand): Printed | undefined => {
  const atom = (text: string): Printed => ({ text, binding: BINDING.atom });
  if (e.kind === 'power') {
    if (isSmallPower(e)) {
      return {
        text: Array(numberOf(e.exponent)).fill(operand(e.base, BINDING.power)).join(' * '),
        binding: BINDING.product,
      };
    }
    return atom(
      same(e.exponent, HALF)
        ? `Math.sqrt(${operand(e.base, 0)})`
        : `Math.pow(${operand(e.base, 0)}, ${operand(e.exponent, 0)})`,
    );
  }
  if (e.kind !== 'call') return undefined;
  const [a, b] = e.args as [Expr, Expr];
  const operator = OPERATORS.get(e.name);
  if (operator) {
    const binding = e.name === 'and' || e.name === 'or' ? BINDING[e.name] : BINDING.comparison;
    return { text: `${operand(a, binding + 1)} ${operator} ${operand(b, binding + 1)}`, binding };
  }
  if (e.name === 'quotient') {
    const above = operand(a, BINDING.product);
    return {
      text: `${above} === 0 ? 0 : ${above} / ${operand(b, BINDING.power)}`,
      binding: BINDING.choice,
    };
  }
  if (e.name === 'not') return { text: `!${operand(a, BINDING.atom)}`, binding: BINDING.power };
  if (e.name === 'pi' || e.name === 'undefined') return atom(e.name === 'pi' ? 'Math.PI' : 'NaN');
  if (e.name === 'if' || e.name === 'group' || /^[<>]/.test(e.name)) return undefined;
  return atom(`Math.${e.name}(${e.args.map((arg) => operand(arg, 0)).join(', ')})`);
};

export function toJavaScript(e: Expr, name: (name: string) => string): string {
  return print(e, { name, special, roundsNumbers: true });
}

/** A formula that reads each parameter from the object `parameters`, and `h` and `q` from locals. */
export function fromParameters(e: Expr): string {
  return toJavaScript(e, (name) =>
    name.startsWith('@') ? name.slice(1) : propertyOf('parameters', name),
  );
}
