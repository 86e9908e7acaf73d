/** The flags that every command with a spec takes, and readers for flag values. */
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { Settings } from '../spec/settings.js';
import { positiveNumber, withNumbers } from './numbers.js';

type Pairs = [string, string][];

export interface ModelFlags {
  readonly scheme?: string;
  readonly set?: Pairs;
  readonly initial?: Pairs;
  readonly option?: Pairs;
  readonly slopes?: boolean | string[];
}

export interface RunFlags extends ModelFlags {
  readonly until: number;
  readonly step?: number;
  readonly tolerance?: number;
}

function pair(text: string, earlier: Pairs = []): Pairs {
  // A comma starts a new pair only before a name and one equals sign, so that a value may be a list.
  const pairs: Pairs = [];
  for (const item of itemsIn(text)) {
    const match = /^([^=<>!]+)=(?!=)(.+)$/s.exec(item);
    if (match) pairs.push([match[1]!.trim(), match[2]!]);
    else if (pairs.length > 0) pairs.at(-1)![1] += `,${item}`;
    else throw new InvalidArgumentError('Write it as NAME=VALUE.');
  }
  return [...earlier, ...pairs];
}

export function withModelFlags(command: Command): Command {
  return command
    .option('--scheme <name>', 'use this scheme; "stepsmith schemes" lists them')
    .option('--set <parameter=value>', 'change parameters, as in K=15,r=2 (repeatable)', pair)
    .option('--initial <species=value>', 'change an initial value (repeatable)', pair)
    .option(
      '--option <key=value>',
      'set an option of the scheme, as in guard=none (repeatable)',
      pair,
    );
}

/** For a command that makes a module. */
export function withSlopesFlag(command: Command): Command {
  const meaning = 'let solve give slopes by these parameters and initial values (default: all)';
  return command.option('--slopes [names]', meaning, list(String));
}

/** A command that takes one spec. */
export function specCommand(program: Command, name: string): Command {
  const formats = 'a YAML or JSON spec, or an SBML or XPPAUT file';
  return withModelFlags(program.command(name).argument('<spec>', formats));
}

/** One that has flags with numbers too. */
export function numericCommand(program: Command, name: string): Command {
  return withNumbers(program, specCommand(program, name));
}

/** The flags of a command that integrates a spec. */
export function withStepFlags(command: Command): Command {
  return command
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

export function settingsOf(flags: ModelFlags): Settings {
  const { scheme, slopes, set = [], initial = [], option = [] } = flags;
  return {
    scheme,
    slopes,
    parameters: Object.fromEntries(set),
    initial: Object.fromEntries(initial),
    options: Object.fromEntries(option),
  };
}

/** A comma inside brackets belongs to a formula. */
function itemsIn(text: string): string[] {
  const items = [''];
  let depth = 0;
  for (const letter of text) {
    depth += '(['.includes(letter) ? 1 : ')]'.includes(letter) ? -1 : 0;
    if (letter === ',' && depth <= 0) items.push('');
    else items[items.length - 1] += letter;
  }
  return items;
}

export function list<T>(read: (text: string) => T): (text: string) => T[] {
  return (text) => itemsIn(text).map((item) => read(item.trim()));
}

export const examples = (...lines: string[]): string =>
  `\nExamples:\n${lines.map((line) => `  stepsmith ${line}`).join('\n')}`;
