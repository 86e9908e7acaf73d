/**
 * Names for the values that lowering makes. In order of choice: the spec's own, as in `eaten`; what
 * a short value holds, as in `halfPhi`; and what it is first used for, as in `hareRateTerm`.
 */
import { type Expr, isCondition, numberOf, symbol, ZERO } from '../../algebra/expression.js';
import { mapChildren, memoised, symbolsOf } from '../../algebra/traverse.js';
import { SPAN_NAME, type StageValue } from '../../schemes/program.js';
import { describe, stem } from './describe.js';

export interface Labels {
  /** The spec's definitions, by the keys of their values. Each gets a local even if it is used once. */
  readonly definitions: ReadonlyMap<number, string>;
  /** Other values that have a name in the model's terms. */
  readonly others: ReadonlyMap<number, string>;
}

export interface Naming {
  /** Without them values are only numbered, which is enough for loops over tables. */
  readonly labels?: Labels;
  /** A value at a later stage has the name that it has at the first, and the stage's number. */
  readonly stages?: ReadonlyMap<string, StageValue>;
  readonly outputName?: (index: number) => string;
}

export function unwrapped(e: Expr): Expr {
  return e.kind === 'call' && e.name === 'group' ? unwrapped(e.args[0]!) : e;
}

export const ungrouper = (): ((e: Expr) => Expr) =>
  memoised<Expr>((e, recurse) =>
    unwrapped(e) === e ? mapChildren(e, recurse) : recurse(unwrapped(e)),
  );

function roleOf(wrapped: Expr): string {
  const e = unwrapped(wrapped);
  if (isCondition(e)) return 'Test';
  if (e.kind === 'sum') return 'Sum';
  if (e.kind === 'power') return numberOf(e.exponent) === -1 ? 'Inverse' : 'Power';
  if (e.kind !== 'call' || e.name === 'if') return 'Term';
  return e.name === 'quotient' ? 'Share' : e.name;
}

export class Namer {
  private count = 0;
  private readonly constants = new Map<string, Expr>();

  /** A value as the spec would have it: in the species themselves, and with nothing hoisted. */
  private readonly plain = memoised<Expr>((wrapped, recurse) => {
    const e = unwrapped(wrapped);
    if (e.kind !== 'symbol') return mapChildren(e, recurse);
    if (e.name === SPAN_NAME) return ZERO;
    const { species } = this.naming.stages?.get(e.name) ?? {};
    if (species !== undefined) return symbol(species);
    return this.constants.has(e.name) ? recurse(this.constants.get(e.name)!) : e;
  });

  constructor(private readonly naming: Naming) {}

  outputName(index: number): string {
    return this.naming.outputName?.(index) ?? 'result';
  }

  isDefinition(e: Expr): boolean {
    return this.naming.labels?.definitions.has(this.plain(e).key) ?? false;
  }

  /** `user` is the name of the first value that needs this one. */
  nameOf(e: Expr, user: string): string {
    if (!this.naming.labels) return this.unique('slot');
    const plain = this.plain(e);
    const word = this.labelOf(plain) ?? describe(plain);
    if (word === undefined) return this.unique(`${stem(user)}:${roleOf(e)}`);
    const stage = [...symbolsOf(e)].reduce(
      (latest, name) => Math.max(latest, this.naming.stages?.get(name)?.stage ?? 1),
      1,
    );
    return this.unique(stage === 1 ? word : `${word}${/\d$/.test(word) ? 'At' : ''}${stage}`);
  }

  /** For a value that is worked out before the loop. */
  constantName(e: Expr, user: string): string {
    if (!this.naming.labels) return this.unique('slot');
    const name = this.unique(this.labelOf(e) ?? describe(e) ?? `${stem(user)}:Factor`);
    this.constants.set(name, e);
    return name;
  }

  private labelOf({ key }: Expr): string | undefined {
    const { labels } = this.naming;
    return labels?.definitions.get(key) ?? labels?.others.get(key);
  }

  private unique(words: string): string {
    return `@${words}#${++this.count}`;
  }
}
