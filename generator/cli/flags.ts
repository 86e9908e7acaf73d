/** The flags that every command with a spec takes, and readers for flag values. */
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { Settings } from '../spec/settings.js';

type Pairs = [string, string][];

export interface ModelFlags {
  readonly scheme?: string;
  readonly set?: Pairs;
  readonly initial?: Pairs;
  readonly option?: Pairs;
}

export interface RunFlags extends ModelFlags {
  readonly until: number;
  readonly step?: number;
  readonly tolerance?: number;
}

function pair(text: string, earlier: Pairs = []): Pairs {
  const match = /^([^=]+)=(.+)$/s.exec(text);
  if (!match) throw new InvalidArgumentError('Write it as NAME=VALUE.');
  return [...earlier, [match[1]!.trim(), match[2]!]];
}

export function withModelFlags(command: Command): Command {
  return command
    .option('--scheme <name>', 'use this scheme; "stepsmith schemes" lists them')
    .option('--set <parameter=value>', 'change a parameter (repeatable)', pair)
    .option('--initial <species=value>', 'change an initial value (repeatable)', pair)
    .option(
      '--option <key=value>',
      'set an option of the scheme, as in guard=none (repeatable)',
      pair,
    );
}

/** A command that takes one spec. */
export function specCommand(program: Command, name: string): Command {
  const formats = 'a YAML or JSON spec, or an SBML or XPPAUT file';
  return withModelFlags(program.command(name).argument('<spec>', formats));
}

/** A command that integrates one spec. `until` says what its end is. */
export function integratingCommand(program: Command, name: string, until: string): Command {
  return specCommand(program, name)
    .requiredOption('--until <time>', until, nonNegativeNumber)
    .addOption(
      new Option('--step <h>', "take fixed steps of the model's scheme")
        .argParser(positiveNumber)
        .conflicts('tolerance'),
    )
    .option(
      '--tolerance <tol>',
      'the relative error of an adaptive step (default: 1e-8)',
      positiveNumber,
    );
}

export function settingsOf({ scheme, set = [], initial = [], option = [] }: ModelFlags): Settings {
  return {
    scheme,
    parameters: Object.fromEntries(set),
    initial: Object.fromEntries(initial),
    options: Object.fromEntries(option),
  };
}

export function nonNegativeNumber(text: string): number {
  const value = /^\+?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text.trim()) ? Number(text) : NaN;
  if (!Number.isFinite(value))
    throw new InvalidArgumentError('It must be a positive number, written with a decimal point.');
  return value;
}

export function positiveNumber(text: string): number {
  const value = nonNegativeNumber(text);
  if (value === 0) throw new InvalidArgumentError('It must be greater than zero.');
  return value;
}

export function list<T>(read: (text: string) => T): (text: string) => T[] {
  return (text) => text.split(',').map((item) => read(item.trim()));
}

export const examples = (...lines: string[]): string =>
  `\nExamples:\n${lines.map((line) => `  stepsmith ${line}`).join('\n')}`;
