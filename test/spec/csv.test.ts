import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { loadModel } from '../../generator/index.js';
import { caught } from '../models.js';

mkdirSync('.scratch', { recursive: true });
const folder = mkdtempSync('.scratch/csv-');
afterAll(() => rmSync(folder, { recursive: true }));

function withFile(csv, spec) {
  writeFileSync(join(folder, 'a.csv'), csv);
  writeFileSync(join(folder, 'a.json'), JSON.stringify(spec));
  return loadModel(join(folder, 'a.json'));
}

const tableIn = (csv) =>
  withFile(csv, { data: { warmth: { file: 'a.csv', time: 'day' } }, equations: { x: 'warmth' } })
    .tables[0];

it.each([
  'day,warmth\n0,1.5\n7,2.25\n',
  '\ufeffDay;WARMTH\r\n0;1,5\r\n7;2,25\r\n',
  'day\twarmth (°C)\n0\t1,5\n\n7\t2,25',
  'Lake survey, 2020,,\n,,\nsite,day,warmth\n"a, b",0,"1.5"\nc,7,2.25\n,,\n',
  'sep=;\nday;warmth\n0;1.5\n3;NA\n7;2.25\n',
  'day,warmth\r0,"1,5"\r7,"2,25"\r',
  Buffer.from('\ufeffday\twarmth\n0\t1.5\n7\t2.25\n', 'utf16le'),
])('%# reads as the plain file does', (csv) => {
  expect(tableIn(csv)).toMatchObject({ times: [0, 7], values: [1.5, 2.25] });
});

it.each([
  ['day,warmth\n2020-01-01,1\n2020-01-02,2', /A2.*date/],
  ['day,warmth\n0,1\n\n5,2\n3,2', /A5 has the time 3, after 5/],
  ['day,warmth\n0,1\n5,mild', /B3 holds "mild"/],
  ['day,warmth\n0,1,5\n5,2,5', /C2 is past the last heading/],
  ['day\twarmth\n0\t1,234\n5\t2,500', /B2.*decimal or thousands/],
  ['day,heat\n0,1', /no column "warmth"/],
  ['day,warmth\n0,"1\n5,2', /row 2 is never closed/],
])('%j is refused at its cell', (csv, message) => {
  expect(caught(() => tableIn(csv))).toMatchObject({
    diagnostics: [{ code: 'invalid-data', message: expect.stringMatching(message) }],
  });
});

it.each(['1,2\n3,4', 'Diet\n;Vole;Hare\nvole;4;3\nhare;2;1', 'from,hare,vole\nhare,1,2\nvole,3,4'])(
  'the matrix %j is matched by its headings',
  (csv) => {
    const { parameters } = withFile(csv, {
      indices: { i: ['hare', 'vole'], j: ['hare', 'vole'] },
      parameters: { 'A[i, j]': { file: 'a.csv' } },
      equations: { 'x[i]': 'sum(j, A[i, j])' },
    });
    expect(Object.fromEntries(parameters.map(({ name, value }) => [name, value]))).toEqual({
      A_hare_hare: 1,
      A_hare_vole: 2,
      A_vole_hare: 3,
      A_vole_vole: 4,
    });
  },
);
