import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { packagePath } from '../package.js';

/** Of everything that shapes the output. */
export function sourceDigest(): string {
  const hash = createHash('sha256').update(readFileSync(packagePath('package.json')));
  for (const folder of ['generator', 'templates']) {
    for (const name of readdirSync(packagePath(folder), {
      recursive: true,
      encoding: 'utf8',
    }).sort())
      if (/\.(ts|hbs|wat)$/.test(name)) hash.update(readFileSync(packagePath(folder, name)));
  }
  return hash.digest('hex');
}
