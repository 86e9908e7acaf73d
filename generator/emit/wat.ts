/**
 * The JavaScript of a step as WebAssembly text, on two states at once. It starts from the printed
 * text and takes one instruction for each operator, so that both forms round alike.
 */
import type { ts as Ts } from 'ts-morph';
import { LANES } from '../../templates/runtime/stepping/vector-steps.js';
import { tsMorph } from './link.js';

/** The names are identifiers of the JavaScript, in which the time is `t`. */
export interface VectorStep {
  /** What differs from state to state: the species, and then any coordinates. */
  readonly rows: readonly string[];
  readonly constants: readonly string[];
  /** Declarations of constants. */
  readonly lines: readonly string[];
  /** The new value of each species. */
  readonly next: readonly string[];
  /** A state that fails this is left as it was, and is marked in one more row. */
  readonly passes?: string;
}

interface Value {
  readonly text: string;
  /** A condition has all of a lane's bits set, or none. */
  readonly isCondition: boolean;
  /** Whether it differs from state to state. */
  readonly varies: boolean;
}

const ARITHMETIC = new Map(Object.entries({ '+': 'add', '-': 'sub', '*': 'mul', '/': 'div' }));
const COMPARISONS = new Map(
  Object.entries({ '<': 'lt', '<=': 'le', '>': 'gt', '>=': 'ge', '===': 'eq', '!==': 'ne' }),
);
const CONNECTIVES = new Map(Object.entries({ '&&': 'and', '||': 'or' }));
/** The functions of `Math` that are instructions. The others are imported. */
const INSTRUCTIONS = new Set(['sqrt', 'abs', 'floor', 'ceil', 'min', 'max']);

/** By its bits, so that no reader of decimals has a say. */
function number(value: number): Value {
  const bits = `0x${new BigUint64Array(Float64Array.of(value).buffer)[0]!.toString(16)}`;
  return { text: `(v128.const i64x2 ${bits} ${bits})`, isCondition: false, varies: false };
}

const [ZERO, ONE] = [number(0), number(1)];

function apply(instruction: string, operands: readonly Value[], isCondition: boolean): Value {
  return {
    text: `(${instruction} ${operands.map(({ text }) => text).join(' ')})`,
    isCondition,
    varies: operands.some(({ varies }) => varies),
  };
}

const asNumber = (value: Value): Value =>
  value.isCondition ? apply('v128.and', [value, ONE], false) : value;

/** Zero and NaN are false. */
const asCondition = (value: Value): Value =>
  value.isCondition ? value : apply('f64x2.gt', [apply('f64x2.abs', [value], false), ZERO], true);

/**
 * A module whose `step(bytes, t)` takes one step of the states that fill that many bytes of each
 * row, and tells whether any failed. There is none if a function would be `called` for each state, which is slower than JavaScript.
 */
export function vectorStepText(step: VectorStep): { text: string } | { called: string } {
  const { rows, constants, lines, next, passes } = step;
  const height = rows.length + (passes === undefined ? 0 : 1);
  const { ts } = tsMorph();
  const writer = new Writer();
  const rowAt = (row: number): string => `offset=${8 * LANES * row} (local.get $at)`;
  const input = (name: string, text: string, varies: boolean): void =>
    writer.define(name, { text, isCondition: false, varies });
  input('t', '(f64x2.splat (local.get $t))', false);
  constants.forEach((name, k) =>
    input(name, `(v128.load64_splat (i32.const ${8 * (LANES * height + k)}))`, false),
  );
  rows.forEach((name, row) => input(name, `(v128.load ${rowAt(row)})`, true));

  const results =
    passes === undefined
      ? next.map((value) => `(${value});`)
      : [
          `const $passes = ${passes};`,
          ...next.map((value, i) => `($passes ? ${value} : ${rows[i]});`),
        ];
  const source = [...lines, ...results].join('\n');
  const stores: string[] = [];
  for (const statement of ts.createSourceFile('step.js', source, ts.ScriptTarget.ES2022)
    .statements) {
    if (ts.isVariableStatement(statement)) {
      const { name, initializer } = statement.declarationList.declarations[0]!;
      writer.define((name as Ts.Identifier).text, writer.valueOf(initializer!));
    } else {
      const value = writer.valueOf((statement as Ts.ExpressionStatement).expression);
      stores.push(`(v128.store ${rowAt(stores.length)} ${asNumber(value).text})`);
    }
  }
  if (passes !== undefined) {
    const fails = `(v128.not ${asCondition(writer.named('$passes')).text})`;
    stores.push(
      `(v128.store ${rowAt(rows.length)} (v128.and ${fails} ${ONE.text}))`,
      `(local.set $failed (v128.or (local.get $failed) ${fails}))`,
    );
  }
  if (writer.calledForEach) return { called: writer.calledForEach };
  const text = `(module
    (import "env" "memory" (memory 1))
    ${[...writer.imports].join('\n')}
    (func (export "step") (param $bytes i32) (param $t f64) (result i32)
      (local $at i32) (local $failed v128)
      ${writer.locals.join(' ')}
      ${writer.before.join('\n')}
      (loop $pairs
        ${[...writer.inside, ...stores].join('\n')}
        (local.set $at (i32.add (local.get $at) (i32.const 16)))
        (br_if $pairs (i32.lt_u (local.get $at) (local.get $bytes))))
      (v128.any_true (local.get $failed))))`;
  return { text };
}

class Writer {
  readonly imports = new Set<string>();
  readonly locals: string[] = [];
  /** The statements before the loop over states, and inside it. */
  readonly before: string[] = [];
  readonly inside: string[] = [];
  calledForEach?: string;
  private readonly known = new Map([
    ['NaN', number(NaN)],
    ['Infinity', number(Infinity)],
    ['Math.PI', number(Math.PI)],
  ]);

  define(name: string, value: Value): void {
    this.known.set(name, this.stored(value));
  }

  valueOf(node: Ts.Expression): Value {
    const { ts } = tsMorph();
    if (ts.isParenthesizedExpression(node)) return this.valueOf(node.expression);
    if (ts.isNumericLiteral(node)) return number(Number(node.text));
    if (ts.isPrefixUnaryExpression(node)) {
      const operand = this.valueOf(node.operand);
      return node.operator === ts.SyntaxKind.MinusToken
        ? apply('f64x2.neg', [asNumber(operand)], false)
        : apply('v128.not', [asCondition(operand)], true);
    }
    if (ts.isBinaryExpression(node)) {
      const operands = [this.valueOf(node.left), this.valueOf(node.right)];
      return binary(ts.tokenToString(node.operatorToken.kind)!, operands);
    }
    if (ts.isConditionalExpression(node)) {
      const test = asCondition(this.valueOf(node.condition));
      const [yes, no] = [node.whenTrue, node.whenFalse].map((side) => asNumber(this.valueOf(side)));
      return yes!.text === ZERO.text
        ? apply('v128.andnot', [no!, test], false)
        : apply('v128.bitselect', [yes!, no!, test], false);
    }
    if (ts.isCallExpression(node)) {
      const { name } = node.expression as Ts.PropertyAccessExpression;
      const operands = node.arguments.map((argument) => asNumber(this.valueOf(argument)));
      return INSTRUCTIONS.has(name.text)
        ? apply(`f64x2.${name.text}`, operands, false)
        : this.called(name.text, operands);
    }
    return this.named(
      ts.isPropertyAccessExpression(node) ? `Math.${node.name.text}` : (node as Ts.Identifier).text,
    );
  }

  named(name: string): Value {
    const value = this.known.get(name);
    if (!value) throw new Error(`The step uses "${name}", which has no vector form`);
    return value;
  }

  /** What is the same for every state, such as the sine of the time, is worked out before the loop. */
  private stored(value: Value): Value {
    const local = `$v${this.locals.length}`;
    this.locals.push(`(local ${local} v128)`);
    (value.varies ? this.inside : this.before).push(`(local.set ${local} ${value.text})`);
    return { ...value, text: `(local.get ${local})` };
  }

  private called(name: string, operands: readonly Value[]): Value {
    const types = operands.map(() => 'f64').join(' ');
    this.imports.add(`(import "Math" "${name}" (func $${name} (param ${types}) (result f64)))`);
    if (operands.some(({ varies }) => varies)) this.calledForEach ??= name;
    const scalars = operands.map(({ text }) => `(f64x2.extract_lane 0 ${text})`).join(' ');
    const text = `(f64x2.splat (call $${name} ${scalars}))`;
    return this.stored({ text, isCondition: false, varies: false });
  }
}

function binary(operator: string, operands: readonly Value[]): Value {
  const connective = CONNECTIVES.get(operator);
  if (connective) return apply(`v128.${connective}`, operands.map(asCondition), true);
  const instruction = ARITHMETIC.get(operator) ?? COMPARISONS.get(operator);
  if (!instruction) throw new Error(`The step uses "${operator}", which has no vector form`);
  return apply(`f64x2.${instruction}`, operands.map(asNumber), COMPARISONS.has(operator));
}
