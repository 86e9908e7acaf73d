import { readdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { describe, expect, it } from 'vitest';
import { project } from '../plugins/project.js';
import { command, gallery } from './workspace.js';

const { run, spawn, read, write, folder } = project();
const example = gallery('rosenzweig-macarthur');

it('goes from init to passing tests, which fail once the stepper is corrupted', async () => {
  expect((await run('init', 'lynx')).status).toBe(0);
  expect(await run('init', 'lynx')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('already exists'),
  });
  expect(
    (await run('generate', 'lynx.yaml', '--out', 'out', '--lang', 'js', '--scheme', 'pesn')).status,
  ).toBe(0);
  write('vitest.config.js', 'export default {};');
  const test = () =>
    spawn(process.execPath, resolve('node_modules/vitest/vitest.mjs'), 'run', 'out').status;
  expect(test()).toBe(0);
  write(
    'out/lynx.js',
    read('out/lynx.js').replace('state[0] = hare;', 'state[0] = hare * 1.0001;'),
  );
  expect(test()).toBe(1);
});

it('simulate takes a start, chosen times, and formulas for numbers', async () => {
  write('clock.yaml', 'equations: { x: 2 t }\nsigned: [x]');
  const flags = ['--from', '-3', '--times', '-1/2,max(1, 2),pi', '--format', 'json'];
  for (const more of [[], ['--step', '1/12']]) {
    const { stdout, stderr } = await run(
      'simulate',
      'clock.yaml',
      ...flags,
      '--initial',
      'x=10',
      ...more,
    );
    const { t, y } = JSON.parse(stdout);
    expect([t, stderr]).toEqual([[-0.5, 2, Math.PI], '']);
    expect(y.x).toEqual(t.map((time) => expect.closeTo(1 + time ** 2, 9)));
  }
});

it('analyze prints a page, JSON or LaTeX', async () => {
  expect((await run('analyze', example)).stdout).toContain('x = 0.25, y = 0.46875: stable focus');
  expect(
    JSON.parse(
      (await run('analyze', example, '--json', '--scheme', 'pesn', '--set', 'd=1/5')).stdout,
    ).scheme.threshold,
  ).toBe(1);
  expect((await run('analyze', example, '--latex')).stdout).toMatch(
    /^\\documentclass[^]*\\frac[^]*\\end\{document\}\n$/,
  );
});

it('verify exits 1 on a failed check', async () => {
  const { status, stdout } = await run('verify', example, '--scheme', 'euler', '--json');
  expect([status, JSON.parse(stdout).checks[1].status]).toEqual([1, 'failed']);
});

it('compare shows the baselines going negative where pesn does not', async () => {
  const { results } = JSON.parse(
    (
      await run(
        'compare',
        gallery('beddington-deangelis'),
        '--until',
        '60',
        '--schemes',
        'euler,rk2,pesn',
        '--steps',
        '5,0.002,0.001',
        '--json',
      )
    ).stdout,
  );
  const rows = (step) => results.filter((row) => row.step === step);
  expect(rows(5).map(({ minimum, stable }) => [minimum < 0, stable])).toEqual([
    [true, 'no'],
    [true, 'no'],
    [false, 'proved'],
  ]);
  expect(rows(0.001).map(({ order }) => Math.round(order))).toEqual([1, 2, 1]);
});

it('schemes lists the catalogue, and every command has examples', async () => {
  expect((await run('schemes')).stdout).toMatch(/^mprk43 +3 +yes +yes +substep/m);
  for (const name of ['init', 'analyze', 'generate', 'verify', 'simulate', 'compare', 'schemes']) {
    expect((await run(name, '--help')).stdout).toContain(`Examples:\n  stepsmith ${name}`);
  }
});

describe('simulate', () => {
  it('prints the chosen columns, and warns of a slow clock', async () => {
    const { stdout, stderr } = await run(
      'simulate',
      example,
      '--until',
      '5',
      '--step',
      '2',
      '--columns',
      'eaten,a,y',
      '--initial',
      'y=0.5',
    );
    const rows = stdout.trim().split('\n');
    expect([rows[0], rows[1], ...rows.slice(2).map((row) => row.split(',')[0])]).toEqual([
      't,eaten,a,y',
      '0,0.25,2,0.5',
      '2',
      '4',
      '5',
    ]);
    expect(stderr).toContain("slows the model's clock");
  });

  it('prints the residual of a finite element scheme', async () => {
    write('ramp.yaml', 'equations: {x: t}\nscheme: {name: galerkin, degree: 1}');
    const rows = (
      await run('simulate', 'ramp.yaml', '--until', '1', '--step', '1', '--columns', 'x_residual')
    ).stdout
      .trim()
      .split('\n');
    expect(rows.slice(1).map((row) => Number(row.split(',')[1]))).toEqual([
      expect.closeTo(0.5, 12),
      expect.closeTo(-0.5, 12),
    ]);
  });

  it('writes fields as CSV, JSON and an animation', async () => {
    write(
      'line.yaml',
      'equations: {u: 1, v: u}\ninitial: {u: x, v: 0}\nspace: {domain: {x: [0, 2]}, points: 2}',
    );
    const flags = ['simulate', 'line.yaml', '--until', '2', '--step', '1'];
    expect((await run(...flags)).stdout.split('\n').slice(0, 4)).toEqual([
      't,x,u,v',
      '0,0.5,0.5,0',
      '0,1.5,1.5,0',
      '1,0.5,1.5,1',
    ]);
    await run(
      ...flags,
      '--every',
      '2',
      '--format',
      'json',
      '--out',
      'line.json',
      '--plot',
      'line.gif',
    );
    expect(JSON.parse(read('line.json'))).toEqual({
      t: [0, 2],
      grid: { x: [0.5, 1.5] },
      y: {
        u: [
          [0.5, 1.5],
          [2.5, 3.5],
        ],
        v: [
          [0, 0],
          [3, 5],
        ],
      },
    });
    expect(read('line.gif').slice(0, 6)).toBe('GIF89a');
  });

  it('prints the rows of a field unless it plots them', async () => {
    write('flat.yaml', 'equations: {u: 1}\nspace: {domain: {x: [0, 2], y: [0, 2]}, points: 2}');
    const command = ['simulate', 'flat.yaml', '--until=1', '--step=1'];
    expect((await run(...command, '--plot=u.svg')).stdout).toBe('');
    expect((await run(...command)).stdout).toMatch(/^t,x,y,u\n0,0.5,0.5,1\n[^]*\n1,1.5,1.5,2\n$/);
    expect(read('u.svg')).toContain('flat at t = 1');
  });

  it('loses no row between blocks, in memory or on disk', async () => {
    write('count.yaml', 'equations: {x: 1, y: 2}\ninitial: {x: 0, y: 0}');
    const t = Array.from({ length: 50_001 }, (_, k) => k);
    const flags = ['simulate', 'count.yaml', '--until=50000', '--step=1', '--scheme=euler'];
    const [csv, json] = [await run(...flags), await run(...flags, '--format=json')];
    expect(csv.stdout === `t,x,y\n${t.map((k) => `${k},${k},${2 * k}\n`).join('')}`).toBe(true);
    expect(json.stdout === `${JSON.stringify({ t, y: { x: t, y: t.map((k) => 2 * k) } })}\n`).toBe(
      true,
    );
  });

  it('keeps the rows before a blow-up, and exits 1', async () => {
    write('wild.yaml', 'equations: {x: x^2}');
    const { status, stderr } = await run(
      'simulate',
      'wild.yaml',
      '--until',
      '2',
      '--every',
      '0.3',
      '--format',
      'json',
      '--out',
      'runs/wild.json',
    );
    expect([status, stderr]).toEqual([1, expect.stringMatching(/overflow.*t = 1\b.*"x"/)]);
    expect(JSON.parse(read('runs/wild.json')).t).toEqual([0, 0.3, 0.6, 0.9]);
  });

  it('leaves an old file alone when the run is refused', async () => {
    write('kept/old.csv', 'old');
    expect(
      (
        await run(
          'simulate',
          example,
          '--until',
          '1e13',
          '--step',
          '1e12',
          '--scheme',
          'mprk22',
          '--out',
          'kept/old.csv',
        )
      ).status,
    ).toBe(2);
    expect([read('kept/old.csv'), readdirSync(`${folder}/kept`)]).toEqual(['old', ['old.csv']]);
  });

  it('ends quietly when its reader does', () => {
    const { stdout, stderr } = spawn(
      'sh',
      '-c',
      '"$0" "$1" simulate "$2" --until 1e9 --step 0.1 | head -n 1',
      process.execPath,
      command,
      example,
    );
    expect([stdout, stderr]).toEqual(['t,x,y\n', '']);
  });
});

it.each([
  [['analyze', 'missing.yaml'], 'no such file'],
  [['analyze', resolve('test/fixtures/constant-harvest.yaml')], 'not-positive'],
  [['analyze', example, '--set', 'a'], 'NAME=VALUE'],
  [['simulate', example], '--until'],
  [['simulate', example, '--until', '1,5'], 'decimal point'],
  [['simulate', example, '--until', '2*d'], 'formula of numbers'],
  [['simulate', example, '--until', '1', '--every', '1/0'], 'number'],
  [['simulate', example, '--times', '2,1'], 'in order'],
  [['simulate', example, '--from', '2', '--until', '1'], 'no earlier'],
  [['simulate', example, '--until', '1', '--scheme', 'pesn'], 'needs --step'],
  [['simulate', example, '--until', '1', '--initial', 'x=-1'], 'negative'],
  [['simulate', example, '--until', '1', '--out', '.'], 'it is a folder'],
  [['simulate', 'mine.yaml', '--until', '1', '--out', './mine.yaml'], 'different files'],
  [['analyse'], 'Did you mean analyze'],
])('bad input %# exits 2 with its cause and no trace', async (args, cause) => {
  const { status, stdout, stderr } = await run(...args);
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toContain(cause);
  expect(stderr).not.toMatch(/^\s+at /m);
});
