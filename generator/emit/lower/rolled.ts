/**
 * A large lowered program as loops over tables. Every value gets a slot in one array. Statements
 * of the same shape whose inputs are ready together become one loop, with a table of their slots.
 */
import {
  call,
  coefficientOf,
  constant,
  type Expr,
  isCondition,
  isZero,
  ONE,
  power,
  product,
  symbol,
  withoutCoefficient,
  ZERO,
  choose,
} from '../../algebra/expression.js';
import { Rational } from '../../algebra/rational.js';
import { hasSignal, isSource } from '../../algebra/signal.js';
import { mapChildren, substitute, symbolsOf } from '../../algebra/traverse.js';
import type { Assignment } from '../../schemes/program.js';
import { toJavaScript } from '../code/javascript.js';
import type { Lowered } from './lower.js';

/** Few enough statements for one function. */
export interface Loops {
  readonly lines: readonly string[];
  readonly takesTable: boolean;
  readonly takesSignals: boolean;
}

export interface Rolled {
  /** The slots that the inputs take, in the order given, come first; then the numbers. */
  readonly numbers: readonly number[];
  readonly size: number;
  readonly table: readonly number[];
  readonly setup: readonly Loops[];
  readonly body: readonly Loops[];
  /** The place in the outputs, and the slot, of each output that is not zero. */
  readonly results: readonly (readonly [number, number])[];
}

/** A sum or a product of more parts than this is built up one part at a time. */
const WIDEST = 3;
const STATEMENTS_IN_A_FUNCTION = 40;

interface Statement {
  readonly target: string;
  readonly adds: boolean;
  readonly value: Expr;
}

/** The slot of one of the `sources` holds its place among them. */
export function roll(
  lowered: Lowered,
  inputs: readonly string[],
  sources: readonly string[],
): Rolled {
  const roller = new Roller();
  sources.forEach((name, k) => roller.numbers.set(name, k));
  const results = lowered.outputs.flatMap((value, i) =>
    isZero(value) ? [] : [{ name: `@result${i}`, value, i }],
  );
  const stages = [lowered.setup, [...lowered.body, ...results]].map((assignments) =>
    assignments.flatMap((a) => roller.statementsOf(a)),
  );

  const slots = new Map([...inputs, ...roller.numbers.keys()].map((name, slot) => [name, slot]));
  const batched = stages.map(batchesOf);
  // In this order, a loop that makes new values writes them side by side.
  for (const [target] of batched.flat().flatMap(({ rows }) => rows))
    if (!slots.has(target!)) slots.set(target!, slots.size);
  const table: number[] = [];
  const [setup, body] = batched.map((batches) => {
    const functions: Loops[] = [];
    for (let at = 0; at < batches.length; at += STATEMENTS_IN_A_FUNCTION) {
      const before = table.length;
      const own = batches.slice(at, at + STATEMENTS_IN_A_FUNCTION);
      const lines = own.map((batch) => loopOf(batch, slots, table));
      const takesSignals = own.some(({ first }) => hasSignal(first.value));
      functions.push({ lines, takesTable: table.length > before, takesSignals });
    }
    return functions;
  });
  return {
    numbers: [...roller.numbers.values()],
    size: slots.size,
    table,
    setup: setup!,
    body: body!,
    results: results.map(({ name, i }) => [i, slots.get(name)!]),
  };
}

class Roller {
  readonly numbers = new Map<string, number>();
  /** A slot holds a condition as 1 or 0. */
  private readonly conditions = new Map<string, Expr>();
  private count = 0;

  statementsOf({ name, value: written }: Assignment): Statement[] {
    const statements: Statement[] = [];
    const narrow = (e: Expr, target?: string): Expr => {
      if (e.kind === 'sum' && e.terms.length > WIDEST) {
        const total = target ?? `@total#${++this.count}`;
        const terms = e.terms.map((term) => narrow(term));
        statements.push(
          { target: total, adds: false, value: ZERO },
          ...terms.map((value) => ({ target: total, adds: true, value })),
        );
        return symbol(total);
      }
      if (e.kind === 'power' && e.exponent.kind === 'number')
        return power(narrow(e.base), e.exponent);
      if (e.kind === 'number') return isZero(e) ? e : this.numberOf(e.value);
      const inner = mapChildren(e, narrow);
      return inner.kind === 'product'
        ? product([this.numberOf(coefficientOf(inner)), withoutCoefficient(inner)])
        : inner;
    };
    let value = substitute(written, this.conditions);
    if (isCondition(value)) {
      this.conditions.set(name, call('!=', symbol(name), ZERO));
      value = choose(value, ONE, ZERO);
    }
    const result = narrow(value, name);
    return result.kind === 'symbol' && result.name === name
      ? statements
      : [...statements, { target: name, adds: false, value: result }];
  }

  /** Numbers go in slots too, so that terms which differ only in them have one shape. */
  private numberOf(value: Rational): Expr {
    if (value.abs().isOne) return constant(value);
    const name = `@number${value.abs()}`;
    this.numbers.set(name, value.abs().toNumber());
    return product([constant(Rational.of(BigInt(value.sign))), symbol(name)]);
  }
}

interface Batch {
  /** The first instance. The others differ from it only in their slots. */
  readonly first: Statement;
  /** The target and the operands of each instance. */
  readonly rows: string[][];
}

function batchesOf(statements: readonly Statement[]): Batch[] {
  const ready = new Map<string, number>();
  const levels: Map<string, Batch>[] = [];
  for (const { target, adds, value } of statements) {
    const operands = [...symbolsOf(value)];
    const level = Math.max(adds ? 1 : 0, ...operands.map((name) => ready.get(name) ?? 0));
    ready.set(target, Math.max(ready.get(target) ?? 0, level + 1));
    const shape = `${adds} ${toJavaScript(value, (name) => `$${operands.indexOf(name)}`)}`;
    const batches = (levels[level] ??= new Map());
    if (!batches.has(shape)) batches.set(shape, { first: { target, adds, value }, rows: [] });
    batches.get(shape)!.rows.push([target, ...operands]);
  }
  return levels.flatMap((batches) => [...batches.values()]);
}

function loopOf(
  { first: { adds, value }, rows }: Batch,
  slots: ReadonlyMap<string, number>,
  table: number[],
): string {
  const fill = (slot: (operand: number) => string): string => {
    const text = toJavaScript(value, (name) => {
      const held = `work[${slot(rows[0]!.indexOf(name, 1))}]!`;
      return isSource(name) ? `signals[${held}]!` : held;
    });
    return `work[${slot(0)}]${adds ? '! +=' : ' ='} ${text};`;
  };
  if (rows.length < 3) return rows.map((row) => fill((k) => String(slots.get(row[k]!)))).join('\n');
  // An operand that stays put, or moves on by one slot each time, needs no place in the table.
  const columns = rows[0]!.map((_, k) => rows.map((row) => slots.get(row[k]!)!));
  const strides = columns.map((column) =>
    [0, 1].find((stride) => column.every((slot, i) => slot === column[0]! + stride * i)),
  );
  const listed = columns.filter((_, k) => strides[k] === undefined);
  const start = table.length;
  for (const column of listed) for (const slot of column) table.push(slot);
  const from = (first: number): string => (first === 0 ? 'i' : `${first} + i`);
  const statement = fill((k) => {
    const column = columns[k]!;
    if (strides[k] === undefined)
      return `table[${from(start + listed.indexOf(column) * rows.length)}]!`;
    return strides[k] === 0 ? String(column[0]) : from(column[0]!);
  });
  return `for (let i = 0; i < ${rows.length}; i++) ${statement}`;
}
