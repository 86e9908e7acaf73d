import { type Command, Option } from 'commander';
import { NOISES } from '../../fit/noise.js';
import { examples, list, numericCommand } from '../flags.js';
import { anyNumber, wholeNumber } from '../numbers.js';

const MOST = { starts: 10_000, jobs: 1024 };

export function define(program: Command): Command {
  return numericCommand(program, 'fit')
    .description('Estimate parameters and initial values from data')
    .argument(
      '<data>',
      'a CSV file with times, and a column for each species or definition observed',
    )
    .requiredOption(
      '--estimate <names>',
      'parameters, and species for their initial values',
      list(String),
    )
    .addOption(
      new Option('--noise <kind>', 'how the data scatter about the model')
        .choices(NOISES)
        .default('lognormal'),
    )
    .option('--time <column>', 'the column of times (default: the first)')
    .option('--from <time>', "the time of the initial state (default: the data's first)", anyNumber)
    .addOption(
      new Option('--decimal <sign>', 'for a file that does not show its own').choices([
        'point',
        'comma',
      ]),
    )
    .option('--profile', 'take the intervals from the profile likelihood')
    .option(
      '--starts <n>',
      'starting points (default: until three agree)',
      wholeNumber('It', MOST.starts),
    )
    .option(
      '--jobs <n>',
      'threads (default: one for each core, on a long fit)',
      wholeNumber('It', MOST.jobs),
    )
    .option('--json', 'print JSON')
    .option('--out <spec>', 'write the spec with its new values')
    .option('--plot <file>', 'draw the data, the fit and the residuals as SVG or PNG')
    .option('--log', 'plot the data on a logarithmic scale')
    .addHelpText(
      'after',
      examples(
        'fit lynx.yaml counts.csv --estimate r,K,hare,lynx',
        'fit lynx.yaml counts.csv --estimate r,K --noise poisson --profile',
        'fit lynx.yaml counts.csv --estimate r,K --out fitted.yaml --plot fit.png',
      ),
    );
}
