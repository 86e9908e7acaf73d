/**
 * The only file that touches mathjs. It sees no name or number from a spec, only placeholders, so
 * it cannot capture `e` or `i`, round a literal, or be made to run anything.
 */
import type * as MathJs from 'mathjs';
import { once } from '../once.js';
import { loadPrebuilt } from '../package.js';

/** The single-file bundle loads several times faster than the package's modules. */
const mathjs = once(() => loadPrebuilt<typeof MathJs>('formula-evaluator.cjs'));

/** And its parser alone, several times faster again. */
const parser = once(() => loadPrebuilt<Pick<typeof MathJs, 'parse'>>('formula-parser.cjs'));

/** A parsed formula. `apply` names a mathjs function or operator, or `if`. */
export type Syntax =
  | { readonly kind: 'leaf'; readonly name: string }
  | { readonly kind: 'apply'; readonly name: string; readonly args: readonly Syntax[] };

export const leaf = (name: string): Syntax => ({ kind: 'leaf', name });

export interface SyntaxFault {
  readonly kind: 'fault';
  readonly offset: number;
}

/** With placeholders for their names, the formulas of a large model are a few texts many times over. */
const parsed = new Map<string, Syntax | SyntaxFault>();

/** A longer text seldom comes twice, and a process that lives long would keep them all. */
const LONGEST_KEPT = 400;

export function parseSyntax(text: string): Syntax | SyntaxFault {
  const syntax = parsed.get(text) ?? parseAfresh(text);
  if (text.length <= LONGEST_KEPT) parsed.set(text, syntax);
  return syntax;
}

function parseAfresh(text: string): Syntax | SyntaxFault {
  const { parse } = parser();
  try {
    return fromNode(parse(text));
  } catch (error) {
    const { char } = error as { char?: number };
    return { kind: 'fault', offset: (char ?? text.length + 1) - 1 };
  }
}

function fromNode(node: MathJs.MathNode): Syntax {
  const apply = (name: string, args: MathJs.MathNode[]): Syntax => ({
    kind: 'apply',
    name,
    args: args.map(fromNode),
  });
  switch (node.type) {
    case 'ParenthesisNode':
      return fromNode((node as MathJs.ParenthesisNode).content);
    case 'SymbolNode':
      return { kind: 'leaf', name: (node as MathJs.SymbolNode).name };
    case 'OperatorNode':
      return apply((node as MathJs.OperatorNode).fn, (node as MathJs.OperatorNode).args);
    case 'FunctionNode':
      return apply((node as MathJs.FunctionNode).fn.name, (node as MathJs.FunctionNode).args);
    case 'ConditionalNode': {
      const { condition, trueExpr, falseExpr } = node as MathJs.ConditionalNode;
      return apply('if', [condition, trueExpr, falseExpr]);
    }
    case 'RelationalNode': {
      const { conditionals, params } = node as MathJs.RelationalNode;
      return conditionals
        .map((name, i) => apply(name, params.slice(i, i + 2)))
        .reduce((a, b) => ({ kind: 'apply', name: 'and', args: [a, b] }));
    }
    default:
      throw new SyntaxError(node.type);
  }
}

/** A formula that mathjs evaluates and differentiates, with none of our algebra involved. */
export interface ReferenceFormula {
  readonly names: ReadonlySet<string>;
  /** NaN where the value is not a real number. */
  value(scope: Map<string, number>): number;
  /** Nothing for the functions that mathjs cannot differentiate. */
  derivative(name: string): ReferenceFormula['value'] | undefined;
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

type Value = ReferenceFormula['value'];

/** In nodes. A larger part that is used twice, as a definition may be, is worked out once. */
const WORTH_SHARING = 200;

/** The large parts of `syntax` that stand in it more than once, each after those inside it. */
function sharedParts(syntax: Syntax): Syntax[] {
  const [sizes, repeated] = [new Map<Syntax, number>(), new Set<Syntax>()];
  const sizeOf = (s: Syntax): number => {
    if (sizes.has(s)) repeated.add(s);
    else sizes.set(s, s.kind === 'leaf' ? 1 : s.args.reduce((size, arg) => size + sizeOf(arg), 1));
    return sizes.get(s)!;
  };
  sizeOf(syntax);
  return [...sizes].flatMap(([s, size]) => (size > WORTH_SHARING && repeated.has(s) ? s : []));
}

function valueOf(node: MathJs.MathNode): Value {
  const compiled = node.compile();
  return (scope) => {
    try {
      const value: unknown = compiled.evaluate(scope);
      return typeof value === 'number' || typeof value === 'boolean' ? Number(value) : NaN;
    } catch {
      // A complex intermediate value cannot be compared.
      return NaN;
    }
  };
}

/** A leaf of `syntax` is a decimal number, or a name that the caller has made safe. */
export function referenceFormula(syntax: Syntax): ReferenceFormula {
  const math = mathjs();
  const labels = new Map([...sharedParts(syntax), syntax].map((part, k) => [part, `part${k}`]));
  const pieces = [...labels].map(([part, label]) => {
    const inputs = new Set<string>();
    const toNode = (s: Syntax): MathJs.MathNode => {
      const shared = s === part ? undefined : labels.get(s);
      if (shared !== undefined || s.kind === 'leaf') {
        if (!Number.isNaN(Number(s.name))) return new math.ConstantNode(Number(s.name));
        inputs.add(shared ?? s.name);
        return new math.SymbolNode(shared ?? s.name);
      }
      const args = s.args.map(toNode);
      if (s.name === 'if') return new math.ConditionalNode(args[0]!, args[1]!, args[2]!);
      const operator = OPERATORS.get(s.name);
      if (operator) return new math.OperatorNode(operator as '+', s.name as 'add', args);
      return new math.FunctionNode(s.name, args);
    };
    const node = toNode(part);
    return { label, node, inputs, value: valueOf(node) };
  });
  const [inner, whole] = [pieces.slice(0, -1), pieces.at(-1)!];
  const prepare = (scope: Map<string, number>): Map<string, number> =>
    inner.reduce((known, { label, value }) => known.set(label, value(known)), scope);

  /** By the chain rule, through each shared part that depends on `name`. */
  const derivative = (name: string): Value => {
    const moving = new Set([name]);
    const links = pieces.map(({ label, node, inputs }) => {
      const partials = [...inputs]
        .filter((input) => moving.has(input))
        // Simplifying would round small coefficients to zero.
        .map((input) => ({
          input,
          value: valueOf(math.derivative(node, input, { simplify: false })),
        }));
      if (partials.length > 0) moving.add(label);
      return { label, partials };
    });
    return (scope) => {
      prepare(scope);
      const slopes = new Map([[name, 1]]);
      for (const { label, partials } of links)
        slopes.set(
          label,
          partials.reduce(
            (total, { input, value }) => total + value(scope) * slopes.get(input)!,
            0,
          ),
        );
      return slopes.get(whole.label)!;
    };
  };
  return {
    names: new Set(pieces.flatMap(({ inputs }) => [...inputs])),
    value: inner.length === 0 ? whole.value : (scope) => whole.value(prepare(scope)),
    derivative(name) {
      try {
        return derivative(name);
      } catch {
        return undefined;
      }
    },
  };
}
