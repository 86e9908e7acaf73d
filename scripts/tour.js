// The main job, from a spec to a trajectory.
import { spawnSync } from 'node:child_process';
import process from 'node:process';

const spec = 'spec/rosenzweig-macarthur.yaml';
const commands = [
  ['analyze', spec],
  ['generate', spec, '--out', 'generated'],
  ['verify', spec],
  ['simulate', spec, '--until', '100', '--step', '0.1', '--every', '10'],
];

for (const args of commands) {
  process.stdout.write(`\n$ stepsmith ${args.join(' ')}\n\n`);
  const { status } = spawnSync(process.execPath, ['dist/generator/cli/main.js', ...args], {
    stdio: 'inherit',
  });
  if (status !== 0) process.exit(status ?? 1);
}
