/** Generated files against those on disk. */
import { randomUUID } from 'node:crypto';
import {
  mkdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { fail, fileTrouble } from '../model/diagnostic.js';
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

/** Each file is written in full under another name before any takes its place. */
export function replaceFiles(files: readonly GeneratedFile[]): void {
  const drafts: { from: string; to: string }[] = [];
  let current = '';
  try {
    for (const { path, text } of files) {
      current = path;
      mkdirSync(dirname(path), { recursive: true });
      const old = statSync(path, { throwIfNoEntry: false });
      const to = old ? realpathSync(path) : path;
      const from = join(dirname(to), `.${randomUUID()}.partial`);
      drafts.push({ from, to });
      writeFileSync(from, text, { mode: old?.mode });
    }
    for (const { from, to } of drafts) renameSync(from, (current = to));
  } catch (error) {
    for (const { from } of drafts) rmSync(from, { force: true });
    fail('output', `cannot write ${current}: ${fileTrouble(error)}`);
  }
}
