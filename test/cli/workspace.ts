import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { afterAll } from 'vitest';

export const command = resolve('dist/generator/cli/main.js');
export const gallery = (name) => resolve(`spec/${name}.yaml`);

/** An empty folder in which to run the built command. It is inside the project, so vitest resolves. */
export function workspace() {
  mkdirSync('.scratch', { recursive: true });
  const folder = resolve(mkdtempSync('.scratch/cli-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  const spawn = (program, ...args) =>
    spawnSync(program, args, { cwd: folder, encoding: 'utf8', maxBuffer: 1e8 });
  return {
    folder,
    spawn,
    run: (...args) => spawn(process.execPath, command, ...args),
    read: (path) => readFileSync(join(folder, path), 'utf8'),
    write(path, text) {
      mkdirSync(dirname(join(folder, path)), { recursive: true });
      writeFileSync(join(folder, path), text);
    },
  };
}
