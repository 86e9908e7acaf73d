/** The command line. Each command's work is loaded only when it runs. */
import { Command, CommanderError, Option } from 'commander';
import { printable, SpecError } from '../model/diagnostic.js';
import { packageVersion } from '../package.js';
import { list, nonNegativeNumber, positiveNumber, withModelFlags } from './flags.js';
import { ClosedPipe, complain, Sink } from './terminal.js';

const EXIT = { failed: 1, badInput: 2 };

const examples = (...lines: string[]): string =>
  `\nExamples:\n${lines.map((line) => `  stepsmith ${line}`).join('\n')}`;

/** Resolves to the exit code. */
export async function runCommand(args: readonly string[]): Promise<number> {
  let succeeded = true;
  const run =
    (load: () => Promise<{ run: (...values: never[]) => boolean | Promise<boolean> }>) =>
    async (...values: unknown[]): Promise<void> => {
      succeeded = await (await load()).run(...(values as never[]));
    };

  const program = new Command('stepsmith')
    .description('Turns a population model into a verified, fast, positive stepper.')
    .version(packageVersion())
    .exitOverride()
    .configureOutput({
      writeOut: (text) => Sink.print(text),
      writeErr: (text) => complain(text.trimEnd()),
    })
    .showHelpAfterError('(add --help for the options, with examples)')
    .addHelpText(
      'after',
      examples(
        'init lynx',
        'analyze lynx.yaml',
        'generate lynx.yaml --out src/models',
        'simulate lynx.yaml --until 100',
      ),
    )
    .addHelpText('after', '\nExit codes: 0 done, 1 a check or a run failed, 2 bad input or usage.');

  program
    .command('init')
    .description('Write a commented starter spec')
    .argument('[name]', 'the spec to write, with or without .yaml', 'model')
    .addHelpText('after', examples('init', 'init models/lynx'))
    .action(run(() => import('./init.js')));

  withModelFlags(program.command('analyze').argument('<spec>', 'a YAML or JSON file'))
    .description('Show the Jacobian, equilibria, stability and thresholds')
    .addOption(new Option('--json', 'print JSON').conflicts('latex'))
    .option('--latex', 'print a LaTeX document')
    .addHelpText(
      'after',
      examples('analyze lynx.yaml', 'analyze lynx.yaml --scheme pesn --set K=40 --json'),
    )
    .action(run(() => import('./analyze.js')));

  withModelFlags(program.command('generate').argument('<specs...>', 'files or folders'))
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
    )
    .action(run(() => import('./generate.js')));

  withModelFlags(program.command('verify').argument('<spec>', 'a YAML or JSON file'))
    .description("Run the generated tests' checks now")
    .option('--json', 'print JSON')
    .addHelpText('after', examples('verify lynx.yaml', 'verify lynx.yaml --scheme euler'))
    .action(run(() => import('./verify.js')));

  withModelFlags(program.command('simulate').argument('<spec>', 'a YAML or JSON file'))
    .description('Print a trajectory, adaptive unless --step is given')
    .requiredOption('--until <time>', 'the time of the last row', nonNegativeNumber)
    .addOption(
      new Option('--step <h>', "take fixed steps of the model's scheme")
        .argParser(positiveNumber)
        .conflicts('tolerance'),
    )
    .option(
      '--tolerance <tol>',
      'the relative error of an adaptive step (default: 1e-8)',
      positiveNumber,
    )
    .option('--every <dt>', 'the time between rows (default: each step)', positiveNumber)
    .option(
      '--columns <names>',
      'species, definitions or parameters to print after t',
      list(String),
    )
    .addOption(
      new Option('--format <format>', 'the form of the output')
        .choices(['csv', 'json'])
        .default('csv'),
    )
    .option('--out <file>', 'write to a file')
    .addHelpText(
      'after',
      examples(
        'simulate lynx.yaml --until 100 --every 1',
        'simulate lynx.yaml --until 100 --step 0.5 --scheme pesn --out run.csv',
      ),
    )
    .action(run(() => import('./simulate.js')));

  withModelFlags(program.command('compare').argument('<spec>', 'a YAML or JSON file'))
    .description('Show error, order, minimum, stability and cost side by side')
    .requiredOption('--until <time>', 'the time at which errors are measured', positiveNumber)
    .option(
      '--schemes <names>',
      'the schemes to compare',
      list((name) => name.toLowerCase()),
    )
    .option('--steps <sizes>', 'the step sizes to try', list(positiveNumber))
    .option('--json', 'print JSON')
    .addHelpText(
      'after',
      examples(
        'compare lynx.yaml --until 50',
        'compare lynx.yaml --until 50 --schemes euler,pesn --steps 2,1,0.5',
      ),
    )
    .action(run(() => import('./compare.js')));

  program
    .command('schemes')
    .description('List the schemes, with their orders and guarantees')
    .option('--json', 'print JSON')
    .addHelpText('after', examples('schemes', 'schemes --json'))
    .action(run(() => import('./schemes.js')));

  try {
    await program.parseAsync(args, { from: 'user' });
    return succeeded ? 0 : EXIT.failed;
  } catch (error) {
    return exitCodeOf(error);
  }
}

function exitCodeOf(error: unknown): number {
  if (error instanceof ClosedPipe) return 0;
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT.badInput;
  if (error instanceof SpecError) {
    complain(error.message);
    return EXIT.badInput;
  }
  const { name, message, stack } = error as Error;
  // A generated module throws a RangeError for an argument that it refuses.
  const code =
    name === 'SolveError'
      ? (error as { reason: string }).reason
      : name === 'RangeError'
        ? 'invalid-value'
        : 'internal';
  complain(`error[${code}]: ${printable(message)}`);
  if (code === 'internal')
    complain(
      process.env['STEPSMITH_DEBUG']
        ? String(stack)
        : '  This is a fault in stepsmith. Set STEPSMITH_DEBUG=1 for the details.',
    );
  return name === 'RangeError' ? EXIT.badInput : EXIT.failed;
}
