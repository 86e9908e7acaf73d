import { cpSync } from 'node:fs';
import { beforeEach, describe, expect, it } from 'vitest';
import { workspace } from './workspace.js';

const { folder, run, read, write } = workspace();
beforeEach(() => cpSync('test/fixtures/stored-sweeps', folder, { recursive: true }));

const sweep = (flags) =>
  run(...`sweep model.yaml --until 30 --vary K=1:4:6 --jobs 1 ${flags}`.split(' '));
const linesOf = (path) => read(path).trimEnd().split('\n');
const numbersOf = (lines) => lines.slice(1).flatMap((line) => line.split(',').slice(0, -1));

const KINDS = [
  ['adaptive', ''],
  ['auto', '--step 0.5 '],
  ['pesn', '--step 0.5 --scheme pesn '],
];

describe.each([1, 2])('a sweep with a record of format %i', (format) => {
  describe.each(KINDS)('in %s steps', (kind, settings) => {
    const path = `${format}/${kind}.csv`;
    const flags = `${settings}--out ${path}`;

    it('resumes with the numbers that its release gave', async () => {
      const whole = linesOf(path);
      write(path, `${whole.slice(0, 4).join('\n')}\n`);
      expect((await sweep(flags)).status).toBe(0);
      expect(linesOf(path).slice(0, 4)).toEqual(whole.slice(0, 4));
      expect(numbersOf(linesOf(path)).map(Number)).toEqual(
        numbersOf(whole).map((value) => expect.closeTo(Number(value), 4)),
      );
    });

    it('is drawn, and left as it was', async () => {
      const before = read(path);
      expect((await sweep(`${flags} --plot ${kind}.svg`)).status).toBe(0);
      expect([read(path), read(`${kind}.svg`)]).toEqual([before, expect.stringContaining('<svg')]);
    });

    it('is refused by another model', async () => {
      const before = read(path);
      const { status, stderr } = await sweep(`${flags} --set m=0.401`);
      expect([status, read(path)]).toEqual([2, before]);
      expect(stderr).toContain('another spec');
    });
  });

  it('is refused by another scheme', async () =>
    expect((await sweep(`--step 0.5 --out ${format}/pesn.csv`)).status).toBe(2));
});

it('shards made under an earlier default merge, and a lost one is made under it too', async () => {
  write('1/parts/2.csv', '');
  expect((await sweep('--step 0.5 --merge 1/parts --out all.csv')).status).toBe(1);
  expect((await sweep('--step 0.5 --shard 2/2 --out 1/parts/2.csv')).stderr).toContain('mprk22');
  expect((await sweep('--step 0.5 --merge 1/parts --out all.csv')).status).toBe(0);
  expect(numbersOf(linesOf('all.csv')).map(Number)).toEqual(
    numbersOf(linesOf('1/auto.csv')).map((value) => expect.closeTo(Number(value), 10)),
  );
});

it('a record from a later version is refused', async () => {
  const path = '2/adaptive.csv.settings.json';
  write(path, read(path).replace('"version": 2', '"version": 99'));
  expect((await sweep('--out 2/adaptive.csv')).stderr).toContain('later version');
});
