/** Where the package's own files are, whether this runs from the sources, from dist/ or from a bundle. */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { findUp } from './find-up.js';

const root = dirname(findUp(dirname(fileURLToPath(import.meta.url)), 'package.json')!);

export function packagePath(...parts: string[]): string {
  return join(root, ...parts);
}

export function readPackageFile(...parts: string[]): string {
  return readFileSync(packagePath(...parts), 'utf8').replaceAll('\r\n', '\n');
}

export function packageVersion(): string {
  return (JSON.parse(readPackageFile('package.json')) as { version: string }).version;
}

/** A file that prebuild/ makes. */
export const prebuiltPath = (file: string): string => packagePath('dist', 'prebuilt', file);

export function loadPrebuilt<T>(file: string): T {
  return createRequire(import.meta.url)(prebuiltPath(file)) as T;
}
