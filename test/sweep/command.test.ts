import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, existsSync, statSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { decode } from 'fast-png';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { command, workspace } from '../cli/workspace.js';

const { folder, run, read, write } = workspace();
const spec = "it's a $model.yaml";
write(spec, 'parameters: { r: 1, K: 1 }\nequations: { x: r * x * (1 - x / K) }\nscheme: pesn');

const logistic = (r, K, start, t) => K / (1 + (K / start - 1) * Math.exp(-r * t));
const tableOf = (text) =>
  text
    .trimEnd()
    .split('\n')
    .map((line) => line.split(','));

describe('sweep', () => {
  it('prints the closed form of the logistic equation, and draws it the right way up', async () => {
    const grid = ['--vary', 'r=1:-1:3', '--vary', 'x=0.01:1:3:log', '--set', 'K=2'];
    const { status, stdout, stderr } = await run(
      'sweep',
      spec,
      '--until=2',
      ...grid,
      '--plot=map.svg',
    );
    const [header, ...rows] = tableOf(stdout);
    expect([status, rows.length]).toEqual([0, 9]);
    expect(header).toEqual(['r', 'x_initial', 'x', 'x_min', 'x_max', 'x_mean', 'status']);
    [0.01, 0.1, 1].forEach((start, k) => {
      const [early, late] = [logistic(1, 2, start, 1), logistic(1, 2, start, 2)];
      const expected = [1, start, late, early, late, 2 * (1 - Math.log(late / early))];
      expected.forEach((value, i) => expect(Number(rows[k][i])).toBeCloseTo(value, 6));
    });
    expect(stderr).toContain('3 of 9 points failed');

    // Failures are clear, and the largest mean is viridis's yellow. Rows run upwards from the first.
    const { data, width } = decode(
      Buffer.from(/base64,([^"]+)/.exec(read('map.svg'))[1], 'base64'),
    );
    const pixel = (x, y) => [...data.subarray(4 * (y * width + x), 4 * (y * width + x + 1))];
    expect([0, 1, 2].map((y) => pixel(2, y)[3])).toEqual([0, 0, 0]);
    expect(pixel(0, 2)).toEqual([253, 231, 37, 255]);
  });

  it.each([
    [['--vary', 'r=1:2'], 'NAME=FROM:TO:COUNT'],
    [['--vary', 'r=0,5:2:3'], 'decimal point'],
    [['--vary', 'r=1:2:3', '--shard', '0/2'], 'from 1 to 2'],
    [['--vary', 'r=1:2:3', '--slurm', '2'], 'needs --out'],
    [['--vary', 'r=1:2:3', '--out', spec, '--force'], 'different files'],
  ])('refuses %j', async (flags, cause) => {
    const { status, stdout, stderr } = await run('sweep', spec, '--until=1', ...flags);
    expect([status, stdout]).toEqual([2, '']);
    expect(stderr).toContain(cause);
  });
});

describe.skipIf(process.platform === 'win32')('sweep on a POSIX system', () => {
  it('resumes after an interrupt', async () => {
    const args = [
      'sweep',
      spec,
      '--until=1',
      '--vary=r=0:1:10001',
      '--initial=x=0.5',
      '--out=r.csv',
    ];
    const child = spawn(process.execPath, [command, ...args], { cwd: folder, stdio: 'ignore' });
    const closed = once(child, 'close');
    const size = () => statSync(join(folder, 'r.csv'), { throwIfNoEntry: false })?.size ?? 0;
    while (size() < 1000 && child.exitCode === null) await setTimeout(2);
    child.kill('SIGINT');
    await closed;

    const { status, stderr } = await run(...args);
    expect(status).toBe(0);
    expect(stderr).toMatch(/r.csv (has [\d,]+ of 10,001 points|already has)/);
    const rows = tableOf(read('r.csv')).slice(1);
    const wrong = rows.filter(
      (row, k) => !(Math.abs(row[1] - logistic(k / 10000, 1, 0.5, 1)) < 1e-7),
    );
    expect([rows.length, wrong]).toEqual([10001, []]);
  });

  it('writes Slurm scripts that run, and names a missing shard', async () => {
    // This sbatch only notes its arguments. The test then plays the cluster.
    write('bin/sbatch', '#!/bin/sh\nprintf "%s\\n" "$@" >> submitted\necho "41;cluster"\n');
    chmodSync(join(folder, 'bin/sbatch'), 0o755);
    vi.stubEnv('PATH', join(folder, 'bin') + delimiter + process.env.PATH);
    onTestFinished(() => void vi.unstubAllEnvs());
    const out = '100% "$(true)".csv';
    const grid = ['--until=1', '--vary=r=1:3:3', '--set=K=(1 + 1) * 2'];
    const job = (name, task) =>
      spawnSync('sh', [`${out}.shards/${name}.sh`], {
        cwd: folder,
        encoding: 'utf8',
        env: { ...process.env, SLURM_ARRAY_TASK_ID: task },
      });

    const submit = (...flags) => run('sweep', spec, ...grid, '--out', out, ...flags);
    write('bin/scontrol', '#!/bin/sh\necho "MaxArraySize            = 3"\n');
    write('bin/squeue', '#!/bin/sh\necho 41\n');
    for (const name of ['scontrol', 'squeue']) chmodSync(join(folder, 'bin', name), 0o755);
    expect((await submit('--slurm=3')).stderr).toContain('use --slurm 2');
    expect(existsSync(join(folder, `${out}.shards`))).toBe(false);
    expect((await submit('--slurm=2', '--at-once=1')).status).toBe(0);
    expect((await submit('--slurm=2')).stderr).toContain('scancel --clusters=cluster 41');
    expect(read('submitted').split('\n')).toEqual(
      expect.arrayContaining(['--array=1-2%1', '--dependency=afterany:41', '--clusters=cluster']),
    );
    expect(job('shard', '1').status).toBe(0);
    const { status, stderr } = job('merge');
    expect([status, existsSync(join(folder, out))]).toEqual([1, false]);
    expect(stderr).toContain('shard 2 of 2 is not finished');

    await run('sweep', spec, ...grid, '--shard=2/2', `--out=${out}.shards/2-of-2.csv`);
    expect(job('merge').status).toBe(0);
    const finals = tableOf(read(out))
      .slice(1)
      .map((row) => Number(row[1]));
    expect(finals).toEqual([1, 2, 3].map((r) => expect.closeTo(logistic(r, 4, 1, 1), 6)));
  });
});
