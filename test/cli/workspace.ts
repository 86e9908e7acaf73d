import { spawnSync } from 'node:child_process';
import {
  closeSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { afterAll } from 'vitest';
import { runCommand } from '../../generator/cli/program.js';
import { standard } from '../../generator/cli/terminal.js';

export const command = resolve('dist/generator/cli/main.js');
export const gallery = (name) => resolve(`spec/${name}.yaml`);

/** Runs a command in this process, where the algebra and the compiler are loaded and warm. */
async function runIn(folder, captures, args) {
  const [home, before] = [process.cwd(), { ...standard }];
  const paths = ['stdout', 'stderr'].map((name) => join(captures, name));
  const descriptors = paths.map((path) => openSync(path, 'w'));
  [standard.output, standard.errors] = descriptors;
  process.chdir(folder);
  try {
    const status = await runCommand(args);
    const [stdout, stderr] = paths.map((path) => readFileSync(path, 'utf8'));
    return { status, stdout, stderr };
  } finally {
    process.chdir(home);
    Object.assign(standard, before);
    for (const descriptor of descriptors) closeSync(descriptor);
  }
}

/**
 * An empty folder in which to run commands. It is inside the project, so vitest resolves.
 * Where a process of its own is the point, give `command` to `spawn`.
 */
export function workspace() {
  mkdirSync('.scratch', { recursive: true });
  const root = resolve(mkdtempSync('.scratch/cli-'));
  const folder = join(root, 'work');
  mkdirSync(folder);
  afterAll(() => rmSync(root, { recursive: true }));
  return {
    folder,
    spawn: (program, ...args) =>
      spawnSync(program, args, { cwd: folder, encoding: 'utf8', maxBuffer: 1e8 }),
    run: (...args) => runIn(folder, root, args),
    read: (path) => readFileSync(join(folder, path), 'utf8'),
    write(path, text) {
      mkdirSync(dirname(join(folder, path)), { recursive: true });
      writeFileSync(join(folder, path), text);
    },
  };
}
