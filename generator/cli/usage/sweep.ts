import { type Command, InvalidArgumentError, Option } from 'commander';
import { MOST_SHARDS, type Range, type Shard } from '../../run/sweep/grid.js';
import { examples, numericCommand, withStepFlags } from '../flags.js';
import { endOfRange, nonNegativeNumber, wholeNumber } from '../numbers.js';

const MOST_JOBS = 1024;

function range(text: string, earlier: Range[] = []): Range[] {
  const match = /^([^=]+)=([^:]*):([^:]*):([^:]*)(:log)?$/.exec(text.trim());
  if (!match) throw new InvalidArgumentError('Write it as NAME=FROM:TO:COUNT, as in d=0.1:0.5:41.');
  const [from, to] = [endOfRange(match[2]!.trim()), endOfRange(match[3]!.trim())];
  const count = wholeNumber('COUNT, the number of values,', 1e9)(match[4]!);
  const log = match[5] !== undefined;
  if (log && !(from > 0 && to > 0))
    throw new InvalidArgumentError('With :log, both ends must be greater than zero.');
  return [...earlier, { name: match[1]!.trim(), from, to, count, log }];
}

function shard(text: string): Shard {
  const parts = text.split('/');
  if (parts.length !== 2) throw new InvalidArgumentError('Write it as I/N, as in 1/4.');
  const count = wholeNumber('N', MOST_SHARDS)(parts[1]!);
  return { index: wholeNumber('I', count)(parts[0]!), count };
}

export function define(program: Command): Command {
  const command = numericCommand(program, 'sweep').requiredOption(
    '--until <time>',
    'the end of each run',
    nonNegativeNumber,
  );
  return withStepFlags(command)
    .description('Run a grid of parameters and initial values, one CSV row for each point')
    .requiredOption(
      '--vary <name=from:to:count>',
      "a parameter, or a species' initial value; add :log for even ratios (repeatable)",
      range,
    )
    .option(
      '--transient <time>',
      'leave this much out of the summaries (default: half of the run)',
      nonNegativeNumber,
    )
    .option(
      '--peaks <species>',
      'list the heights of its local maxima; --plot then draws an orbit diagram',
    )
    .option('--jobs <n>', 'threads (default: one for each core)', wholeNumber('It', MOST_JOBS))
    .option('--out <file>', 'write to a file; the same command resumes it')
    .option('--force', 'start afresh, whatever the file holds')
    .addOption(
      new Option(
        '--plot <file>',
        'draw a bifurcation diagram (one --vary) or heat maps (two), as .svg or .png',
      ).conflicts('shard'),
    )
    .option('--shard <i/n>', 'run only the i-th of n parts, counted from 1', shard)
    .addOption(
      new Option('--merge <paths...>', 'join shards, from their files or folder').conflicts(
        'shard',
      ),
    )
    .addOption(
      new Option('--slurm <n>', 'submit n shards to Slurm, and a job that merges them')
        .argParser(wholeNumber('It', MOST_SHARDS))
        .conflicts(['shard', 'merge']),
    )
    .option(
      '--at-once <n>',
      'let Slurm run at most n shards at a time',
      wholeNumber('It', MOST_SHARDS),
    )
    .option(
      '--sbatch <option>',
      'pass an option to sbatch, as in --sbatch=--time=30 (repeatable)',
      (text: string, earlier: string[] = []) => [...earlier, text],
    )
    .addHelpText(
      'after',
      examples(
        'sweep lynx.yaml --until 1000 --vary K=1:20:200 --out K.csv --plot K.png',
        'sweep lynx.yaml --until 500 --vary K=1:20:100 --vary m=0.01:1:100:log --out grid.csv',
        'sweep lynx.yaml --until 500 --vary K=1:20:100000 --out big.csv --slurm 50',
      ),
    );
}
