/** A straight-line program that grows as its values are asked for, and arithmetic that leaves out zeros and ones. */
import { binary, type Code, mapOperands, operandsOf, type Statement } from '../code/code.js';

/** A value that may be known to be zero. */
export type Term = Code | undefined;

export const UNIT: Code = { kind: 'number', value: 1 };

export const local = (name: string): Code => ({ kind: 'local', name });

export const mathCall = (name: string, ...args: Code[]): Code => ({ kind: 'call', name, args });

const isUnit = (code: Code): boolean => code.kind === 'number' && code.value === 1;

export function opposite(code: Code): Code {
  return code.kind === 'negative' ? code.operand : { kind: 'negative', operand: code };
}

export function multiplied(a: Code, b: Code): Code;
export function multiplied(a: Term, b: Term): Term;
export function multiplied(a: Term, b: Term): Term {
  if (!a || !b) return undefined;
  if (a.kind === 'negative') return opposite(multiplied(a.operand, b));
  if (b.kind === 'negative') return opposite(multiplied(a, b.operand));
  return isUnit(a) ? b : isUnit(b) ? a : binary('*', a, b);
}

export function added(...terms: readonly Term[]): Term {
  return terms.reduce((a, b) => {
    if (!a || !b) return a ?? b;
    return b.kind === 'negative' ? binary('-', a, b.operand) : binary('+', a, b);
  }, undefined);
}

export function operationsIn(code: Code): number {
  const operands = operandsOf(code);
  return operands.reduce((total, each) => total + operationsIn(each), operands.length > 0 ? 1 : 0);
}

export function localsIn(code: Code): string[] {
  return code.kind === 'local' ? [code.name] : operandsOf(code).flatMap(localsIn);
}

/** A value of up to this many operations needs no name if it is used once. */
const BRIEF = 5;

export class Listing {
  private readonly statements: Statement[] = [];

  /** The name is one of our own, for `Names` to make an identifier of. */
  bind(word: string, value: Code): Code {
    if (value.kind === 'local' || value.kind === 'number') return value;
    if (value.kind === 'negative') return opposite(this.bind(word, value.operand));
    const name = `@${word}#${this.statements.length}`;
    this.statements.push({ name, value });
    return local(name);
  }

  /** The statements that the outputs need. */
  finish(outputs: readonly Code[]): Statement[] {
    const uses = new Map<string, number>();
    const count = (code: Code, times: number): void => {
      for (const name of localsIn(code)) uses.set(name, (uses.get(name) ?? 0) + times);
    };
    for (const output of outputs) count(output, 2);
    for (const { name, value } of this.statements.toReversed()) if (uses.has(name)) count(value, 1);

    const brief = new Map<string, Code>();
    const inlined = (code: Code): Code =>
      code.kind === 'local' ? (brief.get(code.name) ?? code) : mapOperands(code, inlined);
    return this.statements.flatMap(({ name, value: written }) => {
      if (!uses.has(name)) return [];
      const value = inlined(written);
      if (uses.get(name)! > 1 || 'owner' in value || operationsIn(value) > BRIEF)
        return [{ name, value }];
      brief.set(name, value);
      return [];
    });
  }
}
