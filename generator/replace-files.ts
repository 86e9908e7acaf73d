import { randomUUID } from 'node:crypto';
import { mkdirSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fail, fileTrouble } from './model/diagnostic.js';

/** Each file is written in full under another name before any takes its place. */
export function replaceFiles(files: readonly { path: string; text: string }[]): void {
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
