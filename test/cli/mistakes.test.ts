import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { project } from '../plugins/project.js';
import { command, workspace } from './workspace.js';

const { folder, run, write, read } = workspace();

function simulate(...flags) {
  write('line.yaml', 'parameters: { a: 1, b: 1 }\nequations: { x: a + b }\ninitial: { x: 0 }');
  return run('simulate', 'line.yaml', '--until', '1', '--every', '1', ...flags);
}

it('takes the format from the ending of --out, unless it is given', async () => {
  await simulate('--out', 'run.json');
  expect(JSON.parse(read('run.json')).t).toEqual([0, 1]);
  await simulate('--out', 'run.json', '--format', 'csv');
  expect(read('run.json')).toMatch(/^t,x\n/);
});

it.each([
  ['a=15,b=2', 17],
  ['a=max(3, 4), b=2 >= 1 ? 5 : 0', 9],
])('takes --set %s', async (pairs, sum) => {
  const { stdout } = await simulate('--format', 'json', '--set', pairs);
  expect(JSON.parse(stdout).y.x.at(-1)).toBeCloseTo(sum, 10);
});

it.each([
  [['--out', 'run.png'], 'use --plot'],
  [['--set', 'x=2'], 'use --initial'],
  [['--initial', 'a=2'], 'use --set'],
  [['--set', 'a=1,5'], '1.5'],
])('answers %j with the way to write it', async (flags, advice) => {
  const { status, stderr } = await simulate(...flags);
  expect([status, stderr]).toEqual([2, expect.stringContaining(advice)]);
  expect(existsSync(join(folder, 'run.png'))).toBe(false);
});

it.each([
  ['\n  x: hill(x, 2)', '"hill" is not a function'],
  ['\n  x: erfc(x)', '"erfc" is not a function'],
  ['\n  x: xx(1 - x)', 'write x * x'],
  ['\n  x: maxx(1, 2)', '"max"'],
  ['\n  x: x (1,5 - x)', 'write 1.5'],
  [' { x: max(x, 2) }', 'put the formula in quotes'],
])('names the cause in %j', async (equations, cause) => {
  write('call.yaml', `equations:${equations}`);
  expect((await run('analyze', 'call.yaml')).stderr).toContain(cause);
});

it.each([
  ['a project that has it installed', project(), /^npx stepsmith /],
  ['any other folder', workspace(), /^node \S*main.js /],
])('hints at commands that run as shown, in %s', (_, { spawn }, start) => {
  const hints = spawn('node', command, 'init', "my lynx's").stderr.match(/(?<=^ {2}).*/gm);
  expect(hints).toEqual([1, 2, 3].map(() => expect.stringMatching(start)));
  expect(spawn('sh', '-c', hints[1]).stdout).toMatch(/^t,hare,lynx\n0,15,2\n/);
  const [, hint] = /with "(.*)"/.exec(spawn('node', command, 'analyze', 'none.yaml').stderr);
  expect(spawn('sh', '-c', hint).stdout).toBe('Wrote model.yaml\n');
});
