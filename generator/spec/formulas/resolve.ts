/** The placeholders of a parsed formula as what they name, with its indices and sums worked out. */
import { numberOf } from '../../algebra/expression.js';
import type { Syntax } from '../../algebra/mathjs.js';
import { fail, type Place, Problems } from '../../model/diagnostic.js';
import { LIMITS } from '../../model/limits.js';
import type { Bindings, Indices } from '../indices/indices.js';
import { placeWithin, type Text } from '../text/document.js';
import { toExpression } from './builtins.js';
import type { Token } from './tokens.js';

/** What the names in a formula mean. */
export interface Names {
  readonly indices?: Indices;
  isDeclared(name: string): boolean;
  /** What a name is, if it can be read at another time. */
  timedRole(name: string): 'species' | 'table' | undefined;
  isFunction(name: string): boolean;
  /** Whether it is no value, nor a slip for one, so that a bracket after it was meant as a call. */
  isStrange?(name: string): boolean;
  value(name: string, place: Place): Syntax;
  apply(name: string, args: readonly Syntax[], place: Place): Syntax;
  /** A species or a table at another time. */
  valueAt?(name: string, time: Syntax, place: Place): Syntax;
  /** Is told of each term of a sum over an index. */
  onTerm?(place: Place): void;
}

/** A name that `isTimed` has a time for its last argument. */
export type Word = Token & { readonly isTimed?: boolean };

export const isArray = (name: string, { indices }: Names): boolean =>
  indices?.shapes.has(name) ?? false;

export const isSum = (name: string, names: Names): boolean =>
  name === 'sum' && !!names.indices?.byName.size && !names.isDeclared(name);

const numberLeaf = (value: number | string): Syntax => ({ kind: 'leaf', name: String(value) });

/** Balanced, so that a sum of thousands of terms is not thousands deep. */
function totalOf(terms: readonly Syntax[]): Syntax {
  const half = terms.length >> 1;
  if (half === 0) return terms[0]!;
  return {
    kind: 'apply',
    name: 'add',
    args: [totalOf(terms.slice(0, half)), totalOf(terms.slice(half))],
  };
}

export class Resolver {
  /** Each wrong name has its own error, and a stand-in lets the rest be read. */
  private readonly problems = new Problems();

  constructor(
    private readonly formula: Text,
    private readonly words: readonly Word[],
    private readonly names: Names,
  ) {}

  whole(parsed: Syntax): Syntax {
    const resolved = this.resolve(parsed, this.formula.bindings ?? new Map());
    this.problems.raise();
    return resolved;
  }

  private wordOf({ name }: Syntax): Word | undefined {
    return /^v\d+$/.test(name) ? this.words[Number(name.slice(1))] : undefined;
  }

  private resolve(syntax: Syntax, bindings: Bindings): Syntax {
    const word = this.wordOf(syntax);
    if (word)
      return this.problems.attempt(() => this.named(word, syntax, bindings)) ?? numberLeaf(1);
    if (syntax.kind === 'leaf') return syntax;
    const { name, args } = syntax;
    const first = this.resolve(args[0]!, bindings);
    // What a condition on indices rules out is not read, since it may name an entry past the end.
    const isChoice = bindings.size > 0 && ['if', 'and', 'or'].includes(name);
    const truth = isChoice ? numberOf(toExpression(first)) : undefined;
    if (truth !== undefined && name === 'if') return this.resolve(args[truth ? 1 : 2]!, bindings);
    if (truth !== undefined && (truth !== 0) === (name === 'or')) return numberLeaf(truth ? 1 : 0);
    return { ...syntax, args: [first, ...args.slice(1).map((arg) => this.resolve(arg, bindings))] };
  }

  private named(word: Word, syntax: Syntax, bindings: Bindings): Syntax {
    const { names } = this;
    const place = this.placeOf(word, bindings);
    if (word.kind === 'number') return checkedNumber(word.text, place);
    if (syntax.kind === 'leaf')
      return this.position(word.text, bindings, place) ?? names.value(word.text, place);
    if (isSum(word.text, names)) return this.sum(syntax.args, bindings, place);
    const resolved = (args: readonly Syntax[]): Syntax[] =>
      args.map((arg) => this.resolve(arg, bindings));
    if (!word.isTimed && !isArray(word.text, names))
      return names.apply(word.text, resolved(syntax.args), place);

    const subscripts = word.isTimed ? syntax.args.slice(0, -1) : syntax.args;
    const name = isArray(word.text, names)
      ? this.entry(word.text, subscripts, bindings, place)
      : word.text;
    if (!word.isTimed) return names.value(name, place);
    if (name === word.text && subscripts.length > 0)
      fail('wrong-arguments', `"${name}" takes one time`, place, 'write decimals with a point');
    return names.valueAt!(name, this.resolve(syntax.args.at(-1)!, bindings), place);
  }

  /** An index, or one of the names that an index runs over, as a number. */
  private position(name: string, bindings: Bindings, place: Place): Syntax | undefined {
    const { indices } = this.names;
    if (!indices?.byName.size || this.names.isDeclared(name)) return undefined;
    const position = bindings.get(name) ?? indices.positionOf(name);
    if (position === undefined && indices.byName.has(name))
      fail(
        'invalid-index',
        `the index "${name}" has no value here`,
        place,
        `put it in the key, as in x[${name}], or add over it with sum(${name}, ...)`,
      );
    return position === undefined ? undefined : numberLeaf(position);
  }

  private entry(
    array: string,
    subscripts: readonly Syntax[],
    bindings: Bindings,
    place: Place,
  ): string {
    const indices = this.names.indices!;
    const positions = subscripts.map((subscript, k) => {
      const plain = subscript.kind === 'leaf' ? this.wordOf(subscript)!.text : '';
      const position =
        bindings.get(plain) ??
        indices.positionOf(plain, indices.shapes.get(array)![k]) ??
        numberOf(toExpression(this.resolve(subscript, bindings)));
      if (Number.isInteger(position)) return position!;
      fail(
        'invalid-index',
        `an index of "${array}" is ${position ?? 'not a fixed number'}`,
        place,
        'it must come to a whole number, from indices and numbers alone',
      );
    });
    return indices.entryName(array, positions, place);
  }

  private sum(args: readonly Syntax[], bindings: Bindings, place: Place): Syntax {
    const { indices } = this.names;
    const over = args.slice(0, -1).map((arg) => this.wordOf(arg)?.text ?? '');
    if (over.length === 0 || !over.every((name) => indices!.byName.has(name)))
      fail(
        'wrong-arguments',
        '"sum" takes an index and then a formula',
        place,
        'write sum(j, x[j])',
      );
    return totalOf(
      indices!.bindingsOf(over, place, bindings).map((inner) => {
        this.names.onTerm?.(place);
        return this.resolve(args.at(-1)!, inner);
      }),
    );
  }

  /** Finding a word in the source takes a scan, which only an error should pay for. */
  private placeOf({ start, end }: Word, bindings: Bindings): Place {
    const { formula, names } = this;
    return {
      source: formula.place.source,
      get start() {
        return placeWithin(formula, start, end).start;
      },
      get end() {
        return placeWithin(formula, start, end).end;
      },
      get entry() {
        return names.indices?.describe(bindings);
      },
    };
  }
}

function checkedNumber(text: string, place: Place): Syntax {
  const value = Number(text);
  const isZero = !/^[^eE]*[1-9]/.test(text);
  if (!Number.isFinite(value) || (value === 0 && !isZero) || text.length > LIMITS.digits)
    fail(
      'limit',
      'this number is too large, too small or too long for floating point',
      place,
      'rescale the model',
    );
  return numberLeaf(isZero ? 0 : text);
}
