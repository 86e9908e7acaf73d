/** A step's code as WebAssembly text, on two states at once. */
import { tabulate } from '../../../templates/runtime/numerics/matrix.js';
import { LANES } from '../../../templates/runtime/stepping/vector-steps.js';
import type { Code, Operator, Statement } from './code.js';

/** The names are those of the code's locals, among which the time is `t`. */
export interface VectorStep {
  /** What differs from state to state: the species, and then any coordinates. */
  readonly rows: readonly string[];
  readonly constants: readonly string[];
  readonly statements: readonly Statement[];
  /** The new value of each species. */
  readonly next: readonly Code[];
  /** A state that fails this is left as it was, and is marked in one more row. */
  readonly passes?: Code;
}

interface Value {
  readonly text: string;
  /** A condition has all of a lane's bits set, or none. */
  readonly isCondition: boolean;
  /** Whether it differs from state to state. */
  readonly varies: boolean;
}

const ARITHMETIC: Partial<Record<Operator, string>> = {
  '+': 'add',
  '-': 'sub',
  '*': 'mul',
  '/': 'div',
};
const COMPARISONS: Partial<Record<Operator, string>> = {
  '<': 'lt',
  '<=': 'le',
  '>': 'gt',
  '>=': 'ge',
  '==': 'eq',
  '!=': 'ne',
};
/** The functions of `Math` that are instructions. The others are imported. */
const INSTRUCTIONS = new Set(['sqrt', 'abs', 'floor', 'ceil', 'min', 'max']);

/** By its bits, so that no reader of decimals has a say. */
function number(value: number): Value {
  const bits = `0x${new BigUint64Array(Float64Array.of(value).buffer)[0]!.toString(16)}`;
  return { text: `(v128.const i64x2 ${bits} ${bits})`, isCondition: false, varies: false };
}

/** A short step waits on its chain of divisions, so two pairs of states take turns in it. A longer one keeps the processor busy alone. */
const MOST_INTERLEAVED = 150;

const declared = (local: string): string => `(local ${local} v128)`;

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
  const { rows, constants, statements, next, passes } = step;
  const height = rows.length + (passes === undefined ? 0 : 1);
  const writer = new Writer();
  const rowAt = (row: number): string => `offset=${8 * LANES * row} (local.get $at)`;
  const input = (name: string, text: string, varies: boolean): void =>
    writer.define(name, { text, isCondition: false, varies });
  input('t', '(f64x2.splat (local.get $t))', false);
  constants.forEach((name, k) =>
    input(name, `(v128.load64_splat (i32.const ${8 * (LANES * height + k)}))`, false),
  );
  rows.forEach((name, row) => input(name, `(v128.load ${rowAt(row)})`, true));

  for (const { name, value } of statements) writer.define(name, writer.valueOf(value));
  const test: Code = { kind: 'local', name: '$passes' };
  if (passes) writer.define(test.name, asCondition(writer.valueOf(passes)));
  const stores = next.map((yes, i) => {
    const no: Code = { kind: 'local', name: rows[i]! };
    const value = writer.valueOf(passes ? { kind: 'choice', test, yes, no } : yes);
    return `(v128.store ${rowAt(i)} ${asNumber(value).text})`;
  });
  if (passes) {
    const fails = `(v128.not ${writer.valueOf(test).text})`;
    stores.push(
      `(v128.store ${rowAt(rows.length)} (v128.and ${fails} ${ONE.text}))`,
      `(local.set $failed (v128.or (local.get $failed) ${fails}))`,
    );
  }
  if (writer.calledForEach) return { called: writer.calledForEach };
  const pairs = writer.inside.length <= MOST_INTERLEAVED ? 2 : 1;
  const isShared = (local: string): boolean => !writer.varying.has(local);
  const forPair = (line: string, pair: number): string =>
    line
      .replace(/\$v\d+/g, (local) => (isShared(local) ? local : `${local}_${pair}`))
      .replace(/offset=(\d+)/g, (_, offset) => `offset=${Number(offset) + 16 * pair}`);
  const forPairs = (lines: readonly string[]): string =>
    lines.flatMap((line) => tabulate(pairs, (pair) => forPair(line, pair))).join('\n');
  const text = `(module
    (import "env" "memory" (memory 1))
    ${[...writer.imports].join('\n')}
    (func (export "step") (param $bytes i32) (param $t f64) (result i32)
      (local $at i32) (local $failed v128)
      ${writer.locals.filter(isShared).map(declared).join(' ')}
      ${forPairs([...writer.varying].map(declared))}
      ${writer.before.join('\n')}
      (loop $pairs
        ${forPairs([...writer.inside, ...stores])}
        (local.set $at (i32.add (local.get $at) (i32.const ${16 * pairs})))
        (br_if $pairs (i32.lt_u (local.get $at) (local.get $bytes))))
      (v128.any_true (local.get $failed))))`;
  return { text };
}

class Writer {
  readonly imports = new Set<string>();
  readonly locals: string[] = [];
  readonly varying = new Set<string>();
  /** The statements before the loop over states, and inside it. */
  readonly before: string[] = [];
  readonly inside: string[] = [];
  calledForEach?: string;
  private readonly known = new Map<string, Value>();

  define(name: string, value: Value): void {
    this.known.set(name, this.stored(value));
  }

  valueOf(code: Code): Value {
    const numeric = (operand: Code): Value => asNumber(this.valueOf(operand));
    const logical = (operand: Code): Value => asCondition(this.valueOf(operand));
    switch (code.kind) {
      case 'number':
        return number(code.value);
      case 'local':
        return this.known.get(code.name)!;
      case 'negative':
        return apply('f64x2.neg', [numeric(code.operand)], false);
      case 'not':
        return apply('v128.not', [logical(code.operand)], true);
      case 'binary': {
        const { operator, left, right } = code;
        const instruction = ARITHMETIC[operator] ?? COMPARISONS[operator];
        return instruction
          ? apply(`f64x2.${instruction}`, [left, right].map(numeric), operator in COMPARISONS)
          : apply(`v128.${operator}`, [left, right].map(logical), true);
      }
      case 'choice': {
        const [test, yes, no] = [logical(code.test), numeric(code.yes), numeric(code.no)];
        return yes.text === ZERO.text
          ? apply('v128.andnot', [no, test], false)
          : apply('v128.bitselect', [yes, no, test], false);
      }
      case 'call':
        return INSTRUCTIONS.has(code.name)
          ? apply(`f64x2.${code.name}`, code.args.map(numeric), false)
          : this.called(code.name, code.args.map(numeric));
    }
  }

  /** What is the same for every state, such as the sine of the time, is worked out before the loop. */
  private stored(value: Value): Value {
    const local = `$v${this.locals.length}`;
    this.locals.push(local);
    if (value.varies) this.varying.add(local);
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
