/** Code as JavaScript, which is TypeScript too. */
import type { Expr } from '../../algebra/expression.js';
import { type Code, codeOf, type NameOf, type Operator, type Statement } from './code.js';
import { propertyOf } from './text.js';

/** How tightly each form binds. */
const LEVEL = { choice: 0, or: 1, and: 2, comparison: 3, sum: 4, product: 5, unary: 6, atom: 7 };

const OPERATORS: Record<Operator, readonly [text: string, level: number]> = {
  or: ['||', LEVEL.or],
  and: ['&&', LEVEL.and],
  '==': ['===', LEVEL.comparison],
  '!=': ['!==', LEVEL.comparison],
  '<': ['<', LEVEL.comparison],
  '<=': ['<=', LEVEL.comparison],
  '>': ['>', LEVEL.comparison],
  '>=': ['>=', LEVEL.comparison],
  '+': ['+', LEVEL.sum],
  '-': ['-', LEVEL.sum],
  '*': ['*', LEVEL.product],
  '/': ['/', LEVEL.product],
};

/** `least` is how tightly the text must bind to need no brackets. */
export function javaScriptOf(code: Code, least: number = LEVEL.choice): string {
  const at = (level: number, text: string): string => (level < least ? `(${text})` : text);
  switch (code.kind) {
    case 'number':
      return code.value === Math.PI ? 'Math.PI' : String(code.value);
    case 'local':
      return code.name;
    case 'negative':
    case 'not':
      return at(
        LEVEL.unary,
        (code.kind === 'not' ? '!' : '-') + javaScriptOf(code.operand, LEVEL.atom),
      );
    case 'call':
      return `${code.owner ?? 'Math'}.${code.name}(${code.args.map((arg) => javaScriptOf(arg)).join(', ')})`;
    case 'choice': {
      const [test, yes] = [code.test, code.yes].map((part) => javaScriptOf(part, LEVEL.or));
      return at(LEVEL.choice, `${test} ? ${yes} : ${javaScriptOf(code.no)}`);
    }
    case 'binary': {
      const [sign, level] = OPERATORS[code.operator];
      const left = javaScriptOf(code.left, level === LEVEL.comparison ? level + 1 : level);
      return at(level, `${left} ${sign} ${javaScriptOf(code.right, level + 1)}`);
    }
  }
}

export function declarations(statements: readonly Statement[]): string[] {
  return statements.map(({ name, value }) => `const ${name} = ${javaScriptOf(value)};`);
}

export function toJavaScript(e: Expr, nameOf: NameOf): string {
  return javaScriptOf(codeOf(e, nameOf));
}

/** A formula that reads each parameter from the object `parameters`, and `h` and `q` from locals. */
export function fromParameters(e: Expr): string {
  return toJavaScript(e, (name) =>
    name.startsWith('@') ? name.slice(1) : propertyOf('parameters', name),
  );
}

export function matrixFromParameters(rows: readonly (readonly Expr[])[]): string {
  return `[${rows.map((row) => `[${row.map(fromParameters).join(', ')}]`).join(', ')}]`;
}
