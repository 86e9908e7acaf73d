import { type Command, Option } from 'commander';
import { examples } from '../flags.js';

export function define(program: Command): Command {
  return program
    .command('init')
    .description('Write a commented starter spec')
    .argument('[name]', 'the spec to write, with or without .yaml')
    .option('--from <model>', 'start from a model of the gallery')
    .addOption(new Option('--list', 'list the gallery, and write nothing').conflicts('from'))
    .addOption(
      new Option('--schema', 'print the JSON Schema of a spec').conflicts(['from', 'list']),
    )
    .addHelpText(
      'after',
      examples('init', 'init models/lynx', 'init --list', 'init lake --from plankton'),
    );
}
