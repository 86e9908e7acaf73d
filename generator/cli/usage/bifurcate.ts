import { type Command, InvalidArgumentError } from 'commander';
import type { Varied } from '../../../templates/continuation/report.js';
import { examples, numericCommand } from '../flags.js';
import { endOfRange } from '../numbers.js';

function range(text: string, earlier?: Varied): Varied {
  if (earlier)
    throw new InvalidArgumentError('Only one parameter can be varied; "sweep" takes more.');
  const match = /^([^=]+)=([^:]*):([^:]*)$/.exec(text.trim());
  if (!match) throw new InvalidArgumentError('Write it as NAME=FROM:TO, as in K=1:20.');
  return {
    name: match[1]!.trim(),
    from: endOfRange(match[2]!.trim()),
    to: endOfRange(match[3]!.trim()),
  };
}

export function define(program: Command): Command {
  return numericCommand(program, 'bifurcate')
    .description('Follow equilibria and cycles through a range of one parameter')
    .requiredOption('--vary <name=from:to>', 'the parameter and its range', range)
    .option('--json', 'print JSON')
    .option(
      '--out <file>',
      'write the rows of every branch as CSV, or all as JSON if it ends in .json',
    )
    .option('--plot <file>', 'draw the diagram as SVG or PNG')
    .option('--log', 'plot the species on a logarithmic scale')
    .addHelpText(
      'after',
      examples(
        'bifurcate lynx.yaml --vary K=1:40',
        'bifurcate lynx.yaml --vary K=1:40 --out K.csv --plot K.png',
      ),
    );
}
