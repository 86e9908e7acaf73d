import { type Command, Option } from 'commander';
import { RUNTIMES } from '../../build/generated-file.js';
import { examples, withModelFlags, withSlopesFlag } from '../flags.js';

export function define(program: Command): Command {
  const command = program.command('generate').argument('<specs...>', 'files, folders or globs');
  return withSlopesFlag(withModelFlags(command))
    .description('Write a stepper module and its tests')
    .option('--out <dir>', 'the folder to write into')
    .addOption(
      new Option('--lang <lang>', 'TypeScript, or JavaScript with declarations')
        .choices(['ts', 'js'])
        .default('ts'),
    )
    .addOption(
      new Option('--runtime <where>', 'a copy in each file, or files of its own that they import')
        .choices(RUNTIMES)
        .default('inline'),
    )
    .addOption(
      new Option(
        '--declarations',
        'write only the types for a bundler import, beside each spec',
      ).conflicts(['out', 'lang', 'runtime']),
    )
    .option('--check', 'write nothing, and exit 1 if any output is stale, edited or missing')
    .addOption(new Option('--watch', 'generate again when a spec changes').conflicts('check'))
    .addHelpText(
      'after',
      examples(
        'generate lynx.yaml --out src/models',
        'generate lynx.yaml --out src/models --slopes r,K',
        'generate models --out src/models --runtime shared',
        'generate models --out src/models --lang js --check',
        'generate "models/**/*.yaml" --out src/models --watch',
        'generate "src/**/*.model.yaml" --declarations',
      ),
    );
}
