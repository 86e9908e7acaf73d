/** The command line. Each command's work is loaded only when it runs. */
import { Command, CommanderError } from 'commander';
import { printable, SpecError } from '../model/diagnostic.js';
import { packageVersion } from '../package.js';
import { examples } from './flags.js';
import { withInvocation } from './invocation.js';
import { Sink } from './sink.js';
import { ClosedPipe, complain } from './terminal.js';
import { define as defineAnalyze } from './usage/analyze.js';
import { define as defineBifurcate } from './usage/bifurcate.js';
import { define as defineCompare } from './usage/compare.js';
import { define as defineFit } from './usage/fit.js';
import { define as defineGenerate } from './usage/generate.js';
import { define as defineImport } from './usage/import.js';
import { define as defineInit } from './usage/init.js';
import { define as defineReport } from './usage/report.js';
import { define as defineSchemes } from './usage/schemes.js';
import { define as defineSimulate } from './usage/simulate.js';
import { define as defineSweep } from './usage/sweep.js';
import { define as defineVerify } from './usage/verify.js';

const EXIT = { failed: 1, badInput: 2 };

interface Work {
  /** Takes the command's arguments and then its flags, and says whether it succeeded. */
  run(...values: unknown[]): boolean | Promise<boolean>;
}

/** In the order of the help: each command's flags, and its work. */
const COMMANDS: readonly [(program: Command) => Command, () => Promise<Work>][] = [
  [defineInit, () => import('./init.js')],
  [defineAnalyze, () => import('./analyze.js')],
  [defineGenerate, () => import('./generate/generate.js')],
  [defineVerify, () => import('./verify.js')],
  [defineSimulate, () => import('./simulate/simulate.js')],
  [defineCompare, () => import('./compare.js')],
  [defineSweep, () => import('./sweep/sweep.js')],
  [defineBifurcate, () => import('./bifurcate.js')],
  [defineFit, () => import('./fit/fit.js')],
  [defineReport, () => import('./report.js')],
  [defineImport, () => import('./import.js')],
  [defineSchemes, () => import('./schemes.js')],
];

/** Resolves to the exit code. */
export async function runCommand(args: readonly string[]): Promise<number> {
  let succeeded = true;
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

  for (const [define, load] of COMMANDS) {
    define(program).action(async (...values: unknown[]) => {
      succeeded = await (await load()).run(...values);
    });
  }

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
    complain(withInvocation(error.message));
    return EXIT.badInput;
  }
  const { name, message, stack } = error as Error;
  // A generated module throws a RangeError for an argument that it refuses.
  const code =
    name === 'SolveError' || name === 'FitError'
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
