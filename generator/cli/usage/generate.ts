import { type Command, Option } from 'commander';
import { examples, withModelFlags } from '../flags.js';

export function define(program: Command): Command {
  return withModelFlags(program.command('generate').argument('<specs...>', 'files or folders'))
    .description('Write a stepper module and its tests')
    .requiredOption('--out <dir>', 'the folder to write into')
    .addOption(
      new Option('--lang <lang>', 'TypeScript, or JavaScript with declarations')
        .choices(['ts', 'js'])
        .default('ts'),
    )
    .option('--check', 'write nothing, and exit 1 if any output is stale or missing')
    .addHelpText(
      'after',
      examples(
        'generate lynx.yaml --out src/models',
        'generate models --out src/models --lang js --check',
      ),
    );
}
