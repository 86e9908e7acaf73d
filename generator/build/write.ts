/** Generated files against those on disk. */
import { readFileSync, statSync } from 'node:fs';
import { fail, fileTrouble } from '../model/diagnostic.js';
import { replaceFiles } from '../replace-files.js';
import { type GeneratedFile, isMarked } from './generated-file.js';

/** A `foreign` file lacks our header. A `changed` one is stale, or was edited. */
export type FileState = 'current' | 'missing' | 'changed' | 'foreign';

export function stateOf({ path, text }: GeneratedFile): FileState {
  try {
    const found = statSync(path, { throwIfNoEntry: false });
    if (!found) return 'missing';
    const old = found.isFile() ? readFileSync(path, 'utf8') : '';
    // Git may have checked the file out with Windows line ends.
    return old.replaceAll('\r\n', '\n') === text
      ? 'current'
      : isMarked(old)
        ? 'changed'
        : 'foreign';
  } catch (error) {
    fail('output', `cannot use ${path}: ${fileTrouble(error)}`);
  }
}

/** Writes the files that differ and gives their paths. If any is foreign, none is written. */
export function writeChanged(files: readonly GeneratedFile[]): string[] {
  const changed = files.filter((file) => {
    const state = stateOf(file);
    if (state === 'foreign') {
      fail(
        'output',
        `${file.path} was not written by stepsmith`,
        undefined,
        'move it, or rename the model',
      );
    }
    return state !== 'current';
  });
  replaceFiles(changed);
  return changed.map(({ path }) => path);
}
