import { readFileSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { counting } from '../../generator/cli/progress.js';
import { parseModel } from '../../generator/index.js';
import { Bins } from '../../generator/plot/sweep-bins.js';
import { compilePlan } from '../../generator/run/compile.js';
import { SweepFile } from '../../generator/run/sweep/file.js';
import { spanOf, WHOLE } from '../../generator/run/sweep/grid.js';
import { computeRows } from '../../generator/run/sweep/pool.js';
import { headerOf, rowMaker } from '../../generator/run/sweep/rows.js';
import { findShards, mergedRows } from '../../generator/run/sweep/shards.js';
import { sweepOf } from '../../generator/run/sweep/sweep.js';
import { planOf } from '../../generator/schemes/plan.js';
import { workspace } from '../cli/workspace.js';
import { caught } from '../models.js';

const { folder, read, write } = workspace();
const spec = { parameters: { ρ: 1 }, equations: { ñ: '-ρ * ñ' }, scheme: 'pesn' };
const options = { vary: [{ name: 'ρ', from: -0.2, to: 1, count: 7 }], until: 1 };
const plan = planOf(parseModel(spec));
const [sweep, module] = [sweepOf(plan, options), compilePlan(plan)];
const rowsOf = (each, count) =>
  Array.from({ length: count }, (_, k) => k).map(rowMaker(each, module));
const rows = rowsOf(sweep, 7);
const whole = `${headerOf(sweep)}${rows.join('\n')}\n`;

/** Completes a file as the command does, and tells how many rows that took. */
function complete(name, { of = sweep, shard = WHOLE, replace = false } = {}) {
  const file = new SweepFile(of, shard, join(folder, name), replace);
  const { first, end } = spanOf(of.axes, shard);
  const rest = rowsOf(of, end).slice(first + file.kept);
  try {
    for (const row of rest) file.write(`${row}\n`);
    file.finish();
  } finally {
    file.close();
  }
  return rest.length;
}

describe('resuming', () => {
  it('gives the same file from a cut anywhere, and writes no row twice', () => {
    complete('cut.csv');
    const bytes = Buffer.from(whole);
    for (let size = 0; size <= bytes.length; size += size < 200 ? 1 : 7) {
      write('cut.csv', bytes.subarray(0, size));
      const wholeRows = read('cut.csv').split('\n').length - 2;
      expect(complete('cut.csv')).toBe(Math.min(7, 7 - wholeRows));
      expect(read('cut.csv')).toBe(whole);
    }
  });

  it('drops the zeros that a crash leaves at the end', () => {
    complete('crash.csv');
    write('crash.csv', whole.slice(0, -30) + '\0'.repeat(4096));
    complete('crash.csv');
    expect(read('crash.csv')).toBe(whole);
  });

  it('knows another spec from the same one with a new description', () => {
    const like = (changes) => sweepOf(planOf(parseModel({ ...spec, ...changes })), options);
    complete('spec.csv');
    expect(complete('spec.csv', { of: like({ name: 'other', description: 'Decay' }) })).toBe(0);
    const other = like({ initial: { ñ: 2 } });
    expect(caught(() => complete('spec.csv', { of: other })).message).toContain('another spec');
  });

  it('leaves a file with other settings alone, unless told to replace it', () => {
    complete('settings.csv');
    const of = { ...sweep, until: 2 };
    const error = caught(() => complete('settings.csv', { of }));
    expect(error.message).toContain('--until was 1 and is now 2');
    expect(read('settings.csv')).toBe(whole);
    complete('settings.csv', { of, replace: true });
    expect(read('settings.csv')).toBe(`${headerOf(of)}${rowsOf(of, 7).join('\n')}\n`);
  });

  it('checks every row of a file that has no record', () => {
    write('copied.csv', whole.slice(0, -200));
    expect(complete('copied.csv')).toBe(7);
    expect(read('copied.csv')).toBe(whole);
  });

  it.each([
    ['notes', 'my notes', false],
    ['a table', 'a,b\n1,2\n', true],
    ['another number', whole.replace('\n0,1,', '\n0,2,'), false],
    ['another last row', whole.replace(rows[6], rows[6].replace(',0.3', ',0.4')), true],
    ['a missing row', whole.replace(`${rows[2]}\n`, ''), true],
    ['an extra row', `${whole}${rows[6]}\n`, true],
    ['a postscript', `${whole}checked`, false],
  ])('refuses and keeps a file with %s', (name, text, hasRecord) => {
    if (hasRecord) complete(name);
    write(name, text);
    expect(caught(() => complete(name)).code).toBe('output');
    expect(read(name)).toBe(text);
  });
});

describe('shards', () => {
  const make = (place, count) => {
    for (let index = 1; index <= count; index++)
      complete(`${place}/${index}.csv`, { shard: { index, count } });
    return [join(folder, place)];
  };

  it.each([1, 3, 11])('merge from %i files into the whole sweep', (count) => {
    const shards = findShards(sweep, make(`all-${count}`, count));
    expect([...mergedRows(shards, 0)].flat()).toEqual(rows);
    expect([...mergedRows(shards, 3)].flat()).toEqual(rows.slice(3));
  });

  it('are counted when missing or torn, and refused when mixed', () => {
    const places = make('some', 3);
    rmSync(join(folder, 'some/1.csv.settings.json'));
    write('some/3.csv', read('some/3.csv').slice(0, -1));
    const counts = findShards(sweep, places).map(({ rows, wanted }) => `${rows}/${wanted}`);
    expect(counts).toEqual(['0/2', '2/2', '2/3']);
    const refusal = (...args) => caught(() => findShards(...args)).message;
    expect(refusal({ ...sweep, step: 0.1 }, places)).toContain('--step was not given');
    expect(refusal(sweep, [...places, ...make('halves', 2)])).toContain('out of 3');
    expect(refusal(sweep, [...places, ...make('again', 3)])).toContain('both shard 2/3');
  });
});

describe('a large grid', () => {
  const large = { ...sweep, axes: [{ ...sweep.axes[0], count: 6000 }] };
  const expected = rowsOf(large, 6000);

  it.each([1, 3])('comes in order from %i threads', async (jobs) => {
    const found = [];
    for await (const block of computeRows(large, { first: 900, end: 6000 }, jobs))
      found.push(...block);
    expect(found).toEqual(expected.slice(900));
  });

  it('runs on threads that import no library but the pool', () => {
    const importsOf = (path) =>
      [...readFileSync(path, 'utf8').matchAll(/^import .*'(.+)';$/gm)].flatMap(([, name]) =>
        name.startsWith('.') ? importsOf(join(dirname(path), name)) : [name],
      );
    expect(importsOf('dist/generator/run/sweep/worker.js')).toEqual(['piscina', 'node:vm']);
  });

  it('is drawn from bins that keep its extremes and its failures', () => {
    const bins = new Bins(large);
    for (const row of expected) bins.add(row);
    const least = bins.values(0, 'min');
    // A sixth of the values of ρ are negative, and the last gives exp(-1).
    expect([least.length, least.filter(Number.isNaN).length]).toEqual([1000, 166]);
    expect(least.at(-1)).toBeCloseTo(Math.exp(-1), 7);
    expect(bins.values(0, 'swing').at(-1)).toBeCloseTo(Math.exp(-0.5) - Math.exp(-1), 3);
  });

  it('has its time left worked out from its pace', () => {
    const progressLine = counting('points');
    expect(progressLine(0, 6000, 0)).toBe('0 of 6,000 points (0%)');
    expect(progressLine(1500, 6000, 100)).toBe('1,500 of 6,000 points (25%), 45 s left');
    expect(progressLine(1500, 6000, 0.5)).toContain('2 h 30 min left');
  });
});
