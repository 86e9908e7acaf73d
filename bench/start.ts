/** The time to a first result, against the last release, and how it grows with the model. */
import { statSync, writeFileSync } from 'node:fs';
import { stringify } from 'yaml';
import { BASELINE, builtBaseline } from './baseline.js';
import { foodWeb, foodWebSbml } from './subjects/food-web.js';
import { type Cost, costIn, report, SCRATCH } from './timing.js';

const EXAMPLE = 'spec/rosenzweig-macarthur.yaml';
const RUN = ['--until', '100', '--every', '10'];

/** The entrants take turns, and the least time of each counts. */
function leastCosts(entrants: readonly [root: string, args: string[]][], rounds: number): Cost[] {
  const costs = Array.from({ length: rounds }, () =>
    entrants.map(([root, args]) => costIn(root, args)),
  );
  return entrants.map(
    (_, k) => costs.map((round) => round[k]!).sort((a, b) => a.seconds - b.seconds)[0]!,
  );
}

function againstBaseline(): void {
  const roots = ['.', builtBaseline()];
  const commands = (root: string): Record<string, string[]> => ({
    simulate: ['simulate', EXAMPLE, ...RUN],
    generate: ['generate', EXAMPLE, '--out', `${SCRATCH}/generated-${roots.indexOf(root)}`],
  });
  const rows = Object.keys(commands('.')).map((name) => {
    const [now, then] = leastCosts(
      roots.map((root) => [root, commands(root)[name]!]),
      9,
    ) as [Cost, Cost];
    return [
      name,
      now.seconds,
      now.megabytes,
      then.seconds,
      then.megabytes,
      then.seconds / now.seconds,
    ];
  });
  report('Two species, from a cold start', [
    ['command', 'seconds', 'MB', `${BASELINE}: seconds`, 'MB', 'speed-up'],
    ...rows,
  ]);
}

const SIZES = [2, 20, 200, 1000];

function bySize(ending: string, write: (size: number) => string): void {
  const files = SIZES.map((size) => `${SCRATCH}/web${size}.${ending}`);
  files.forEach((file, k) => writeFileSync(file, write(SIZES[k]!)));
  const costs = leastCosts(
    files.map((file) => ['.', ['simulate', file, ...RUN]]),
    7,
  );
  const rows = costs.map(({ seconds, megabytes }, k) => [
    String(SIZES[k]),
    statSync(files[k]!).size / 1000,
    seconds,
    megabytes,
    seconds / costs[0]!.seconds,
  ]);
  report(`simulate on a sparse web, from .${ending}`, [
    ['species', 'kB', 'seconds', 'MB', 'time over two species'],
    ...rows,
  ]);
}

export function run(): void {
  againstBaseline();
  bySize('yaml', (size) => stringify(foodWeb(size)));
  bySize('xml', foodWebSbml);
}
