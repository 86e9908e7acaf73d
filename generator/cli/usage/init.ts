import { type Command } from 'commander';
import { examples } from '../flags.js';

export function define(program: Command): Command {
  return program
    .command('init')
    .description('Write a commented starter spec')
    .argument('[name]', 'the spec to write, with or without .yaml', 'model')
    .addHelpText('after', examples('init', 'init models/lynx'));
}
