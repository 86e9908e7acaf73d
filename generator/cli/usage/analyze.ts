import { type Command, Option } from 'commander';
import { examples, specCommand } from '../flags.js';

export function define(program: Command): Command {
  return specCommand(program, 'analyze')
    .description('Show the equilibria, stability, invasion, the long run and thresholds')
    .addOption(new Option('--json', 'print JSON').conflicts('latex'))
    .option('--latex', 'print a LaTeX document')
    .addHelpText(
      'after',
      examples('analyze lynx.yaml', 'analyze lynx.yaml --scheme pesn --set K=40 --json'),
    );
}
