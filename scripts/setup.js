// Installs the dependencies and builds dist/, if they are missing or out of date.
import { execSync } from 'node:child_process';
import { readdirSync, statSync, utimesSync, writeFileSync } from 'node:fs';

const STAMP = 'dist/.built';
const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const run = (command) => execSync(command, { stdio: ['ignore', 2, 2] });
const within = (folder) => readdirSync(folder, { recursive: true }).map((f) => `${folder}/${f}`);

if (changedAt('node_modules/.package-lock.json') < changedAt('package-lock.json')) {
  run('npm ci --include=dev --ignore-scripts');
}

const sources = [
  ...['package-lock.json', 'tsconfig.json', 'tsconfig.build.json'],
  ...['generator', 'templates'].flatMap(within),
];
if (sources.some((path) => changedAt(path) >= changedAt(STAMP))) {
  const began = new Date();
  run('npm run --silent build');
  writeFileSync(STAMP, '');
  utimesSync(STAMP, began, began);
}
