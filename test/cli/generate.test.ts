import { spawn as start } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, renameSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it, vi } from 'vitest';
import { generate, loadModel } from '../../generator/index.js';
import { project } from '../plugins/project.js';
import { command } from './workspace.js';

const { run, spawn, read, write, folder } = project();
const at = (path) => join(folder, path);
const list = (path) => readdirSync(at(path)).sort();
const decay = (k) =>
  `parameters: { k: ${k} }\nequations:\n  x: -k * x\nscheme: { name: pesn, guard: none, q: 1 }\n`;
const BOTH = ['a.test.ts', 'a.ts', 'b.test.ts', 'b.ts'];

beforeAll(async () => {
  write('models/a.yaml', decay(1));
  write('models/deep/b.yml', decay(2));
  write('models/stepsmith.schema.json', '{}');
  write('models/package.json', '{}');
  expect(
    (await run('generate', 'models', 'models/**/*', './models/a.yaml', '--out', 'out')).status,
  ).toBe(0);
});

describe('generate', () => {
  it('takes each spec once from files, folders and globs, and writes what the library gives', async () => {
    expect(list('out')).toEqual(BOTH);
    for (const { path, text } of await generate(loadModel(at('models/a.yaml'))))
      expect(read(`out/${path}`)).toBe(text);
  });

  it('writes a shared runtime once, and finds it stale when it is edited', async () => {
    const args = ['generate', 'models/**/*', '--out', 'shared', '--runtime', 'shared'];
    expect((await run(...args)).status).toBe(0);
    expect(list('shared')).toEqual([...BOTH, 'stepsmith.checks.ts', 'stepsmith.runtime.ts']);
    write('shared/stepsmith.runtime.ts', `${read('shared/stepsmith.runtime.ts')}\n`);
    expect(await run(...args, '--check')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('stepsmith.runtime.ts is stale'),
    });
  });

  it('skips an unchanged spec without loading the algebra, and repeats its warnings', () => {
    const before = statSync(at('out/a.ts'));
    write('spy.cjs', "process.on('exit', () => console.log(Object.keys(require.cache).join()));");
    const { status, stdout, stderr } = spawn(
      process.execPath,
      '-r',
      './spy.cjs',
      command,
      'generate',
      'models',
      '--out',
      'out',
    );
    expect([status, stderr]).toEqual([0, expect.stringContaining('have no effect')]);
    expect(stdout).toContain('digest.json');
    expect(stdout).not.toMatch(/Wrote|node_modules|formula-parser|templates/);
    expect(statSync(at('out/a.ts'))).toMatchObject({ ino: before.ino, mtimeMs: before.mtimeMs });
  });

  it('--check names edited and missing files and writes nothing; a run mends them', async () => {
    const args = ['generate', 'models', 'models/deep', '--out', 'checked'];
    write('checked/a.ts', `${read('out/a.ts')}// mine\n`);
    write('checked/b.ts', read('out/b.ts').replaceAll('\n', '\r\n'));
    write('checked/b.test.ts', read('out/b.test.ts'));
    const { status, stderr } = await run(...args, '--check');
    expect([status, stderr.match(/^checked.*/gm)]).toEqual([
      1,
      ['checked/a.ts is stale, or was edited', 'checked/a.test.ts is missing'],
    ]);
    expect(list('checked')).toEqual(BOTH.slice(1));
    expect((await run(...args)).stdout).toBe('Wrote checked/a.ts\nWrote checked/a.test.ts\n');
    expect((await run(...args, '--check')).status).toBe(0);
  });

  it('writes nothing when any file in the way is not its own', async () => {
    write('taken/b.test.ts', 'mine');
    const { status, stderr } = await run('generate', 'models', 'models/deep', '--out', 'taken');
    expect([status, stderr]).toEqual([
      2,
      expect.stringContaining('taken/b.test.ts was not written by stepsmith'),
    ]);
    expect([list('taken'), read('taken/b.test.ts')]).toEqual([['b.test.ts'], 'mine']);
  });

  it('reports every spec at fault, and writes for none', async () => {
    write('twins/a.yaml', decay(1));
    write('twins/bad.yaml', 'equations:\n\tx: 1');
    mkdirSync(at('empty'));
    const { status, stderr } = await run(
      'generate',
      'models',
      'twins',
      'empty',
      'gone.yaml',
      '*.json5',
      '--out',
      'none',
    );
    expect([status, existsSync(at('none'))]).toEqual([2, false]);
    for (const part of [
      'models/a.yaml and twins/a.yaml would both write',
      'twins/bad.yaml:2:1',
      'found at empty',
      'gone.yaml: there is no such',
      'found at *.json5',
    ])
      expect(stderr).toContain(part);
  });

  it.each([
    [[], 'needs --out'],
    [['--out', 'package.json'], 'error[output]'],
    [['--out', 'out', '--check', '--watch'], 'cannot be used with'],
  ])('refuses %j', async (flags, cause) => {
    expect(await run('generate', 'models', ...flags)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(cause),
    });
  });

  it('--watch survives a broken spec, and finds a new spec', async () => {
    write('live/a.yaml', 'equations: [');
    const child = start(
      process.execPath,
      [command, 'generate', 'live', '--out', 'live/out', '--watch'],
      { cwd: folder },
    );
    const exited = once(child, 'exit');
    let log = '';
    child.stderr.on('data', (text) => (log += text));
    const until = (check) => vi.waitFor(check, { timeout: 60_000, interval: 20 });
    try {
      await until(() => expect(log).toMatch(/invalid-yaml[^]*Watching/));
      write('live/b.yml', decay(2));
      await until(() => expect(read('live/out/b.ts')).toBe(read('out/b.ts')));
      rmSync(at('live/b.yml'));
      write('live/a.tmp', decay(1));
      renameSync(at('live/a.tmp'), at('live/a.yaml'));
      await until(() => expect(read('live/out/a.ts')).toBe(read('out/a.ts')));
    } finally {
      child.kill('SIGINT');
    }
    expect([await exited, list('live/out')]).toEqual([[0, null], BOTH]);
  });
});

describe('init', () => {
  it("copies a gallery model, and links the project's own schema", async () => {
    expect((await run('init', '--list')).stdout).toMatch(/^plankton +Nutrient/m);
    expect((await run('init', 'new/lake', '--from', 'plankton')).status).toBe(0);
    const { name, species } = loadModel(at('new/lake.yaml'));
    expect([name, species.map((each) => each.name)]).toEqual(['lake', ['N', 'P', 'Z']]);
    const link = /^# yaml-language-server: \$schema=(\.\..*)/.exec(read('new/lake.yaml'))[1];
    expect(JSON.parse(read(join('new', link))).title).toBe('stepsmith model');
  });

  it('suggests the nearest model', async () => {
    expect(await run('init', 'pond', '--from', 'plancton')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('"plankton"'),
    });
    expect(existsSync(at('pond.yaml'))).toBe(false);
  });
});
