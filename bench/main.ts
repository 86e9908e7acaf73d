/**
 * `npm run bench` runs every part, and `npm run bench -- solvers fields` those that it names. They
 * are compiled first: tsx detaches a buffer, after which V8 runs all loops over typed arrays more slowly.
 */
import { spawnSync } from 'node:child_process';

const PARTS = [
  'steppers',
  'default-step',
  'solvers',
  'timeline',
  'dynamics',
  'fit',
  'coverage',
  'elements',
  'fields',
  'release',
  'start',
  'commands',
  'build',
  'sweep',
  'report',
];

const asked = process.argv.slice(2);
const unknown = asked.find((part) => !PARTS.includes(part));
if (unknown !== undefined) {
  console.error(`There is no part "${unknown}". Choose from ${PARTS.join(', ')}.`);
  process.exitCode = 2;
} else if (asked.length === 1) {
  const { run } = (await import(`./${asked[0]}.js`)) as { run: () => unknown };
  await run();
} else {
  // Each part has a process of its own, so that none warms or litters the next one's.
  for (const part of asked.length > 0 ? asked : PARTS) {
    const { status } = spawnSync(process.execPath, [...process.execArgv, process.argv[1]!, part], {
      stdio: 'inherit',
    });
    if (status !== 0) process.exitCode = 1;
  }
}
