/** Runs a pass whenever a spec or one of its data files is saved, added or removed. */
import { existsSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';
import { type FSWatcher, watch } from 'chokidar';
import { fileTrouble, printable, SpecError } from '../../model/diagnostic.js';
import { isFolder, isGlob, mayBeSpec } from './specs.js';
import { ClosedPipe, complain } from '../terminal.js';

/** An editor saves in several writes, and a checkout changes many files. */
const QUIET_MS = 80;

interface Territory {
  readonly root: string;
  readonly depth: number;
}

/** A folder that does not yet exist is watched from the nearest that does. */
function within(root: string, depth: number): Territory {
  return existsSync(root) ? { root, depth } : within(dirname(root), depth + 1);
}

/** Folders are watched rather than files, because editors save by replacing the file. */
function territoryOf(argument: string): Territory {
  const parts = argument.replaceAll(sep, '/').split('/');
  const fixed = isGlob(argument)
    ? parts.findIndex((part) => /[*?[{]/.test(part))
    : parts.length - 1;
  const root = resolve(isFolder(argument) ? argument : [...parts.slice(0, fixed), '.'].join('/'));
  return within(root, argument.includes('**') ? Infinity : parts.length - 1 - fixed);
}

/** Resolves when the user interrupts it. */
export async function watchSpecs(
  args: readonly string[],
  pass: (onInput: (path: string) => void) => Promise<unknown>,
): Promise<void> {
  let stop = (): void => {};
  const stopped = new Promise<void>((done) => (stop = done));
  let passes = Promise.resolve();
  let timer: NodeJS.Timeout | undefined;
  const runPass = async (): Promise<void> => {
    try {
      await pass(follow);
    } catch (error) {
      if (error instanceof ClosedPipe) return stop();
      const { message } = error as Error;
      complain(error instanceof SpecError ? message : `error[internal]: ${printable(message)}`);
    }
    await Promise.all(starting);
    complain('Watching for changes. Ctrl+C stops.');
  };
  const schedule = (): void => {
    clearTimeout(timer);
    timer = setTimeout(() => (passes = passes.then(runPass)), QUIET_MS);
  };

  const watchers: FSWatcher[] = [];
  const starting: Promise<void>[] = [];
  const cover = ({ root, depth }: Territory, matters: (path: string) => boolean): void => {
    const watcher = watch(root, {
      depth,
      ignoreInitial: true,
      // Without this, a second save within 50 ms of the first is not reported.
      awaitWriteFinish: { stabilityThreshold: QUIET_MS, pollInterval: 20 },
      ignored: (path, stats) =>
        relative(root, path)
          .split(sep)
          .some((part) => part === 'node_modules' || part === '.git') ||
        (stats?.isFile() === true && !matters(resolve(path))),
    })
      .on('all', (event) => event !== 'addDir' && schedule())
      .on('error', (error) => complain(`warning: cannot watch: ${printable(fileTrouble(error))}`));
    watchers.push(watcher);
    starting.push(new Promise((done) => watcher.once('ready', done)));
  };
  const followed = new Set<string>();
  const follow = (path: string): void => {
    const file = resolve(path);
    if (!followed.has(file)) cover(within(dirname(file), 0), (other) => other === file);
    followed.add(file);
  };

  const named = new Set(args.map((argument) => resolve(argument)));
  const territories = new Map(args.map(territoryOf).map((each) => [JSON.stringify(each), each]));
  for (const territory of territories.values())
    cover(territory, (path) => mayBeSpec(path) || named.has(path));
  await Promise.all(starting);
  process.once('SIGINT', stop).once('SIGTERM', stop);
  schedule();
  await stopped;
  clearTimeout(timer);
  await passes;
  await Promise.all(watchers.map((each) => each.close()));
}
