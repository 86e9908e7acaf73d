// Runs the tests in test/browser, after installing Debian's Chromium if there is no other.
import { spawnSync } from 'node:child_process';
import process from 'node:process';
import { tsImport } from 'tsx/esm/api';

const { chromiumPath } = await tsImport('../bench/chromium.ts', import.meta.url);

const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
const run = (program, ...args) => spawnSync(program, args, { stdio: 'inherit', env }).status ?? 1;

if (!chromiumPath()) {
  const apt = process.getuid?.() === 0 ? ['apt-get'] : ['sudo', 'apt-get'];
  run(...apt, 'update', '-qq');
  run(...apt, 'install', '-y', '-qq', '--no-install-recommends', 'chromium', 'fonts-dejavu-core');
}
if (!chromiumPath()) {
  process.stderr.write('Chromium was not found. Install it, or set CHROMIUM to its path.\n');
  process.exit(1);
}
const vitest = [
  'node_modules/vitest/vitest.mjs',
  'run',
  '--config',
  'test/browser/vitest.config.js',
];
process.exit(run(process.execPath, ...vitest, ...process.argv.slice(2)));
