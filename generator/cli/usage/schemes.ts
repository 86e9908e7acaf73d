import { type Command } from 'commander';
import { examples } from '../flags.js';

export function define(program: Command): Command {
  return program
    .command('schemes')
    .description('List the schemes, with their orders and guarantees')
    .option('--json', 'print JSON')
    .addHelpText('after', examples('schemes', 'schemes --json'));
}
