import { type Command } from 'commander';
import { examples, withModelFlags } from '../flags.js';

export function define(program: Command): Command {
  return withModelFlags(program.command('verify').argument('<spec>', 'a YAML or JSON file'))
    .description("Run the generated tests' checks now")
    .option('--json', 'print JSON')
    .addHelpText('after', examples('verify lynx.yaml', 'verify lynx.yaml --scheme euler'));
}
