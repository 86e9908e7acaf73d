/** A term in the spec's syntax. */
import { isComparison } from '../algebra/functions.js';
import { BINDING, type Printed } from '../algebra/print.js';
import { argumentsOf, isNumber, negated, type Term } from './term.js';

/** How each name is written, which differs from the name itself where two would clash. */
export interface Spelling {
  readonly declared: (name: string, isCall?: boolean) => string;
  readonly builtin: (name: string) => string;
}

export function printTerm(term: Term, spelling: Spelling): string {
  const operand = (part: Term, binding: number): string => {
    const printed = render(part);
    return printed.binding < binding ? `(${printed.text})` : printed.text;
  };
  /** After an operator, a leading minus needs brackets to be read at a glance. */
  const later = (part: Term, binding: number): string => {
    const text = operand(part, binding);
    return text.startsWith('-') ? `(${text})` : text;
  };
  const applied = (name: string, args: readonly Term[]): Printed => ({
    text: args.length > 0 ? `${name}(${args.map((arg) => operand(arg, 0)).join(', ')})` : name,
    binding: BINDING.atom,
  });
  const addend = (part: Term): string => {
    if (part.kind === 'number' && part.value < 0) return `- ${operand(negated(part), 0)}`;
    if (part.kind === 'builtin' && part.name === 'negate')
      return `- ${later(part.args[0]!, BINDING.product)}`;
    return `+ ${later(part, BINDING.product)}`;
  };

  function render(part: Term): Printed {
    if (part.kind === 'number')
      return { text: String(part.value), binding: part.value < 0 ? BINDING.product : BINDING.atom };
    if (part.kind === 'missing') return part.refuse();
    if (part.kind === 'time') return applied(spelling.builtin('t'), []);
    if (part.kind === 'past') {
      const [lag] = part.args as [Term];
      const change =
        lag.kind === 'number' ? addend(negated(lag)) : `- ${later(lag, BINDING.product)}`;
      return {
        text: `${spelling.declared(part.name)}(t ${isNumber(lag, 0) ? '- 0' : change})`,
        binding: BINDING.atom,
      };
    }
    if (part.kind !== 'builtin')
      return applied(spelling.declared(part.name, part.kind === 'call'), argumentsOf(part));

    const { name, args } = part;
    const [a, b, c] = args as [Term, Term, Term];
    const joined = (binding: number, rest: (arg: Term) => string): Printed => ({
      text: [operand(a, binding), ...args.slice(1).map(rest)].join(' '),
      binding,
    });
    if (isComparison(name)) {
      const text = `${operand(a, BINDING.sum)} ${name} ${operand(b, BINDING.sum)}`;
      return { text, binding: BINDING.comparison };
    }
    switch (name) {
      case '+':
        return joined(BINDING.sum, addend);
      case '*':
      case '/':
        return joined(BINDING.product, (arg) => `${name} ${operand(arg, BINDING.power)}`);
      case 'and':
      case 'or':
        return joined(
          BINDING[name],
          (arg) => `${spelling.builtin(name)} ${operand(arg, BINDING.comparison)}`,
        );
      case 'negate':
        return { text: `-${later(a, BINDING.product)}`, binding: BINDING.product };
      case 'not':
        return {
          text: `${spelling.builtin(name)} ${operand(a, BINDING.atom)}`,
          binding: BINDING.comparison,
        };
      case '^':
        return {
          text: `${operand(a, BINDING.atom)}^${operand(b, BINDING.atom)}`,
          binding: BINDING.power,
        };
      case 'if':
        return {
          text: `${operand(a, BINDING.or)} ? ${operand(b, BINDING.or)} : ${operand(c, 0)}`,
          binding: BINDING.choice,
        };
      default:
        return applied(spelling.builtin(name), args);
    }
  }
  return render(term).text;
}
