/** The commands from a cold start: wall time and peak memory. */
import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
import { foodWeb } from './food-web.js';
import { commandCost, report, SCRATCH, specFile } from './timing.js';

export function run(): void {
  const example = 'spec/rosenzweig-macarthur.yaml';
  const four = {
    parameters: { r: 1, K: 2, a: 1.5, b: 0.8, c: 0.6, e: 0.7, m1: 0.2, m2: 0.1, m3: 0.05 },
    equations: {
      w: 'r w (1 - w / K) - a w x / (1 + w)',
      x: 'e a w x / (1 + w) - b x y / (1 + x) - m1 x',
      y: 'e b x y / (1 + x) - c y z / (1 + y) - m2 y',
      z: 'e c y z / (1 + y) - m3 z',
    },
  };
  const rowsOf = (count: number): string[] => [
    'simulate',
    example,
    '--step',
    '0.001',
    '--until',
    String(count / 1000),
    '--out',
    '/dev/null',
  ];
  const runs: [string, string[]][] = [
    [
      'generate, 2 species',
      [
        'generate',
        specFile('two', parse(readFileSync(example, 'utf8')) as object),
        '--out',
        SCRATCH,
      ],
    ],
    ['generate, 200 species', ['generate', specFile('web200', foodWeb(200)), '--out', SCRATCH]],
    ['analyze, 2 species', ['analyze', example]],
    ['analyze, 4 species', ['analyze', specFile('four', four)]],
    ['analyze, 50 species', ['analyze', specFile('web50', foodWeb(50))]],
    ['simulate, 1 million rows', rowsOf(1e6)],
    ['simulate, 10 million rows', rowsOf(1e7)],
  ];
  const rows = runs.map(([title, args]) => [title, ...Object.values(commandCost(...args))]);
  report('Commands', [['command', 'seconds', 'MB'], ...rows]);
}
