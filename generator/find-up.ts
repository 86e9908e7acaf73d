import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';

/** The path of `name` in `start`, or in the nearest folder above it that has one. */
export function findUp(start: string, name: string): string | undefined {
  for (let folder = resolve(start); ; folder = dirname(folder)) {
    if (existsSync(join(folder, name))) return join(folder, name);
    if (dirname(folder) === folder) return undefined;
  }
}
