import { type Command } from 'commander';
import { examples, numericCommand } from '../flags.js';
import { positiveNumber } from '../numbers.js';

export function define(program: Command): Command {
  return numericCommand(program, 'report')
    .description('Write one interactive HTML page that works offline')
    .requiredOption('--out <file>', 'the page to write, ending in .html')
    .option(
      '--until <time>',
      "the time span that the page opens with (default: from the model's rates)",
      positiveNumber,
    )
    .option(
      '--step <h>',
      "the step at which schemes are first compared (default: just past Euler's threshold)",
      positiveNumber,
    )
    .addHelpText(
      'after',
      examples(
        'report lynx.yaml --out lynx.html',
        'report lynx.yaml --out lynx.html --scheme pesn --until 200 --step 0.5',
      ),
    );
}
