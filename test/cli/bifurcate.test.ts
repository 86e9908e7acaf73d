import { expect, it } from 'vitest';
import { gallery, workspace } from './workspace.js';

const { read, run } = workspace();
const spec = gallery('hare-lynx');

it('prints the points, and writes the rows and the diagram', async () => {
  const { status, stdout } = await run(
    'bifurcate',
    spec,
    '--vary=K=0.1:4',
    '--out=K.csv',
    '--plot=K.svg',
  );
  expect([status, stdout]).toEqual([
    0,
    expect.stringMatching(/Hopf, supercritical +K = 2\.3333333/),
  ]);
  const [header, ...rows] = read('K.csv').trim().split('\n');
  expect(header).toBe('branch,kind,stable,period,K,hare_min,hare_max,lynx_min,lynx_max');
  expect(rows.at(-1)).toMatch(/^4,cycle,true,[\d.]+,4,/);
  expect(read('K.svg')).toMatch(/stable cycle[^]*unstable equilibrium/);
});

it.each([
  [['--vary=K=1:2:3'], 'NAME=FROM:TO'],
  [['--vary=K=2:2'], 'two different'],
  [['--vary=K=1:2', '--vary=m=1:2'], 'Only one'],
  [['--vary=K=1:2', '--log'], 'needs --plot'],
])('refuses %j', async (flags, cause) => {
  expect(await run('bifurcate', spec, ...flags)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(cause),
  });
});
