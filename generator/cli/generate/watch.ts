/** Runs a pass whenever a spec is saved, added or removed. */
import { existsSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';
import { watch } from 'chokidar';
import { fileTrouble, printable, SpecError } from '../../model/diagnostic.js';
import { isFolder, isGlob, mayBeSpec } from './specs.js';
import { ClosedPipe, complain } from '../terminal.js';

/** An editor saves in several writes, and a checkout changes many files. */
const QUIET_MS = 80;

/** Folders are watched rather than files, because editors save by replacing the file. */
function territoryOf(argument: string): { root: string; depth: number } {
  const parts = argument.replaceAll(sep, '/').split('/');
  const fixed = isGlob(argument)
    ? parts.findIndex((part) => /[*?[{]/.test(part))
    : parts.length - 1;
  let root = resolve(isFolder(argument) ? argument : [...parts.slice(0, fixed), '.'].join('/'));
  let depth = argument.includes('**') ? Infinity : parts.length - 1 - fixed;
  for (; !existsSync(root); depth++) root = dirname(root);
  return { root, depth };
}

/** Resolves when the user interrupts it. */
export async function watchSpecs(
  args: readonly string[],
  pass: () => Promise<unknown>,
): Promise<void> {
  let stop = (): void => {};
  const stopped = new Promise<void>((done) => (stop = done));
  let passes = Promise.resolve();
  let timer: NodeJS.Timeout | undefined;
  const runPass = async (): Promise<void> => {
    try {
      await pass();
    } catch (error) {
      if (error instanceof ClosedPipe) return stop();
      const { message } = error as Error;
      complain(error instanceof SpecError ? message : `error[internal]: ${printable(message)}`);
    }
    complain('Watching for changes. Ctrl+C stops.');
  };
  const schedule = (): void => {
    clearTimeout(timer);
    timer = setTimeout(() => (passes = passes.then(runPass)), QUIET_MS);
  };

  const named = new Set(args.map((argument) => resolve(argument)));
  const territories = new Map(args.map(territoryOf).map((each) => [JSON.stringify(each), each]));
  const watchers = [...territories.values()].map(({ root, depth }) =>
    watch(root, {
      depth,
      ignoreInitial: true,
      // Without this, a second save within 50 ms of the first is not reported.
      awaitWriteFinish: { stabilityThreshold: QUIET_MS, pollInterval: 20 },
      ignored: (path, stats) =>
        relative(root, path)
          .split(sep)
          .some((part) => part === 'node_modules' || part === '.git') ||
        (stats?.isFile() === true && !mayBeSpec(path) && !named.has(resolve(path))),
    })
      .on('all', (event) => event !== 'addDir' && schedule())
      .on('error', (error) => complain(`warning: cannot watch: ${printable(fileTrouble(error))}`)),
  );
  await Promise.all(watchers.map((each) => new Promise<void>((done) => each.once('ready', done))));
  process.once('SIGINT', stop).once('SIGTERM', stop);
  schedule();
  await stopped;
  clearTimeout(timer);
  await Promise.all([passes, ...watchers.map((each) => each.close())]);
}
