/** Readers for flags that take a number, which may be a formula. */
import { type Command, InvalidArgumentError } from 'commander';
import type { constantValue } from '../spec/formulas/constant.js';

let valueOf: typeof constantValue | undefined;

/** Loads the reader of formulas before a command's flags are read. Other commands then start without it. */
export function withNumbers(program: Command, command: Command): Command {
  program.hook('preSubcommand', async (_, chosen) => {
    if (chosen === command) valueOf = (await import('../spec/formulas/constant.js')).constantValue;
  });
  return command;
}

export function anyNumber(text: string): number {
  const value = valueOf!(text);
  if (typeof value === 'string') throw new InvalidArgumentError(value);
  return value;
}

export function nonNegativeNumber(text: string): number {
  const value = anyNumber(text);
  if (value < 0) throw new InvalidArgumentError('It must be a positive number.');
  return value;
}

export function positiveNumber(text: string): number {
  const value = nonNegativeNumber(text);
  if (value === 0) throw new InvalidArgumentError('It must be greater than zero.');
  return value;
}

export function wholeNumber(what: string, most: number): (text: string) => number {
  return (text) => {
    const value = Number(valueOf!(text));
    if (Number.isInteger(value) && value >= 1 && value <= most) return value;
    throw new InvalidArgumentError(`${what} must be a whole number from 1 to ${most}.`);
  };
}

export function endOfRange(text: string): number {
  const value = valueOf!(text);
  if (typeof value === 'number') return value;
  throw new InvalidArgumentError(`"${text}" cannot be an end of the range. ${value}`);
}
