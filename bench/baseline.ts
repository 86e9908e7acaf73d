/** The last release, built from git, for ratios in one run. */
import { execSync } from 'node:child_process';
import { existsSync, mkdirSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import type * as current from '../generator/index.js';
import { SCRATCH } from './timing.js';

/** Any other commit can be named in STEPSMITH_BASELINE. */
export const BASELINE = process.env['STEPSMITH_BASELINE'] ?? 'ec17376';

/** It is built inside this package, so it finds the same dependencies. */
export function builtBaseline(): string {
  const folder = `${SCRATCH}/at-${BASELINE.replace(/\W/g, '-')}`;
  if (existsSync(`${folder}/dist`)) return folder;
  mkdirSync(folder, { recursive: true });
  const input = execSync('git archive "$COMMIT"', {
    env: { ...process.env, COMMIT: BASELINE },
    maxBuffer: 1e9,
  });
  execSync('tar -x && npm run -s build', { cwd: folder, input });
  return folder;
}

export type Library = typeof current;

export async function baselineLibrary(): Promise<Library> {
  return (await import(
    pathToFileURL(`${builtBaseline()}/dist/generator/index.js`).href
  )) as Library;
}
