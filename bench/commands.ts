/** The commands from a cold start: wall time and peak memory. */
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, rmSync } from 'node:fs';
import { parse } from 'yaml';
import { foodWeb } from './subjects/food-web.js';
import { commandCost, report, SCRATCH, specFile } from './timing.js';

const EXAMPLE = 'spec/rosenzweig-macarthur.yaml';

function startUp(): void {
  const two = parse(readFileSync(EXAMPLE, 'utf8')) as object;
  const four = {
    parameters: { r: 1, K: 2, a: 1.5, b: 0.8, c: 0.6, e: 0.7, m1: 0.2, m2: 0.1, m3: 0.05 },
    equations: {
      w: 'r w (1 - w / K) - a w x / (1 + w)',
      x: 'e a w x / (1 + w) - b x y / (1 + x) - m1 x',
      y: 'e b x y / (1 + x) - c y z / (1 + y) - m2 y',
      z: 'e c y z / (1 + y) - m3 z',
    },
  };
  const runs: [string, string[]][] = [
    ['generate, 2 species', ['generate', specFile('two', two), '--out', SCRATCH]],
    ['generate, 200 species', ['generate', specFile('web200', foodWeb(200)), '--out', SCRATCH]],
    ['analyze, 2 species', ['analyze', EXAMPLE]],
    ['analyze, 4 species', ['analyze', specFile('four', four)]],
    ['analyze, 50 species', ['analyze', specFile('web50', foodWeb(50))]],
  ];
  const rows = runs.map(([title, args]) => [title, ...Object.values(commandCost(...args))]);
  report('Commands', [['command', 'seconds', 'MB'], ...rows]);
}

/** It takes at most 64 kB every 4 ms, which is about half as fast as rows are made. */
const SLOW_READER = `
  const fs = require('fs');
  const [pipe, block] = [fs.openSync(process.argv[1]), Buffer.alloc(1 << 16)];
  const pause = new Int32Array(new SharedArrayBuffer(4));
  while (fs.readSync(pipe, block) > 0) Atomics.wait(pause, 0, 0, 4);`;

async function simulateInto(place: 'file' | 'slow pipe', args: string[]): Promise<number[]> {
  const out = `${SCRATCH}/rows`;
  rmSync(out, { force: true });
  if (place === 'slow pipe') execFileSync('mkfifo', [out]);
  const reader =
    place === 'slow pipe' ? spawn(process.execPath, ['-e', SLOW_READER, out]) : undefined;
  try {
    return Object.values(commandCost('simulate', ...args, '--out', out));
  } finally {
    if (reader?.kill()) await once(reader, 'exit');
    rmSync(out, { force: true });
  }
}

async function longRuns(): Promise<void> {
  const field = specFile('field', {
    equations: { u: 'u (1 - u) - u v', v: 'u v - 0.3 v' },
    initial: { u: '0.5 + 0.1 noise()', v: 0.5 },
    space: { domain: { x: [0, 100], y: [0, 100] }, points: 100, diffusion: { u: 1, v: 1 } },
  });
  const argumentsFor = {
    point: (rows: number) => [EXAMPLE, '--step=0.001', `--until=${rows / 1000}`],
    field: (rows: number) => [field, '--step=0.01', '--every=0.01', `--until=${rows / 1e6}`],
  };
  const table: (string | number)[][] = [
    ['model', 'format', 'into', '1e6 rows: seconds', 'MB', '1e7 rows: seconds', 'MB'],
  ];
  for (const [kind, place] of [
    ['point', 'file'],
    ['point', 'slow pipe'],
    ['field', 'file'],
  ] as const) {
    for (const format of ['csv', 'json']) {
      const row: (string | number)[] = [kind, format, place];
      for (const rows of [1e6, 1e7])
        row.push(...(await simulateInto(place, [...argumentsFor[kind](rows), '--format', format])));
      table.push(row);
    }
  }
  report('simulate: peak memory against the number of rows', table);
}

export async function run(): Promise<void> {
  startUp();
  await longRuns();
}
