import { spawn as start } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { command, workspace } from './workspace.js';

const { folder, read, run, spawn, write } = workspace();

/** Its species ends at t = 1 with the value in the file. */
function writeModel(place, value) {
  write(
    `${place}/fed.yaml`,
    'data: { w: { file: in/w.csv } }\nequations: { x: w }\ninitial: { x: 0 }',
  );
  write(`${place}/in/w.csv`, `t,w\n0,${value}\n`);
}

it('--check and the cache follow a data file', async () => {
  const generate = (...flags) => run('generate', 'a/fed.yaml', '--out', 'a/out', ...flags);
  writeModel('a', 1.25);
  await generate();
  expect((await generate('--check')).status).toBe(0);
  write('a/in/w.csv', 't,w\n0,7.75\n');
  expect((await generate('--check')).status).toBe(1);
  await generate();
  expect(read('a/out/fed.ts')).toContain('7.75');
});

it('--watch follows it, through a fault in it', async () => {
  writeModel('b', 'much');
  const child = start(process.execPath, [command, 'generate', 'b', '--out', 'b/out', '--watch'], {
    cwd: folder,
  });
  const exited = once(child, 'exit');
  let log = '';
  child.stderr.on('data', (text) => (log += text));
  const until = (check) => vi.waitFor(check, { timeout: 60_000, interval: 20 });
  try {
    await until(() => expect(log).toMatch(/invalid-data[^]*Watching/));
    write('b/in/w.csv', 't,w\n0,7.75\n');
    await until(() => expect(read('b/out/fed.ts')).toContain('7.75'));
  } finally {
    child.kill('SIGINT');
    await exited;
  }
});

it.skipIf(process.platform === 'win32')(
  'a Slurm job reads it as it was when submitted',
  async () => {
    write('bin/sbatch', '#!/bin/sh\necho 41\n');
    chmodSync(join(folder, 'bin/sbatch'), 0o755);
    vi.stubEnv('PATH', join(folder, 'bin') + delimiter + process.env.PATH);
    vi.stubEnv('SLURM_ARRAY_TASK_ID', '1');
    onTestFinished(() => void vi.unstubAllEnvs());
    writeModel('c', 1.25);
    await run('sweep', 'c/fed.yaml', '--until=1', '--vary=x=0:1:2', '--slurm=1', '--out=c.csv');
    write('c/in/w.csv', 't,w\n0,7.75\n');
    for (const job of ['shard', 'merge'])
      expect(spawn('sh', `c.csv.shards/${job}.sh`).status).toBe(0);
    expect(Number(read('c.csv').split('\n')[1].split(',')[1])).toBeCloseTo(1.25, 9);
  },
);

it("init copies a gallery model's data", async () => {
  await run('init', 'd/pond', '--from', 'warm-lake');
  expect((await run('simulate', 'd/pond.yaml', '--until', '1')).status).toBe(0);
});
