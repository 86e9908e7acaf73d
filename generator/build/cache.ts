/** Results kept between runs, so that an unchanged spec loads neither the algebra nor the compiler. */
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { prebuilt } from '../emit/prebuilt.js';
import { findUp } from '../find-up.js';
import { replaceFiles } from '../replace-files.js';

const MOST_ENTRIES = 500;
const ENTRY = /^[0-9a-f]{64}\.json$/;

function cacheFolder(): string | undefined {
  const { STEPSMITH_CACHE: chosen, XDG_CACHE_HOME: shared } = process.env;
  if (chosen) return chosen === 'off' ? undefined : chosen;
  const modules = findUp('.', 'node_modules');
  return join(modules ? join(modules, '.cache') : shared || join(homedir(), '.cache'), 'stepsmith');
}

export const digestOf = (content: Uint8Array): string =>
  createHash('sha256').update(content).digest('hex');

/** One result, found by everything that it depends on. A cache that fails only makes a run slower. */
export class CacheEntry<T> {
  private readonly path?: string;

  constructor(content: Uint8Array, options: unknown) {
    const folder = cacheFolder();
    if (!folder) return;
    const hash = createHash('sha256').update(JSON.stringify([prebuilt('digest'), options]));
    this.path = join(folder, `${hash.update(content).digest('hex')}.json`);
  }

  read(): T | undefined {
    if (!this.path || !existsSync(this.path)) return undefined;
    try {
      return JSON.parse(readFileSync(this.path, 'utf8')) as T;
    } catch {
      return undefined;
    }
  }

  write(value: T): void {
    if (!this.path) return;
    try {
      replaceFiles([{ path: this.path, text: JSON.stringify(value) }]);
      dropOldest(dirname(this.path));
    } catch {
      // The folder may be read-only, or another run may be tidying it.
    }
  }
}

function dropOldest(folder: string): void {
  const names = readdirSync(folder).filter((name) => ENTRY.test(name));
  if (names.length <= MOST_ENTRIES) return;
  const newestFirst = names
    .map((name) => ({ path: join(folder, name), time: statSync(join(folder, name)).mtimeMs }))
    .sort((a, b) => b.time - a.time);
  for (const { path } of newestFirst.slice(MOST_ENTRIES)) rmSync(path, { force: true });
}
