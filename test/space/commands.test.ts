import { expect, it } from 'vitest';
import { gallery, workspace } from '../cli/workspace.js';

const { run, write, read } = workspace();

const LINE = 'space: { domain: { x: [0, 1] }, points: 16, diffusion: { u: D } }';

it('sweeps the mean and the variance over space', async () => {
  write(
    'fade.yaml',
    `parameters: { D: 1 }\nequations: { u: 0 }\ninitial: { u: 2 + cos(pi x) }\n${LINE}`,
  );
  const { stdout } = await run(
    ...'sweep fade.yaml --vary D=0:0.1:2 --until 1 --transient 1 --jobs 1'.split(' '),
  );
  const [head, ...rows] = stdout
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  const column = (name) => rows.map((row) => Number(row[head.indexOf(name)]));
  const rate = 0.1 * (32 * Math.sin(Math.PI / 32)) ** 2;
  expect(column('u_mean')).toEqual([2, 2].map((mean) => expect.closeTo(mean, 12)));
  expect(column('u_variance')).toEqual(
    [0.5, 0.5 * Math.exp(-2 * rate)].map((value) => expect.closeTo(value, 4)),
  );
});

it('compares schemes on a field', async () => {
  write(
    'front.yaml',
    `parameters: { D: 0.01 }\nequations: { u: u (1 - u) }\ninitial: { u: 0.3 + 0.2 cos(pi x) }\n${LINE}`,
  );
  const flags = '--until 2 --schemes euler,rk2 --steps 0.05,0.025 --json';
  const { results } = JSON.parse((await run('compare', 'front.yaml', ...flags.split(' '))).stdout);
  expect([results[1].order, results[3].order]).toEqual(
    [1, 2].map((order) => expect.closeTo(order, 1)),
  );
});

it('draws a run that fails as far as it got', async () => {
  write(
    'boom.yaml',
    'equations: { u: u^2 }\ninitial: { u: 1 }\nspace: { domain: { x: [0, 1], y: [0, 1] }, points: 6 }',
  );
  const { status } = await run(...'simulate boom.yaml --until 50 --plot boom.svg'.split(' '));
  expect(status).toBe(1);
  expect(Number(/at t = ([\d.]+)/.exec(read('boom.svg'))[1])).toBeCloseTo(1, 2);
});

it('warns of a step that flattens a pattern before any run can show it', async () => {
  const warned = async (step) =>
    (
      await run(
        'simulate',
        gallery('segel-jackson'),
        '--until',
        step,
        '--step',
        step,
        '--out',
        'field.csv',
      )
    ).stderr;
  expect(await warned('0.5')).toContain('misjudges the pattern');
  expect(await warned('0.02')).not.toContain('misjudges');
});
