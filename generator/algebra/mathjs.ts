/**
 * The only file that touches mathjs. It sees no name or number from a spec, only placeholders, so
 * it cannot capture `e` or `i`, round a literal, or be made to run anything.
 */
import { createRequire } from 'node:module';
import type * as MathJs from 'mathjs';

let loaded: typeof MathJs | undefined;

/** The single-file bundle loads several times faster than the package's modules. */
function mathjs(): typeof MathJs {
  return (loaded ??= createRequire(import.meta.url)('mathjs/lib/browser/math.js') as typeof MathJs);
}

/** A parsed formula. `apply` names a mathjs function or operator, or `if`. */
export type Syntax =
  | { readonly kind: 'leaf'; readonly name: string }
  | { readonly kind: 'apply'; readonly name: string; readonly args: readonly Syntax[] };

export interface SyntaxFault {
  readonly kind: 'fault';
  readonly offset: number;
}

export function parseSyntax(text: string): Syntax | SyntaxFault {
  try {
    return fromNode(mathjs().parse(text));
  } catch (error) {
    const { char } = error as { char?: number };
    return { kind: 'fault', offset: (char ?? text.length + 1) - 1 };
  }
}

function fromNode(node: MathJs.MathNode): Syntax {
  const math = mathjs();
  const apply = (name: string, args: MathJs.MathNode[]): Syntax => ({
    kind: 'apply',
    name,
    args: args.map(fromNode),
  });
  if (math.isParenthesisNode(node)) return fromNode(node.content);
  if (math.isSymbolNode(node)) return { kind: 'leaf', name: node.name };
  if (math.isOperatorNode(node)) return apply(node.fn, node.args);
  if (math.isFunctionNode(node)) return apply(node.fn.name, node.args);
  if (math.isConditionalNode(node))
    return apply('if', [node.condition, node.trueExpr, node.falseExpr]);
  if (math.isRelationalNode(node)) {
    return node.conditionals
      .map((name, i) => apply(name, node.params.slice(i, i + 2)))
      .reduce((a, b) => ({ kind: 'apply', name: 'and', args: [a, b] }));
  }
  throw new SyntaxError(node.type);
}

/** A formula that mathjs evaluates and differentiates, with none of our algebra involved. */
export interface ReferenceFormula {
  readonly names: ReadonlySet<string>;
  /** NaN where the value is not a real number. */
  value(scope: Map<string, number>): number;
  /** Nothing for the functions that mathjs cannot differentiate. */
  derivative(name: string): ReferenceFormula | undefined;
}

const OPERATORS = new Map([
  ['add', '+'],
  ['subtract', '-'],
  ['multiply', '*'],
  ['divide', '/'],
  ['pow', '^'],
  ['unaryMinus', '-'],
  ['unaryPlus', '+'],
]);

/** A leaf of `syntax` is a decimal number, or a name that the caller has made safe. */
export function referenceFormula(syntax: Syntax): ReferenceFormula {
  const math = mathjs();
  const names = new Set<string>();
  const toNode = (s: Syntax): MathJs.MathNode => {
    if (s.kind === 'leaf') {
      if (!Number.isNaN(Number(s.name))) return new math.ConstantNode(Number(s.name));
      names.add(s.name);
      return new math.SymbolNode(s.name);
    }
    const args = s.args.map(toNode);
    if (s.name === 'if') return new math.ConditionalNode(args[0]!, args[1]!, args[2]!);
    const operator = OPERATORS.get(s.name);
    if (operator) return new math.OperatorNode(operator as '+', s.name as 'add', args);
    return new math.FunctionNode(s.name, args);
  };
  const wrap = (node: MathJs.MathNode): ReferenceFormula => {
    const compiled = node.compile();
    return {
      names,
      value(scope) {
        try {
          const value: unknown = compiled.evaluate(scope);
          return typeof value === 'number' || typeof value === 'boolean' ? Number(value) : NaN;
        } catch {
          // A complex intermediate value cannot be compared.
          return NaN;
        }
      },
      derivative(name) {
        try {
          // Simplifying would round small coefficients to zero.
          return wrap(math.derivative(node, name, { simplify: false }));
        } catch {
          return undefined;
        }
      },
    };
  };
  return wrap(toNode(syntax));
}
