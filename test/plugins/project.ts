import { chmodSync, mkdirSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { command, workspace } from '../cli/workspace.js';

/** A workspace that has the built package installed, with a cache of its own. */
export function project() {
  const space = workspace();
  mkdirSync(join(space.folder, 'node_modules/.bin'), { recursive: true });
  symlinkSync(resolve('.'), join(space.folder, 'node_modules/stepsmith'));
  symlinkSync(command, join(space.folder, 'node_modules/.bin/stepsmith'));
  chmodSync(command, 0o755);
  space.write('package.json', '{ "private": true, "type": "module" }');
  return space;
}
