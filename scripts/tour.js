// The main job, from a spec to a trajectory, and then a published scheme beside the default.
import { spawnSync } from 'node:child_process';
import process from 'node:process';

const spec = 'spec/hare-lynx.yaml';
const commands = [
  ['analyze', spec],
  ['generate', spec, '--out', 'generated', '--runtime', 'shared'],
  ['verify', spec],
  ['simulate', spec, '--until', '100', '--step', '2', '--every', '10'],
  [
    'compare',
    spec,
    '--until',
    '100',
    '--schemes',
    'safe-rk4,hoang-ehrhardt',
    '--steps',
    '2,0.2,0.02',
  ],
];

for (const args of commands) {
  process.stdout.write(`\n$ stepsmith ${args.join(' ')}\n\n`);
  const { status } = spawnSync(process.execPath, ['dist/generator/cli/main.js', ...args], {
    stdio: 'inherit',
  });
  if (status !== 0) process.exit(status ?? 1);
}
