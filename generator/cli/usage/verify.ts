import { type Command } from 'commander';
import { examples, specCommand, withSlopesFlag } from '../flags.js';

export function define(program: Command): Command {
  return withSlopesFlag(specCommand(program, 'verify'))
    .description("Run the generated tests' checks now")
    .option('--json', 'print JSON')
    .addHelpText('after', examples('verify lynx.yaml', 'verify lynx.yaml --scheme euler'));
}
