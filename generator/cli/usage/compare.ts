import { type Command } from 'commander';
import { examples, list, numericCommand } from '../flags.js';
import { positiveNumber } from '../numbers.js';

export function define(program: Command): Command {
  return numericCommand(program, 'compare')
    .description('Show error, order, minimum, stability and cost side by side')
    .requiredOption('--until <time>', 'the time at which errors are measured', positiveNumber)
    .option(
      '--schemes <names>',
      'the schemes to compare',
      list((name) => name.toLowerCase()),
    )
    .option('--steps <sizes>', 'the step sizes to try', list(positiveNumber))
    .option('--json', 'print JSON')
    .option('--plot <file>', 'draw error against step and against cost in an SVG or PNG file')
    .addHelpText(
      'after',
      examples(
        'compare lynx.yaml --until 50',
        'compare lynx.yaml --until 50 --schemes euler,pesn --steps 2,1,0.5',
        'compare lynx.yaml --until 50 --plot errors.svg',
      ),
    );
}
