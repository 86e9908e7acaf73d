import { type Command, Option } from 'commander';
import { examples, list, numericCommand, withStepFlags } from '../flags.js';
import { anyNumber, positiveNumber } from '../numbers.js';

export function define(program: Command): Command {
  const command = numericCommand(program, 'simulate')
    .option('--until <time>', 'the time of the last row', anyNumber)
    .option('--from <time>', 'the time of the initial state (default: 0)', anyNumber);
  return withStepFlags(command)
    .description('Print a trajectory, adaptive unless --step is given')
    .option('--every <dt>', 'the time between rows (default: each step)', positiveNumber)
    .addOption(
      new Option('--times <a,b,c>', 'rows at just these times; the last is the end of the run')
        .argParser(list(anyNumber))
        .conflicts('every'),
    )
    .option(
      '--columns <names>',
      'species, definitions or parameters to print after t',
      list(String),
    )
    .addOption(
      new Option('--slopes <names>', 'add the derivatives by these parameters and initial values')
        .argParser(list(String))
        .conflicts('step'),
    )
    .addOption(
      new Option(
        '--format <format>',
        'the form of the output (default: csv, or json for --out FILE.json)',
      ).choices(['csv', 'json']),
    )
    .option('--out <file>', 'write to a file')
    .option('--plot <file>', 'draw the run as SVG or PNG, or a spatial one also as GIF')
    .option('--phase <x,y>', 'plot one column against another, not against time', list(String))
    .option('--log', 'plot values on a logarithmic scale')
    .addOption(new Option('--log-time', 'plot time on a logarithmic scale').conflicts('phase'))
    .addHelpText(
      'after',
      examples(
        'simulate lynx.yaml --until 100 --every 1',
        'simulate lynx.yaml --from 1900 --times 1905,1910,1920',
        'simulate lynx.yaml --until 100 --step 0.5 --scheme pesn --out run.csv',
        'simulate lynx.yaml --until 100 --plot orbit.png --phase hare,lynx',
      ),
    );
}
