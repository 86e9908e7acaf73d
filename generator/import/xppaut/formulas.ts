/** What the names and functions in an XPPAUT formula mean. */
import { isComparison } from '../../algebra/functions.js';
import { fail } from '../../model/diagnostic.js';
import { LIMITS } from '../../model/limits.js';
import { didYouMean } from '../../model/suggest.js';
import type { FileListener } from '../../spec/data/paths.js';
import { supplied } from '../supplied.js';
import {
  builtin,
  chain,
  named,
  negated,
  number,
  past,
  type Term,
  TIME,
  times,
  total,
} from '../term.js';
import type { Translation } from '../translation.js';
import { type Declaration, refuse } from './statements.js';
import { arithmetic, type Node } from './syntax.js';
import { Tables } from './tables.js';
import { type Meaning, valueOfTerm } from './value.js';

type Call = Node & { kind: 'call' };

const SAME_NAMES = 'sin cos tan asin acos atan sinh cosh tanh exp log log10 sqrt abs sign ceil';

/** By XPPAUT's name: the spec's name, and the number of arguments. */
const FUNCTIONS = new Map<string, readonly [string, number]>([
  ...SAME_NAMES.split(' ').map((name) => [name, [name, 1]] as const),
  ...['min', 'max', 'mod', 'atan2', 'shift', 'delay'].map((name) => [name, [name, 2]] as const),
  ['ln', ['log', 1]],
  ['flr', ['floor', 1]],
  ['heav', ['heav', 1]],
  ['if', ['if', 3]],
  ['sum', ['sum', 3]],
]);

const REFUSED = new Map([
  ['del_shft', 'a shifted delay'],
  ...['ran', 'normal', 'poisson'].map((name) => [name, 'a random number'] as const),
  ...['besselj', 'bessely', 'besseli', 'erf', 'erfc', 'lgamma', 'hom_bcs', 'ishift', 'set'].map(
    (name) => [name, 'the function'] as const,
  ),
]);

export class Formulas {
  private parts = 0;
  private readonly tables: Tables;
  /** The formulas that tables are worked out from. */
  private readonly terms = new Map<Declaration, Term>();

  /** `declared` is keyed by names in lower case. */
  constructor(
    private readonly declared: ReadonlyMap<string, Declaration>,
    private readonly time: Term,
    private readonly translation: Translation,
    onFile?: FileListener,
  ) {
    this.tables = new Tables(translation, (table, x) => this.tabulated(table, x), onFile);
  }

  /** `index` is the value of `i'` inside a sum. */
  read(node: Node, owner: Declaration, index?: number): Term {
    if (++this.parts > LIMITS.expandedModel)
      fail('limit', 'the formulas are too large once written out', node.place, 'shorten the sums');
    if (node.kind === 'number') return number(node.value);
    if (node.kind === 'name') return this.value(node, owner, index);
    if (node.kind === 'call') return this.call(node, owner, index);

    const args = node.args.map((arg) => this.read(arg, owner, index));
    const [a, b] = args as [Term, Term];
    const isTight = (arg: Node): boolean =>
      arg.kind === 'operator' && isComparison(arg.name) && !arg.isBracketed;
    if (!['&', '|', 'not'].includes(node.name) && node.args.some(isTight)) {
      this.translation.notes.add(
        `In "${owner.name}", a comparison binds tighter than the arithmetic beside it, as it does in XPPAUT.`,
      );
    }
    if (node.name === 'negate') return negated(a);
    if (node.name === '-') return total([a, negated(b)]);
    if (node.name === '+' || node.name === '*') return chain(node.name, args, 0);
    return builtin(node.name === '&' ? 'and' : node.name === '|' ? 'or' : node.name, ...args);
  }

  private value(node: Node & { kind: 'name' }, owner: Declaration, index?: number): Term {
    const { name, written, place } = node;
    const arg = owner.args?.find((own, k) => own.toLowerCase() === name || `arg${k + 1}` === name);
    if (arg) return named(arg);
    if (name === "i'" && index !== undefined) return number(index);
    const found = this.declared.get(name);
    if (found?.args) fail('syntax', `"${written}" is a function`, place, `write ${written}(...)`);
    if (
      found?.kind === 'fixed' &&
      owner.kind === 'fixed' &&
      found.place.start > owner.place.start
    ) {
      this.translation.notes.add(
        `"${owner.name}" uses "${found.name}" before its definition. XPPAUT would take an earlier value; the spec takes the present one.`,
      );
    }
    if (found) return named(found.name);
    if (name === 't') return this.time;
    return name === 'pi'
      ? builtin('pi')
      : this.unknown(node, 'variable, parameter or fixed quantity');
  }

  private unknown({ written, place }: Node & { written: string }, what: string): never {
    const known = [...this.declared.values()].map(({ name }) => name);
    const advice = didYouMean(written, [...known, ...FUNCTIONS.keys()]) ?? 'declare it';
    fail('unknown-name', `"${written}" is not a ${what}`, place, advice);
  }

  private call(node: Call, owner: Declaration, index?: number): Term {
    const { written, place } = node;
    const own = this.declared.get(node.name);
    const [name, count] = own?.args
      ? [own.name, own.args.length]
      : (FUNCTIONS.get(node.name) ?? []);
    if (!name && REFUSED.has(node.name))
      refuse(`${REFUSED.get(node.name)} ("${node.name}")`, place);
    if (!name) this.unknown(node, 'function');
    if (node.args.length !== count) {
      const message = `"${written}" takes ${count} argument${count === 1 ? '' : 's'}, not ${node.args.length}`;
      fail('wrong-arguments', message, place, 'separate arguments with commas');
    }
    const read = (): Term[] => node.args.map((arg) => this.read(arg, owner, index));
    if (own?.kind === 'table')
      return this.tables.lookedUp(own, read()[0]!, this.plainNumber(node.args[0]!, owner, index));
    if (own?.args) return { kind: 'call', name, args: read() };
    if (name === 'sum') return this.sum(node, owner, index);
    if (name === 'delay') return this.delay(node, read());
    if (name === 'shift') return this.shift(node, owner, index);
    if (name === 'heav' || name === 'atan2') return supplied(this.translation, name, ...read());
    if (name !== 'mod' || (this.constant(node.args[1]!, owner, index) ?? 0) > 0)
      return builtin(name, ...read());
    // XPPAUT adds the divisor to a negative remainder, which is the usual mod only for a positive one.
    const [a, b] = read() as [Term, Term];
    const remainder = supplied(this.translation, 'rem', a, b);
    return total([remainder, times(b, builtin('<', remainder, number(0)))]);
  }

  private delay({ place }: Call, [variable, lag]: readonly Term[]): Term {
    if (
      variable!.kind !== 'name' ||
      this.declared.get(variable!.name.toLowerCase())?.kind !== 'variable'
    )
      fail('wrong-arguments', '"delay" takes a variable and a lag', place, 'write delay(x, tau)');
    return past(variable!.name, lag!);
  }

  private tabulated(table: Declaration, x: number): number {
    const termOf = (declaration: Declaration): Term => {
      if (!this.terms.has(declaration))
        this.terms.set(declaration, this.read(declaration.formula, declaration));
      return this.terms.get(declaration)!;
    };
    const meaning: Meaning = (name) => {
      const found = this.declared.get(name.toLowerCase());
      if (found?.kind === 'parameter')
        this.translation.notes.add(
          `The table "${table.name}" is worked out for the present value of "${name}", and will not follow a change in it.`,
        );
      if (found?.kind === 'variable') return { formula: TIME };
      return found
        ? { formula: termOf(found), args: found.args }
        : this.translation.quantities.get(name)!;
    };
    return valueOfTerm(termOf(table), meaning, new Map([['t', x]]));
  }

  private plainNumber(node: Node, owner: Declaration, index?: number): number | undefined {
    let isPlain = true;
    const value = this.constant(node, owner, index, () => (isPlain = false));
    return isPlain ? value : undefined;
  }

  /** The value of arithmetic on numbers and parameters, which `onParameter` is told of. */
  private constant(
    node: Node,
    owner: Declaration,
    index?: number,
    onParameter?: (name: string) => void,
  ): number | undefined {
    return arithmetic(node, (name) => {
      if (owner.args?.some((arg) => arg.toLowerCase() === name)) return undefined;
      if (name === "i'") return index;
      const found = this.declared.get(name);
      if (!found) return name === 'pi' ? Math.PI : undefined;
      if (found.kind !== 'parameter' || found.formula.kind !== 'number') return undefined;
      onParameter?.(found.name);
      return found.formula.value;
    });
  }

  private integer(node: Node, call: Call, owner: Declaration, index?: number): number {
    const value = this.constant(node, owner, index, (name) =>
      this.translation.notes.add(
        `A ${call.name} is written out for the present value of "${name}", and will not follow a change in it.`,
      ),
    );
    if (value === undefined || !Number.isFinite(value))
      refuse(`a "${call.name}" whose index is not fixed`, call.place);
    return Math.trunc(value);
  }

  private sum(node: Call, owner: Declaration, index?: number): Term {
    const [first, last] = node.args.slice(0, 2).map((end) => this.integer(end, node, owner, index));
    const terms: Term[] = [];
    for (let i = first!; i <= last!; i++) terms.push(this.read(node.args[2]!, owner, i));
    return total(terms);
  }

  /** The quantity that is declared so many places after another of its kind. */
  private shift(node: Call, owner: Declaration, index?: number): Term {
    const [base, offset] = node.args as [Node, Node];
    const from = base.kind === 'name' ? this.declared.get(base.name) : undefined;
    const alike = [...this.declared.values()].filter(({ kind }) => kind === from?.kind);
    const found = from && alike[alike.indexOf(from) + this.integer(offset, node, owner, index)];
    if (!found || found.args)
      fail(
        'invalid-value',
        'this shift reaches no variable',
        node.place,
        'check its name and offset',
      );
    return named(found.name);
  }
}
